// Each case here depends on one condition of the policy, which the broader tests do not reach.
import { createGateway } from 'ksqlkit/gateway';
import { describe, expect, test } from 'vitest';
import { PUSH, recorded } from './support.ts';

const OWN = { source: 'OWN', match: { T: 't' } };
const authorize = () => ({ parameters: { t: 'a' } });

describe('a caller that may only insert', () => {
  const allow = { read: false, insert: ['S', 'STREAMS', 'TABLES', 'lower', 'T_DELETES', OWN] };

  test.each([
    ['DESCRIBE s;', 200],
    ['DESCRIBE `lower`;', 200],
    ['DESCRIBE `STREAMS`;', 200],
    // These describe every stream or table, whatever the sources are called.
    ['DESCRIBE STREAMS;', 403],
    ['DESCRIBE TABLES;', 403],
    // A delete needs the table's key.
    ['DESCRIBE t;', 200],
    ['DESCRIBE s EXTENDED;', 403],
    ['SELECT s;', 403],
    ['SELECT s FROM secrets;', 403],
  ])('sends %s and gets %i', async (ksql, status) => {
    const { post, sent } = recorded({ allow });
    expect([(await post('/ksql', { ksql })).status, sent.length]).toEqual([status, Number(status === 200)]);
  });

  test.each([
    [1, 10],
    [12, 12],
  ])('into %i sources can describe %i in one request, and no more', async (count, most) => {
    const { post } = recorded({
      allow: { read: false, insert: Array.from({ length: count }, (_, n) => `S${n}`) },
    });
    const status = async (times) => (await post('/ksql', { ksql: 'DESCRIBE s0;'.repeat(times) })).status;
    expect([await status(most), await status(most + 1)]).toEqual([200, 413]);
  });

  test('cannot describe another source whose name differs only in case', async () => {
    const { post, sent } = recorded({ allow });
    expect(await post('/ksql', { ksql: 'DESCRIBE `s`;' })).toEqual({
      status: 400,
      message: 'The gateway knows no source named `s`.',
    });
    expect(sent).toEqual([]);
  });

  test.each(['DESCRIBE s;', "INSERT INTO own VALUES ('b');", "DESCRIBE s; INSERT INTO own VALUES ('b');"])(
    'cannot avoid the checks of /ksql by sending this as a query: %s',
    async (sql) => {
      const { post } = recorded({ allow, authorize });
      expect(await post('/query-stream', { sql })).toEqual({
        status: 403,
        message: expect.stringContaining('only to /ksql'),
      });
    },
  );
});

test('a caller with parameters may not read, unless allow.read says so', async () => {
  const status = async (allow) =>
    (await recorded({ authorize, allow }).post('/query-stream', { sql: PUSH })).status;
  expect([await status({}), await status({ read: true })]).toEqual([403, 200]);
});

const OF_ACCOUNT = { sql: 'SELECT * FROM s WHERE t = ${t}', parameters: { t: 'STRING' } };

test.each([
  ['an insert with a match', { allow: { insert: [OWN] } }, 403],
  ['a query with a supplied parameter', { queries: { own: { ...OF_ACCOUNT, supplied: ['t'] } } }, 403],
  ['neither', { allow: { insert: ['S'] }, queries: { any: OF_ACCOUNT } }, 200],
])('with %s, a caller that has no parameters gets this for its own SQL', async (_, options, status) => {
  const { post } = recorded({ ...options, authorize: () => true });
  expect((await post('/query-stream', { sql: PUSH })).status).toBe(status);
});

test("with allow: 'all', SQL, variables and the target of an insert are sent as given", async () => {
  const { post, sent } = recorded({ allow: 'all' });
  const statement = { ksql: 'DROP STREAM ${v}; -- why', sessionVariables: { v: 's' } };
  await post('/ksql', statement);
  await post('/inserts-stream', { target: 'any' });
  expect(sent.map(({ body }) => body)).toMatchObject([statement, { target: 'any' }]);
});

test.each(['', "'S'"])('the target %j is not the source S', async (target) => {
  expect((await recorded({ allow: { insert: ['S'] } }).post('/inserts-stream', { target })).status).toBe(403);
});

test.each([
  "INSERT INTO 'S' VALUES (1);",
  'INSERT INTO;',
  'INSERT OVER s VALUES (1);',
  'DROP INTO s VALUES (1);',
  'INSERT INTO s (n) (1);',
  'INSERT INTO s VALUES (1) SELECT * FROM secrets;',
  "DESCRIBE 's';",
  'DESCRIBE FUNCTION EXTENDED;',
  'DESCRIBE s t;',
  'DESCRIBE s EXTENDED t;',
  'SHOW STREAMS t;',
  'LIST TOPICS;',
  'DROP TABLES;',
  'TERMINATE s;',
])('%s is refused', async (ksql) => {
  const { post, sent } = recorded({ allow: { insert: ['S'] } });
  expect([(await post('/ksql', { ksql })).status, sent]).toEqual([403, []]);
});

