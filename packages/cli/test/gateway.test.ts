// The gateway command: its config, what it says at its start, and how it is watched.
import { createClient, namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, expect, test } from 'vitest';
import { commandLine } from './support.ts';

const { start, run, write } = await commandLine();
const memory = createTestServer();
afterAll(memory.close);
const { url: upstream } = await memory.listen();
const admin = createClient({ url: upstream });
await admin.executeScript(`
  CREATE STREAM s (t STRING) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON');
  CREATE TABLE owned (id STRING PRIMARY KEY, t STRING) WITH (KAFKA_TOPIC='o', PARTITIONS=1, VALUE_FORMAT='JSON');
  INSERT INTO s VALUES ('café');`);
const gone = createTestServer();
const { url: down } = await gone.listen();
await gone.close();

const CAFE = { sql: "SELECT * FROM s WHERE t = 'café'" };
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const moduleOf = (config, more = '') => `export default { ...${JSON.stringify(config)}, ${more} };`;

async function gateway(args, env) {
  const started = start(['gateway', '--port=0', ...args], env);
  const [, url] = await started.printed(/listening on (http:[\w./:]+)/);
  return { ...started, url };
}

test('flags are laid over the config, and that over the environment', async () => {
  const allow = { insert: [{ source: 'S', match: { T: 'name' } }, 'OWNED'] };
  const config = { upstream, allow, basePath: '/old', queries: { first: CAFE }, limits: { bodyBytes: 500 } };
  write('layers.mjs', moduleOf(config, "authorize: () => ({ id: 'ann', parameters: { name: 'ann' } })"));
  write('layers.json', JSON.stringify({ second: CAFE }));
  const flags = [
    '--config=layers.mjs',
    '--queries=layers.json',
    '--base-path=/new',
    '--allow-insert=s',
    '--max-queries=5',
  ];
  const { url } = await gateway(flags, { KSQLDB_URL: down });
  expect(url).toMatch(/\/new$/);
  const ksql = createClient({ url });
  for (const name of ['first', 'second'])
    expect((await ksql.executeQuery(namedQuery(name)())).rows).toEqual([{ T: 'café' }]);
  await ksql.insertInto('S', { T: 'ann' });
  await expect(ksql.insertInto('S', { T: 'bob' })).rejects.toThrow(/own T/);
  await expect(ksql.insertInto('OWNED', { ID: 'a' })).rejects.toMatchObject({ status: 403 });
  await expect(ksql.executeQuery('SELECT * FROM s')).rejects.toMatchObject({ status: 403 });
  await expect(ksql.executeQuery(`SELECT '${'x'.repeat(500)}'`)).rejects.toMatchObject({ status: 413 });
  await ksql.close();
});

test.each([
  ['--queries', 'wide.json', utf16(JSON.stringify({ cafe: CAFE }))],
  ['--queries', 'marked.json', `\uFEFF${JSON.stringify({ cafe: CAFE })}`],
  ['--config', 'wide.mjs', utf16(moduleOf({ queries: { cafe: CAFE } })).swap16()],
])('%s reads %s as scripts are read', async (flag, name, content) => {
  write(name, content);
  const ksql = createClient({ url: (await gateway([flag, name, '--upstream', upstream])).url });
  expect((await ksql.executeQuery(namedQuery('cafe')())).rows).toEqual([{ T: 'café' }]);
  await ksql.close();
});

test.each([
  [
    '--queries',
    'latin.json',
    Buffer.from(JSON.stringify({ CAFE }, null, 1), 'latin1'),
    /line 3: .* not UTF-8/,
  ],
  ['--config', 'latin.mjs', Buffer.from(moduleOf({ queries: { CAFE } }), 'latin1'), /line 1: .* not UTF-8/],
  ['--config', 'named.mjs', 'export const options = {};', /default export/],
  [
    '--config',
    'broken.mjs',
    "throw new Error('Set JWKS_URL.');",
    /broken\.mjs cannot be loaded: Set JWKS_URL/,
  ],
  ['--config', 'open.mjs', moduleOf({ authorize: null }), /authorize must be a function/],
  ['--config', 'slip.mjs', moduleOf({ authorise: true }), /no authorise/],
  ['--log', 'xml', '', /--log takes text or json/],
])('%s %s stops it from starting', async (flag, name, content, message) => {
  write(name, content);
  const { status, stderr } = await run(['gateway', '--port=0', '--upstream', upstream, flag, name]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('it says which nodes answer, and what ksqlDB makes of the queries and of each match', async () => {
  const queries = {
    good: { sql: 'SELECT * FROM s WHERE t IN (${all}) EMIT CHANGES', parameters: { all: 'ARRAY<STRING>' } },
    scan: { sql: 'SELECT * FROM owned' },
    bad: { sql: 'SELECT * FROM missing' },
    mine: { sql: 'SELECT * FROM s WHERE t = ${t}', parameters: { t: 'STRING' }, supplied: ['t'] },
  };
  const insert = [{ source: 'OWNED', match: { T: 't' } }, { source: 'S', match: { X: 't' } }]; // prettier-ignore
  write('check.mjs', moduleOf({ queries, allow: { insert } }));
  const { printed } = await gateway(['--config=check.mjs'], { KSQLDB_URL: `${down}, ${upstream}` });
  const { input } = await printed(/Inserts into S will fail.*\n/);
  for (const line of [
    `does not answer at ${down}`,
    `answers at ${upstream}`,
    'accepts the query good.',
    'refuses the query bad: ',
    'will refuse the query scan: no query materializes OWNED',
    'accepts the query mine.',
    'No one can call mine',
    'The match for OWNED is not on its key',
    'S has no such column',
  ])
    expect(input).toContain(line);
});

test('it starts with ksqlDB down, is not ready, and stops cleanly', async () => {
  const { url, printed, child, ended } = await gateway(['--upstream', down, '--upstream', `${down}/other`]);
  await printed(/does not answer at \S+other/);
  expect([(await fetch(`${url}/health`)).status, (await fetch(`${url}/ready`)).status]).toEqual([200, 503]);
  child.kill('SIGTERM');
  expect((await ended).status).toBe(0);
});

test('every line of --log json is JSON, and the metrics are on their own port', async () => {
  const flags = ['--upstream', upstream, '--log=json', '--metrics-port=0', '--trust-proxy=1'];
  const { url, printed } = await gateway(flags);
  const ksql = createClient({ url, headers: { 'x-forwarded-for': '192.0.2.1' } });
  await ksql.streamQuery('SELECT * FROM s EMIT CHANGES');
  await expect(ksql.executeStatement('DROP STREAM s')).rejects.toMatchObject({ status: 403 });
  const { input } = await printed(/"status":403.*\n/);
  const lines = input
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const refusal = { time: expect.any(String), address: '192.0.2.1', reason: expect.stringContaining('DROP') };
  expect(lines.find(({ status }) => status === 403)).toMatchObject(refusal);

  const metrics = await (await fetch(/metrics: +(\S+)/.exec(lines[0].message)[1])).text();
  expect(metrics).toContain('# TYPE ksqlkit_gateway_queries gauge\nksqlkit_gateway_queries 1\n');
  expect(metrics).toContain('ksqlkit_gateway_responses_total{status="403"} 1\n');
  expect((await fetch(`${url}/metrics`)).status).toBe(403);
  await ksql.close();
});
