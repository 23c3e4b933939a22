import { liveTable } from 'ksqlkit';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as v from 'valibot';
import { expect, test, vi } from 'vitest';
import { fingerprint } from '../src/values/fingerprint.ts';
import { contents, QUICK, setUp, TABLE, topic, until } from './live-support.ts';

const quick = { reconnect: QUICK, settleMs: 50 };
const shows = (table, expected) =>
  until(() => expect([table.state, contents(table)]).toEqual(['open', expected]));

async function failure(table) {
  await until(() => expect(table.state).toBe('failed'));
  return table.error;
}

test('applies upserts and deletes, and keeps what has not changed', async () => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1, b: 2, c: 3 });
  const table = liveTable(ksql, TABLE);
  expect([table.state, table.rows]).toEqual(['connecting', []]);
  await shows(table, { a: 1, b: 2, c: 3 });
  const before = table.rows;
  expect(table.rows).toBe(before);
  expect(Object.isFrozen(before)).toBe(true);

  await put({ c: 3, a: 10 });
  server.tombstone('T', { K: 'b' });
  await shows(table, { a: 10, c: 3 });
  expect(table.rows.map(({ K }) => K)).toEqual(['a', 'c']);
  expect(table.get('c')).toBe(before[2]);
  expect(table.get('b')).toBeUndefined();
  expect(contents({ rows: before })).toEqual({ a: 1, b: 2, c: 3 });

  await table.close();
  expect([table.state, table.error, table.rows.length]).toEqual(['closed', undefined, 2]);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('notifies once for a burst, and not after unsubscribing', async () => {
  const { ksql, put } = await setUp();
  await put(Object.fromEntries(Array.from({ length: 1000 }, (_, N) => [`k${N}`, N])));
  const table = liveTable(ksql, TABLE);
  const [kept, dropped] = [vi.fn(() => table.rows.length), vi.fn()];
  table.subscribe(kept);
  table.subscribe(dropped)();
  await until(() => expect(kept).toHaveLastReturnedWith(1000));
  expect(kept.mock.calls.length).toBeLessThan(100);
  expect(dropped).not.toHaveBeenCalled();
});

test('drops a row that was deleted during an outage, and keeps the others as they are', async () => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1, b: 2 });
  const table = liveTable(ksql, TABLE, { ...quick, settleMs: 1000 });
  await shows(table, { a: 1, b: 2 });
  const kept = table.get('a');
  server.stop();
  await until(() => expect([table.state, table.error?.code]).toEqual(['reconnecting', 'connection_failed']));
  expect(contents(table)).toEqual({ a: 1, b: 2 });
  server.tombstone('T', { K: 'b' });
  server.start();
  await shows(table, { a: 1 });
  expect(table.get('a')).toBe(kept);
  expect(table.error).toBeUndefined();
});

test('waits for a server that is down when it starts', async () => {
  const { server, ksql, put } = await setUp({ retry: false });
  await put({ a: 1 });
  server.stop();
  const table = liveTable(ksql, TABLE, quick);
  await until(() => expect([table.state, table.error?.code]).toEqual(['connecting', 'connection_failed']));
  server.start();
  await shows(table, { a: 1 });
});

test('ends with its client, or its signal', async () => {
  const { ksql } = await setUp();
  const controller = new AbortController();
  const [plain, aborted] = [liveTable(ksql, TABLE), liveTable(ksql, TABLE, { signal: controller.signal })];
  await Promise.all([shows(plain, {}), shows(aborted, {})]);
  controller.abort('enough');
  await ksql.close();
  await until(() =>
    expect([plain.state, aborted.state, aborted.error]).toEqual(['closed', 'failed', 'enough']),
  );
});

test('takes composite keys of any type, with camelCase names and a schema that renames them', async () => {
  const { server, admin, ksql } = await setUp({ values: { names: 'camelCase' } });
  await admin.executeStatement(
    `CREATE TABLE C (BIG_ID BIGINT PRIMARY KEY, SEEN_AT TIMESTAMP PRIMARY KEY, N INT) ${topic('C').replace(')', ", KEY_FORMAT='JSON')")}`,
  );
  const [big, date] = [2n ** 53n, new Date(5)];
  await admin.insertInto('C', [
    { BIG_ID: big, SEEN_AT: date, N: 1 },
    { BIG_ID: big + 1n, SEEN_AT: date, N: 2 },
    { BIG_ID: big, SEEN_AT: new Date(6), N: 3 },
  ]);
  const schema = v.pipe(
    v.object({ n: v.number() }),
    v.transform(({ n }) => `#${n}`),
  );
  const table = liveTable(ksql, 'SELECT * FROM C EMIT CHANGES', { schema });
  await until(() => expect(table.rows).toEqual(['#1', '#2', '#3']));
  expect(table.get([big + 1n, new Date(5)])).toBe('#2');
  server.tombstone('C', { BIG_ID: big, SEEN_AT: date });
  await until(() => expect(table.rows).toEqual(['#2', '#3']));
});

