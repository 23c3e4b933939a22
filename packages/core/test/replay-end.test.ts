// When a replayed table counts as loaded, against a scripted server on a fake clock.
import { createReadClient, liveTable } from 'ksqlkit';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contents } from './live-support.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const INTERNAL = '_confluent-ksql-default_transient_main_1-Aggregate-GroupBy-repartition';
const FULL =
  "Refused: the number of active, push queries to exceed the configured limit. See 'ksql.max.push.queries'.";

const REFUSED = () => Response.json({ error_code: 40300, message: 'No.' }, { status: 403 });

/**
 * `answer(body)` may give the reply to a request. `server.main` and `server.probe` have `[endOffset, committedOffset]` for each `'topic partition'` of those queries.
 * While `server.main` is undefined, SHOW QUERIES is refused.
 */
async function scripted({ main, answer, ...options } = {}) {
  const server = {
    main,
    probe: {},
    maxQueries: Infinity,
    isPaused: false,
    listings: 0,
    started: [],
    open: new Set(),
  };
  let body;
  const send = (text) => body.enqueue(new TextEncoder().encode(text));
  const describeQuery = (id) => ({
    id,
    sources: ['T'],
    tasksMetadata: Object.entries(server[id]).map(([name, [endOffset, committedOffset]]) => {
      const [topic, partition] = name.split(' ');
      return { topicOffsets: [{ topicPartitionEntity: { topic, partition }, endOffset, committedOffset }] };
    }),
  });
  const fetch = async (url, init) => {
    while (server.isPaused) await new Promise((resolve) => setTimeout(resolve, 100));
    const answered = answer?.(init.body ?? '');
    if (answered) return answered;
    if (url.endsWith('/query-stream')) {
      if (server.open.size >= server.maxQueries)
        return Response.json({ error_code: 40001, message: FULL }, { status: 400 });
      const id = init.body.includes('WHERE 1 = 0') ? 'probe' : 'main';
      server.started.push(id);
      server.open.add(id);
      const start = (controller) => {
        if (id === 'main') body = controller;
        const header = `[{"header":{"queryId":"${id}","schema":"\`K\` STRING, \`N\` INTEGER"}},\n`;
        controller.enqueue(new TextEncoder().encode(header));
      };
      return new Response(new ReadableStream({ start, cancel: () => void server.open.delete(id) }));
    }
    if (init.body?.includes('DESCRIBE'))
      return Response.json([
        { sourceDescription: { type: 'TABLE', topic: 't', fields: [{ name: 'K', type: 'KEY' }] } },
      ]);
    if (!init.body?.includes('SHOW QUERIES')) return Response.json([]);
    server.listings++;
    if (!server.main) return REFUSED();
    return Response.json([{ queryDescriptions: [...server.open].map(describeQuery) }]);
  };
  const ksql = createReadClient({ url: 'http://ksql', fetch });
  onTestFinished(() => ksql.close());
  const reconnect = { initialDelayMs: 1, maxDelayMs: 1 };
  const table = liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { reconnect, ...options });
  await vi.dynamicImportSettled();
  await pass(0);
  const put = (K, N) => send(`{"row":{"columns":["${K}",${N}]}},\n`);
  const cut = async () => {
    await pass(0);
    body.error(new Error('cut'));
    server.open.delete('main');
    await pass(5);
    await vi.dynamicImportSettled();
    await pass(5);
  };
  /** Calls `step` every 250 ms with the time so far, and returns when the table was loaded, or Infinity. */
  const run = async (ms, step) => {
    for (let now = 0; now < ms; now += 250) {
      step(now);
      await pass(250);
      if (table.loaded) return now;
    }
    return Infinity;
  };
  return { server, table, put, cut, run, shown: () => [table.state, contents(table)] };
}

/** The position of a query that fetches `rate` records a second, and commits every two seconds. */
const moving = (ms, rate, from = 0) => [from + (rate * ms) / 1000, from + (rate * (ms - (ms % 2000))) / 1000];

