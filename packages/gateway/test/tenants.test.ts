// What a caller starts counts against it, and what others are watching is never ended for it.
import { liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { Scope } from '@ksqlkit/core/internal';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { range } from '../../../test/conformance/helpers.js';
import { Limits } from '../src/base/limits.ts';
import { MemoryAccount, MemoryBudget } from '../src/base/memory-budget.ts';
import {
  authorize,
  collect,
  createBehind,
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
import { connect, served, until } from './support.ts';

const live = { reconnect: QUICK };
/** Another copy of a query, by a property that every caller may set. */
const copy = (n) => ({ properties: { 'cache.max.bytes.buffering': 1000 + n } });
const settled = (table) => until(() => expect(table.loaded || table.state === 'failed').toBe(true));

describe('when memory runs short', () => {
  /** The table takes about 100 kB. */
  async function setUp(limits, queries) {
    const sharing = await setUpSharing({ limits, queries });
    await sharing.admin.insertInto(
      'POSITIONS',
      range(300, (n) => ({ id: `k${n}`, account: n ? 'cy' : 'ann', n })),
    );
    const anns = liveTable(sharing.as('ann'), named('positions'));
    await shows(anns, { k0: 0 });
    return { ...sharing, anns };
  }
  async function copiesUntilRefused(client) {
    for (let n = 0; ; n++) {
      const table = liveTable(client, named('positions'), copy(n));
      await settled(table);
      if (table.error) return { count: n, message: table.error.message };
    }
  }

  test('the caller who asks for more is refused, with the name of the limit', async () => {
    const { as, put, anns } = await setUp({ sharedBytes: 400_000 });
    expect(await copiesUntilRefused(as('bob'))).toEqual({
      count: 3,
      message: expect.stringMatching(/limits\.sharedBytes\./),
    });
    await put('k0', 'ann', 1);
    await shows(anns, { k0: 1 });
  });

  test('a table that others watch can still grow, at the cost of the caller who holds the most', async () => {
    const { as, admin, anns } = await setUp({ sharedBytes: 400_000 });
    await copiesUntilRefused(as('bob'));
    await admin.insertInto(
      'POSITIONS',
      range(300, (n) => ({ id: `more${n}`, account: 'ann', n })),
    );
    await until(() => expect([anns.error, anns.rows.length]).toEqual([undefined, 301]));
  });

  test('a view that does not fit is refused, and a table that another caller watches runs on', async () => {
    const { as, put } = await setUp({ sharedBytes: 215_000 });
    const anns = liveTable(as('ann'), named('positions'), copy(0));
    await shows(anns, { k0: 0 });
    const cys = liveTable(as('cy'), named('positions'), { view: { where: { N: 1 } } });
    await shows(cys, { k1: 1 });
    await expect(cys.setView({ where: { N: { gt: 0 } } })).rejects.toThrow(/limits\.sharedBytes\./);
    await put('k0', 'ann', 1);
    await shows(anns, { k0: 1 });
  });

  test('so is a query that is filtered for one caller', async () => {
    const { as, put, anns } = await setUp({ sharedBytes: 115_000 });
    const seen = watch(await as('cy').streamQuery(named('positions'), { share: false }));
    await until(() => expect(seen.at(-1)).toBeInstanceOf(Error));
    await put('k0', 'ann', 1);
    await shows(anns, { k0: 1 });
  });

  test('a busy tenant does not cost another its history', async () => {
    const queries = { trades: ownQuery(STREAM, { history: 20, warm: true }) };
    const { as, admin, trade, runs } = await setUpSharing({ limits: { sharedBytes: 400_000 }, queries });
    await runs(1);
    await admin.insertInto(
      'TRADES',
      range(200, (n) => ({ id: 't', account: `small${n}`, n })),
    );
    await trade('ann', ...range(20));
    for (let batch = 0; batch < 10; batch++) await trade('bob', ...range(500, () => batch));
    const bobs = watch(await as('bob').streamQuery(named('trades'), live));
    await until(() => expect(bobs.at(-1)).toBe(9));
    await sees(watch(await as('ann').streamQuery(named('trades'), live)), range(20));
  });

  test('the windows that retainMs keeps for an unshared table count, until it is closed', async () => {
    const { as, admin, gateway } = await setUpSharing();
    await admin.insertInto(
      'TRADES',
      range(100, (n) => ({ id: `k${n}`, account: 'ann', n })),
    );
    const sql = 'SELECT id, COUNT(*) AS n FROM trades WINDOW TUMBLING (SIZE 1 DAY) GROUP BY id EMIT CHANGES';
    const table = liveTable(as('ann'), sql, { share: false, retainMs: 2 * 86_400_000 });
    await until(() => expect(table.total).toBe(100));
    expect(gateway.stats().sharedBytes).toBeGreaterThan(100 * 144);
    await table.close();
    await until(() => expect(gateway.stats().sharedBytes).toBe(0));
  });

  test('idle queries go first', async () => {
    const { as, gateway } = await setUp({ sharedBytes: 400_000 });
    for (const n of range(6)) {
      const table = liveTable(as(`cy.${n}`), named('positions'), copy(n));
      await settled(table);
      expect(table.error).toBeUndefined();
      await table.close();
      await until(() => expect(gateway.stats().viewers).toBe(1));
    }
  });

  test("sharedBytesPerCaller bounds a caller's own copies, and not a query as it is defined", async () => {
    const { as, anns } = await setUp({ sharedBytesPerCaller: 50_000 });
    expect(await copiesUntilRefused(as('bob'))).toEqual({
      count: 0,
      message: expect.stringMatching(/limits\.sharedBytesPerCaller/),
    });
    await shows(anns, { k0: 0 });
  });

  test('a cached reply that is too large for its first caller is passed on uncached', async () => {
    const pull = ownQuery('SELECT * FROM copy', { cacheMs: 60_000 });
    const { as, admin } = await setUp({ sharedBytesPerCaller: 5000 }, { pull });
    await admin.executeStatement('CREATE TABLE copy AS SELECT * FROM positions');
    const results = await Promise.all(['ann', 'cy'].map((token) => as(token).executeQuery(named('pull'))));
    expect(results.map(({ rows }) => rows.length)).toEqual([1, 299]);
  });
});

describe('when queries run short', () => {
  const visit = async ({ as, gateway }, token, options) => {
    const { viewers } = gateway.stats();
    await (await as(token).streamQuery(named('trades'), { ...live, ...options })).close();
    await until(() => expect(gateway.stats().viewers).toBe(viewers));
  };

  test("a caller's idle queries count against it, and make way for its next", async () => {
    const sharing = await setUpSharing({ limits: { queriesPerCaller: 2 } });
    await visit(sharing, 'ann');
    for (const n of range(6)) await visit(sharing, 'bob', copy(n));
    await sharing.runs(3);
  });

  test("a caller that is refused does not end another's idle query", async () => {
    const sharing = await setUpSharing({ limits: { queriesPerCaller: 1 } });
    await visit(sharing, 'ann');
    await sharing.as('bob').streamQuery(named('trades'), { ...live, ...copy(0) });
    expect((await sharing.post('bob', { name: 'trades', share: {} })).status).toBe(429);
    expect(sharing.gateway.stats().sharedQueries).toBe(2);
  });

  test('a query that is ended to make room for its own probe holds nothing afterwards', () => {
    const limits = new Limits({ queries: 1 });
    const query = new Scope();
    const reservation = limits.reserve(query);
    reservation.take('queries');
    limits.onFull('queries', () => !query.ended && (query.end(), true));
    expect(() => reservation.take('queries')).toThrow();
    limits.reserve(new Scope()).take('queries');
  });

  test('an idle query makes way for anyone, and then the one who asks is refused', async () => {
    const sharing = await setUpSharing({ limits: { queries: 2 } });
    const seen = watch(await sharing.as('ann').streamQuery(named('trades'), live));
    await visit(sharing, 'cy', copy(0));
    await sharing.as('bob').streamQuery(STREAM);
    await expect(sharing.as('bob').streamQuery(STREAM)).rejects.toThrow(/limits\.queries\./);
    await sharing.trade('ann', 1);
    await sees(seen, [1]);
  });

  test.each([true, false])(
    'an idle query makes way when it is ksqlDB that is full; shared: %s',
    async (share) => {
      const { memory } = await createBehind({ maxPushQueries: 1 });
      const front = await served({ fetch: memory.fetch, queries: { trades: { sql: STREAM } } });
      const as = () => connect({ url: front.url, retry: true });
      await visit({ ...front, as }, 'ann');
      await as().streamQuery(STREAM, { ...live, ...copy(0), share });
      expect(memory.openQueries()).toHaveLength(1);
    },
  );

  test.each([
    ['a shared query', { name: 'trades', share: {} }, '/query-stream'],
    ['a cached pull query', { name: 'cached' }, '/query-stream'],
    ['a table that is not shared', { name: 'positions', table: {}, revision: 2 }, '/query-stream'],
    ['the look-up of a source', { name: 'trades', share: {} }, '/ksql'],
  ])('%s counts against a caller who has left, until ksqlDB has answered', async (_, body, path) => {
    const queries = { cached: ownQuery('SELECT * FROM trades', { cacheMs: 1000 }) };
    const { memory } = await createBehind();
    let [held, release] = [0];
    const answered = new Promise((resolve) => (release = resolve));
    const fetch = async (url, init) => (
      url.endsWith(path) && (held++, await answered),
      memory.fetch(url, init)
    );
    const all = { ...queries, trades: ownQuery(STREAM), positions: ownQuery(TABLE) };
    const { gateway } = await served({ fetch, authorize, queries: all, limits: { queriesPerCaller: 1 } });
    const ask = (n, signal) => {
      const init = { method: 'POST', headers: { authorization: 'Bearer bob', accept: V1 }, signal };
      return gateway.fetch(
        new Request('http://localhost/query-stream', {
          ...init,
          body: JSON.stringify({ ...body, ...copy(n) }),
        }),
      );
    };
    const leaving = new AbortController();
    const first = ask(0, leaving.signal);
    await until(() => expect(held).toBe(1));
    leaving.abort();
    await first;
    expect((await ask(1)).status).toBe(429);
    release();
    await until(async () => {
      const { status, body } = await ask(2);
      await body.cancel();
      expect(status).toBe(200);
    });
  });

  test.each([
    [{ queries: 2 }, 2],
    [{ queries: 1 }, 1],
    [{ queriesPerCaller: 1 }, 1],
  ])('a busy table loads within the limits %j, probe included', async (limits, most) => {
    const { memory, put } = await createBehind();
    let peak = 0;
    const fetch = async (url, init) => {
      await put('hot', 'ann', peak);
      peak = Math.max(peak, memory.openQueries().length);
      return memory.fetch(url, init);
    };
    const { url, gateway } = await served({ fetch, limits });
    const table = liveTable(connect({ url }), TABLE);
    await until(() => expect([table.error, table.loaded]).toEqual([undefined, true]));
    await until(() =>
      expect([peak, gateway.stats().queries, memory.openQueries().length]).toEqual([most, 1, 1]),
    );
  });
});

describe('startsPerCaller', () => {
  async function setUp() {
    const { post } = await setUpSharing({ limits: { startsPerCaller: 2 } });
    return async (token, body) => {
      const response = await post(token, body);
      return response.ok ? response.body.cancel().then(() => 'ok') : (await response.json()).message;
    };
  }
  const refused = expect.stringMatching(/limits\.startsPerCaller/);

  test.each([
    ['a copy of a shared query', { name: 'trades', share: {} }],
    ['a named query that is not shared', { name: 'trades' }],
    ['a table that is not shared', { name: 'positions', table: {}, revision: 2 }],
    ['its own SQL', { sql: `${STREAM.toLowerCase()};` }],
  ])('counts %s against its caller for a minute, even once it is closed', async (_, body) => {
    const ask = await setUp();
    const start = (token, n) => ask(token, { ...body, ...copy(n) });
    expect([await start('bob', 0), await start('bob', 1), await start('bob', 2)]).toEqual([
      'ok',
      'ok',
      refused,
    ]);
    expect(await start('ann', 3)).toBe('ok');

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 50_000 });
    onTestFinished(() => vi.useRealTimers());
    expect(await start('bob', 4)).toEqual(refused);
    vi.setSystemTime(Date.now() + 10_000);
    expect(await start('bob', 5)).toBe('ok');
  });

  test('does not count a pull query, a query as it is defined, or joining a running one', async () => {
    const ask = await setUp();
    const own = (n) => ({ name: 'trades', share: {}, ...copy(n) });
    expect([await ask('bob', own(0)), await ask('bob', own(1)), await ask('bob', own(2))]).toContainEqual(
      refused,
    );
    for (const body of [
      { sql: "SELECT * FROM trades WHERE id = 'EMIT';" },
      { name: 'trades', share: {} },
      own(0),
    ])
      expect(await ask('bob', body)).toBe('ok');
  });
});

