import { namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../../test/conformance/helpers.js';
import { connect, EARLIEST, recorded, served, setUp, TRANSPORTS } from './support.ts';

const VALUES = {
  STRING: "'; DROP STREAM s; -- ${x} é😀",
  BIGINT: -(2n ** 63n) + 1n,
  int: -5,
  'decimal(38,2)': '123456789012345678901234567890123456.78',
  DOUBLE: 0.1,
  BOOLEAN: false,
  TIMESTAMP: new Date('2024-03-10T02:30:00.123Z'),
  DATE: '2024-02-29',
  BYTES: new Uint8Array([0, 255]),
  'ARRAY<BIGINT>': [2n ** 53n + 1n, null],
  'MAP<VARCHAR, INT>': { bigint: 1, ['__proto__']: 2 },
  'STRUCT<`a b` STRING>': { 'a b': 'x' },
};

test('parameters of every type arrive exactly', async () => {
  const memory = createTestServer();
  onTestFinished(memory.close);
  const upstream = process.env.KSQLDB_URL ?? (await memory.listen()).url;
  const admin = connect({ url: upstream });
  const name = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '')}`;
  await admin.executeStatement(
    `CREATE TABLE ${name} (ID BIGINT PRIMARY KEY, N INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
  );
  onTestFinished(() => eventually(() => admin.executeStatement(`DROP TABLE ${name} DELETE TOPIC`)));
  await admin.insertInto(
    name,
    [0n, 1n].map((n) => ({ ID: 2n ** 53n + n, N: 1 })),
  );

  const columns = (part) =>
    Object.fromEntries(Object.entries(VALUES).map((entry, at) => [`P${at}`, entry[part]]));
  const select = Object.keys(columns(0)).map((column) => `\${${column}} AS ${column}`);
  const sql = `SELECT ID, ${select.join(', ')} FROM ${name} WHERE ID IN (\${ids}) EMIT CHANGES LIMIT \${limit}`;
  const parameters = { ...columns(0), ids: 'ARRAY<BIGINT>', limit: 'INT' };
  const { url } = await served({ upstream, queries: { echo: { sql, parameters, ...EARLIEST } } });
  const call = namedQuery('echo')({ ...columns(1), ids: [2n ** 53n + 1n, 7], limit: 1 });
  expect((await connect({ url }).executeQuery(call)).rows).toEqual([{ ID: 2n ** 53n + 1n, ...columns(1) }]);
});

const queries = {
  above: {
    sql: 'SELECT n FROM s WHERE n > ${least} AND t = ${who}',
    parameters: { least: 'INT', who: 'STRING' },
  },
  live: { sql: 'SELECT n FROM s EMIT CHANGES' },
};
const above = namedQuery('above');

describe.each(TRANSPORTS)('over %s', (transport) => {
  test('authorize supplies parameters, which neither a parameter nor SQL gets around', async () => {
    const authorize = ({ headers }) => ({ parameters: { who: headers.get('authorization').slice(7) } });
    const { url, admin } = await setUp({ queries, authorize });
    await admin.insertInto('S', [{ n: 2, t: 'a' }, { n: 3, t: 'b' }]); // prettier-ignore
    const ksql = connect({ url, transport, auth: { token: 'a' } });
    expect((await ksql.executeQuery(above({ least: 0 }))).rows).toEqual([{ N: 2 }]);
    await expect(ksql.executeQuery(above({ least: 0, who: 'b' }))).rejects.toMatchObject({ status: 403 });
    await expect(ksql.executeQuery('SELECT * FROM s')).rejects.toThrow(/allow\.read/);
  });

  test('the client learns that a named query is a push query, whose end is a loss', async () => {
    const { url, memory } = await setUp({ queries });
    const stream = await connect({ url, transport }).streamQuery(namedQuery('live')(), EARLIEST);
    expect(await stream.poll()).toEqual({ N: 1 });
    memory.stop();
    await expect(stream.poll()).rejects.toMatchObject({ code: 'query_ended' });
  });
});

test.each([
  [above({ least: '0 OR true', who: 'a' }), 400, /above, least: "0 OR true" does not fit INTEGER/],
  [above({ least: 1.5, who: 'a' }), 400, /least/],
  [above({ least: NaN, who: 'a' }), 400, /NaN does not fit/],
  [above({ least: 1, who: new Uint8Array(1) }), 400, /does not fit STRING/],
  [above({ least: 1 }), 400, /who: it needs a value/],
  [above({ least: 1, who: 'a', extra: 1 }), 400, /no parameter extra\. It takes: least, who/],
  [{ name: 'above', parameters: { least: 1, who: { bytes: '====' } } }, 400, /not encoded/],
  [{ name: 'constructor' }, 403, /query named constructor/],
  [{ name: 'live', properties: { 'bootstrap.servers': 'x' } }, 403, /allow\.properties/],
])('the call %j is refused', async (call, status, message) => {
  const { post, sent } = recorded({ queries });
  expect(await post('/query-stream', call)).toEqual({ status, message: expect.stringMatching(message) });
  expect(sent).toEqual([]);
});

