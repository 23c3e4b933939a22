// Views of live tables, in the client and in the gateway. packages/core/test/view-model.test.ts checks their order.
import { liveTable, UsageError, ValueError } from 'ksqlkit';
import { describe, expect, test } from 'vitest';
import { range } from '../../../test/conformance/helpers.js';
import {
  authorize,
  collect,
  createBehind,
  named,
  ownQuery,
  QUICK,
  setUpSharing,
  TABLE,
} from './share-support.ts';
import { connect, served, until } from './support.ts';

const TOP = { orderBy: { N: 'desc' }, limit: 2 };
const ids = ({ rows }) => rows.map(({ ID }) => ID);
const shows = (table, expected, total) =>
  until(() =>
    expect([table.error, table.state, table.loaded, ids(table), table.total]).toEqual([
      undefined,
      'open',
      true,
      expected,
      total,
    ]),
  );

/** Ann has the rows a0 to a4, whose N is their number. Bob has a larger one. */
async function setUp(options, transport) {
  const sharing = await setUpSharing(options, transport);
  await sharing.admin.insertInto(
    'POSITIONS',
    range(5, (n) => ({ id: `a${n}`, account: 'ann', n })),
  );
  await sharing.put('b', 'bob', 99);
  return sharing;
}

describe.each([
  ['shared, by HTTP', 'http', true],
  ['shared, by WebSocket', 'websocket', true],
  ['not shared', 'http', false],
])('%s', (_, transport, share) => {
  const options = { view: TOP, share, reconnect: QUICK };

  test('a view applies after match, follows changes, and turns its pages with no new query', async () => {
    const { as, put, remove, memory } = await setUp({}, transport);
    const table = liveTable(as('ann'), named('positions'), options);
    await shows(table, ['a4', 'a3'], 5);
    const queries = memory.openQueries();
    remove('a4');
    await put('a0', 'ann', 7);
    await shows(table, ['a0', 'a3'], 4);
    expect([table.get('a0').N, table.get('a1')]).toEqual([7n, undefined]);

    const seen = new Set();
    table.subscribe(() => seen.add(`${table.state} ${ids(table)}`));
    await table.setView({ ...TOP, offset: 2 });
    expect([ids(table), table.total]).toEqual([['a2', 'a1'], 4]);
    await table.setView({ where: { ID: { contains: 'A1' } } });
    expect([ids(table), table.total]).toEqual([['a1'], 1]);
    for (const text of seen) expect(['open a0,a3', 'open a2,a1', 'open a1']).toContain(text);
    await table.setView(undefined);
    expect([ids(table).sort(), table.total, memory.openQueries()]).toEqual([
      ['a0', 'a1', 'a2', 'a3'],
      4,
      queries,
    ]);
  });

  test('a view outlasts a cut and a reload, and can be changed meanwhile', async () => {
    const { as, put, remove, relay, memory } = await setUp({}, transport);
    const table = liveTable(as('ann'), named('positions'), options);
    await shows(table, ['a4', 'a3'], 5);
    relay.down();
    await until(() => expect(table.state).toBe('reconnecting'));
    remove('a4');
    const changed = table.setView({ ...TOP, limit: 3 });
    relay.up();
    await Promise.all([changed, shows(table, ['a3', 'a2', 'a1'], 4)]);
    const kept = table.get('a2');
    memory.stop();
    await until(() => expect(table.state).toBe('reconnecting'));
    remove('a3');
    memory.start();
    await put('a9', 'ann', 9);
    await shows(table, ['a9', 'a2', 'a1'], 4);
    expect(table.get('a2')).toBe(kept);
  });

  test.each([
    [
      { orderBy: { NOPE: 'asc' } },
      UsageError,
      /orderBy names NOPE, which the query does not select. It has: ID, ACCOUNT, N/,
    ],
    [{ orderBy: { N: 'down' } }, UsageError, /must be 'asc' or 'desc'/],
    [{ where: { N: 1.5 } }, ValueError, /view.where.N: 1.5 does not fit BIGINT/],
    [{ where: { N: { gt: null } } }, ValueError, /null does not fit/],
    [{ where: { N: { contains: '1' } } }, UsageError, /needs a STRING/],
    [{ where: { ID: { like: 'a%' } } }, UsageError, /has no like/],
    [{ where: { N: { in: range(1001) } } }, UsageError, /at most 1000 values/],
    [{ where: { ID: 'x'.repeat(1001) } }, UsageError, /more than 1000 characters/],
    [{ limit: 1001 }, UsageError, /from 0 to 1000/],
    [{ limit: 1, offset: -1 }, UsageError, /offset must be a whole number/],
    [{ offset: 1 }, UsageError, /needs a view.limit/],
    [{ sort: {} }, UsageError, /has no sort/],
  ])('a wrong view is refused, and the old one stays (%#)', async (view, type, message) => {
    const { as, put } = await setUp({}, transport);
    const table = liveTable(as('ann'), named('positions'), options);
    await expect(table.setView(view)).rejects.toSatisfy(
      (error) => error instanceof type && message.test(error.message),
    );
    await put('a5', 'ann', 5);
    await shows(table, ['a5', 'a4'], 6);
  });

  test('a table that starts with a wrong view fails with the reason', async () => {
    const { as } = await setUp({}, transport);
    const table = liveTable(as('ann'), named('positions'), { share, view: { where: { NOPE: 1 } } });
    await until(() =>
      expect([table.state, table.error?.message]).toEqual(['failed', expect.stringMatching(/names NOPE/)]),
    );
  });

  test('columns are named as the rows name them, and a condition that is undefined is left out', async () => {
    const { as } = await setUp({}, transport);
    const view = { where: { id: undefined, n: { lt: 3, gt: undefined } }, orderBy: { n: 'desc' }, limit: 1 };
    const table = liveTable(as('ann'), named('positions'), { share, view, values: { names: 'camelCase' } });
    await until(() =>
      expect([table.error, table.rows, table.total]).toEqual([
        undefined,
        [{ id: 'a2', account: 'ann', n: 2n }],
        3,
      ]),
    );
  });
});

