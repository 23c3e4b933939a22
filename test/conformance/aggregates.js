import { assert } from 'chai';
import { follow, pulls } from './follow.js';
import { ddl, rejection } from './helpers.js';

const HOUR = 3_600_000;

/**
 * A stream, with a function that writes `[seconds, K, N]` rows to it. The seconds count from `start`, a recent full
 * hour, since Kafka deletes old records.
 */
async function events({ ksql, createStream }) {
  const name = await createStream('K STRING KEY, N INT');
  const start = (Math.floor(Date.now() / HOUR) - 1) * HOUR;
  const at = (seconds) => start + seconds * 1000;
  async function write(...rows) {
    for (const [seconds, K, N] of rows) await ksql.insertInto(name, { ROWTIME: at(seconds), K, N });
  }
  return { name, at, write, window: (from, to) => `${at(from)} ${at(to)}` };
}

export default {
  async 'a tumbling window takes late rows until its grace period is over'(context) {
    const { name, write, window } = await events(context);
    await write([1, 'a', 1], [10, 'a', 2], [9, 'a', 4], [15, 'b', 8], [9, 'a', 16], [19, 'a', 32]);
    const next = await follow(
      context.ksql,
      `SELECT K, WINDOWSTART, WINDOWEND, SUM(N) AS N FROM ${name}
       WINDOW TUMBLING (SIZE 10 SECONDS, GRACE PERIOD 5 SECONDS) GROUP BY K`,
    );
    const [first, second] = [window(0, 10), window(10, 20)];
    await next(`a ${first} 1`, `a ${second} 2`, `a ${first} 5`, `b ${second} 8`, `a ${second} 34`);
  },

  async "a late row does not move an aggregate's ROWTIME back"(context) {
    const { name, at, write } = await events(context);
    const table = await context.create('TABLE', () => `AS SELECT K, SUM(N) AS N FROM ${name} GROUP BY K`);
    await write([10, 'a', 1], [5, 'a', 2]);
    await pulls(context.ksql, `SELECT ROWTIME, N FROM ${table}`, [`${at(10)} 3`]);
  },

  async 'a row counts in each hopping window, and a delete names only a bound that has no alias'(context) {
    const { name, at, write } = await events(context);
    await write([7, 'a', 1], [12, 'a', 1]);
    const next = await follow(
      context.ksql,
      `SELECT K, WINDOWSTART, WINDOWEND AS E, COUNT(*) AS N FROM ${name}
       WINDOW HOPPING (SIZE 10 SECONDS, ADVANCE BY 5 SECONDS) GROUP BY K HAVING COUNT(*) < 2`,
    );
    const one = (from) => `a ${at(from)} ${at(from + 10)} 1`;
    await next(one(0), one(5), `-a ${at(5)} null null`, one(10));
  },

  async 'a windowed table can be pulled and followed, with its bounds formatted'(context) {
    const { api, ksql, create } = context;
    const { name, at, write, window } = await events(context);
    const table = await create(
      'TABLE',
      () => `AS SELECT K, SUM(N) AS N FROM ${name} WINDOW TUMBLING (SIZE 1 MINUTE) GROUP BY K`,
    );
    await write([1, 'a', 1], [61, 'a', 2], [62, 'b', 4]);
    const all = [`a ${window(0, 60)} 1`, `a ${window(60, 120)} 2`, `b ${window(60, 120)} 4`];
    await pulls(ksql, `SELECT * FROM ${table}`, all);
    const secondMinute = new Date(at(60)).toISOString().slice(0, -1);
    await pulls(ksql, `SELECT N FROM ${table} WHERE K = 'a' AND WINDOWSTART >= '${secondMinute}+0000'`, [
      '2',
    ]);
    await pulls(
      ksql,
      `SELECT FORMAT_TIMESTAMP(FROM_UNIXTIME(WINDOWSTART), 'yyyy-MM-dd''T''HH:mm:ss.SSS'),
         TIMESTAMPTOSTRING(WINDOWEND, 'mm XXX', 'Asia/Kolkata') FROM ${table} WHERE K = 'b'`,
      [`${secondMinute} 32 +05:30`],
    );
    const next = await follow(ksql, `SELECT * FROM ${table}`);
    await next(...all);

    const { windowType, fields } = await ksql.describeSource(table);
    assert.deepEqual([windowType, fields.map((field) => field.name)], ['TUMBLING', ['K', 'N']]);
    assert.isTrue((await ksql.listTables()).find((each) => each.name === table).isWindowed);
    await rejection(ksql.executeStatement(`INSERT INTO ${table} VALUES ('a', 1)`), api.ServerError, {
      message: /windowed/,
    });
  },

  async 'a source that declares its window reads the topic of a windowed table'(context) {
    const { ksql, create, unique, afterwards, connect } = context;
    const { name, write, window } = await events(context);
    const table = await create(
      'TABLE',
      () =>
        `AS SELECT K, SUM(N) AS N FROM ${name} WINDOW HOPPING (SIZE 1 MINUTE, ADVANCE BY 1 MINUTE) GROUP BY K`,
    );
    const declared = unique();
    await ddl(
      ksql,
      `CREATE TABLE ${declared} (ID STRING PRIMARY KEY, N INT)
       WITH (KAFKA_TOPIC='${table}', VALUE_FORMAT='JSON', WINDOW_TYPE='HOPPING', WINDOW_SIZE='60 SECONDS')`,
    );
    afterwards(async () => {
      const other = connect();
      await ddl(other, `DROP TABLE ${declared}`).finally(() => other.close());
    });
    await write([61, 'a', 1]);
    const next = await follow(ksql, `SELECT * FROM ${declared}`);
    await next(`a ${window(60, 120)} 1`);
  },

  async 'a source can declare session windows'({ ksql, create }) {
    const table = await create(
      'TABLE',
      (name) => `(K STRING PRIMARY KEY, N INT)
        WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON', WINDOW_TYPE='SESSION')`,
    );
    assert.equal((await ksql.describeSource(table)).windowType, 'SESSION');
    const { columns } = await ksql.streamQuery(`SELECT * FROM ${table} EMIT CHANGES`);
    assert.deepEqual(
      columns.map(({ name, type }) => `${name} ${type}`),
      ['K STRING', 'WINDOWSTART BIGINT', 'WINDOWEND BIGINT', 'N INTEGER'],
    );
  },

  async 'an aggregate with no GROUP BY is a total, which only a push query can have'(context) {
    const { api, ksql, unique } = context;
    const { name, write } = await events(context);
    await write([0, 'a', 1], [0, 'b', 2]);
    const query = `SELECT COUNT(*) AS C, SUM(N) AS N FROM ${name}`;
    const next = await follow(ksql, query);
    await next('1 1', '2 3');
    await rejection(ksql.executeQuery(query), api.ServerError, { message: /GROUP BY/ });
    await rejection(ddl(ksql, `CREATE TABLE ${unique()} AS ${query}`), api.ServerError, {
      message: /without a GROUP BY/,
    });
  },

  async "a table's total subtracts a row's old value"({ ksql, createTable }) {
    const name = await createTable('K STRING PRIMARY KEY, N INT');
    await ksql.insertInto(name, [
      { K: 'a', N: 1 },
      { K: 'b', N: 2 },
      { K: 'a', N: 4 },
      { K: 'b', N: 100 },
    ]);
    const next = await follow(ksql, `SELECT COUNT(*) AS C, SUM(N) AS N FROM ${name} WHERE N < 100`);
    await next('1 1', '2 3', '2 6', '1 4');
  },

  async 'GROUP BY takes a list in brackets'(context) {
    const { name, write } = await events(context);
    await write([0, 'a', 1], [0, 'a', 2], [0, 'a', 1]);
    const next = await follow(context.ksql, `SELECT K, N, COUNT(*) AS C FROM ${name} GROUP BY (K, N)`);
    await next('a 1 1', 'a 2 1', 'a 1 2');
  },
};