describe('by the offsets that the server gives', () => {
  test('a quiet table needs no probe, and is loaded once it has committed and stood still', async () => {
    const { server, table, put } = await scripted({ main: { 't 0': [999, -1], 't 1': [-1, -1] } });
    put('a', 1);
    await pass(120_000);
    expect([table.loaded, contents(table)]).toEqual([false, { a: 1 }]);
    server.main['t 0'] = [999, 1000];
    await pass(1250);
    expect([table.loaded, server.started]).toEqual([true, ['main']]);
  });

  test.each([
    ['quick', 100_000, 250],
    ['as slow as live traffic', 96, 250],
    ['committed and standing still most of the time', 96, 1750],
  ])('a backlog that is %s is never taken for its end', async (_, fetchSize, everyMs) => {
    const { server, run } = await scripted({ main: {} });
    const fetchMore = (ms) => {
      const fetched = fetchSize * (1 + Math.floor(ms / everyMs));
      server.main = { 't 0': [fetched - 1, fetched] };
    };
    expect(await run(120_000, fetchMore)).toBe(Infinity);
    expect(await run(4000, () => undefined)).toBeLessThan(Infinity);
    expect([...server.open]).toEqual(['main']);
  });

  test("a busy table is loaded once it has committed past the probe's first offset", async () => {
    const { server, run } = await scripted({ main: {} });
    const loadedAt = await run(60_000, (ms) => {
      const [end] = moving(ms, 5000, 1_000_000);
      server.probe = { 't 0': [end, -1] };
      server.main = { 't 0': moving(ms, 100_000).map((offset) => Math.min(offset, end)) };
    });
    expect(loadedAt).toBeGreaterThan(12_000);
    expect(loadedAt).toBeLessThan(16_000);
    expect([server.started, [...server.open]]).toEqual([['main', 'probe'], ['main']]);
  });

  test('a busy table whose source may not be described is probed by the name in the listing', async () => {
    const answer = (body) => body.includes('DESCRIBE') && REFUSED();
    const { server, run } = await scripted({ main: {}, answer, key: 'K' });
    const step = (ms) => (server.main = server.probe = { 't 0': moving(ms, 1000) });
    expect(await run(30_000, step)).toBeLessThan(Infinity);
    expect(server.started).toEqual(['main', 'probe']);
  });

  test("a hot partition does not hide another's backlog", async () => {
    const { server, run } = await scripted({ main: {} });
    const step = (ms) => {
      server.main = { 't 0': moving(ms, 100), 't 1': moving(Math.min(ms, 30_000), 1000) };
      if (ms >= 32_000) server.main['t 1'][1]++;
      server.probe = { 't 0': [moving(ms, 100)[0] + 1, -1], 't 1': [-1, -1] };
    };
    const loadedAt = await run(40_000, step);
    expect(loadedAt).toBeGreaterThanOrEqual(32_000);
    expect(loadedAt).toBeLessThan(Infinity);
  });

  test('a probe that shows old offsets is not believed', async () => {
    const { server, run } = await scripted({ main: {} });
    server.probe = { 't 0': [5, 6] };
    expect(await run(30_000, (ms) => (server.main = { 't 0': moving(ms, 1000) }))).toBe(Infinity);
  });

  test("on a full server, the probe takes the replay's place, and the replay then starts again", async () => {
    const { server, run } = await scripted({ main: {} });
    server.maxQueries = 1;
    const step = (ms) => (server.main = server.probe = { 't 0': moving(ms, 1000) });
    expect(await run(30_000, step)).toBeLessThan(Infinity);
    expect(server.started).toEqual(['main', 'probe', 'main']);
  });

  test('a server that is paused proves nothing, however long', async () => {
    const { server, table } = await scripted({ main: { 't 0': [999, 1000] } });
    await pass(500);
    server.isPaused = true;
    await pass(12_000);
    server.isPaused = false;
    await pass(500);
    expect(table.loaded).toBe(false);
  });

  test('rows that are still arriving after the last commit are waited for', async () => {
    const { put, run } = await scripted({ main: { 't 0': [99, 100] } });
    expect(await run(20_000, (ms) => put('a', ms))).toBe(Infinity);
    expect(await run(1000, () => undefined)).toBeLessThan(Infinity);
  });

  test('a regrouping waits for its second stage, while its source is quiet', async () => {
    const { server, table } = await scripted({ main: { 't 0': [9, -1], [`${INTERNAL} 0`]: [-1, -1] } });
    await pass(5000);
    server.main['t 0'] = [9, 10];
    await pass(1500);
    server.main[`${INTERNAL} 0`] = [9, -1];
    await pass(20_000);
    expect(table.loaded).toBe(false);
    server.main[`${INTERNAL} 0`] = [9, 10];
    await pass(3500);
    expect(table.loaded).toBe(true);
  });

  test('a regrouping waits for its second stage, while its source is busy', async () => {
    const { server, run } = await scripted({ main: {} });
    const loadedAt = await run(60_000, (ms) => {
      const source = moving(ms, 1000, 1_000_000);
      server.probe = { 't 0': [source[0] + 1, -1] };
      server.main = {
        't 0': source,
        [`${INTERNAL} 0`]: moving(ms, 50_000).map((it, at) => Math.min(it, source[at])),
      };
    });
    expect(loadedAt).toBeGreaterThan(22_000);
    expect(loadedAt).toBeLessThan(30_000);
  });

  test("a regrouping's second stage is not taken for done while it waits for its source's turn to end", async () => {
    const { server, run } = await scripted({ main: {} });
    const committed = (fetched) => [fetched, fetched + 1];
    const loadedAt = await run(80_000, (ms) => {
      // For a minute, each fetch takes 20 s to work off: 8 s for the source's records, then 12 s for the second stage's.
      const end = 1_000_000 + ms;
      const [fetches, since] = [Math.floor(ms / 20_000), ms % 20_000];
      const source = ms < 60_000 ? 980_000 + 20_000 * (fetches + Math.min(since / 8000, 1)) : end;
      const second = ms < 60_000 ? 300_000 * (fetches + Math.max(since - 8000, 0) / 12_000) : end;
      server.probe = { 't 0': [end, -1] };
      server.main = { 't 0': committed(source), [`${INTERNAL} 0`]: committed(second) };
    });
    expect(loadedAt).toBeGreaterThan(60_000);
    expect(loadedAt).toBeLessThan(70_000);
  });

  test('a query that is slow to start does not empty the table, and an empty one does', async () => {
    const { server, put, cut, shown } = await scripted({ main: { 't 0': [0, 1] } });
    put('a', 1);
    await pass(4000);
    server.main = {};
    await cut();
    await pass(40_000);
    expect(shown()).toEqual(['reconnecting', { a: 1 }]);
    server.main = { 't 0': [-1, -1] };
    await pass(3500);
    expect(shown()).toEqual(['open', {}]);
  });

  test('a second replay is not shown until it is complete, and then the polling stops', async () => {
    const { server, table, put, cut, shown } = await scripted({ main: { 't 0': [5, 6] } });
    put('a', 5);
    put('gone', 1);
    await pass(4000);
    server.main = { 't 0': [6, 2] };
    await cut();
    put('a', 1);
    await pass(30_000);
    expect([table.loaded, ...shown()]).toEqual([true, 'reconnecting', { a: 5, gone: 1 }]);
    put('a', 6);
    server.main = { 't 0': [6, 7] };
    await pass(1500);
    expect(shown()).toEqual(['open', { a: 6 }]);
    server.listings = 0;
    await pass(10_000);
    await table.close();
    await pass(1000);
    expect([server.listings, vi.getTimerCount()]).toEqual([0, 0]);
  });
});