test.each([true, false])(
  "a row that is dated ahead drops only its own tenant's windows; shared: %s",
  async (share) => {
    const sql =
      'SELECT account, WINDOWEND, COUNT(*) AS n FROM trades WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY account EMIT CHANGES';
    const { as, admin } = await setUpSharing({ queries: { counts: ownQuery(sql, { retainMs: 5000 }) } });
    const hit = (account, second) => admin.insertInto('TRADES', { id: 'k', account, ROWTIME: 1000 * second });
    await hit('ann', 1);
    await hit('bob', 1);
    const [ann, bob] = ['ann', 'bob'].map((token) => liveTable(as(token), named('counts'), { share }));
    await Promise.all([settled(ann), settled(bob)]);
    await hit('bob', 1000);
    await hit('ann', 2);
    const ends = ({ rows }) => rows.map(({ WINDOWEND }) => Number(WINDOWEND) / 1000);
    await until(() => expect([ends(ann), ends(bob)]).toEqual([[2, 3], [1001]]));
  },
);

test.each([{ share: {} }, {}])(
  "a named query's caller gets only an id for a key that is not selected: %j",
  async (more) => {
    const { as, post, put, remove } = await setUpSharing({
      queries: { it: ownQuery('SELECT account, n FROM positions EMIT CHANGES') },
    });
    for (const n of range(20)) await put(`secret-of-bob-${n}`, 'bob');
    await put('secret1', 'ann', 1);
    await put('secret2', 'ann', 1);
    const table = liveTable(as('ann'), named('it'), { share: Boolean(more.share) });
    const got = collect(await post('ann', { name: 'it', table: {}, revision: 2, ...more }));
    const row = { ACCOUNT: 'ann', N: 1n };
    await until(() =>
      expect([table.error, table.rows, got.text.includes('current')]).toEqual([undefined, [row, row], true]),
    );
    remove('secret1');
    await until(() => expect([table.rows, got.text.includes('tombstone')]).toEqual([[row], true]));
    expect(got.text).not.toMatch(/secret|`ID`/);
    // The ids would be larger if they counted Bob's rows too.
    for (const [, id] of got.text.matchAll(/,(\d+)\]/g)) expect(Number(id)).toBeLessThan(3);
  },
);

