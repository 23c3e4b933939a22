import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { commandLine, local } from './support.ts';

const server = createTestServer();
const { url } = await server.listen();
const ksql = createClient({ url });
afterAll(() => Promise.all([ksql.close(), server.close()]));
const { run, start, write } = await commandLine({ KSQLDB_URL: url });

const stream = (name, columns = 'n INT') =>
  `CREATE STREAM ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON');`;
const noQueryLeft = () => vi.waitFor(() => expect(server.openQueries()).toEqual([]), 20_000);
const HOSTILE = '\x1b[2J\x07\r\n\x7f\x9b\u202e\u2028';
const UNSAFE = /(?!\n)[\p{Cc}\u202e\u2028]/u;

await ksql.executeScript(
  stream(
    'exact',
    'id BIGINT, price DECIMAL(20, 2), d DOUBLE, t TIMESTAMP, b BYTES, m MAP<STRING, ARRAY<BIGINT>>',
  ) +
    stream('words', 'word STRING, n INT') +
    stream('hostile', '`a\x1bb` STRING, m MAP<STRING, STRING>'),
);
await ksql.insertInto('exact', [
  {
    id: 9007199254740993n,
    price: '12345678901234567.90',
    d: Infinity,
    t: new Date(1),
    b: Uint8Array.of(255),
    m: { k: [1n, null] },
  },
  { d: 0.5 },
]);
await ksql.insertInto('words', [{ word: '漢字', n: 100 }, { word: 'NULL', n: 1 }, { n: 2 }]);
await ksql.insertInto('hostile', { 'a\x1bb': HOSTILE, m: { [HOSTILE]: HOSTILE } });

