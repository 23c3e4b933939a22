// Many viewers on one query: who shares, what they see, and how long the query lasts.
import { liveTable } from 'ksqlkit';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { range } from '../../../test/conformance/helpers.js';
import {
  authorize,
  contents,
  named,
  ownQuery,
  QUICK,
  sees,
  setUpSharing,
  shows,
  STREAM,
  TABLE,
  watch,
} from './share-support.ts';
import { connect, EARLIEST, served, TRANSPORTS, until } from './support.ts';

const live = { reconnect: QUICK };

describe.each(TRANSPORTS)('by %s', (transport) => {
  test('live tables of several accounts use one query', async () => {
    const { as, put, remove, runs, gateway } = await setUpSharing({}, transport);
    await put('a1', 'ann', 1);
    await put('a1', 'ann', 2);
    await put('b1', 'bob', 3);
    const clients = [as('ann'), as('ann.2'), as('bob')];
    const [ann, twin, bob] = clients.map((client) => liveTable(client, named('positions')));
    await Promise.all([shows(ann, { a1: 2 }), shows(twin, { a1: 2 }), shows(bob, { b1: 3 })]);
    await runs(1);
    expect(gateway.stats()).toMatchObject({ queries: 1, sharedQueries: 1, viewers: 3, requests: 0 });

    await twin.close();
    await put('a1', 'bob', 4);
    remove('b1');
    await Promise.all([shows(ann, {}), shows(bob, { a1: 4 })]);
    await ann.close();
    await clients[2].close();
    await until(() => expect(gateway.stats().viewers).toBe(0));
    await gateway.close();
    await runs(0);
    expect(gateway.stats()).toMatchObject({ queries: 0, sharedBytes: 0 });
  });

  test('a viewer of a table gets its current rows, never its history', async () => {
    const { as, put } = await setUpSharing({}, transport);
    for (const n of [1, 2, 3]) await put('a1', 'ann', n);
    const options = { ...live, share: true, properties: { 'cache.max.bytes.buffering': 0 } };
    const first = watch(await as('ann').streamQuery(TABLE, options));
    await sees(first, [3]);
    await put('a1', 'ann', 4);
    await sees(first, [3, 4]);
    await sees(watch(await as('ann').streamQuery(TABLE, options)), [4]);
  });

  test.each(['cache.max.bytes.buffering', 'ksql.streams.cache.max.bytes.buffering'])(
    'a stream with %s at 0 gets every change, unless it says share: true',
    async (name) => {
      const { as, put } = await setUpSharing({}, transport);
      for (const n of [1, 2, 3]) await put('a1', 'ann', n);
      await sees(
        watch(await as('ann').streamQuery(TABLE, { ...live, properties: { [name]: 0 } })),
        [1, 2, 3],
      );
    },
  );

  test('viewers that are cut off, even in the middle of a row, miss nothing and start no query', async () => {
    const { as, put, remove, trade, relay, memory } = await setUpSharing({}, transport);
    await put('gone', 'ann');
    const table = liveTable(as('ann'), named('positions'), live);
    const seen = watch(await as('ann').streamQuery(named('trades'), live));
    await shows(table, { gone: 0 });
    const queries = memory.openQueries();
    for (const [round, bytes] of [1, 100, 333].entries()) {
      relay.cutAfter(bytes);
      await trade('ann', ...range(20, (n) => 20 * round + n));
      await until(() => expect(seen).toHaveLength(20 * round + 20));
    }
    relay.down();
    await until(() => expect(table.state).toBe('reconnecting'));
    await trade('ann', 60);
    await put('new', 'ann', 1);
    remove('gone');
    relay.up();
    await Promise.all([
      sees(
        seen,
        range(61, (n) => n),
      ),
      shows(table, { new: 1 }),
    ]);
    expect(memory.openQueries()).toEqual(queries);
  });

  test('a viewer behind a dead connection takes its own place over, at its limit too', async () => {
    const options = { heartbeatMs: 100, limits: { queriesPerCaller: 1 } };
    const { as, trade, relay, gateway } = await setUpSharing(options, transport);
    const seen = watch(await as('ann').streamQuery(named('trades'), live));
    relay.freeze();
    await trade('ann', 1, 2);
    await sees(seen, [1, 2]);
    await until(() => expect(gateway.stats().viewers).toBe(1));
  });

  test('when the gateway loses ksqlDB, viewers show it; then a table is put right and a stream gets a gap', async () => {
    const { as, put, remove, trade, memory } = await setUpSharing({}, transport);
    await put('stays', 'ann');
    await put('gone', 'ann');
    const table = liveTable(as('ann'), named('positions'));
    const stream = await as('ann').streamQuery(named('trades'), live);
    const seen = watch(stream);
    await shows(table, { stays: 0, gone: 0 });
    const stays = table.get('stays');
    memory.stop();
    await until(() => expect([table.state, stream.state]).toEqual(['reconnecting', 'reconnecting']));
    remove('gone');
    memory.start();
    await Promise.all([shows(table, { stays: 0 }), sees(seen, ['gap'])]);
    await trade('ann', 1);
    await sees(seen, ['gap', 1]);
    expect([stream.state, table.get('stays') === stays]).toEqual(['open', true]);
  });

  test('a reader that stops delays no one and costs little; a table then skips ahead, and a stream gets a gap', async () => {
    const limits = { sharedBytes: 400_000 };
    const { as, admin, put, remove, gateway, url } = await setUpSharing({ limits }, transport);
    await put('gone', 'x');
    const open = (sql) =>
      as('ann', url).streamQuery(sql, {
        ...live,
        share: true,
        properties: { 'cache.max.bytes.buffering': 0 },
      });
    const [slowTable, slowStream] = [await open(TABLE), await open(STREAM)];
    const changes = slowTable.changes();
    expect((await changes.next()).value.row.ID).toBe('gone');
    const quick = watch(await open(STREAM));
    // Enough to fill every buffer of the operating system on the way.
    const [account, last] = ['x'.repeat(20_000), 699];
    for (let n = 0; n <= last; n++) {
      await Promise.all([put('hot', account, n), admin.insertInto('TRADES', { id: 'k', account, n })]);
      await until(() => expect(quick.at(-1)).toBe(n));
      expect(gateway.stats().sharedBytes).toBeLessThanOrEqual(limits.sharedBytes);
    }
    remove('gone');
    expect(quick).toEqual(range(last + 1, (n) => n));

    const got = [];
    while (!got.includes(last) || !got.includes('delete')) {
      const { type, row } = (await changes.next()).value;
      got.push(type === 'upsert' ? Number(row.N) : type);
    }
    const numbers = got.filter(Number.isInteger);
    expect([got.includes('gap'), numbers.length < last, numbers]).toEqual([
      false,
      true,
      numbers.toSorted((a, b) => a - b),
    ]);
    const seen = watch(slowStream);
    await until(() => expect(seen).toContain('gap'));
    expect(seen.slice(0, seen.indexOf('gap'))).toEqual(range(seen.indexOf('gap'), (n) => n));
  }, 120_000);
});