test("the gateway sends only a view's rows", async () => {
  const { post, put } = await setUp();
  const view = {
    entries: [
      ['orderBy', { entries: [['N', 'desc']] }],
      ['limit', 1],
    ],
  };
  const got = collect(await post('ann', { name: 'positions', share: {}, table: { view }, revision: 2 }));
  await until(() => expect(got.text).toContain('"current":true'));
  await put('a0', 'ann', 1);
  await put('a7', 'ann', 7);
  await until(() => expect(got.text).toContain('"total":6'));
  expect(got.text.match(/"(a\d|b)"/g)).toEqual(['"a4"', '"a4"', '"a7"']);
});

test('of many quick changes, few are sent, and all resolve with the last', async () => {
  const { gateway, as } = await setUp();
  const table = liveTable(as('ann'), named('positions'), { view: TOP });
  await shows(table, ['a4', 'a3'], 5);
  const shown = await Promise.all(
    range(50, (n) => table.setView({ where: { N: n % 5 } }).then(() => ids(table))),
  );
  expect(shown).toEqual(Array(50).fill(['a4']));
  expect(gateway.stats().responses[200]).toBeLessThanOrEqual(3);
});

test('equal views are held once, and a caller leaves at most one view behind', async () => {
  const { gateway, as } = await setUp();
  const bytes = () => gateway.stats().sharedBytes;
  const first = liveTable(as('ann'), named('positions'), { view: TOP });
  await shows(first, ['a4', 'a3'], 5);
  const one = bytes();
  await shows(liveTable(as('ann.2'), named('positions'), { view: TOP }), ['a4', 'a3'], 5);
  expect(bytes()).toBe(one);
  const type = (n) => first.setView({ where: { ID: { contains: String(100 + n) } }, limit: 5 });
  for (const n of range(3)) await type(n);
  const afterThree = bytes();
  for (const n of range(20)) await type(3 + n);
  expect(bytes()).toBe(afterThree);
});

test("a view that does not fit in a caller's memory is refused, and the old one stays", async () => {
  const { as, admin, put } = await setUp({ limits: { sharedBytesPerCaller: 20_000 } });
  await admin.insertInto(
    'POSITIONS',
    range(2000, (n) => ({ id: `k${n}`, account: 'ann', n: -1 })),
  );
  const table = liveTable(as('ann'), named('positions'), { view: { ...TOP, where: { N: { gte: 0 } } } });
  await shows(table, ['a4', 'a3'], 5);
  await expect(table.setView(TOP)).rejects.toThrow(/limits\.sharedBytesPerCaller/);
  await put('a5', 'ann', 5);
  await shows(table, ['a5', 'a4'], 6);
});

test('a view moves to another gateway, and to one that does not share', async () => {
  const { memory, remove, gateway } = await setUp();
  const others = [];
  for (const share of [true, false, true])
    others.push(
      await served({ fetch: memory.fetch, authorize, share, queries: { positions: ownQuery(TABLE) } }),
    );
  let target = gateway;
  const ksql = connect({
    url: 'http://localhost',
    auth: { token: 'ann' },
    fetch: (url, init) => target.fetch(new Request(url, init)),
  });
  const table = liveTable(ksql, named('positions'), {
    view: { ...TOP, limit: 1, offset: 1 },
    reconnect: QUICK,
  });
  await shows(table, ['a3'], 5);
  for (const [at, other] of others.entries()) {
    const closed = target.close();
    target = other.gateway;
    remove(`a${4 - at}`);
    await Promise.all([closed, shows(table, [`a${2 - at}`], 4 - at)]);
  }
});

test('a view sees only the windows that retainMs keeps', async () => {
  const sql =
    'SELECT id, WINDOWEND, COUNT(*) AS n FROM trades WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY id EMIT CHANGES';
  const { as, admin } = await setUp({ queries: { counts: { sql, retainMs: 2000 } } });
  const hit = (id, second) => admin.insertInto('TRADES', { id, ROWTIME: 1000 * second });
  for (const [id, second] of [
    ['a', 1],
    ['a', 1],
    ['b', 2],
  ])
    await hit(id, second);
  const tables = [true, false].map((share) => liveTable(as('ann'), named('counts'), { view: TOP, share }));
  for (const table of tables) await shows(table, ['a', 'b'], 2);
  await hit('c', 3);
  for (const table of tables) await shows(table, ['b', 'c'], 2);
});

