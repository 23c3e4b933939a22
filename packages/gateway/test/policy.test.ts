import { keyword, splitStatements } from '@ksqlkit/core/internal';
import fc from 'fast-check';
import { sql } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { describe, expect, test } from 'vitest';
import { runs } from '../../core/test/arbitraries.ts';
import { connect, EARLIEST, PUSH, recorded, setUp, TRANSPORTS, until } from './support.ts';

const allow = { insert: ['trades', 'ORDERS'] };

describe.each([
  ['/ksql', 'ksql'],
  ['/query-stream', 'sql'],
])('SQL sent to %s', (path, field) => {
  test.each([
    'SELECT * FROM s;',
    'select \'; DROP STREAM s;\', `;`, ";" from s emit changes;',
    'show streams; LIST Tables extended;',
    'DESCRIBE s; describe `a b` EXTENDED; DESCRIBE STREAMS;',
    "INSERT INTO trades VALUES (1); insert into `trades` (a, `)`) values (CAST('1' AS BIGINT), 'SELECT');",
    'INSERT INTO "ORDERS" VALUES (1); INSERT INTO orders VALUES (1);',
  ])('passes as written: %s', async (text) => {
    const { post, sent } = recorded({ allow });
    expect((await post(path, { [field]: text })).status).toBe(200);
    expect(sent[0].body[field]).toBe(text);
  });

  test.each([
    ['DROP STREAM s;', /DROP STREAM.*allow: 'all'/],
    ['SELECT * FROM s; drop table t;', /DROP TABLE/],
    ['SELECT 1 -- x\r; DROP STREAM s;', /DROP/],
    ['SELECT 1 /* /* */; DROP STREAM s; -- */', /DROP/],
    ["SELECT '\\'; DROP STREAM s; --'", /DROP/],
    ["SELECT 1 --\n'\n; DROP STREAM s; --'", /DROP/],
    ['--\nSELECT\nDROP STREAM s;', /DROP/],
    ['SELECT 1 /* ; DROP STREAM s;', /never closed/],
    ['\uFEFFDROP STREAM s;', /cannot classify/],
    ['`SELECT` 1;', /cannot classify/],
    ['${verb} STREAM s;', /cannot classify/],
    ['CREATE STREAM x AS SELECT * FROM s;', /CREATE/],
    ['EXPLAIN SELECT * FROM s;', /EXPLAIN/],
    ["PRINT 's';", /PRINT/],
    ["SET 'a'='b'; SELECT * FROM s;", /SET/],
    ["DEFINE a='b'; SELECT * FROM s;", /DEFINE/],
    ['SHOW PROPERTIES;', /SHOW PROPERTIES/],
    ['SHOW QUERIES;', /SHOW QUERIES/],
    ['DESCRIBE CONNECTOR c;', /DESCRIBE CONNECTOR/],
    ['DESCRIBE CONNECTOR EXTENDED;', /DESCRIBE CONNECTOR/],
    ['INSERT INTO trades SELECT * FROM s;', /INSERT other than/],
    ["INSERT INTO trades WITH (QUERY_ID='VALUES') SELECT * FROM s;", /INSERT other than/],
    ['INSERT INTO s VALUES (1);', /inserts into S\. .*allow\.insert/],
    ['INSERT INTO `Trades` VALUES (1);', /inserts into Trades/],
    ['INSERT INTO `orders` VALUES (1);', /inserts into orders/],
    ['INSERT INTO `ORDERS``` VALUES (1);', /inserts into ORDERS`/],
  ])('is refused: %j', async (text, message) => {
    const { post, sent } = recorded({ allow });
    expect(await post(path, { [field]: text })).toEqual({
      status: 403,
      message: expect.stringMatching(message),
    });
    expect(sent).toEqual([]);
  });
});

test('comments are blanked out, and lines keep their numbers', async () => {
  const { post, sent } = recorded();
  await post('/ksql', { ksql: 'SHOW /* a\nb */ STREAMS --\nDROP STREAM s;\n;' });
  expect(sent[0].body.ksql).toBe('SHOW     \n     STREAMS   \n              \n;');
});

test('whatever is sent on holds only reads, with no comment or variable left to differ on', async () => {
  const pieces = [
    'SELECT ',
    'DROP ',
    ';',
    "'",
    '`',
    '"',
    '-',
    '--',
    '/',
    '*',
    '/*',
    '*/',
    '\n',
    '\r',
    ' ',
    '${v}',
    '$',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((parts) => parts.join(''));
  const { post, sent } = recorded();
  await fc.assert(
    fc.asyncProperty(text, text, async (tail, v) => {
      await post('/ksql', { ksql: `SELECT ${tail}`, sessionVariables: { v } });
    }),
    runs(1500),
  );
  expect(sent.length).toBeGreaterThan(300);
  for (const { body } of sent) {
    expect(body.sessionVariables).toBeUndefined();
    expect(body.ksql.replace(/'[^']*'|`[^`]*`|"[^"]*"/g, 'x')).not.toMatch(/--[^]|\/\*|['`"]/);
    for (const { tokens } of splitStatements(body.ksql)) expect(keyword(tokens[0])).toBe('SELECT');
  }
});

describe('variables', () => {
  test('are written in by the gateway, and cannot leave their quotes', async () => {
    const { post, sent } = recorded();
    await post('/query-stream', {
      sql: "SELECT '${v} $${v} ${w:-d} ${w}' AS `${v}`, 1 -${n} FROM ${s};",
      sessionVariables: { v: "'` x", n: -1, s: 'trades' },
    });
    expect(sent[0].body.sql).toBe("SELECT '''` x ${v} d ${w}' AS `${v}`, 1 - -1 FROM trades;");
  });

  test('match in any letter case on /ksql alone, as on the server', async () => {
    const { post, sent } = recorded({ allow });
    const sessionVariables = { Name: 'x' };
    await post('/ksql', { ksql: "INSERT INTO trades VALUES ('${NAME}');", sessionVariables });
    await post('/query-stream', { sql: "SELECT '${NAME}', '${Name}';", sessionVariables });
    expect(sent.map(({ body }) => body.ksql ?? body.sql)).toEqual([
      "INSERT INTO trades VALUES ('x');",
      "SELECT '${NAME}', 'x';",
    ]);
  });

  test.each([
    ['SELECT * FROM ${v};', 's; DROP STREAM s', 400],
    ['INSERT INTO ${v} VALUES (1);', 's', 403],
    ['INSERT INTO ${v} VALUES (1);', 'trades', 200],
    ['${v} STREAM s;', 'DROP', 403],
    [`SELECT '${'${v}'.repeat(3000)}';`, 'x'.repeat(1000), 413],
  ])('are checked as what they become (%#)', async (ksql, v, status) => {
    expect((await recorded({ allow }).post('/ksql', { ksql, sessionVariables: { v } })).status).toBe(status);
  });
});

test('only checked fields are sent on, with none of the caller’s headers', async () => {
  const { send, sent } = recorded({ auth: { token: 'own' } });
  const body =
    '{"ksql":"DROP STREAM s;","ksql":"SHOW STREAMS;","configOverrides":{"a":1},"commandSequenceNumber":7}';
  await send('/ksql?x=1', {
    method: 'POST',
    body,
    headers: { cookie: 'a=b', authorization: 'Bearer theirs' },
  });
  expect(sent).toEqual([
    {
      url: 'http://ksql/ksql',
      body: { ksql: 'SHOW STREAMS;', streamsProperties: {}, requestProperties: {} },
      headers: { accept: '*/*', authorization: 'Bearer own', 'content-type': 'application/json' },
    },
  ]);
});

test.each([
  ['all', 7],
  [{ read: true }, undefined],
  [{ read: false, insert: ['S'] }, undefined],
])('with allow %j, ksqlDB waits for the command number %s', async (allow, number) => {
  const { post, sent } = recorded({ allow });
  await post('/ksql', { ksql: 'DESCRIBE s;', commandSequenceNumber: 7 });
  expect(sent[0].body.commandSequenceNumber).toBe(number);
});

test.each([
  [{ properties: { 'auto.offset.reset': 'earliest', 'cache.max.bytes.buffering': 0 } }, 200],
  [
    {
      properties: {
        'ksql.query.push.v2.enabled': true,
        'ksql.query.push.v2.continuation.tokens.enabled': true,
      },
    },
    200,
  ],
  [{ requestProperties: { 'request.ksql.query.push.continuation.token': 't' } }, 200],
  [{ properties: { mine: 1 } }, 200],
  [{ properties: { 'bootstrap.servers': 'other' } }, 403],
  [{ properties: { 'cache.max.bytes.buffering': 2 ** 40 } }, 403],
  [{ properties: { 'auto.offset.reset': ['earliest'] } }, 400],
  [{ requestProperties: { 'request.ksql.internal.request': true } }, 403],
  [{ sql: 5 }, 400],
  [{ name: 'both' }, 400],
])('a query with %j gets %i', async (more, status) => {
  const { post } = recorded({ allow: { properties: ['mine'] } });
  expect((await post('/query-stream', { sql: PUSH, ...more })).status).toBe(status);
});

test.each([
  [{ target: 'orders' }, '`ORDERS`'],
  [{ target: '`trades`' }, '`trades`'],
  [{ target: '"TRADES"' }, '`TRADES`'],
  [{ target: '`orders`' }],
  [{ target: '`ORDERS` x' }],
  [{ target: 'orders', properties: { 'bootstrap.servers': 'other' } }],
])('an insert of %j goes to %s', async (firstLine, target) => {
  const { post, sent } = recorded({ allow });
  expect((await post('/inserts-stream', firstLine)).status).toBe(target ? 200 : 403);
  expect(sent[0]?.body.target).toBe(target);
});

test.each([
  ['POST', '/query', true],
  ['POST', '/ksql/terminate', true],
  ['GET', '/status/stream/%60S%60/create', true],
  ['POST', '/KSQL', true],
  ['GET', '/ws/query', false],
  ['POST', '/ksql/', false],
  ['POST', '//ksql', false],
  ['POST', '/ksql;x', false],
  ['GET', '/info%2f..%2fksql', false],
  ['GET', '/%252e%252e/other', false],
  ['DELETE', '/ksql', false],
])("%s %s is refused, and passed by 'all': %s", async (method, path, passes) => {
  const init = { method, body: method === 'GET' ? null : '{}' };
  expect((await recorded().send(path, init)).status).toBe(403);
  expect((await recorded({ allow: 'all' }).send(path, init)).status).toBe(passes ? 200 : 403);
});

test.each([
  [{ alow: 'all' }, /no alow/],
  [{ allow: true }, /allow must be an object/],
  [{ allow: { read: 'false' } }, /true or false/],
  [{ allow: { insert: 'trades' } }, /array of strings/],
  [{ origins: ['example.com'] }, /scheme and a host/],
  [{ origins: ['https://*.example.com'] }, /scheme and a host/],
  [{ limits: { queries: 0 } }, /above 0/],
  [{ upstream: 'ksql:8088' }, /upstream/],
])('the options %j are refused', (options, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', ...options })).toThrow(message);
});

describe.each(TRANSPORTS)('a client over %s', (transport) => {
  test('reads, with variables, and is told which option would let it do more', async () => {
    const { url, admin } = await setUp();
    const t = "${v} $${ ' --";
    await admin.insertInto('s', { n: 2, t });
    const ksql = connect({ url, transport, variables: { v: 's' } });
    const query = sql`SELECT n FROM ${sql.unsafe('${v}')} WHERE t = ${t}`;
    expect((await ksql.executeQuery(query)).rows).toEqual([{ N: 2 }]);
    await expect(ksql.executeStatement('DROP STREAM s')).rejects.toMatchObject({
      code: 'forbidden',
      errorCode: 40300,
      message: expect.stringContaining('--allow-all'),
    });
    await expect(ksql.insertInto('s', { n: 3 })).rejects.toThrow(/allow\.insert/);
  });

  test('inserts by every route with no right to read', async () => {
    const { url, admin } = await setUp({ allow: { read: false, insert: ['S'] } });
    const ksql = connect({ url, transport, ...EARLIEST });
    for (const route of [undefined, 'batch', 'sql'])
      await ksql.insertInto('s', { n: 2, t: '${x};' }, { route });
    expect((await admin.executeQuery("SELECT * FROM s WHERE t = '${x};'")).rows).toHaveLength(3);
    await expect(ksql.executeQuery('SELECT * FROM s')).rejects.toThrow(/allow\.read/);
    await expect(ksql.describeSource('other')).rejects.toThrow(/allow\.read/);
  });

  test('closes only the queries of its own caller', async () => {
    const { url, memory } = await setUp({
      authorize: ({ headers }) => ({ id: headers.get('authorization') }),
    });
    const as = (token) => connect({ url, transport, auth: { token } });
    const { queryId } = await as('a').streamQuery(PUSH);
    await expect(as('b').terminatePushQuery(queryId)).rejects.toMatchObject({ status: 403 });
    expect(memory.openQueries()).toHaveLength(1);
    await as('a').terminatePushQuery(queryId);
    await until(() => expect(memory.openQueries()).toEqual([]));
  });
});
