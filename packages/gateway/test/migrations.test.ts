// What open pages do when a source is changed or dropped, or the node that runs their query freezes.
import { liveTable } from 'ksqlkit';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import {
  collect,
  createBehind,
  named,
  QUICK,
  sees,
  setUpSharing,
  shows,
  STREAM,
  TABLE,
  watch,
} from './share-support.ts';
import { connect, served, until } from './support.ts';

beforeEach(() => {
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'Date'],
    shouldAdvanceTime: true,
    advanceTimeDelta: 2,
  });
  return () => vi.useRealTimers();
});

/** Jumps ahead without running the thousands of retries that would fall in that time. */
async function pass(ms) {
  for (let left = ms; left > 0; left -= 5000) {
    vi.advanceTimersByTime(Math.min(left, 5000));
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}

const create = (columns, topic) =>
  `CREATE TABLE positions (id STRING PRIMARY KEY, ${columns}) WITH (KAFKA_TOPIC='${topic}', PARTITIONS=1, FORMAT='JSON')`;
const options = { reconnect: QUICK, settleMs: 100 };

describe.each([
  [
    'directly',
    ({ memory }) => liveTable(connect({ url: 'http://ksql', fetch: memory.fetch }), TABLE, options),
  ],
  ['shared', ({ as }) => liveTable(as('ann'), named('positions'), options)],
  ['not shared', ({ as }) => liveTable(as('ann'), named('positions'), { ...options, share: false })],
])('a table, %s,', (_, open) => {
  async function setUp() {
    const sharing = await setUpSharing({ heartbeatMs: 600_000 });
    await sharing.put('a', 'ann', 1);
    const table = open(sharing);
    await shows(table, { a: 1 });
    return { ...sharing, table };
  }

  test('gains a new column in one step', async () => {
    const { admin, table } = await setUp();
    const seen = new Set();
    table.subscribe(() =>
      seen.add(`${table.columns.length} ${table.rows.map((row) => Object.keys(row).length)}`),
    );
    await admin.executeStatement('ALTER TABLE positions ADD COLUMN unit STRING');
    await pass(15_000);
    await until(() =>
      expect([table.state, table.rows]).toEqual(['open', [{ ID: 'a', ACCOUNT: 'ann', N: 1n, UNIT: null }]]),
    );
    for (const text of seen) expect(['3 3', '4 4']).toContain(text);
  });

  test('is not current while it is dropped, and then shows the one that is made in its place', async () => {
    const { admin, put, table } = await setUp();
    await admin.executeStatement('DROP TABLE positions');
    await pass(15_000);
    await until(() =>
      expect([table.state, table.error?.message]).toEqual([
        'reconnecting',
        expect.stringMatching(/does not exist/),
      ]),
    );
    await pass(100_000);
    await admin.executeStatement(create('account STRING, n BIGINT', 'other'));
    await put('b', 'ann', 2);
    await shows(table, { b: 2 });
  });

  test('fails once it has been gone for two minutes', async () => {
    const { admin, table } = await setUp();
    await admin.executeStatement('DROP TABLE positions');
    await pass(15_000);
    await until(() => expect(table.error?.message).toMatch(/does not exist/));
    await pass(125_000);
    await until(() =>
      expect([table.state, table.error?.message]).toEqual([
        'failed',
        expect.stringMatching(/does not exist/),
      ]),
    );
  });

  test.each(['account STRING', 'account STRING, n INT'])(
    'fails with schema_changed if it is left with %s',
    async (columns) => {
      const { admin, table } = await setUp();
      await admin.executeScript(`DROP TABLE positions; ${create(columns, 'positions')};`);
      await pass(15_000);
      await until(() => expect([table.state, table.error?.code]).toEqual(['failed', 'schema_changed']));
    },
  );
});

test('a viewer that joins has the change noticed at once, for the others too', async () => {
  const { as, admin, put, runs } = await setUpSharing();
  await put('a', 'ann', 1);
  const early = liveTable(as('ann'), TABLE, options);
  await shows(early, { a: 1 });
  await admin.executeScript(`DROP TABLE positions; ${create('account STRING, n BIGINT', 'other')};`);
  await put('b', 'ann', 2);
  const late = liveTable(as('bob'), TABLE, options);
  await new Promise((resolve) => late.subscribe(() => late.loaded && resolve()));
  expect(late.rows.map(({ ID }) => ID)).toEqual(['b']);
  await Promise.all([shows(early, { b: 2 }), runs(1)]);
});

test('a query that names a dropped column fails with schema_changed, and one that names no new one runs on', async () => {
  const { as, admin, put, memory } = await setUpSharing({ heartbeatMs: 600_000 });
  await put('a', 'ann', 1);
  const table = liveTable(as('ann'), 'SELECT id, n FROM positions EMIT CHANGES', options);
  await shows(table, { a: 1 });
  const queries = memory.openQueries();
  await admin.executeStatement('ALTER TABLE positions ADD COLUMN unit STRING');
  await pass(30_000);
  expect([table.state, memory.openQueries()]).toEqual(['open', queries]);
  await admin.executeScript(`DROP TABLE positions; ${create('account STRING', 'positions')};`);
  await pass(15_000);
  await until(() => expect(table.error?.code).toBe('schema_changed'));
});

test('a shared stream goes on after a gap with its new column, and a viewer of 0.2.0 keeps its old ones', async () => {
  const { as, post, admin, trade, runs } = await setUpSharing({ heartbeatMs: 600_000 });
  const stream = await as('ann').streamQuery(STREAM, { reconnect: QUICK });
  const seen = watch(stream);
  const old = collect(await post('ann', { sql: `${STREAM};`, share: {} }));
  await runs(1);
  await admin.executeStatement('ALTER STREAM trades ADD COLUMN unit STRING');
  await pass(15_000);
  await sees(seen, ['gap']);
  await trade('ann', 1);
  await sees(seen, ['gap', 1]);
  expect(stream.columns.at(-1).name).toBe('UNIT');
  await until(() => expect(old.text).toContain('["ann-trade","ann",1]'));
});

describe('a frozen node', () => {
  /** Two nodes with the same data. As under SIGSTOP, the first can hold its requests and go silent, and later wake. */
  async function cluster() {
    const behind = await createBehind();
    let frozen;
    const fetch = async (url, init) => {
      if (!url.startsWith('http://first')) return behind.memory.fetch(url, init);
      await frozen;
      // ksqlDB misses a hang-up that comes before its response.
      return behind.memory
        .fetch(url, init.signal.aborted ? { ...init, signal: undefined } : init)
        .then((response) => {
          if (init.signal.aborted) throw init.signal.reason;
          return response;
        });
    };
    const freeze = () => {
      behind.memory.stall();
      let wake;
      frozen = new Promise((resolve) => (wake = resolve));
      return () => (behind.memory.unstall(), wake());
    };
    return { ...behind, fetch, freeze, nodes: ['http://first', 'http://second'] };
  }

  test.each([
    ['a client', ({ nodes, fetch }) => connect({ url: nodes, fetch })],
    [
      'a gateway',
      async ({ nodes, fetch }) =>
        connect({ url: (await served({ upstream: nodes, fetch, heartbeatMs: 600_000 })).url }),
    ],
  ])('is left by %s for the other', async (_, open) => {
    const nodes = await cluster();
    await nodes.put('a', 'ann', 1);
    const table = liveTable(await open(nodes), TABLE, options);
    await shows(table, { a: 1 });
    const wake = nodes.freeze();
    await nodes.put('a', 'ann', 2);
    await pass(30_000);
    await shows(table, { a: 2 });
    wake();
    await until(() => expect(nodes.memory.openQueries()).toHaveLength(1));
  });

  test('makes a table say reconnecting, if there is no other', async () => {
    const { fetch, freeze, put } = await cluster();
    await put('a', 'ann', 1);
    const table = liveTable(connect({ url: 'http://first', fetch }), TABLE, options);
    await shows(table, { a: 1 });
    await pass(60_000);
    expect(table.state).toBe('open');
    const wake = freeze();
    await pass(30_000);
    expect(table.state).toBe('reconnecting');
    wake();
    await shows(table, { a: 1 });
  });

  test('keeps no query that was sent to it, though it wakes minutes later', async () => {
    const { nodes, fetch, freeze, memory } = await cluster();
    const wake = freeze();
    const opening = connect({ url: nodes, fetch }).streamQuery(STREAM);
    await pass(5000);
    await (await opening).close();
    await pass(120_000);
    wake();
    await pass(5000);
    expect(memory.openQueries()).toEqual([]);
  });
});
