// How `migrate` and `dev` find and read a project's files.
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Lock } from '../src/migrate/lock.ts';
import { MigrationRecord } from '../src/migrate/record.ts';
import { readProperties } from '../src/migrate/properties.ts';
import { statusOf } from '../src/migrate/status.ts';
import { commandLine } from './support.ts';

const { folder, run, start, write } = await commandLine();
const STREAM = "CREATE STREAM s (t STRING) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON');\n";

async function serve(options) {
  const server = createTestServer(options);
  const { url } = await server.listen();
  const ksql = createClient({ url, ...options });
  onTestFinished(() => Promise.all([ksql.close(), server.close()]));
  return { url, ksql, server };
}

test('new makes the folder and numbers the files', async () => {
  expect((await run(['migrate', 'new', 'Add users'])).stdout).toBe(
    'Created migrations/V000001__Add_users.sql\n',
  );
  write('migrations/V000007__Later.sql', '');
  await run(['migrate', 'new', '../a/b.sql', '--dir=migrations']);
  expect(readdirSync(join(folder, 'migrations'))).toContain('V000008__.._a_b.sql');
});

test.each([
  ['V000001__Twin.sql', /A\.sql and .*Twin\.sql have the same number/],
  ['V2__Short.sql', /V2__Short\.sql is misnamed/],
  ['V000002_One.sql', /One\.sql is misnamed/],
  ['v000002__Lower.SQL', /Lower\.SQL is misnamed/],
  ['V000002__Notepad.sql.txt', /txt is misnamed/],
  ['V000000__Zero.sql', /Zero\.sql is misnamed/],
  ['V000002__Open.sql', /Open\.sql, line 2: .*never closed/],
])('nothing is applied beside %s', async (name, message) => {
  const { url, ksql } = await serve();
  write(`${name}/migrations/V000001__A.sql`, STREAM);
  write(`${name}/migrations/${name}`, "\nINSERT INTO s VALUES ('");
  const { status, stderr } = await run(['migrate', 'up', '--url', url, '--dir', name]);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(message) });
  expect(await ksql.listStreams()).toEqual([]);
});

test('files work as people save them, and other files are passed over', async () => {
  const { url, ksql } = await serve();
  write('saved/V000001__Bom.sql', `\uFEFF--\r\n${STREAM}`);
  write('saved/V000002__Utf16.sql', Buffer.from("\uFEFFINSERT INTO s VALUES ('é')", 'utf16le'));
  write('saved/V000003__Latin1.sql', Buffer.from("-- Café\nINSERT INTO s VALUES ('e'); -- end", 'latin1'));
  for (const name of ['README.md', '._V000001__Bom.sql', 'V000001__Bom.sql~', 'notes.sql'])
    write(`saved/${name}`, '?');
  expect(await run(['migrate', 'up', '--url', url, '--dir=saved'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: saved.notes\.sql is ignored.*\n$/),
  });
  expect((await ksql.executeQuery('SELECT * FROM s')).rows).toEqual([{ T: 'é' }, { T: 'e' }]);
});

test('ksql-migrations.properties gives the server, credentials, folder and names', async () => {
  const { url, ksql } = await serve({ auth: { username: 'me', password: 'a:b=c' } });
  write(
    'set/ksql-migrations.properties',
    `ksql.server.url=${url}\nksql.auth.basic.username=me\nksql.auth.basic.password=a:b=c
    ksql.migrations.dir.override=./sql\nksql.migrations.stream.name=log\nksql.migrations.table.topic.name=t
    ksql.migrations.tabel.name=x`,
  );
  write('set/sql/V000001__A.sql', STREAM);
  const up = (env) => run(['migrate', 'up', '--dir=set'], env);
  expect(await up({ KSQLDB_URL: (await serve()).url })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('different servers'),
  });
  expect((await up({ KSQLDB_TOKEN: 'wrong' })).stderr).toContain('KSQLDB_TOKEN');
  expect(await up()).toMatchObject({ status: 0, stderr: expect.stringContaining('tabel.name') });
  expect((await ksql.describeSource('LOG')).topic).toMatch(/ksql_log$/);
  expect((await ksql.describeSource('MIGRATION_SCHEMA_VERSIONS')).topic).toBe('t');
});

test('its bearer.auth properties fetch a token', async () => {
  const { url } = await serve({ auth: { token: 'granted' } });
  const issuer = createServer(({ headers }, response) => {
    response.statusCode = headers.authorization === `Basic ${btoa('id:secret')}` ? 200 : 401;
    response.end('{"access_token":"granted","token_type":"Bearer"}');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => issuer.close().closeAllConnections());
  await once(issuer, 'listening');
  write('oauth/migrations/V000001__A.sql', STREAM);
  write(
    'oauth/ksql-migrations.properties',
    `bearer.auth.issuer.endpoint.url=http://127.0.0.1:${issuer.address().port}/token
    bearer.auth.client.id=id\nbearer.auth.client.secret=secret`,
  );
  expect(await run(['migrate', 'status', '--dir=oauth', '--url', url])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/credentials in ksql-migrations\.properties[^]*pending/),
  });
});