describe('warm', () => {
  test('a warm query starts with the gateway, and its first viewer finds rows and history waiting', async () => {
    const queries = {
      positions: ownQuery(TABLE, { warm: true }),
      trades: ownQuery(STREAM, { warm: true, history: 5 }),
    };
    const { as, put, trade, runs, memory, gateway } = await setUpSharing({ queries });
    await runs(2);
    await until(() => expect(gateway.stats().sharedQueries).toBe(2));
    const running = memory.openQueries();
    await put('a', 'ann', 1);
    await trade('ann', 1, 2);
    await sees(watch(await as('ann').streamQuery(named('trades'), live)), [1, 2]);
    await shows(liveTable(as('ann'), named('positions')), { a: 1 });
    expect(memory.openQueries()).toEqual(running);
  });

  test('it makes way for a caller, and comes back when there is room', async () => {
    const { as, memory, runs } = await setUpSharing({
      queries: { trades: ownQuery(STREAM, { warm: true }) },
      limits: { queries: 1 },
    });
    await runs(1);
    const running = () => memory.openQueries().map(({ sql }) => /positions|trades/.exec(sql)[0]);
    const stream = await as('ann').streamQuery(TABLE);
    await until(() => expect(running()).toEqual(['positions']));
    await stream.close();
    await until(() => expect(running()).toEqual(['trades']));
  });

  test('the log says why a query cannot be kept warm', async () => {
    const log = vi.fn();
    await setUpSharing({
      log,
      queries: { it: { sql: STREAM, warm: true, properties: { 'auto.offset.reset': 'earliest' } } },
    });
    await until(() =>
      expect(log.mock.lastCall?.[0]).toMatchObject({
        query: 'it',
        reason: expect.stringMatching(/auto.offset.reset/),
      }),
    );
  });

  test.each([
    [
      { sql: 'SELECT * FROM s WHERE n = ${n} EMIT CHANGES', parameters: { n: 'INT' } },
      {},
      /its SQL has parameters/,
    ],
    [{ sql: 'SELECT * FROM s' }, {}, /warm is for push queries/],
    [{ sql: STREAM }, { share: false }, /does not share/],
  ])('a definition that cannot be warm is refused at the start (%#)', (definition, more, message) => {
    expect(() =>
      createGateway({ upstream: 'http://ksql', queries: { it: { ...definition, warm: true } }, ...more }),
    ).toThrow(message);
  });
});

