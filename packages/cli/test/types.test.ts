import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { commandLine, local } from './support.ts';

const server = createTestServer();
const { url } = await server.listen();
const ksql = createClient({ url });
afterAll(() => Promise.all([ksql.close(), server.close()]));
const { folder, run, write } = await commandLine({ KSQLDB_URL: url });
cpSync(local('types'), folder, { recursive: true });

const topic = (name) => `WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`;
await ksql.executeScript(`
  CREATE STREAM trades (
    account STRING KEY, trade_id BIGINT, price DECIMAL(12, 2), ship_to STRUCT<sent_at TIMESTAMP, tags ARRAY<BYTES>>,
    \`odd "name"\` MAP<STRING, BOOLEAN>, h ARRAY<STRUCT<KEY STRING, VALUE BYTES>> HEADERS) ${topic('a')};
  CREATE STREAM \`trades\` (n INT) ${topic('b')};
  CREATE SOURCE STREAM fixed (n INT) WITH (KAFKA_TOPIC='b', VALUE_FORMAT='JSON');
  CREATE TABLE users (id INT PRIMARY KEY, name STRING) ${topic('c')};
  CREATE TABLE by_minute (page STRING PRIMARY KEY, n BIGINT)
    WITH (KAFKA_TOPIC='d', PARTITIONS=1, VALUE_FORMAT='JSON', WINDOW_TYPE='TUMBLING', WINDOW_SIZE='1 MINUTE');`);

const node = (...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, args, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, output: stdout + stderr }),
    );
  });
async function cli(...args) {
  const { status, stdout, stderr } = await run(['types', ...args]);
  return { status, output: stdout + stderr };
}

test('the generated types accept good rows and reject bad ones', async () => {
  expect(await cli('--out', 'exact.ts')).toMatchObject({ status: 0 });
  const forms = [
    '--bigint',
    'number',
    '--decimal',
    'number',
    '--timestamp',
    'string',
    '--names',
    'camelCase',
  ];
  expect(await cli('--out', 'camel.ts', '--config', 'gateway.mjs', ...forms)).toMatchObject({ status: 0 });
  expect(await cli('--out=views-exact.ts', '--config=views.mjs')).toMatchObject({ status: 0 });
  expect(await cli('--out=views-camel.ts', '--config=views.mjs', ...forms)).toMatchObject({ status: 0 });

  symlinkSync(local('../../../node_modules'), join(folder, 'node_modules'));
  const project = { extends: local('../../../tsconfig.json'), include: ['*.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(project));
  expect(await node(local('../../../node_modules/typescript/bin/tsc'), '-p', folder)).toEqual({
    status: 0,
    output: '',
  });
}, 120_000);

test('--check fails until the file is written, and again once the server changes', async () => {
  const out = join(folder, 'new', 'types.ts');
  const stale = { status: 1, output: expect.stringContaining('out of date') };
  expect(await cli('--out', out, '--check')).toEqual(stale);
  expect(await cli('--out', out)).toMatchObject({ status: 0 });
  const written = readFileSync(out, 'utf8').replaceAll('\n', ' \r\n').trimEnd();
  writeFileSync(out, written);
  expect(await cli('--out', out, '--check')).toMatchObject({ status: 0 });

  await ksql.executeStatement(`CREATE STREAM \`9-lives\` (n INT) ${topic('e')}`);
  await ksql.executeStatement('ALTER STREAM `trades` ADD COLUMN s STRUCT<a INT>');
  const { status, output } = await cli('--out', out, '--check');
  expect(status).toBe(1);
  expect(output).toContain('\n  + _9LivesRow\n');
  expect(output).toContain('\n  + Trades2Row.S.A: number | null\n');
  expect(output).not.toMatch(/^ {2}- /m);
  expect(readFileSync(out, 'utf8')).toBe(written);
}, 120_000);

test('a form that does not exist is refused', async () => {
  expect(await cli('--bigint', 'float')).toEqual({
    status: 2,
    output: expect.stringContaining('bigint, number, string'),
  });
});

test('--source picks sources, and a file that version 0.1.0 wrote passes --check', async () => {
  expect(await cli('--out=released.ts', '--check', '--source=use?s')).toMatchObject({ status: 0 });
  expect((await cli('--out=some.ts', '--source=TRADE*', '--source=*DES')).output).toContain('tables: 2.');
  expect(await cli('--source=us.rs')).toEqual({ status: 1, output: expect.stringContaining('us.rs') });
});

test("the queries that it writes call the gateway's, and --config says where ksqlDB is", async () => {
  write(
    'upstream.mjs',
    `setInterval(() => {}, 1000); // This must not keep the command running.
    export default { ...(await import('./gateway.mjs')).default, upstream: '${url}' };`,
  );
  expect(await run(['types', '--config=upstream.mjs', '--out=calls.ts'], { KSQLDB_URL: '' })).toMatchObject({
    status: 0,
  });
  const { queries } = await import(join(folder, 'calls.ts'));
  expect(Object.keys(queries)).toEqual(['__proto__', 'all-trades', 'tradesOf', 'users']);
  expect(queries.tradesOf({ least: '1.00' })).toEqual({ name: 'tradesOf', parameters: { least: '1.00' } });
});

test('--config may give a fetch, as for the gateway', async () => {
  write('fetch.mjs', `export default { upstream: '${url}', fetch: (...args) => fetch(...args) };`);
  expect(await cli('--config=fetch.mjs', '--out=fetched.ts')).toMatchObject({ status: 0 });
});

test.each([
  [{ gone: { sql: 'SELECT * FROM gone' } }, [], 1, /explain the query gone: .*GONE/],
  [{ odd: { sql: 'SELECT * FROM users WHERE id = ${id}' } }, [], 2, /odd cannot be used/],
  [{ fine: { sql: 'SELECT * FROM users' } }, ['--out=types.d.ts'], 2, /Name a \.ts file/],
])('%j is refused', async (queries, args, status, message) => {
  write('queries.json', JSON.stringify(queries));
  expect(await cli('--queries=queries.json', ...args)).toEqual({
    status,
    output: expect.stringMatching(message),
  });
});
