// Creates the demo's streams and tables, writes to them and removes them.
import { sql, type KsqlClient } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../message.ts';

export async function createSources(ksql: KsqlClient, prefix: string): Promise<void> {
  const name = (base: string) => sql.id(prefix + base);
  const topic = (base: string) =>
    sql`WITH (KAFKA_TOPIC=${(prefix + base).toLowerCase()}, PARTITIONS=1, VALUE_FORMAT='JSON')`;

  const statements = [
    sql`CREATE STREAM ${name('QUOTES')} (
  symbol STRING KEY, price DECIMAL(10, 2), quoted_at TIMESTAMP
) ${topic('QUOTES')}`,
    sql`CREATE STREAM ${name('TRADES')} (
  symbol STRING KEY, id BIGINT, account STRING, quantity INT, price DECIMAL(10, 2), traded_at TIMESTAMP
) ${topic('TRADES')}`,
    sql`CREATE TABLE ${name('POSITIONS')} ${topic('POSITIONS')} AS
SELECT symbol, SUM(quantity) AS shares, LATEST_BY_OFFSET(price) AS last_price, COUNT(*) AS trades
FROM ${name('TRADES')}
GROUP BY symbol
HAVING SUM(quantity) <> 0`,
    sql`CREATE STREAM ${name('ORDERS')} (
  id INT KEY, name STRING, city STRING, amount DECIMAL(14, 2)
) ${topic('ORDERS')}`,
    sql`CREATE TABLE ${name('CUSTOMERS')} ${topic('CUSTOMERS')} AS
SELECT id, LATEST_BY_OFFSET(name) AS name, LATEST_BY_OFFSET(city) AS city, COUNT(*) AS orders, SUM(amount) AS turnover
FROM ${name('ORDERS')}
GROUP BY id`,
  ];
  // By default a persistent query starts from `latest`, a moment after its statement returns, and so would miss the
  // first rows. With the cache on, the tables would change only every two seconds.
  const properties = { 'auto.offset.reset': 'earliest', 'cache.max.bytes.buffering': 0 };
  for (const statement of statements) await retryDdl(() => ksql.executeStatement(statement, { properties }));
}

/** Writes rows until `signal` aborts. After a failure it carries on with new ones. */
export async function writeRows(
  ksql: KsqlClient,
  target: string,
  rows: () => AsyncIterable<object>,
  signal: AbortSignal,
): Promise<void> {
  let reported: string | undefined;
  while (!signal.aborted) {
    try {
      await (await ksql.streamInserts(target, rows())).done();
    } catch (error) {
      const message = messageOf(error);
      if (message !== reported)
        console.error(`Writing to ${target} failed, and will be tried again. ${message}`);
      reported = message;
      await sleep(1000);
    }
  }
}

/** Drops every stream and table with the prefix, even those made in the console. Returns a message for each failure. */
export async function removeSources(ksql: KsqlClient, prefix: string): Promise<string[]> {
  const isOurs = (name: string) => name.toUpperCase().startsWith(prefix);
  const names = [...(await ksql.listStreams()), ...(await ksql.listTables())].map(({ name }) => name);
  const waiting = new Set(names.filter(isOurs));
  const failures: string[] = [];

  async function drop(name: string): Promise<void> {
    if (!waiting.delete(name)) return;
    try {
      const { type, topic, sourceConstraints } = await ksql.describeSource(name);
      for (const dependent of sourceConstraints) await drop(dependent);
      // A source made in the console may use someone else's topic.
      const andTopic = isOurs(topic) ? sql`DELETE TOPIC` : sql``;
      const kind = type === 'TABLE' ? sql`TABLE` : sql`STREAM`;
      await retryDdl(() => ksql.executeStatement(sql`DROP ${kind} ${sql.id(name)} ${andTopic}`));
    } catch (error) {
      failures.push(`${name}: ${messageOf(error)}`);
    }
  }
  for (const name of names) await drop(name);
  return failures;
}

/** When two callers send DDL at the same moment, ksqlDB fails one of them without running it. */
async function retryDdl(run: () => Promise<unknown>): Promise<unknown> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await run();
    } catch (error) {
      if (attempt === 10 || !/newer producer|old epoch|fenced/i.test(messageOf(error))) throw error;
      await sleep(Math.random() * 1000);
    }
  }
}