test.each(['DESCRIBE connector;', 'DESCRIBE function;'])('%s is about a source', async (ksql) => {
  expect((await recorded().post('/ksql', { ksql })).status).toBe(200);
});

test.each([
  [
    { 'auto.offset.reset': 'earliest ' },
    /that value of the property auto.*allow\.properties \(--allow-property/,
  ],
  [{ 'auto.offset.reset': 'not latest' }, /that value/],
  [{ 'ksql.streams.auto.offset.reset': 'none' }, /that value/],
  [{ 'cache.max.bytes.buffering': 10_000_000 }, /that value/],
  [{ 'cache.max.bytes.buffering': '1e9' }, /that value/],
  [{ 'ksql.query.push.v2.enabled': 'true ' }, /that value/],
  [{ 'ksql.query.push.v2.enabled': 'untrue' }, /that value/],
  [{ 'ksql.query.pull.table.scan.enabled': true }, /that value/],
  [{ 'ksql.query.pull.table.scan.enabled': 'not false' }, /that value/],
  [{ 'ksql.query.pull.table.scan.enabled': 'false!' }, /that value/],
  [{ other: 1 }, /not allow the property other/],
])('the properties %j are refused', async (properties, message) => {
  expect(await recorded().post('/query-stream', { sql: PUSH, properties })).toEqual({
    status: 403,
    message: expect.stringMatching(message),
  });
});

test('the properties of live queries are allowed under their long names too', async () => {
  const properties = {
    'ksql.streams.auto.offset.reset': 'LATEST',
    'ksql.streams.cache.max.bytes.buffering': 9_999_999,
    'ksql.query.pull.table.scan.enabled': false,
  };
  expect((await recorded().post('/query-stream', { sql: PUSH, properties })).status).toBe(200);
});

test.each([
  [{ source: '' }, /array of strings/],
  [{ source: 5 }, /array of strings/],
  [{ source: 'S', match: { A: 'a', B: undefined } }, /must map columns/],
  [{ source: 'S', match: { A: '' } }, /must map columns/],
  [{ source: 'S', match: { A: 5 } }, /must map columns/],
  [{ source: 'S', match: {} }, /must map columns/],
  [{ source: 'S', match: undefined }, /must map columns/],
])('the entry %j of allow.insert is refused', (entry, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', allow: { insert: [entry] } })).toThrow(message);
});

test.each([
  [OWN, 'own'],
  ['own', OWN],
])('allow.insert cannot have both %j and %j', (...insert) => {
  expect(() => createGateway({ upstream: 'http://ksql', allow: { insert } })).toThrow('has OWN twice');
});

test('a blanked comment keeps its carriage returns', async () => {
  const { post, sent } = recorded();
  await post('/ksql', { ksql: 'SHOW /*\r\n*/ STREAMS;' });
  expect(sent[0].body.ksql).toBe('SHOW   \r\n   STREAMS;');
});

describe('variables', () => {
  const expand = async (sql, sessionVariables, options = {}) => {
    const { post, sent } = recorded(options);
    const { status } = await post('/query-stream', { sql, sessionVariables });
    return status === 200 ? sent[0].body.sql : status;
  };

  test.each([
    ["SELECT '$${v} ${w:-d}';", {}, "SELECT '$${v} ${w:-d}';"],
    ["SELECT '${long:-other} ${long}';", { v: 1 }, "SELECT 'other ${long}';"],
    ['SELECT ${v}, ${w}, `_v`, xxvx;', { v: "'a'" }, "SELECT 'a', ${w}, `_v`, xxvx;"],
    ['SELECT ${v}, ${w};', { v: '`a b`', w: "'1-2'" }, "SELECT `a b`, '1-2';"],
    ['SELECT ${v};', { v: '' }, 400],
    ['SELECT ${v};', { v: ';' }, 400],
    ['SELECT ${v};', { v: '-a' }, 400],
    ['SELECT ${v};', { v: '1-2' }, 400],
    ['SELECT ${v};', { v: '-- a' }, 400],
    ['SELECT ${v};', { v: "'a" }, 400],
  ])('%s with %j becomes %s', async (sql, variables, expected) => {
    expect(await expand(sql, variables)).toBe(expected);
  });

  test('inside one string count towards the limit on parts', async () => {
    expect(await expand(`SELECT '${'${v}'.repeat(131_073)}';`, { v: '' })).toBe(413);
  });
});
