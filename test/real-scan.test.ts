// `load: 'scan'` merges a pull query's rows with a push query's. Only a real ksqlDB shows where the two differ.
// With two nodes in KSQLDB_URL, some of the scanned rows are forwarded, and the server spells those anew.
import { createClient } from 'ksqlkit';
import { afterAll, describe, expect, test } from 'vitest';
import { ddl, eventually, range } from './conformance/helpers.js';
import { everyWay, UNCACHED, until, url } from './support/every-way.ts';

describe.skipIf(!url)('ksqlDB', () => {
  const ksql = url && createClient({ url, timeoutMs: 90_000 });
  const drops = [];
  afterAll(async () => {
    for (const drop of drops) await eventually(() => ddl(ksql, `DROP ${drop}`));
    await ksql.close();
  });

  /** Makes a source, and a table that `select` derives from it. */
  async function create(kind, columns, select) {
    const source = `KSQLKIT_SCAN_${Date.now()}`;
    await ddl(
      ksql,
      `CREATE ${kind} ${source} (${columns}) WITH (KAFKA_TOPIC='${source}', PARTITIONS=4, FORMAT='JSON')`,
    );
    drops.unshift(`${kind} ${source} DELETE TOPIC`);
    if (kind === 'TABLE') {
      const keys = columns.replaceAll('PRIMARY KEY', 'KEY').replace(/KEY(?!.*KEY).*/, 'KEY');
      const formats = `KAFKA_TOPIC='${source}', KEY_FORMAT='JSON', VALUE_FORMAT='KAFKA'`;
      await ddl(ksql, `CREATE STREAM ${source}_DELETES (${keys}, NOTHING STRING) WITH (${formats})`);
      drops.unshift(`STREAM ${source}_DELETES`);
    }
    const properties = { ...UNCACHED, 'auto.offset.reset': 'earliest' };
    await ddl(ksql, `CREATE TABLE ${source}_T AS ${select(source)}`, { properties });
    drops.unshift(`TABLE ${source}_T DELETE TOPIC`);
    const holds = (count) =>
      until(async () =>
        expect((await ksql.executeQuery(`SELECT * FROM ${source}_T`)).rows).toHaveLength(count),
      );
    return { source, table: `${source}_T`, holds };
  }
  const scan = (sql, more) => everyWay(`${sql} EMIT CHANGES`, { load: 'scan', ...more });

  test('a scanned row and its changes have the same key, whatever its type', async () => {
    const types = { A: 'DOUBLE', B: 'DECIMAL(30, 10)', C: 'BIGINT', D: 'STRING', E: 'TIMESTAMP', F: 'BYTES' };
    const columns = Object.entries(types).map(([name, type]) => `${name} ${type} PRIMARY KEY`);
    const { source, table, holds } = await create(
      'TABLE',
      `${columns}, N INT`,
      (it) => `SELECT * FROM ${it}`,
    );
    const keys = range(48, (n) => ({
      A: [1e21, 0.1, 3, 1e-7][n % 4],
      B: ['0.0000000001', '100.0000000000', '12345678901234567890.5000000000'][n % 3],
      C: 2n ** 53n + BigInt(n),
      D: 'é😀"\u2028/',
      E: new Date(1000 * n),
      F: Uint8Array.of(n, 255),
    }));
    const rows = (N) => keys.map((key) => ({ ...key, N }));
    await ksql.insertInto(source, rows(1));
    await holds(48);
    const { all } = await scan(`SELECT * FROM ${table}`);
    await all(rows(1));
    await ksql.insertInto(source, rows(2));
    await ksql.deleteFrom(source, keys.slice(6));
    await all(rows(2).slice(0, 6));
  });

  test.each([
    ["name LIKE 'a%'", [0]],
    ["name NOT LIKE 'a%'", [1]],
    ["NOT (name LIKE 'a%')", [1]],
    ['name IS NULL', [2]],
  ])('WHERE %s means in a scan what it means in a push query', async (condition, ids) => {
    const { source, table, holds } = await create(
      'TABLE',
      'id INT PRIMARY KEY, name STRING, n INT',
      (it) => `SELECT * FROM ${it}`,
    );
    const rows = (first) => ['ann', 'bob', null].map((name, n) => ({ id: first + n, name, n }));
    await ksql.insertInto(source, rows(0));
    await holds(3);
    const { all } = await scan(`SELECT id FROM ${table} WHERE ${condition}`);
    await ksql.insertInto(source, rows(10));
    await all([...ids, ...ids.map((id) => id + 10)].map((ID) => ({ ID })));
    await ksql.deleteFrom(
      source,
      ids.map((id) => ({ id })),
    );
    await all(ids.map((id) => ({ ID: id + 10 })));
  });

  test('a windowed table is scanned as far back as retainMs', async () => {
    const select = (it) =>
      `SELECT who, COUNT(*) AS n FROM ${it} WINDOW TUMBLING (SIZE 1 MINUTE) GROUP BY who`;
    const { source, table, holds } = await create('STREAM', 'who STRING KEY, n INT', select);
    const start = Math.floor(Date.now() / 60_000) * 60_000 - 600_000;
    const visit = (...minutes) =>
      ksql.insertInto(
        source,
        minutes.map((m) => ({ who: 'ann', n: 0, ROWTIME: start + m * 60_000 })),
      );
    const window = (m, N) => ({ WINDOWSTART: BigInt(start + m * 60_000), N });
    await visit(0, 8, 9);
    await holds(3);
    const { all } = await scan(`SELECT WINDOWSTART, n FROM ${table}`, { retainMs: 150_000 });
    await all([window(8, 1n), window(9, 1n)]);
    await visit(9, 11);
    await all([window(9, 2n), window(11, 1n)]);
  });
});