test('at another gateway, a table gets fresh rows in one step, and a stream a gap but no repeats', async () => {
  const queries = { recent: { sql: STREAM, history: 10 } };
  const { put, remove, trade, memory, gateway } = await setUpSharing({ queries });
  const other = await served({ fetch: memory.fetch, queries });
  let target = gateway;
  const headers = { authorization: 'Bearer ann' };
  const ksql = connect({
    url: 'http://localhost',
    headers,
    fetch: (url, init) => target.fetch(new Request(url, init)),
  });
  await put('a', 'ann', 1);
  await put('b', 'ann', 1);
  const table = liveTable(ksql, TABLE, live);
  const seen = watch(await ksql.streamQuery(named('recent'), live));
  await connect({ url: other.url }).streamQuery(named('recent'), live);
  await trade('ann', 1);
  await Promise.all([shows(table, { a: 1, b: 1 }), sees(seen, [1])]);

  const shown = new Set();
  table.subscribe(() => shown.add(JSON.stringify(contents(table))));
  target = other.gateway;
  const closed = gateway.close();
  remove('a');
  await put('b', 'ann', 2);
  await Promise.all([closed, shows(table, { b: 2 }), sees(seen, [1, 'gap'])]);
  for (const text of shown) expect(['{"a":1,"b":1}', '{"b":2}']).toContain(text);
});

test('a viewer whose token expires comes back with a new one, and misses nothing', async () => {
  const asked = vi.fn((request) => ({ ...authorize(request), expiresAt: Date.now() + 200 }));
  const { as, trade } = await setUpSharing({ authorize: asked });
  const seen = watch(await as('ann').streamQuery(named('trades'), live));
  let count = 0;
  await until(async () => {
    await trade('ann', count++);
    expect(asked.mock.calls.length).toBeGreaterThan(3);
  });
  await sees(
    seen,
    range(count, (n) => n),
  );
});

