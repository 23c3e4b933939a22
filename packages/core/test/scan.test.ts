// `load: 'scan'`. test/load-model.test.ts runs it under writes and faults.
import { liveTable } from 'ksqlkit';
import { expect, test } from 'vitest';
import { ScanMerge } from '../src/follow/scan-merge.ts';
import { planScan } from '../src/follow/scan-plan.ts';
import { readSelect } from '../src/follow/select.ts';
import { ChangeReader } from '../src/table/changes.ts';
import { RowLayout } from '../src/table/layout.ts';
import { parseColumns } from '../src/values/types.ts';
import { contents, QUICK, setUp, until } from './live-support.ts';

const scan = { load: 'scan', reconnect: QUICK };
const shows = (table, expected) =>
  until(() => expect([table.error, table.loaded, contents(table)]).toEqual([undefined, true, expected]));

async function withTable(options) {
  const context = await setUp(options);
  await context.admin.executeStatement('CREATE TABLE Q WITH (PARTITIONS=2) AS SELECT * FROM T');
  return context;
}

test('never reads the topic from its start, and follows rows into and out of the WHERE', async () => {
  const bodies = [];
  const { server, ksql, put } = await withTable(({ fetch }) => ({
    fetch: (url, init) => (bodies.push(JSON.parse(init.body)), fetch(url, init)),
  }));
  await put({ leaves: 5, deleted: 5, enters: 0, out: 0 });
  const table = liveTable(ksql, 'SELECT * FROM Q WHERE N > 1 EMIT CHANGES', scan);
  await shows(table, { leaves: 5, deleted: 5 });
  expect(table.columns.map(({ name }) => name)).toEqual(['K', 'N']);
  await put({ leaves: 0, enters: 5 });
  server.tombstone('T', { K: 'deleted' });
  await shows(table, { enters: 5 });
  const pushes = bodies.filter(({ sql }) => sql?.includes('EMIT CHANGES'));
  expect(pushes.map(({ properties }) => properties['auto.offset.reset'])).toEqual(['latest']);
});

test('an empty table is loaded at once, with no wait for settleMs', async () => {
  const { ksql } = await withTable();
  await shows(liveTable(ksql, 'SELECT * FROM Q EMIT CHANGES', { ...scan, settleMs: 600_000 }), {});
});

test('part of a table is shown while a node is down, but is not called loaded', async () => {
  let listings = 0;
  const { server, ksql, put } = await withTable(({ fetch }) => ({
    fetch: (url, init) => ((listings += init.body.includes('SHOW QUERIES')), fetch(url, init)),
  }));
  const all = Object.fromEntries([...'abcdefgh'].map((K) => [K, 1]));
  await put(all);
  server.setPeer('down');
  const table = liveTable(ksql, 'SELECT * FROM Q EMIT CHANGES', scan);
  await until(() => expect(listings).toBeGreaterThan(20));
  expect([table.loaded, table.rows.length > 0, table.rows.length < 8]).toEqual([false, true, true]);
  server.setPeer('up');
  await shows(table, all);
});

test('a windowed table is scanned, and retainMs applies to it', async () => {
  const { admin, ksql } = await setUp();
  await admin.executeStatement(
    'CREATE TABLE W AS SELECT N, COUNT(*) AS C FROM S WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY N',
  );
  const start = Date.now() - (Date.now() % 1000);
  const hit = (second) => admin.insertInto('S', { ROWTIME: start + 1000 * second, N: 7 });
  for (const second of [0, 1, 2, 2]) await hit(second);
  const table = liveTable(ksql, 'SELECT C FROM W EMIT CHANGES', { ...scan, retainMs: 2000 });
  await until(() =>
    expect([table.error, table.loaded, table.rows]).toEqual([undefined, true, [{ C: 1n }, { C: 2n }]]),
  );
  await hit(3);
  await until(() => expect(table.rows).toEqual([{ C: 2n }, { C: 1n }]));
});

test.each([
  ['SELECT * FROM T', /T was not made by CREATE TABLE … AS SELECT/],
  ['SELECT * FROM S', /S is not a table/],
  ['SELECT N, COUNT(*) FROM Q GROUP BY N', /aggregates/],
  ['SELECT K, UNIX_TIMESTAMP() - N FROM Q', /current time/],
  ['SELECT * FROM NOPE', /NOPE does not exist/],
])('%s is refused with the reason', async (sql, reason) => {
  const { ksql } = await withTable();
  const table = liveTable(ksql, `${sql} EMIT CHANGES`, scan);
  await until(() =>
    expect([table.state, table.error?.message]).toEqual(['failed', expect.stringMatching(reason)]),
  );
});

