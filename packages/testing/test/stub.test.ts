import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { expect, onTestFinished, test } from 'vitest';
import { EARLIEST, start } from './support.ts';

const WINDOWED = `SELECT page, WINDOWSTART, WINDOWEND, COUNT(*) AS n FROM clicks
  WINDOW TUMBLING (SIZE 1 MINUTE) GROUP BY page EMIT CHANGES`;
const BY_MINUTE = {
  columns: { page: 'STRING', windowstart: 'BIGINT', windowend: 'BIGINT', n: 'BIGINT' },
  key: ['page', 'windowstart', 'windowend'],
};
const minute = (at) => ({ page: '/', windowstart: at * 60_000, windowend: (at + 1) * 60_000 });

async function setUp() {
  const { server, url } = await start();
  const ksql = createClient({ url, fetch: server.fetch });
  onTestFinished(() => ksql.close());
  return { server, ksql };
}

test.each([
  ['a windowed aggregate', 'window  tumbling', WINDOWED],
  ['a windowed table that was never made', /\bby_minute\b/g, 'SELECT * FROM by_minute EMIT CHANGES'],
])('a live table follows %s', async (_, pattern, sql) => {
  const { server, ksql } = await setUp();
  const stub = server.stub(pattern, BY_MINUTE);
  stub.push({ ...minute(0), n: 1 });
  const table = liveTable(ksql, sql);
  onTestFinished(() => table.close());
  const counts = () => table.rows.map((row) => [row.WINDOWSTART, row.N]).join(' ');
  await expect.poll(counts).toBe('0,1');

  stub.push({ ...minute(0), n: 2 });
  stub.push({ ...minute(1), n: 1 });
  await expect.poll(counts).toBe('0,2 60000,1');
  server.cut();
  stub.delete(minute(0));
  await expect.poll(counts, { timeout: 10_000 }).toBe('60000,1');
});

test('a pull query gets the current rows, and EXPLAIN the columns', async () => {
  const { server, ksql } = await setUp();
  const stub = server.stub('JOIN', { columns: { '`id`': 'INT', price: 'DECIMAL(20,2)' }, key: 'id' });
  for (const [id, price] of [
    [1, '1'],
    [2, '2'],
    [1, '123456789012345678.90'],
  ])
    stub.push({ id, price });
  const sql = "SELECT UCASE('emit changes') FROM a JOIN b ON a.id = b.id";
  const { rows } = await ksql.executeQuery(`${sql} LIMIT 1`);
  expect(rows).toEqual([{ id: 1, PRICE: '123456789012345678.90' }]);
  const { fields } = await ksql.explain(sql);
  expect(fields.slice(-2).map(({ name }) => name)).toEqual(['id', 'PRICE']);
  await expect(ksql.executeQuery('SELECT * FROM a')).rejects.toThrow('does not exist');
  expect(await ksql.listTables()).toEqual([]);
});

test('without a key it is a stream, of any types, and the latest stub answers', async () => {
  const { server, ksql } = await setUp();
  server.stub('events', { columns: { old: 'INT' } });
  const columns = {
    at: 'TIMESTAMP',
    tags: 'MAP<STRING, ARRAY<BIGINT>>',
    box: 'STRUCT<y BYTES>',
    none: 'DOUBLE',
  };
  const stub = server.stub('events', { columns });
  const row = { AT: new Date(5), TAGS: { a: [2n ** 60n], b: [] }, BOX: { Y: Uint8Array.of(1) }, NONE: null };
  stub.push(row);
  stub.push(row);
  const query = await ksql.streamQuery('SELECT F(x) FROM events EMIT FINAL LIMIT 2', {
    properties: EARLIEST,
  });
  const rows = [];
  for await (const each of query) rows.push(each);
  expect(rows).toEqual([row, row]);
});

test('mistakes are named', async () => {
  const { server } = await setUp();
  expect(() => server.stub('', BY_MINUTE)).toThrow('needs a pattern');
  expect(() => server.stub('x', {})).toThrow('needs columns');
  expect(() => server.stub('x', { columns: { n: 'INT 7' } })).toThrow('columns are wrong');
  expect(() => server.stub('x', { columns: { n: 'INT' }, key: 'id' })).toThrow('key id is not among them');
  expect(() => server.stub('x', { columns: { n: 'INT' } }).delete({ n: 1 })).toThrow('is a stream');
  const stub = server.stub('x', BY_MINUTE);
  expect(() => stub.push({ ...minute(0), count: 1 })).toThrow('no such column');
  expect(() => stub.push({ ...minute(0), n: 1.5 })).toThrow('does not fit BIGINT');
  expect(() => stub.delete({ page: '/' })).toThrow('key column WINDOWSTART');
});

test.each([
  'SELECT * FROM a LEFT JOIN b ON a.id = b.id EMIT CHANGES',
  'CREATE STREAM c AS SELECT * FROM a JOIN b ON a.id = b.id',
  'SELECT UCASE(name) FROM a',
  'SELECT id, COUNT(*) FROM a WINDOW SESSION (1 MINUTE) GROUP BY id EMIT CHANGES',
])('the error for %s points to the schema command and to stubs', async (sql) => {
  const { run } = await start();
  await expect(run(`${sql};`)).rejects.toThrow(
    /^(JOIN|The function UCASE|WINDOW SESSION) is not supported.*`ksqlkit schema`.*`server.stub`/,
  );
});

test('a named query that is sent straight to the server is told to use a gateway', async () => {
  const { ksql } = await setUp();
  await expect(ksql.executeQuery(namedQuery('pies')())).rejects.toThrow(
    /'pies' is a named query.*createGateway/,
  );
});

test("the manual's examples run, and their own assertions hold", async () => {
  const examples = [...readFileSync('docs/testing.md', 'utf8').matchAll(/```js\n([^]*?)```/g)];
  expect(examples.join()).toContain('server.stub(');
  // Inside the checkout, and not in node_modules, so that `ksqlkit` means the source.
  const folder = resolve('test-results/testing-examples');
  mkdirSync(folder, { recursive: true });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [at, [, code]] of examples.entries()) {
    writeFileSync(`${folder}/${at}.js`, code);
    await import(`${folder}/${at}.js`);
  }
});