test('tells values apart exactly', () => {
  const make = () => [
    ...[
      null,
      'null',
      1,
      '1',
      true,
      new Date(1),
      Uint8Array.of(1),
      Uint8Array.of(1, 2),
      2n ** 53n,
      2n ** 53n + 1n,
    ],
    ...[['a', 'b'], ['a,b'], ['a","b'], [['a'], 'b'], { a: 1 }, { a: 1, b: null }, { b: 1 }],
  ];
  expect(new Set(make().map(fingerprint)).size).toBe(make().length);
  expect(fingerprint({ a: 1, b: 2n })).toBe(fingerprint({ b: 2, a: 1 }));
});

test.each([
  [
    'a key that is given but not selected',
    'SELECT N FROM T EMIT CHANGES',
    { key: 'K' },
    /key column K is not among .*\(N\)/,
  ],
  ['a version that is not selected', TABLE, { version: 'V' }, /version column V is not among/],
  ['a stream with no key', 'SELECT * FROM S EMIT CHANGES', {}, /Name the columns that identify a row/],
  ['a source that does not exist', 'SELECT * FROM U EMIT CHANGES', {}, /U does not exist/],
  ['a pull query', 'SELECT * FROM S', { key: 'n' }, /Add EMIT CHANGES/],
  ['a LIMIT', `${TABLE} LIMIT 5`, {}, /cannot have a LIMIT/],
  ['too many rows', TABLE, { maxRows: 1 }, /more than 1 rows/],
  ['a row that fails the schema', TABLE, { schema: v.object({ N: v.string() }) }, /fit the schema at N/],
])('fails clearly for %s', async (_, query, options, message) => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1, b: 2 });
  expect((await failure(liveTable(ksql, query, options))).message).toMatch(message);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('fails when a delete shows that the key is the wrong column', async () => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1 });
  const table = liveTable(ksql, TABLE, { key: 'N' });
  await shows(table, { a: 1 });
  server.tombstone('T', { K: 'a' });
  expect((await failure(table)).message).toMatch(/no N, so that is not the table's key/);
});

test('refuses the format that hides deletes', async () => {
  const { server, ksql } = await setUp();
  server.failNext(406, { path: '/query-stream' });
  expect((await failure(liveTable(ksql, TABLE))).message).toMatch(/hides deletes/);
});

test('keeps no network chunk alive through a row', async () => {
  setFlagsFromString('--expose-gc');
  const gc = runInNewContext('gc');
  const heap = () => (gc(), process.memoryUsage().heapUsed);
  const row = (key, text) => `{"row":{"columns":["${key}",{"TEXT":["${text}"]}]}},\n`;
  let chunks = 0;
  // Each chunk of 200 kB leaves one small row behind.
  const pull = (controller) => {
    const text = chunks++
      ? row(`a key that stays ${chunks}`, 'a text that stays') + row('', 'x'.repeat(200_000))
      : '[{"header":{"queryId":"q","schema":"`K` STRING, `V` STRUCT<`TEXT` ARRAY<STRING>>"}},\n';
    if (chunks <= 201) controller.enqueue(new TextEncoder().encode(text));
  };
  const fetch = async (url) => new Response(url.endsWith('/ksql') ? '[]' : new ReadableStream({ pull }));
  const { ksql } = await setUp({ fetch });
  const before = heap();
  const table = liveTable(ksql, TABLE, { key: 'K' });
  await until(() => expect(table.rows.length).toBe(201));
  expect(heap() - before).toBeLessThan(10_000_000);
});

test('closing the client ends a table that is waiting to try its first open again', async () => {
  const { server, ksql } = await setUp({ retry: false });
  server.stop();
  const table = liveTable(ksql, TABLE, { reconnect: { initialDelayMs: 600_000, maxDelayMs: 600_000 } });
  await until(() => expect(table.error).toBeDefined());
  await ksql.close();
  await until(() => expect(table.state).toBe('closed'));
});

test('tables that start together share one look-up of their key, and a later one asks again', async () => {
  let describes = 0;
  const { ksql } = await setUp((server) => ({
    fetch: (url, init) => ((describes += Number(init.body.includes('DESCRIBE'))), server.fetch(url, init)),
  }));
  const open = (tables) =>
    until(() => expect(tables.map(({ state }) => state)).toEqual(tables.map(() => 'open')));
  await open(Array.from({ length: 20 }, () => liveTable(ksql, 'SELECT K AS X FROM T EMIT CHANGES')));
  expect(describes).toBe(1);
  await open([liveTable(ksql, 'SELECT K AS X FROM T EMIT CHANGES')]);
  expect(describes).toBe(2);
});

test.each([
  [{ idleTimeoutMs: 0 }, 'idleTimeoutMs must be a number above 0, not 0.'],
  [{ share: 'no' }, 'share must be true or false.'],
])('a table with %o fails, as a stream does', async (options, message) => {
  const { ksql } = await setUp();
  const table = liveTable(ksql, TABLE, options);
  await until(() => expect([table.state, table.error?.message]).toEqual(['failed', message]));
});
