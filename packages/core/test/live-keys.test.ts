// How a live table finds its key, and keeps it in sight through aliases, windows and joins.
import { liveTable } from 'ksqlkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { planQuery } from '../src/follow/plan.ts';
import { contents, QUICK, setUp, TABLE, topic, until } from './live-support.ts';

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
  C: source('ID', ['KSQL_COL_0']),
  S: source('ID', ['N'], { type: 'STREAM' }),
};

const server = {
  async ask(statement) {
    if (statement === 'SHOW FUNCTIONS;') return { functions: [{ name: 'MEDIAN', type: 'AGGREGATE' }] };
    return { sourceDescription: SOURCES[/`(.*)`/.exec(statement)[1]] };
  },
};
const plan = (sql, options = {}) => planQuery(server, sql, options, {});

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
  ['n FROM t', ['ID'], '`ID` AS `ID`'],
  ['UCASE(id) AS id FROM t', ['KSQLKIT_KEY_0'], '`ID` AS `KSQLKIT_KEY_0`'],
  ['name FROM t JOIN u ON t.owner = u.owner', ['T_ID'], '`T`.`ID` AS `T_ID`'],
  ['COUNT(*) FROM s GROUP BY n + 1', ['KSQLKIT_KEY_0'], 'n + 1 AS `KSQLKIT_KEY_0`'],
  ['id, n, COUNT(*) FROM s GROUP BY (id, n)', ['ID', 'N']],
  ['(n + 1) * (n + 2), COUNT(*) FROM s GROUP BY (n + 1) * (n + 2)', ['KSQL_COL_0']],
  [
    "id, TIMESTAMPTOSTRING(WINDOWSTART, 'HH') AS h FROM w",
    ['ID', 'WINDOWSTART', 'WINDOWEND'],
    '`WINDOWSTART` AS `WINDOWSTART`, `WINDOWEND` AS `WINDOWEND`',
  ],
  ['COUNT(*), partition, emit FROM s GROUP BY partition, emit', ['PARTITION', 'EMIT']],
  ['a->city, b->city, COUNT(*) FROM s GROUP BY a->city, b->city', ['CITY', 'CITY_1']],
  ['a->id, a->line_1, COUNT(*) FROM s GROUP BY a->id, a->line_1', ['ID_1', 'LINE']],
  ['1 + a->b, a[n + 1]->b, COUNT(*) FROM s GROUP BY 1 + a->b, a[n + 1]->b', ['KSQL_COL_0', 'B']],
  ['KSQL_COL_0 / 10, COUNT(*) FROM c GROUP BY KSQL_COL_0 / 10', ['KSQL_COL_1']],
  ['SUM(n) FROM t', []],
  ['MEDIAN(n) FROM s', []],
  ['WINDOWEND, COUNT(*) FROM s WINDOW TUMBLING (SIZE 1 HOUR)', ['WINDOWEND']],
])('SELECT %s has the key %j', async (text, key, added) => {
  const sql = `SELECT ${text} EMIT CHANGES;`;
  const planned = await plan(sql);
  expect(planned.key?.key.map(({ name }) => name)).toEqual(key);
  expect(planned.sql).toBe(added && sql.replace(/ FROM (?!1)/, `, ${added} FROM `));
});

test.each(['TRUE AS k FROM t', 'n AS k FROM s PARTITION BY n'])(
  'SELECT %s is left as it is',
  async (text) => {
    expect((await plan(`SELECT ${text} EMIT CHANGES;`, { key: ['K'] })).sql).toBeUndefined();
  },
);

test("a session's end is fetched for retainMs, since its start does not tell its age", async () => {
  const sql = (window) =>
    `SELECT id, WINDOWSTART, COUNT(*) FROM s WINDOW ${window} GROUP BY id EMIT CHANGES;`;
  expect((await plan(sql('SESSION (1 MINUTE)'), { retainMs: 1 })).sql).toContain('WINDOWEND AS `WINDOWEND`');
  expect((await plan(sql('TUMBLING (SIZE 1 MINUTE)'), { retainMs: 1 })).sql).toBeUndefined();
});