test('a properties file is read as Java reads it', () => {
  const text = '# c \\\n! d\na = 1 \r\nb:http\\://h\\\n   /p\nc\\ d e\\u00e9\\\\\nempty=\nf=é\na=2';
  write('java.properties', Buffer.from(text, 'latin1'));
  expect(Object.fromEntries(readProperties(join(folder, 'java.properties')))).toEqual({
    a: '2',
    b: 'http://h/p',
    'c d': 'eé\\',
    f: 'é',
  });
});

test('the table stands in for events that Kafka has deleted, and a record with a hole is refused', () => {
  const entry = (VERSION, PREVIOUS, STATE) => ({
    VERSION_KEY: VERSION,
    VERSION,
    PREVIOUS,
    STATE,
    CHECKSUM: 'x',
  });
  const files = [1, 2, 3].map((version) => ({ version, checksum: 'x' }));
  const rows = [entry('1', '<none>', 'MIGRATED'), entry('2', '1', 'RUNNING')];
  const events = [entry('2', '1', 'MIGRATED')];
  expect(statusOf(files, { rows, events })).toMatchObject({ latest: 2, problems: [], busy: undefined });
  expect(statusOf(files, { rows: [], events }).problems).toEqual([expect.stringContaining('incomplete')]);
});

test('a read of the record that ends early is repeated', async () => {
  const { url, server } = await serve();
  let reads = 0;
  // Every second read of the stream loses its last rows.
  async function fetch(address, init) {
    const response = await server.fetch(address, init);
    if (!/FROM `MIGRATION_EVENTS`;/.test(init.body) || reads++ % 2 === 1) return response;
    const lines = (await response.text()).split('\n');
    const rows = lines.filter((line) => line.startsWith('{"row"'));
    const lost = rows.slice(rows.length > 2 ? 2 : 0);
    return new Response(lines.filter((line) => !lost.includes(line)).join('\n'), response);
  }
  const ksql = createClient({ url, fetch });
  const record = new MigrationRecord(ksql, new Map());
  await record.createStream();
  const lock = new Lock(record);
  expect(await lock.acquire()).toHaveLength(1);
  await record.createTable();
  const entry = { VERSION: '1', STATE: 'RUNNING' };
  await record.save(entry);
  await record.save({ ...entry, STATE: 'MIGRATED' });
  expect((await record.read()).events.at(-1).STATE).toBe('MIGRATED');
  expect(reads).toBe(4);
  await ksql.close();
});

test('a statement whose answer is lost is said to have perhaps run', async () => {
  const { url, server } = await serve();
  write('lost.sql', STREAM);
  server.cutNext({ path: '/ksql' });
  expect((await run(['run', '--url', url, 'lost.sql'])).stderr).toMatch(/line 1: .*may have run\.\n$/);
});

test('dev applies a folder, without the topics, brokers and connectors that it counts on', async () => {
  write('app/ksql-migrations.properties', 'ksql.migrations.topic.replicas=3');
  write(
    'app/migrations/V000001__A.sql',
    `CREATE STREAM s (a ARRAY<INT>) WITH (REPLICAS=3, KAFKA_TOPIC='\${env}_s', VALUE_FORMAT='JSON');
    CREATE SINK CONNECTOR c WITH ('topics'='s');
    INSERT INTO s VALUES (ARRAY[]);`,
  );
  write('seed.sql', 'INSERT INTO s VALUES (ARRAY[1]);');
  const { printed } = start(['dev', '--port=0', '--define=env=local', 'app/migrations', 'seed.sql']);
  const [, url] = await printed(/Created the topic local_s[^]*skipped .*CONNECTOR[^]*listening on (\S+)\n/);
  expect((await run(['query', '--url', url, 'SELECT * FROM s'])).stdout).toBe('{"A":[]}\n{"A":[1]}\n');
  expect((await run(['migrate', 'up', '--url', url, '--dir=app'])).stdout).toContain('Nothing to apply');
});

test.each([
  [[], /up, status, new NAME or unlock/],
  [['new'], /Name the migration/],
  [['status', '--dry-run'], /only with migrate up/],
  [['up', '--from-start', '--skip-failed'], /not both/],
  [['up', '--dir=nowhere'], /nowhere is not a folder/],
  [['up', '--dir=dist'], /no folder dist.migrations/],
])('migrate %j is a mistake', async (args, message) => {
  const { url } = await serve();
  expect(await run(['migrate', '--url', url, ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