describe('for a caller that may not see the offsets', () => {
  test('it asks once, and waits settleMs from the first row', async () => {
    const { server, table, put } = await scripted({ settleMs: 1000 });
    await pass(4000);
    put('a', 1);
    await pass(900);
    expect(table.loaded).toBe(false);
    await pass(600);
    expect([table.loaded, server.listings]).toEqual([true, 1]);
  });

  test.each([
    ['the probe is refused', (body) => body.includes('1 = 0') && REFUSED()],
    [
      'a proxy lets no listing through',
      (body) => body.includes('SHOW Q') && new Response('', { status: 404 }),
    ],
  ])('a busy table loads when %s', async (_, answer) => {
    const { server, put, run } = await scripted({ main: {}, answer });
    const step = (ms) => ((server.main = { 't 0': moving(ms, 4) }), put('a', ms));
    expect(await run(60_000, step)).toBeLessThan(Infinity);
  });

  test('changes that arrive at the speed of a replay are history', async () => {
    const { put, run } = await scripted({ settleMs: 1000 });
    const replay = () => Array.from({ length: 2000 }, (_, N) => put('a', N));
    expect(await run(3000, replay)).toBe(Infinity);
    expect(await run(2000, () => undefined)).toBeLessThan(Infinity);
  });

  test('with no row at all, it waits five times as long', async () => {
    const { table } = await scripted();
    await pass(14_500);
    expect(table.loaded).toBe(false);
    await pass(1000);
    expect(table.loaded).toBe(true);
  });

  test('shown rows that keep coming back are history, but the changes of a busy table are not', async () => {
    const { put, cut, shown } = await scripted();
    const keys = [...'abcde'];
    for (const K of [...keys, 'gone']) put(K, 1);
    await cut();
    for (const K of keys) {
      put(K, 2);
      await pass(2000);
      expect(shown()[0]).toBe('reconnecting');
    }
    for (let N = 3; N <= 20; N++) await pass(100, put('a', N));
    expect(shown()).toEqual(['open', { a: 20, b: 2, c: 2, d: 2, e: 2 }]);
  });

  test('with a version, a replay as slow as the live table never takes a row backwards', async () => {
    const { table, put, cut, shown } = await scripted({ version: 'N' });
    put('a', 10);
    await cut();
    for (let N = 1; N <= 12; N++) {
      await pass(2000, put('a', N));
      expect(table.get('a').N).toBeGreaterThanOrEqual(10);
    }
    expect(shown()).toEqual(['open', { a: 12 }]);
  });

  test('with a version, a row that starts again lower is shown in the end', async () => {
    const { put, cut, shown } = await scripted({ version: 'N', settleMs: 100 });
    put('a', 1_000_000);
    await cut();
    for (let N = 1; N <= 410; N++) await pass(50, put('a', N));
    expect(shown()).toEqual(['open', { a: 410 }]);
  });

  test('a replay that is cut starts afresh', async () => {
    const { put, cut, shown } = await scripted();
    put('a', 1);
    await cut();
    put('gone', 1);
    await cut();
    put('a', 5);
    await pass(4000);
    expect(shown()).toEqual(['open', { a: 5 }]);
  });
});
