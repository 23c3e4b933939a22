import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { execFile } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { resolveValues } from '../../core/src/values/options.ts';
import { declarations } from '../src/declarations.ts';

const local = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'ksqlkit-types-'));
const server = createTestServer();
const { url } = await server.listen();
const ksql = createClient({ url });
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await Promise.all([ksql.close(), server.close()]);
});

const topic = (name) => `WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`;
await ksql.executeScript(`
  CREATE STREAM trades (
    account STRING KEY, trade_id BIGINT, price DECIMAL(12, 2), ship_to STRUCT<sent_at TIMESTAMP, tags ARRAY<BYTES>>,
    \`odd "name"\` MAP<STRING, BOOLEAN>, h ARRAY<STRUCT<KEY STRING, VALUE BYTES>> HEADERS) ${topic('a')};
  CREATE STREAM \`trades\` (n INT) ${topic('b')};
  CREATE SOURCE STREAM fixed (n INT) WITH (KAFKA_TOPIC='b', VALUE_FORMAT='JSON');
  CREATE TABLE users (id INT PRIMARY KEY, name STRING) ${topic('c')};
  CREATE TABLE by_minute (page STRING PRIMARY KEY, n BIGINT) ${topic('d')};`);

const node = (...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, args, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, output: stdout + stderr }),
    );
  });
const cli = (...args) => node('--import', 'tsx', local('../src/main.ts'), 'types', '--url', url, ...args);

test('the generated types accept good rows and reject bad ones', async () => {
  // The in-memory server has no windows.
  const sources = await Promise.all(
    ['TRADES', 'trades', 'FIXED', 'USERS', 'BY_MINUTE'].map((name) => ksql.describeSource(name)),
  );
  sources.at(-1).windowType = 'TUMBLING';
  writeFileSync(join(folder, 'exact.ts'), declarations(sources, resolveValues()));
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
  expect(await cli('--out', join(folder, 'camel.ts'), ...forms)).toMatchObject({ status: 0 });

  copyFileSync(local('types/usage.ts'), join(folder, 'usage.mts'));
  const compilerOptions = { typeRoots: [local('../../../node_modules/@types')] };
  const project = { extends: local('../../../tsconfig.json'), compilerOptions, include: ['usage.mts'] };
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
  const written = readFileSync(out, 'utf8').replaceAll('\n', '\r\n');
  writeFileSync(out, written);
  expect(await cli('--out', out, '--check')).toMatchObject({ status: 0 });

  await ksql.executeStatement(`CREATE STREAM \`9-lives\` (n INT) ${topic('e')}`);
  expect(await cli('--out', out, '--check')).toEqual(stale);
  expect(readFileSync(out, 'utf8')).toBe(written);
}, 120_000);

test('a form that does not exist is refused', async () => {
  expect(await cli('--bigint', 'float')).toEqual({
    status: 2,
    output: expect.stringContaining('bigint, number, string'),
  });
});