const planOf = (sql, more) => {
  const fields = [
    { name: 'K', type: 'KEY' },
    { name: 'B', schema: { type: 'BYTES' } },
  ];
  const source = { type: 'TABLE', fields, writeQueries: [{ id: 'CTAS_Q_1' }], ...more };
  return planScan({ select: readSelect(sql), sources: [source], key: { key: [] } });
};

test.each([
  [{ windowType: 'SESSION' }, /SESSION/],
  [{ windowType: 'TUMBLING', writeQueries: [], readQueries: [{ id: 'CST_Q_1' }] }, /SOURCE TABLE/],
  [{ valueFormat: 'PROTOBUF' }, /BYTES/],
])('a table that ksqlDB would get wrong is refused: %j', (more, reason) => {
  expect(planOf('SELECT * FROM Q EMIT CHANGES;', more).reason).toMatch(reason);
});

test.each(["K NOT LIKE 'a%'", "NOT (K LIKE 'a%')"])(
  "%s is kept out of a scan's WHERE, which would lose the NOT",
  (where) => {
    for (const { sql } of planOf(`SELECT * FROM Q WHERE ${where} EMIT CHANGES;`).scans)
      expect(sql).toBe(
        `SELECT \`K\`, \`B\`, (${where}) AS KSQLKIT_WHERE, ROWTIME AS KSQLKIT_ROWTIME FROM Q;`,
      );
  },
);

test.each([
  ['two equal scans settle it', [{ a: 1 }, { a: 1 }], { a: 1 }, true],
  ['one scan does not', [{ a: 1 }], { a: 1 }, false],
  ['a row that never reached the topic goes', [{ a: 1, b: 1 }, { a: 1 }, { a: 1 }], { a: 1 }, true],
  ['a row that one scan lost comes back', [{ a: 1, b: 1 }, { a: 1 }, { a: 1, b: 1 }], { a: 1, b: 1 }, false],
  ['a row that was written again is not settled', [{ a: 1 }, { a: 2 }], { a: 2 }, false],
  ['a key that the tail has named is left to it', [{ a: 1 }, 'a', { a: 2 }], { a: 1 }, true],
  [
    'incomplete scans delete nothing, and settle nothing',
    [{ a: 1, b: 1 }, [{ a: 1 }], [{ a: 1 }]],
    { a: 1, b: 1 },
    false,
  ],
])('in the merge, %s', (_, steps, expected, isSettled) => {
  const layout = new RowLayout(parseColumns('`K` STRING, `N` INTEGER', 1), { key: [{ name: 'K' }] });
  const merge = new ScanMerge(new ChangeReader(layout, {}), () => undefined);
  const rows = new Map();
  const apply = (changes) =>
    changes.forEach(({ key, cells }) => (cells ? rows.set(key, cells) : rows.delete(key)));
  for (const step of steps) {
    if (typeof step === 'string') {
      merge.noteTailKey(layout.keyOfRow([step]));
      continue;
    }
    apply(merge.addScanned(Object.entries([step].flat()[0]).map(([K, N]) => [K, N, 'time'])));
    apply(merge.endScan(!Array.isArray(step)));
  }
  expect([Object.fromEntries(rows.values()), merge.isSettled]).toEqual([expected, isSettled]);
});

// A scan on a cluster has rows that one node has passed on from another. test/real-scan.test.ts shows them.
test.each([
  ['DOUBLE', '1.0E21', '1000000000000000000000', '-1.0E21'],
  ['DOUBLE', '1.0E-4', '0.00010', '1.0E-5'],
  [
    'STRUCT<`A` ARRAY<DOUBLE>, `B` STRING>',
    '{"A":[1.0E7,1.0E21],"B":"1.0"}',
    '{"A":[10000000,1000000000000000000000],"B":"1.0"}',
    '{"A":[1.0E7,1.0E21],"B":"1.00"}',
  ],
])('a key of type %s is the same as %s and as %s', (type, pushed, passedOn, other) => {
  const layout = new RowLayout(parseColumns(`\`K\` ${type}`), { key: [{ name: 'K' }] });
  expect(layout.keyOfRow([passedOn])).toBe(layout.keyOfDelete([pushed]));
  expect(layout.keyOfRow([other])).not.toBe(layout.keyOfRow([pushed]));
});