test.each([
  ["a table's named query", named('positions'), ['a4', 'a3'], 5],
  ['a named pull query', named('pull'), ['a4', 'a3'], 5],
  ["a table's SQL", TABLE, ['b', 'a4'], 6],
  ['a pull query', 'SELECT * FROM copy', ['b', 'a4'], 6],
  ['a pull query with equal rows', 'SELECT account AS id, 1 AS n FROM copy', ['ann', 'ann'], 6],
])('executeQuery gives one page of %s, and its total', async (_, query, expected, total) => {
  const { as, admin, gateway } = await setUp({ queries: { pull: ownQuery('SELECT * FROM copy') } });
  await admin.executeStatement('CREATE TABLE copy AS SELECT * FROM positions');
  const result = await as('ann').executeQuery(query, { view: TOP, maxRows: 2 });
  expect([ids(result), result.total]).toEqual([expected, total]);
  await until(() => expect(gateway.stats()).toMatchObject({ viewers: 0, requests: 0 }));
});

test('executeQuery with a view reads a query with a LIMIT from where its caller chose', async () => {
  const { memory, put } = await createBehind();
  await put('old', 'ann', 9);
  const ksql = connect({ url: 'http://ksql', fetch: memory.fetch });
  const result = ksql.executeQuery(`${TABLE} LIMIT 1`, {
    view: TOP,
    properties: { 'auto.offset.reset': 'latest' },
  });
  await until(() => expect(memory.openQueries()).toHaveLength(1));
  await put('new', 'ann', 1);
  expect(ids(await result)).toEqual(['new']);
});

test.each([
  ['a larger page of the same order', TOP, 1000, 100_000],
  [
    'a first page, which is sent before the rest is sorted',
    { ...TOP, where: { N: { gte: 0 } } },
    200,
    65_000,
  ],
])('%s is refused if it does not fit', async (_, view, limit, sharedBytesPerCaller) => {
  const { as, admin, put } = await setUp({ limits: { sharedBytesPerCaller } });
  await admin.insertInto(
    'POSITIONS',
    range(2000, (n) => ({ id: `k${n}`, account: 'ann', n: -1 })),
  );
  const table = liveTable(as('ann'), named('positions'), { view });
  await until(() => expect(ids(table)).toEqual(['a4', 'a3']));
  await expect(table.setView({ ...TOP, limit })).rejects.toThrow(/limits\.sharedBytesPerCaller/);
  await put('a5', 'ann', 5);
  await until(() => expect([table.error, ids(table)]).toEqual([undefined, ['a5', 'a4']]));
});

test('a row whose hidden key is deleted and written again between two flushes is shown once', async () => {
  const queries = { numbers: ownQuery('SELECT account, n FROM positions EMIT CHANGES') };
  const { as, admin } = await setUp({ queries });
  const table = liveTable(as('ann'), named('numbers'), { view: TOP });
  const has = (numbers) => until(() => expect(table.rows.map(({ N }) => Number(N))).toEqual(numbers));
  await has([4, 3]);
  await admin.insertInto('POSITIONS', { id: 'a3', account: 'ann', n: 5 });
  await has([5, 4]);
  await admin.insertInto('POSITIONS', { id: 'a3', account: 'bob', n: 5 });
  await admin.insertInto('POSITIONS', { id: 'a3', account: 'ann', n: 3 });
  await has([4, 3]);
});

test("a busy view's recent changes make way for its next page", async () => {
  const { as, admin } = await setUp({ limits: { sharedBytesPerCaller: 40_000 } });
  const rows = (round) => range(200, (n) => ({ id: `k${n}`, account: 'ann', n: 1000 * round + n }));
  await admin.insertInto('POSITIONS', rows(1));
  const table = liveTable(as('ann'), named('positions'), { view: { ...TOP, limit: 100 } });
  await until(() => expect(table.loaded).toBe(true));
  await admin.insertInto('POSITIONS', rows(2));
  await until(() => expect(table.rows.at(-1).N).toBe(2100n));
  await table.setView({ ...TOP, limit: 100, offset: 100 });
  expect(table.rows[0].N).toBe(2099n);
});

test('a named table opens after a DESCRIBE that fails once', async () => {
  const { memory, put } = await createBehind();
  await put('a', 'ann');
  let failures = 1;
  const fetch = async (url, init) =>
    /DESCRIBE/.test(await new Response(init.body).text()) && failures-- > 0
      ? Response.json({ error_code: 50000, message: 'Failed.' }, { status: 500 })
      : memory.fetch(url, init);
  const { url } = await served({ fetch, queries: { positions: { sql: TABLE } } });
  await shows(liveTable(connect({ url }), named('positions'), { reconnect: QUICK }), ['a'], 1);
  expect(failures).toBeLessThan(0);
});