test("viewers that expect no long silence have their query replaced when it goes silent, but not others'", async () => {
  const { as, trade, memory, runs } = await setUpSharing();
  const patient = watch(await as('ann').streamQuery(STREAM, live));
  const seen = watch(await as('ann').streamQuery(STREAM, { ...live, idleTimeoutMs: 6000 }));
  await runs(2);
  memory.stall();
  await until(() => expect(seen).toContain('gap'));
  memory.unstall();
  await until(async () => {
    await trade('ann', 1);
    expect([seen.at(-1), patient.at(-1)]).toEqual([1, 1]);
  });
  expect(patient).not.toContain('gap');
});

test('history gives each account its own last rows first', async () => {
  const { as, trade } = await setUpSharing({ queries: { recent: ownQuery(STREAM, { history: 2 }) } });
  const ann = watch(await as('ann').streamQuery(named('recent'), live));
  await trade('bob', 1, 2, 3);
  await trade('ann', 4);
  await sees(ann, [4]);
  const bob = watch(await as('bob').streamQuery(named('recent'), live));
  await trade('bob', 5);
  await sees(bob, [2, 3, 5]);
});

test.each([
  [1, 'the same SQL, spaced otherwise', STREAM, live, `${STREAM.replace(' ', '\n ')} -- again`],
  [1, 'a name and its SQL', named('trades'), live, STREAM],
  [1, 'a table, by default from earliest', TABLE, live],
  [
    1,
    'an aggregate from earliest',
    'SELECT id, COUNT(*) FROM trades GROUP BY id EMIT CHANGES',
    { ...live, ...EARLIEST },
  ],
  [2, 'other SQL', STREAM, live, 'SELECT n FROM trades EMIT CHANGES'],
  [2, 'plain queries', STREAM, {}],
  [2, 'share: false', STREAM, { ...live, share: false }],
  [2, 'a LIMIT', `${STREAM} LIMIT 5`, live],
  [2, 'a stream from earliest', STREAM, { ...live, ...EARLIEST }],
  [2, 'a table from latest', TABLE, { ...live, properties: { 'auto.offset.reset': 'latest' } }],
  [2, 'an aggregate from latest', 'SELECT id, COUNT(*) FROM trades GROUP BY id EMIT CHANGES', live],
  [2, 'a total from latest', 'SELECT COUNT(*) FROM trades EMIT CHANGES', live],
  [1, 'a total from earliest', 'SELECT COUNT(*) FROM trades EMIT CHANGES', { ...live, ...EARLIEST }],
  [
    2,
    'a table that is filtered by the clock',
    'SELECT * FROM positions WHERE n < UNIX_TIMESTAMP() EMIT CHANGES',
    live,
  ],
  [2, 'a table without its key', 'SELECT n FROM positions EMIT CHANGES', live],
])('two callers use %i queries for %s', async (count, _, query, options, second = query) => {
  const { as, memory } = await setUpSharing();
  memory.stub('UNIX_TIMESTAMP', { columns: { id: 'STRING' }, key: 'id' });
  await Promise.all([as('ann').streamQuery(query, options), as('bob').streamQuery(second, options)]);
  expect(memory.openQueries()).toHaveLength(count);
});

test('other properties, other credentials for ksqlDB, and a gateway that does not share, each make other queries', async () => {
  const { memory } = await setUpSharing();
  const open = ({ url }, token, properties) =>
    connect({ url, auth: { token } }).streamQuery(STREAM, { ...live, properties });
  const [passing, unshared] = [
    await served({ fetch: memory.fetch }),
    await served({ fetch: memory.fetch, share: false }),
  ];
  await Promise.all([open(passing, 'a'), open(passing, 'a'), open(passing, 'b')]);
  await open(passing, 'a', { 'auto.offset.reset': 'latest' });
  expect(memory.openQueries()).toHaveLength(2);
  await open(passing, 'a', { 'cache.max.bytes.buffering': 1 });
  expect(memory.openQueries()).toHaveLength(3);
  await Promise.all([open(unshared, 'a'), open(unshared, 'a')]);
  expect(memory.openQueries()).toHaveLength(5);
});

test('a stream is not shared when the server itself reads from earliest', async () => {
  const { memory } = await setUpSharing();
  const properties = [{ name: 'ksql.streams.auto.offset.reset', scope: 'KSQL', value: 'earliest' }];
  const fetch = (url, init) =>
    /SHOW PROPERTIES/.test(init.body) ? Response.json([{ properties }]) : memory.fetch(url, init);
  const { url, gateway } = await served({ fetch });
  await connect({ url }).streamQuery(STREAM, live);
  expect(gateway.stats()).toMatchObject({ queries: 1, sharedQueries: 0 });
});