test("the log suggests load: 'scan' after a slow replay of a table that allows it", async () => {
  const log = vi.fn();
  const { memory, admin, put } = await createBehind();
  await admin.executeStatement('CREATE TABLE copy AS SELECT * FROM positions');
  await put('a', 'ann');
  const now = performance.now.bind(performance);
  let skipped = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped);
  const fetch = (url, init) => (
    init.body.includes('SHOW QUERIES') && (skipped += 2000),
    memory.fetch(url, init)
  );
  const { url } = await served({
    fetch,
    log,
    queries: { plain: { sql: TABLE }, copy: { sql: 'SELECT * FROM copy EMIT CHANGES' } },
  });
  for (const name of ['plain', 'copy']) await shows(liveTable(connect({ url }), named(name)), { a: 0 });
  clock.mockRestore();
  expect(log.mock.calls.flat().filter(({ reason }) => reason)).toMatchObject([
    { query: 'copy', reason: expect.stringMatching(/load: 'scan'/) },
  ]);
});

test('a holder that may be loading is refused only once no log can be trimmed', () => {
  const budget = new MemoryBudget(100, Infinity);
  const holder = (callerKey, more) => ({ callers: new Map([[callerKey, 1]]), fail: vi.fn(), ...more });
  const table = new MemoryAccount(
    budget,
    holder('ann', { trimLogs: () => table.logBytes > 0 && (table.addToLogs(-5), true) }),
  );
  const filter = new MemoryAccount(budget, holder('bob', { mayBeLoading: true }));
  table.add(90);
  table.addToLogs(10);
  const grow = (bytes) => (filter.add(bytes), filter.enforce());
  grow(10);
  expect([table.logBytes, filter.holder.fail.mock.calls]).toEqual([0, []]);
  grow(1);
  expect([table, filter].map((account) => account.holder.fail.mock.calls.length)).toEqual([0, 1]);
});
