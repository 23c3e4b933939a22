// How a live table finds its key, and keeps it in sight through aliases, windows and joins.
import { liveTable } from 'ksqlkit';
import { expect, test } from 'vitest';
import { findKey, planKey } from '../src/live/key.ts';
import { readSelect } from '../src/live/select.ts';
import { setUp, until } from './live-support.ts';

const source = (key, values, more) => ({
  type: 'TABLE',
  fields: [{ name: key, type: 'KEY' }, ...values.map((name) => ({ name }))],
  ...more,
});
const SOURCES = {
  T: source('ID', ['N', 'OWNER']),
  U: source('OWNER', ['NAME']),
  V: source('ID', ['M']),
  W: source('ID', ['N'], { windowType: 'TUMBLING' }),
  S: source('ID', ['N'], { type: 'STREAM' }),
};

// The names are those that ksqlDB 8.3.1 gives. test/real-live.test.ts runs such queries on it.
test.each([
  ['* FROM t', ['ID']],
  ['id AS k, n FROM t', ['K'], '`ID` AS `ID`'],
  ['t.id k, n FROM t', ['K'], '`T`.`ID` AS `ID`'],
  ['id AS k, id FROM t', ['ID']],
  ['id AS k, * FROM t', ['K']],
  ['CASE WHEN n IS DISTINCT FROM 1 THEN 1 END, NOT n, ARRAY[1, 2], id FROM t', ['ID']],
  ['* FROM w', ['ID', 'WINDOWSTART', 'WINDOWEND']],
  ['id, WINDOWEND AS e FROM w', ['ID', 'E'], '`WINDOWEND` AS `WINDOWEND`'],
  ['n AS j, COUNT(*) FROM s GROUP BY n', ['J']],
  ['COUNT(*), n + 1 FROM s GROUP BY n+1 HAVING COUNT(*) > 1', ['KSQL_COL_1']],
  [
    'id, WINDOWSTART AS b, COUNT(*) FROM s WINDOW SESSION (1 MINUTE) GROUP BY s.id',
    ['ID', 'B'],
    '`WINDOWSTART` AS `WINDOWSTART`',
  ],
  ['* FROM t JOIN u ON t.owner = u.owner', ['T_ID']],
  ['a.id, name FROM t AS a LEFT JOIN u b ON a.owner = b.owner', ['ID'], '`A`.`ID` AS `A_ID`'],
  ['t.id, m FROM t JOIN v ON t.id = v.id', ['T_ID']],
  ['id, name FROM t JOIN u ON t.owner = u.owner', ['ID'], '`ID` AS `T_ID`, `ID` AS `U_ID`'],
  ['* FROM t FULL JOIN v ON t.id = v.id', undefined],
  ['* FROM t RIGHT JOIN v ON t.id = v.id', undefined],
  ['* FROM s JOIN v ON s.id = v.id', undefined],
  ['* FROM s', undefined],
])('SELECT %s has the key %j', (text, key, added) => {
  const sql = `SELECT ${text} EMIT CHANGES;`;
  const select = readSelect(sql);
  const sources = select.sources.map(({ name }) => SOURCES[name]);
  expect(findKey(select, sources)).toEqual(key?.map((name) => ({ name, selected: true })));
  expect(planKey(select, key ?? []).sql).toBe(added && sql.replace(/ FROM (?!1)/, `, ${added} FROM `));
});

test.each(['TRUE AS k FROM t', 'n AS k FROM s PARTITION BY n'])('SELECT %s is left as it is', (text) => {
  expect(planKey(readSelect(`SELECT ${text} EMIT CHANGES;`), ['K']).sql).toBeUndefined();
});

test.each([{}, { key: 'WHO' }, { key: 'who', values: { names: 'camelCase' } }])(
  'a key with an alias gets its deletes, and its twin stays out of sight: %j',
  async (options) => {
    const { server, ksql, put } = await setUp();
    await put({ a: 1, b: 2 });
    const table = liveTable(ksql, 'SELECT K AS who, N FROM T EMIT CHANGES', options);
    await until(() => expect(table.loaded).toBe(true));
    server.tombstone('T', { K: 'a' });
    await until(() => expect(table.rows.map(Object.values)).toEqual([['b', 2]]));
    expect(table.columns.map(({ name }) => name.toUpperCase())).toEqual(['WHO', 'N']);
  },
);

test('a key that the server cannot show in a delete works until one comes, and then says what to do', async () => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1 });
  const table = liveTable(ksql, 'SELECT K, N + 1 AS M FROM T EMIT CHANGES', { key: ['K', 'M'] });
  await until(() => expect(table.rows).toEqual([{ K: 'a', M: 2 }]));
  server.tombstone('T', { K: 'a' });
  await until(() =>
    expect(table.error?.message).toMatch(/deleted row came with no M.*Select the key columns/),
  );
});

test('rows with no key are refused, and a null in one part of a key is a value', async () => {
  let body;
  const send = (line) => body.enqueue(new TextEncoder().encode(`${line},\n`));
  const stream = new ReadableStream({ start: (controller) => void (body = controller) });
  send('[{"header":{"queryId":"q","schema":"`A` INTEGER, `B` INTEGER"}}');
  const { ksql } = await setUp({ fetch: async (url) => new Response(url.endsWith('/ksql') ? '[]' : stream) });
  const table = liveTable(ksql, 'SELECT * FROM PAIRS EMIT CHANGES', { key: ['A', 'B'] });
  send('{"row":{"columns":[1,null]}}');
  await until(() => expect(table.rows).toHaveLength(1));
  send('{"row":{"columns":[1,null],"tombstone":true}}');
  await until(() => expect([table.state, table.rows]).toEqual(['open', []]));
  send('{"row":{"columns":[null,null]}}');
  await until(() => expect(table.error?.message).toMatch(/A row came with no A, B.*CREATE TABLE/));
});

test('retainMs drops old windows, ignores their late changes, and so outlasts maxRows', async () => {
  const { server, ksql } = await setUp();
  const columns = { page: 'STRING', windowend: 'BIGINT', n: 'INT' };
  const stub = server.stub('TUMBLING', { columns, key: ['page', 'windowend'] });
  const sql =
    'SELECT page, WINDOWEND, COUNT(*) n FROM S WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY page EMIT CHANGES';
  const table = liveTable(ksql, sql, { retainMs: 2000, maxRows: 4 });
  await until(() => expect(table.state).toBe('open'));
  for (let second = 1; second <= 100; second++)
    for (const page of 'ab') stub.push({ page, windowend: second * 1000, n: 1 });
  stub.push({ page: 'a', windowend: 98_000, n: 2 });
  stub.push({ page: 'a', windowend: 99_000, n: 2 });
  const rows = () => table.rows.map(({ PAGE, WINDOWEND, N }) => `${PAGE} ${WINDOWEND} ${N}`);
  await until(() => expect(rows()).toEqual(['a 99000 2', 'b 99000 1', 'a 100000 1', 'b 100000 1']));
});

test('retainMs needs a window', async () => {
  const { ksql } = await setUp();
  const table = liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { retainMs: 1000 });
  await until(() => expect(table.error?.message).toMatch(/retainMs needs a windowed table/));
  expect(() => liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { retainMs: 0 })).toThrow(/retainMs/);
});