describe('query', () => {
  test('gives a pipe exact JSON Lines', async () => {
    expect(await run(['query', 'SELECT * FROM exact'])).toEqual({
      status: 0,
      stderr: '',
      stdout:
        '{"ID":9007199254740993,"PRICE":"12345678901234567.90","D":"Infinity","T":"1970-01-01T00:00:00.001Z","B":"/w==","M":{"k":[1,null]}}\n' +
        '{"ID":null,"PRICE":null,"D":0.5,"T":null,"B":null,"M":null}\n',
    });
    const quoted = await run([
      'query',
      '--bigint=string',
      '--define=from=exact',
      'SELECT id FROM ${from} LIMIT 1',
    ]);
    expect(quoted.stdout).toBe('{"ID":"9007199254740993"}\n');
  });

  test('lines up a table', async () => {
    const { stdout } = await run(['query', '--format=table', 'SELECT * FROM words']);
    expect(stdout.split('\n')).toEqual([
      'WORD      N',
      '──────  ───',
      '漢字    100',
      '"NULL"    1',
      'NULL      2',
      '',
    ]);
  });

  test('passes on no control character, in a value, a name or an error', async () => {
    const [json, table, failed] = await Promise.all([
      run(['query', 'SELECT * FROM hostile']),
      run(['query', '--format=table', 'SELECT * FROM hostile']),
      run(['query', 'SELECT * FROM `\x1b[2J`']),
    ]);
    expect(JSON.parse(json.stdout)).toEqual({ 'a\x1bb': HOSTILE, M: { [HOSTILE]: HOSTILE } });
    expect(table.stdout).toMatch(/^a\\u001bb .*\n.*\n\\u001b\[2J\\u0007\\r\\n.*\n$/);
    expect(failed).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining('\\u001b[2J') });
    expect(json.stdout + table.stdout + failed.stderr).not.toMatch(UNSAFE);
  });

  test.each(['SIGINT', 'SIGTERM'])('follows a push query, deletes too, until %s', async (signal) => {
    const table = server.stub(signal, { columns: { k: 'STRING', n: 'INT' }, key: 'k' });
    table.push({ k: 'a', n: 1 });
    const { child, printed, ended } = start(['query', `SELECT * FROM ${signal} EMIT CHANGES`]);
    await printed(/"N":1/);
    table.delete({ k: 'a' });
    await printed(/deleted/);
    child.kill(signal);
    expect(await ended).toEqual({
      status: 0,
      stderr: '',
      stdout: '{"K":"a","N":1}\n{"K":"a","N":null,"@deleted":true}\n',
    });
    await noQueryLeft();
  });

  test('after Ctrl-C, waits for the answer to a push query, since ksqlDB misses an earlier hang-up', async () => {
    const slow = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => slow.close().closeAllConnections());
    await once(slow, 'listening');
    const { child, ended } = start([
      'query',
      'SELECT * FROM s EMIT CHANGES',
      `--url=http://127.0.0.1:${slow.address().port}`,
    ]);
    const [, response] = await once(slow, 'request');
    child.kill('SIGINT');
    const hungUp = once(response, 'close').then(() => 'hung up');
    expect(await Promise.race([hungUp, new Promise((resolve) => setTimeout(resolve, 500, 'held'))])).toBe(
      'held',
    );
    response.write('[');
    expect(await ended).toEqual({ status: 0, stdout: '', stderr: '' });
  });

  test('stops quietly when its reader goes', async () => {
    await ksql.executeStatement(stream('piped'));
    await ksql.insertInto('piped', { n: 1 });
    const { child, printed, ended } = start([
      'query',
      '--from-beginning',
      'SELECT * FROM piped EMIT CHANGES',
    ]);
    await printed(/"N":1/);
    child.stdout.destroy();
    await ksql.insertInto('piped', { n: 2 });
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    await noQueryLeft();
  });

  test('fails when the server ends a push query', async () => {
    const { printed, ended } = start([
      'query',
      '--property=auto.offset.reset=earliest',
      'SELECT n FROM words EMIT CHANGES',
    ]);
    await printed(/"N":2/);
    const [{ id }] = await ksql.listQueries();
    await ksql.terminatePushQuery(id);
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/^ksqlkit: /) });
  });

  test('goes on to the next of several URLs', async () => {
    const down = createServer().listen(0, '127.0.0.1');
    await once(down, 'listening');
    const KSQLDB_URL = `http://127.0.0.1:${down.address().port}, ${url}`;
    await once(down.close(), 'close');
    expect((await run(['query', 'SELECT n FROM words LIMIT 1'], { KSQLDB_URL })).stdout).toBe('{"N":100}\n');
  });

  test('wraps long values to fit the screen, and then shows a row as a block', async () => {
    const show = async (columns) => {
      const sql = `SELECT ${columns} FROM words LIMIT 1`;
      return (await run(['query', '--format=table', sql], { COLUMNS: '40' })).stdout.split('\n');
    };
    const long = "'one two three four five six seven eight nine'";
    expect((await show(`n, ${long} AS a`)).slice(2)).toEqual([
      '100  one two three four five six seven',
      '     eight nine',
      '',
    ]);
    expect((await show(`n, ${long} AS a, ${long} AS b`)).slice(0, 4)).toEqual([
      '── 1 '.padEnd(40, '─'),
      'N  100',
      'A  one two three four five six seven',
      '   eight nine',
    ]);
  });

  test('shows PRINT, EXPLAIN and DESCRIBE EXTENDED, and reads standard input', async () => {
    const printed = await run(['query', '--define=t=words', "PRINT '${t}' FROM BEGINNING LIMIT 2"]);
    expect(printed.stdout).toMatch(/^(\{"line":".*"\}\n)*\{"line":"rowtime.*NULL.*"\}\n$/);
    expect(JSON.parse((await run(['query', 'DESCRIBE words EXTENDED'])).stdout).topic).toBe('words');
    const { child, ended } = start(['query', '--format=table', '-']);
    child.stdin.end('\uFEFF-- The plan.\r\nEXPLAIN SELECT word FROM words EMIT CHANGES;\r\n');
    expect((await ended).stdout).toMatch(/\nReads +WORDS\n[^]*\n {2}WORD +STRING\n/);
  });

  test('lists and describes', async () => {
    expect((await run(['query', 'show streams;'])).stdout).toContain('{"name":"WORDS",');
    expect((await run(['query', '--format=table', 'DESCRIBE words'])).stdout).toMatch(/\n +N +INTEGER/);
  });
});

