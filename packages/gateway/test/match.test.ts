// A caller gets its own rows and learns nothing of others', however it calls a named query.
import { liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { expect, test, vi } from 'vitest';
import {
  collect,
  createBehind,
  authorize,
  named,
  ownQuery,
  QUICK,
  sees,
  setUpSharing,
  shows,
  STREAM,
  TABLE,
  V1,
  watch,
} from './share-support.ts';
import { bytes, connect, EARLIEST, served, until } from './support.ts';

const DELIMITED = 'application/vnd.ksqlapi.delimited.v1';
const UNCACHED = { 'cache.max.bytes.buffering': 0 };
const PULL = 'SELECT * FROM positions';

test.each([
  ['shared', { share: {} }, V1],
  ['by a released client', {}, V1],
  ['in the delimited format', {}, DELIMITED],
  ['by curl', {}, '*/*'],
])("no byte of another's rows is sent, %s", async (_, more, accept) => {
  const { post, put, remove } = await setUpSharing();
  await put('mine', 'ann', 1);
  await put('secret1', 'bob', 777);
  const got = collect(await post('ann', { name: 'positions', properties: UNCACHED, ...more }, accept));
  await until(() => expect(got.text).toContain('["mine","ann",1]'));
  await put('secret2', null, 777);
  remove('secret1');
  await put('mine', 'bob', 777);
  remove('mine');
  await put('last', 'ann', 2);
  await until(() => expect(got.text).toContain('["last","ann",2]'));
  expect(got.text.slice(got.text.indexOf('\n')).replace(/"place":"\w+/g, '')).not.toMatch(/secret|bob|777/);
  const deletes = got.text.split('\n').filter((line) => line.includes('tombstone'));
  expect(deletes).toEqual(accept === V1 ? ['{"row":{"columns":["mine",null,null],"tombstone":true}},'] : []);
});

test('pull queries, limits and resumed streams are matched too', async () => {
  const queries = {
    pull: ownQuery('SELECT * FROM trades'),
    two: ownQuery(`${STREAM} LIMIT 2`),
    copy: ownQuery('SELECT * FROM copy EMIT CHANGES'),
  };
  const { as, admin, post, trade } = await setUpSharing({ queries });
  await admin.executeStatement('CREATE STREAM copy AS SELECT * FROM trades');
  const resumed = watch(await as('ann').streamQuery(named('copy'), { resume: true }));
  await trade('ann', 1);
  await trade('bob', 2);
  await trade('ann', 3);
  await trade('bob', 4);
  const numbers = async (...call) => (await as('ann').executeQuery(...call)).rows.map(({ N }) => N);
  expect([await numbers(named('pull')), await numbers(named('two'), EARLIEST)]).toEqual([[1n, 3n], [1n]]);
  expect(await (await post('nobody', { name: 'pull' })).json()).toEqual([
    { header: expect.anything() },
    { finalMessage: 'Query Completed' },
  ]);
  await sees(resumed, [1, 3]);
});

test('a format that cannot be filtered is refused', async () => {
  const mine = {
    sql: 'SELECT * FROM positions WHERE account = ${account} EMIT CHANGES',
    parameters: { account: 'STRING' },
  };
  const { post } = await setUpSharing({ queries: { mine } });
  expect((await post('ann', { name: 'positions' }, 'application/json')).status).toBe(406);
  expect((await post('ann', { name: 'mine' }, `text/plain, ${V1}`)).status).toBe(406);
});

/** A gateway before a server whose every query answers with these lines. */
async function scripted(definition, schema, lines) {
  const { memory } = await createBehind();
  const text = `[${JSON.stringify({ header: { queryId: 'q', schema } })},\n${lines.map((line) => `${line},\n`).join('')}`;
  const fetch = async (url, init) =>
    url.endsWith('/query-stream')
      ? new Response(new ReadableStream({ start: (body) => body.enqueue(bytes(text)) }))
      : memory.fetch(url, init);
  const log = vi.fn();
  const { url } = await served({ fetch, log, queries: { it: definition } });
  return { ksql: connect({ url }), log };
}
const row = (cells) => `{"row":{"columns":[${cells}]}}`;
const tombstone = (cells) => `{"row":{"columns":[${cells}],"tombstone":true}}`;

test('a query with a WHERE passes on only the deletes of rows that it sent', async () => {
  // As ksqlDB does in a foreign-key join with its cache off.
  const lines = [
    row('"mine",1'),
    tombstone('"secret",null'),
    tombstone('"mine",null'),
    tombstone('"mine",null'),
    row('"last",2'),
  ];
  const { ksql } = await scripted(
    { sql: "SELECT id, n FROM positions WHERE account = 'ann' EMIT CHANGES" },
    '`ID` STRING, `N` BIGINT',
    lines,
  );
  await sees(watch(await ksql.streamQuery(named('it'))), [1, '-mine', 2]);
});

test('where the key cannot be found, a delete is sent blank', async () => {
  const sql = 'SELECT * FROM positions a FULL JOIN positions b ON a.id = b.id EMIT CHANGES';
  const { ksql } = await scripted({ sql }, '`ID` STRING, `N` BIGINT', [tombstone('"secret",null')]);
  await sees(watch(await ksql.streamQuery(named('it'))), ['-null']);
});

test.each([
  ['BIGINT', 2n ** 53n + 1n, '9007199254740993', '9007199254740992'],
  ['DECIMAL(20, 2)', '123456789012345678.1', '123456789012345678.10', '123456789012345678.11'],
  ['DOUBLE', 3, '3.0', '3.5'],
  ['STRING', 'é","x', String.raw`"\u00e9\",\"x"`, '"é"'],
  ['STRING', 'null', '"null"', 'null'],
  ['TIMESTAMP', new Date(0), '"1970-01-01T00:00:00.000"', '"1970-01-01T00:00:00.001"'],
  ['TIME', '10:15:00', '"10:15"', '"10:15:01"'],
  ['BYTES', Uint8Array.of(1), '"AQ=="', '"Ag=="'],
])('a %s matches by its value: %s', async (type, value, same, other) => {
  const definition = { sql: STREAM, parameters: { value: type }, match: { v: 'value' } };
  const nested = String.raw`{"A":["],\"",{}]}`;
  const lines = [row(`${nested},${other},1`), row(`${nested},${same},2`)];
  const { ksql } = await scripted(
    definition,
    `\`X\` STRUCT<\`A\` ARRAY<OTHER>>, \`V\` ${type}, \`N\` INTEGER`,
    lines,
  );
  await sees(watch(await ksql.streamQuery(named('it', { value }))), [2]);
});

test("the server's error, which may quote a row, goes to the log and not to the caller", async () => {
  const failure = '{"errorMessage":{"@type":"generic_error","error_code":50000,"message":"Bad row: secret"}}';
  const definition = { sql: STREAM, parameters: { id: 'STRING' }, match: { ID: 'id' } };
  const { ksql, log } = await scripted(definition, '`ID` STRING, `N` INTEGER', [row('"a",1'), failure]);
  await sees(watch(await ksql.streamQuery(named('it', { id: 'a' }))), [
    1,
    expect.objectContaining({ message: expect.stringMatching(/log says why/) }),
  ]);
  await until(() => expect(log.mock.lastCall[0].error.message).toBe('Bad row: secret'));
});

test.each([true, false])(
  'the gateway finds a key under its alias, and hides the twin; share: %s',
  async (share) => {
    const { as, put, remove } = await setUpSharing({
      queries: { it: ownQuery('SELECT id AS k, account FROM positions EMIT CHANGES') },
    });
    await put('a', 'ann');
    await put('b', 'ann');
    const table = liveTable(as('ann'), named('it'), { share });
    await until(() => expect(table.rows).toHaveLength(2));
    remove('a');
    await until(() => expect([table.error, table.rows]).toEqual([undefined, [{ K: 'b', ACCOUNT: 'ann' }]]));
  },
);

test('a definition with no match shares the query of one that has', async () => {
  const { as, put, runs } = await setUpSharing({ queries: { all: { sql: TABLE } } });
  await put('a', 'ann');
  await put('b', 'bob');
  await shows(liveTable(as('ann'), named('positions')), { a: 0 });
  await shows(liveTable(as('boss'), named('all')), { a: 0, b: 0 });
  await runs(1);
});

test.each([
  [
    'a column that is not selected',
    ownQuery('SELECT id, n FROM positions EMIT CHANGES'),
    /match column ACCOUNT is not among/,
  ],
  [
    'a table without its key',
    ownQuery('SELECT account, n FROM positions EMIT CHANGES'),
    /must select its key/,
  ],
  [
    'a column of another type',
    ownQuery(TABLE, { match: { N: 'account' } }),
    /cannot equal N, which is of type BIGINT/,
  ],
])('a match fails closed for %s', async (_, it, message) => {
  const { as, runs } = await setUpSharing({ queries: { it } });
  for (const reconnect of [false, QUICK])
    await expect(as('ann').streamQuery(named('it'), { reconnect })).rejects.toThrow(message);
  await runs(0);
});

test.each([
  [{ match: {} }, /must map columns to parameters/],
  [{ match: undefined }, /must map columns to parameters/],
  [{ match: { ACCOUNT: 'acount' } }, /acount, which ACCOUNT must match, needs a type/],
  [{ parameters: { account: 'ARRAY<STRING>' } }, /cannot match a parameter of type ARRAY/],
  [{ history: -1 }, /history must be a whole number/],
  [{ key: [] }, /key must name a column/],
  [{ retainMs: '1h' }, /retainMs/],
  [{ cacheMs: 1000 }, /cacheMs is for pull queries/],
  [{ sql: PULL, history: 5 }, /history is for push queries/],
])('refuses the definition %j at the start', (change, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', queries: { it: ownQuery(TABLE, change) } })).toThrow(
    message,
  );
});

async function cached(cacheMs, limits) {
  const behind = await createBehind();
  const pulls = vi.fn();
  const fetch = (url, init) => (url.endsWith('/query-stream') && pulls(), behind.memory.fetch(url, init));
  const { url } = await served({
    fetch,
    authorize,
    limits,
    queries: { it: ownQuery('SELECT * FROM trades', { cacheMs }) },
  });
  const numbers = async (token) =>
    (await connect({ url, auth: { token } }).executeQuery(named('it'))).rows.map(({ N }) => Number(N));
  return { ...behind, pulls, numbers };
}

test('with cacheMs, calls share one answer, each with its own rows, but no failure', async () => {
  const { memory, trade, pulls, numbers } = await cached(600_000);
  await trade('ann', 1);
  await trade('bob', 2);
  memory.failNext(400, { path: '/query-stream' });
  await expect(numbers('ann')).rejects.toMatchObject({ status: 400 });
  memory.cutNext({ path: '/query-stream', afterBytes: 150 });
  await expect(numbers('ann')).rejects.toMatchObject({ status: 502 });
  expect(await Promise.all([numbers('ann'), numbers('bob')])).toEqual([[1], [2]]);
  await trade('ann', 3);
  expect([await numbers('ann'), pulls.mock.calls.length]).toEqual([[1], 3]);
});

test.each([
  ['has expired', 20, {}],
  ['is too large to hold', 600_000, { sharedBytes: 2000 }],
])('an answer that %s is asked for again', async (_, cacheMs, limits) => {
  const { trade, numbers } = await cached(cacheMs, limits);
  await trade('ann', 1);
  expect(await numbers('ann')).toEqual([1]);
  await trade('ann', 2);
  await until(async () => expect(await numbers('ann')).toEqual([1, 2]));
});