test.each([
  ['n FROM T', [{ N: 1 }, { N: 1 }], [{ N: 1 }]],
  ["K + '!' AS K FROM T", [{ K: 'a!' }, { K: 'b!' }], [{ K: 'b!' }]],
  ['SUM(N) AS N FROM T', [{ N: 2 }], [{ N: 1 }]],
  ['COUNT(*) AS C FROM T GROUP BY N', [{ C: 2n }], [{ C: 1n }]],
])('SELECT %s works as it is written', async (text, before, after) => {
  const { server, ksql, put } = await setUp();
  await put({ a: 1, b: 1 });
  const table = liveTable(ksql, `SELECT ${text} EMIT CHANGES`);
  await until(() => expect([table.error, table.loaded, table.rows]).toEqual([undefined, true, before]));
  expect(table.columns.map(({ name }) => name)).toEqual(Object.keys(before[0]));
  server.tombstone('T', { K: 'a' });
  await until(() => expect([table.error, table.rows]).toEqual([undefined, after]));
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

test('a table that is created while its query is being opened is followed by its key', async () => {
  let isKnown = false;
  const { ksql, put } = await setUp((server) => ({
    fetch: (url, init) => {
      isKnown ||= url.endsWith('/query-stream');
      return server.fetch(url, isKnown ? init : { ...init, body: init.body.replace('`T`', '`NONE`') });
    },
  }));
  await put({ a: 1 });
  const table = liveTable(ksql, 'SELECT * FROM T EMIT CHANGES');
  await until(() => expect([table.error, table.loaded, table.get('a')?.N]).toEqual([undefined, true, 1]));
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

test('retainMs keeps a session that grows, and drops one that has ended', async () => {
  const { server, ksql } = await setUp();
  const columns = { who: 'STRING', windowstart: 'BIGINT', windowend: 'BIGINT' };
  const stub = server.stub('SESSION', { columns, key: ['who', 'windowstart'] });
  const sql = 'SELECT who, WINDOWSTART, WINDOWEND FROM S WINDOW SESSION (1 MINUTE) GROUP BY who EMIT CHANGES';
  const properties = { 'cache.max.bytes.buffering': 0 };
  const table = liveTable(ksql, sql, { key: ['WHO', 'WINDOWSTART'], retainMs: 50, properties });
  stub.push({ who: 'ended', windowstart: 0, windowend: 10 });
  for (const windowend of [0, 20, 40, 60, 80]) stub.push({ who: 'growing', windowstart: 0, windowend });
  await until(() => expect(table.rows).toEqual([{ WHO: 'growing', WINDOWSTART: 0n, WINDOWEND: 80n }]));
});

test('retainMs needs a window', async () => {
  const { ksql } = await setUp();
  const table = liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { retainMs: 1000 });
  await until(() => expect(table.error?.message).toMatch(/retainMs needs a windowed table/));
  expect(() => liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { retainMs: 0 })).toThrow(/retainMs/);
});

test.each([
  ['n FROM ${table}', [{ N: 1 }, { N: 1 }]],
  ['${column}, COUNT(*) AS C FROM T GROUP BY ${column}', [{ N: 1, C: 2n }]],
])('SELECT %s finds its key through the variables', async (text, rows) => {
  const { ksql, put } = await setUp({ variables: { table: 't', column: 'n' } });
  await put({ a: 1, b: 1 });
  const table = liveTable(ksql, `SELECT ${text} EMIT CHANGES`);
  await until(() => expect([table.error, table.loaded, table.rows]).toEqual([undefined, true, rows]));
});

/** A client whose next `failures.left` requests for a DESCRIBE get a 500. */
async function withFailingDescribe() {
  const failures = { left: 0 };
  const error = { '@type': 'generic_error', error_code: 50000, message: 'Failed.' };
  const support = await setUp((server) => ({
    fetch: async (url, init) =>
      /DESCRIBE/.test(init.body) && failures.left-- > 0
        ? Response.json(error, { status: 500 })
        : server.fetch(url, init),
  }));
  await support.put({ a: 1 });
  return { ...support, failures };
}

test('a DESCRIBE that fails during a reconnect is tried again', async () => {
  const { server, ksql, put, failures } = await withFailingDescribe();
  const table = liveTable(ksql, TABLE, { reconnect: QUICK });
  await until(() => expect(table.loaded).toBe(true));
  failures.left = 5;
  server.cut();
  await put({ a: 2 });
  await until(() => expect([table.error, table.get('a').N]).toEqual([undefined, 2]));
});

test('a table with a key runs without DESCRIBE, and starts again once its source can be described', async () => {
  vi.useFakeTimers({ shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const { ksql, admin, put, failures } = await withFailingDescribe();
  failures.left = Infinity;
  const table = liveTable(ksql, TABLE, { key: 'K', reconnect: QUICK });
  await until(() => expect([table.loaded, contents(table)]).toEqual([true, { a: 1 }]));
  await admin.executeScript(`DROP TABLE T; CREATE TABLE T (K STRING PRIMARY KEY, N INT) ${topic('T2')};`);
  await put({ b: 2 });
  failures.left = 0;
  await vi.advanceTimersByTimeAsync(20_000);
  await until(() => expect(contents(table)).toEqual({ b: 2 }));
});