describe('run', () => {
  test('runs files in order, with a line for each statement and no value in it', async () => {
    write(
      'one.sql',
      Buffer.from(
        `\uFEFFDEFINE name = 'secret';\r\n\r\n${stream('ran', 't STRING')}\r\nINSERT INTO ran VALUES ('é');`,
        'utf16le',
      ),
    );
    write('two.sql', stream('ran', 't STRING').replace('STREAM', 'STREAM IF NOT EXISTS'));
    const { status, stdout } = await run(['run', 'one.sql', 'two.sql']);
    expect(status).toBe(0);
    expect(stdout.split('\n')).toEqual([
      'ok  one.sql:1  DEFINE name',
      'ok  one.sql:3  CREATE STREAM ran',
      'ok  one.sql:4  INSERT INTO ran',
      'skipped  two.sql:1  CREATE STREAM IF NOT EXISTS ran',
      expect.stringContaining('already exists'),
      '',
    ]);
    expect((await ksql.executeQuery('SELECT * FROM ran')).rows).toEqual([{ T: 'é' }]);
  });

  test('reads standard input, shows answers, and finds a syntax error in the file', async () => {
    const { child, ended } = start(['run', '-']);
    child.stdin.end("DEFINE a =\n'b';\nDESCRIBE words;\nDROP STREAM\nwords words;");
    expect(await ended).toEqual({
      status: 1,
      stdout: expect.stringMatching(/ok {2}stdin:3 {2}DESCRIBE words\n[^]*WORD +STRING/),
      stderr: expect.stringMatching(/stdin, line 4: [^]*\(on line 5\)\n$/),
    });
  });

  test('says where it stopped', async () => {
    write('fails.sql', `${stream('before')}\nDROP STREAM missing;\n${stream('after')}`);
    expect(await run(['run', 'fails.sql'])).toEqual({
      status: 1,
      stdout: 'ok  fails.sql:1  CREATE STREAM before\n',
      stderr: expect.stringMatching(/fails\.sql, line 2: .*MISSING/),
    });
  });

  test.each([
    ['missing.sql', undefined, /missing\.sql .*cannot be read/],
    [
      'latin1.sql',
      Buffer.from("\nINSERT INTO words (word) VALUES ('é');", 'latin1'),
      /latin1\.sql, line 2: .*UTF-8/,
    ],
    ['pasted.sql', 'DROP\nSTREAM\u00a0a;', /pasted\.sql, line 2: .*special space \(U\+00A0\)/],
    ['open.sql', "\n\nINSERT INTO words (word) VALUES ('", /open\.sql, line 3: .*never closed/],
  ])('runs nothing if a later file is %s', async (name, content, message) => {
    write('good.sql', stream('never'));
    if (content) write(name, content);
    const { status, stdout, stderr } = await run(['run', 'good.sql', name]);
    expect({ failed: status > 0, stdout, stderr }).toEqual({
      failed: true,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

test('dev runs its files before it listens, and does not listen if one fails', async () => {
  write('seed.sql', `${stream('seeded')} INSERT INTO seeded VALUES (7);`);
  const [, address] = await start(['dev', '--port=0', 'seed.sql']).printed(/listening on (\S+)\n/);
  expect((await run(['query', '--url', address, 'SELECT * FROM seeded'])).stdout).toBe('{"N":7}\n');
  const { status, stdout } = await run(['dev', '--port=0', 'seed.sql', 'seed.sql']);
  expect({ status, stdout }).toEqual({ status: 1, stdout: expect.not.stringContaining('listening') });
});

test("--version gives the package's", () => {
  const printed = execFileSync(process.execPath, ['--import', 'tsx', local('../src/main.ts'), '--version']);
  expect(String(printed)).toBe(`${manifest.version}\n`);
});

test.each([
  [['query'], /one query, in quotes/],
  [['query', 'SELECT', 'n', 'FROM', 'words'], /one query, in quotes/],
  [['query', 'DROP STREAM words'], /ksqlkit run/],
  [['query', '--format=csv', 'SELECT * FROM words'], /table or json/],
  [['query', '--property=earliest', 'SELECT * FROM words'], /NAME=VALUE/],
  [['query', 'SELECT * FROM words'], /--url or KSQLDB_URL/, { KSQLDB_URL: '' }],
  [['run'], /Name a file/],
  [['types', 'out.ts'], /out\.ts/],
])('%j is a mistake', async (args, message, env = {}) => {
  expect(await run(args, env)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

describe('errors name flags and variables, not the options of the client', () => {
  const PEM = '-----BEGIN CERTIFICATE-----';
  const SHOW = ['query', 'SHOW STREAMS'];

  test.each([
    [['--url=localhost:8088'], {}, /address in --url or KSQLDB_URL must/],
    [[`--url=${url.replace('//', '//me:pw@')}`], {}, /credentials.*Set KSQLDB_USERNAME/],
    [[`--url=${url}/ksql`], {}, /take \/ksql off --url or KSQLDB_URL/],
    [['--bigint=float'], {}, /--bigint must be/],
    [[], { KSQLDB_CA: 'ca.pem' }, /KSQLDB_CA.* need an https: address/],
    [[], { KSQLDB_CA: 'text.pem' }, /KSQLDB_CA must name a PEM file/],
    [[`--url=${url.replace('http', 'https')}`], { KSQLDB_CERT: 'ca.pem' }, /KSQLDB_CERT and KSQLDB_KEY must/],
  ])('%#', async (args, env, message) => {
    write('ca.pem', PEM);
    write('text.pem', 'text');
    expect((await run([...SHOW, ...args], env)).stderr).toMatch(message);
  });

  test('for a 401 and a time-out', async () => {
    server.failNext(401);
    expect((await run(SHOW)).stderr).toMatch(/KSQLDB_USERNAME and KSQLDB_PASSWORD, or KSQLDB_TOKEN/);
    server.stallNext();
    onTestFinished(() => server.unstall());
    expect((await run([...SHOW, '--timeout-ms=2000'])).stderr).toMatch(/Raise --timeout-ms/);
  });
});