describe('a query with no viewer', () => {
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], shouldAdvanceTime: true });
    return () => vi.useRealTimers();
  });

  test.each([
    [
      'a viewer that was lost',
      ({ post }) => post('ann', { sql: `${STREAM};`, share: {} }).then(({ body }) => body.cancel()),
    ],
    [
      'the next viewer of a named query',
      async ({ as }) => (await as('ann').streamQuery(named('trades'), live)).close(),
    ],
  ])('waits 30 s for %s', async (_, visit) => {
    const sharing = await setUpSharing();
    const { runs, gateway, memory } = sharing;
    await visit(sharing);
    await until(() => expect(gateway.stats().viewers).toBe(0));
    const queries = memory.openQueries();
    await vi.advanceTimersByTimeAsync(20_000);
    expect([queries.length, memory.openQueries()]).toEqual([1, queries]);
    await vi.advanceTimersByTimeAsync(10_000);
    await runs(0);
  });

  test("ends at once if it is a caller's own SQL, and its last viewer has closed", async () => {
    const { as, runs } = await setUpSharing();
    await (await as('ann').streamQuery(STREAM, live)).close();
    await runs(0);
  });
});

test("no viewer can end the query for others, or another's view of it", async () => {
  const { as, trade, memory } = await setUpSharing();
  const [ann, bob] = [await as('ann').streamQuery(STREAM, live), await as('bob').streamQuery(STREAM, live)];
  const seen = watch(ann);
  for (const id of [ann.queryId, memory.openQueries()[0].id])
    await expect(as('bob').terminatePushQuery(id)).rejects.toMatchObject({ status: 403 });
  await as('bob').terminatePushQuery(bob.queryId);
  await trade('ann', 1);
  await sees(seen, [1]);
});

test('viewers count towards limits.viewers and not limits.requests, and share a place in limits.queries', async () => {
  const { as } = await setUpSharing({ limits: { viewers: 3, requests: 1, queries: 1 } });
  for (const token of 'abc') await as(token).streamQuery(STREAM, live);
  await expect(as('d').streamQuery(STREAM, live)).rejects.toThrow(/limits\.viewers/);
  await expect(as('d').streamQuery(TABLE, live)).rejects.toThrow(/limits\.queries\./);
});

test('a table that outgrows limits.sharedBytes fails with the reason, and spares the others', async () => {
  const { as, admin, trade, runs } = await setUpSharing({ limits: { sharedBytes: 50_000 } });
  const seen = watch(await as('ann').streamQuery(STREAM, live));
  await admin.insertInto(
    'POSITIONS',
    range(1000, (n) => ({ id: `k${n}`, account: 'ann', n })),
  );
  const table = liveTable(as('ann'), named('positions'), live);
  await until(() =>
    expect([table.state, table.error?.message]).toEqual([
      'failed',
      expect.stringMatching(/limits\.sharedBytes/),
    ]),
  );
  await trade('ann', 1);
  await Promise.all([sees(seen, [1]), runs(1)]);
});

test("every viewer gets ksqlDB's own refusal", async () => {
  const { as } = await setUpSharing();
  const bad = ['ann', 'bob'].map((token) =>
    as(token)
      .streamQuery('SELECT nope FROM trades EMIT CHANGES', live)
      .catch((error) => error),
  );
  for (const error of await Promise.all(bad))
    expect(error).toMatchObject({ status: 400, message: expect.stringMatching(/NOPE/) });
});

test.each([
  ['its definition', { retainMs: 2000 }, {}],
  ['the live table', {}, { retainMs: 2000 }],
  ['its definition, unshared', { retainMs: 2000 }, { share: false }],
])('a windowed table stays flat with retainMs from %s', async (_, definition, options) => {
  const sql =
    'SELECT id, WINDOWEND, COUNT(*) AS n FROM trades WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY id EMIT CHANGES';
  const limits = { sharedBytes: 20_000 };
  const { as, memory } = await setUpSharing({ queries: { counts: { sql, ...definition } }, limits });
  const stub = memory.stub('TUMBLING', {
    columns: { id: 'STRING', windowend: 'BIGINT', n: 'BIGINT' },
    key: ['id', 'windowend'],
  });
  stub.push({ id: 'a', windowend: 0, n: 0 });
  const table = liveTable(as('ann'), named('counts'), options);
  await until(() => expect(table.rows).toHaveLength(1));
  for (let n = 1; n <= 2000; n++) stub.push({ id: 'a', windowend: n * 1000, n });
  await until(() => expect([table.error, table.rows.map(({ N }) => N)]).toEqual([undefined, [1999n, 2000n]]));
});