test('a parameter that authorize fails to find is not left to the caller', async () => {
  const { post } = recorded({ queries, authorize: () => ({ parameters: { who: undefined } }) });
  expect((await post('/query-stream', above({ least: 1 }))).status).toBe(500);
  expect((await post('/query-stream', above({ least: 1, who: 'b' }))).status).toBe(403);
});

test.each([undefined, new Map([['who', 'a']])])(
  'nor are any when it gives %s for them',
  async (parameters) => {
    const { post } = recorded({ queries, authorize: () => ({ parameters }) });
    expect((await post('/query-stream', above({ least: 1, who: 'b' }))).status).toBe(500);
  },
);

describe('a supplied parameter', () => {
  const mine = { above: { ...queries.above, supplied: ['who'] } };

  test.each([true, {}, { id: 'a' }, { parameters: {} }, { parameters: { who: null } }, undefined])(
    'is never the caller’s to choose, when authorize gives %j',
    async (admission) => {
      const { post, sent } = recorded({ queries: mine, authorize: admission && (() => admission) });
      for (const call of [above({ least: 1 }), above({ least: 1, who: 'b' }), { sql: 'SELECT * FROM s;' }])
        expect((await post('/query-stream', call)).status).toBe(403);
      expect(sent).toEqual([]);
    },
  );

  test('comes from authorize', async () => {
    const { post, sent } = recorded({ queries: mine, authorize: () => ({ parameters: { who: 'a' } }) });
    await post('/query-stream', above({ least: 1 }));
    expect(sent.at(-1).body.sql).toBe("SELECT n FROM s WHERE n > 1 AND t = 'a';");
  });
});

test('doubles that JSON would change reach the SQL', async () => {
  const { post, sent } = recorded({
    queries: { q: { sql: 'SELECT 1 -${x} FROM s', parameters: { x: 'DOUBLE' } } },
  });
  for (const x of [-0, Infinity]) await post('/query-stream', namedQuery('q')({ x }));
  expect(sent.flatMap(({ body }) => body.sql ?? [])).toEqual([
    'SELECT 1 - -0e0 FROM s;',
    'SELECT 1 -(1e0 / 0e0) FROM s;',
  ]);
});

test('a value that cannot be sent is refused by the client', () => {
  const loop = [];
  loop.push(loop);
  for (const x of [undefined, () => 1, new Set(), new Map([[1, 1]]), loop])
    expect(() => above({ x })).toThrow(/parameter x cannot hold/);
});

test.each([
  [{ sql: 'DROP STREAM s' }, /must be a SELECT/],
  [{ sql: 'SELECT 1; SELECT 2' }, /one SQL statement/],
  [{ sql: 'SELECT ${a} FROM s' }, /needs a type/],
  [{ sql: "SELECT '${a}' FROM s", parameters: { a: 'STRING' } }, /inside quotes/],
  [{ sql: 'SELECT 1 FROM s -- ${a}', parameters: { a: 'STRING' } }, /never uses a/],
  [{ sql: 'SELECT x${a} FROM s', parameters: { a: 'INT' } }, /touch a word/],
  [{ sql: 'SELECT ${a} FROM s', parameters: { a: 'ARRAY<TEXT>' } }, /is not a type/],
  [{ sql: 'SELECT ${a} FROM s', parameters: { a: 'INT' }, supplied: ['A'] }, /A is in its supplied/],
  [{ sql: 'SELECT ${a} FROM s', parameters: { a: 'INT' }, supplied: 'a' }, /must be an array/],
  [{ sql: 'SELECT 1 FROM s', params: {} }, /no params/],
])('the definition %j stops the gateway from starting', (q, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', queries: { q } })).toThrow(message);
});

test("a caller cannot replace a query's property by its other name", async () => {
  const properties = { 'ksql.streams.auto.offset.reset': 'latest' };
  const { post, sent } = recorded({ queries: { news: { sql: 'SELECT * FROM s EMIT CHANGES', properties } } });
  await post('/query-stream', { name: 'news', properties: { 'auto.offset.reset': 'earliest' } });
  expect(sent[0].body.properties).toEqual(properties);
});

test.each([
  ['application/json', 200],
  ['application/json, text/plain, */*', 200],
  ['application/vnd.ksqlapi.delimited.v1; charset=utf-8, */*;q=0.5', 200],
  ['application/json, application/vnd.ksql.v1+json', 406],
  ['application/*', 406],
  ['application/vnd.ksql.v1+protobuf', 406],
])('a named push query with a WHERE, asked for as %s, gets %i', async (accept, status) => {
  const { post } = recorded({ queries: { q: { sql: 'SELECT * FROM t WHERE n > 1 EMIT CHANGES' } } });
  expect((await post('/query-stream', { name: 'q' }, { accept })).status).toBe(status);
});
