// Makes tables with a history on a real server, and removes them afterwards.
import { createClient } from 'ksqlkit';
import { ddl, eventually } from '../../test/conformance/helpers.js';

/** `defer` is given the functions that clean up. */
export function tablesOn(url, defer) {
  const ksql = createClient({ url: url.split(','), timeoutMs: 180_000, maxRows: Infinity });
  defer(() => ksql.close());
  let count = 0;

  /** `definition` is given the new name, and returns what follows it in the statement. */
  async function create(kind, definition, properties) {
    const name = `KSQLKIT_BENCH_${Date.now()}_${count++}`;
    const options = { properties: { 'auto.offset.reset': 'earliest', ...properties } };
    await ddl(ksql, `CREATE ${kind} ${name} ${definition(name)}`, options);
    // A source table does not own its topic.
    defer(() => eventually(() => ddl(ksql, `DROP TABLE ${name}${kind === 'TABLE' ? ' DELETE TOPIC' : ''}`)));
    return name;
  }

  const on = (topic) =>
    `(K INT PRIMARY KEY, N INT, NOTE STRING) WITH (KAFKA_TOPIC='${topic}', PARTITIONS=4, FORMAT='JSON')`;

  /** A table of `keys` rows, each written again and again. A row's N is the number of its last change. */
  async function withHistory(keys, changes, NOTE = 'n'.repeat(40)) {
    const name = await create('TABLE', on);
    function* rows() {
      for (let N = 0; N < changes; N++) yield { K: N % keys, N, NOTE };
    }
    await (await ksql.streamInserts(name, rows())).done();
    return name;
  }

  /** A table with the same rows that can be scanned, once it has all of them. */
  async function scannable(topic, keys, changes) {
    const name = await create('SOURCE TABLE', () => on(topic));
    await eventually(async () => {
      const { rows } = await ksql.executeQuery(`SELECT N FROM ${name}`);
      if (rows.filter(({ N }) => N >= changes - keys).length < keys)
        throw new Error('It is still reading its topic.');
    }, 600_000);
    return name;
  }

  return { ksql, create, withHistory, scannable };
}

/** Resolves at the first notification at which `test` holds. Rejects if the table fails. */
export function when(table, test) {
  return new Promise((resolve, reject) => {
    const stop = table.subscribe(() => {
      if (table.state === 'failed') reject(table.error);
      else if (!test(table)) return;
      stop();
      resolve();
    });
  });
}
