// When a live table's rows count as complete, against a scripted server on a fake clock.
import { createReadClient, liveTable } from 'ksqlkit';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contents } from './live-support.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

/** `offsets` takes `[endOffset, committedOffset]` for each task. Until it is called, SHOW QUERIES is refused. */
async function scripted(options = {}) {
  let body;
  let tasksMetadata;
  const asked = vi.fn();
  const send = (text) => body.enqueue(new TextEncoder().encode(text));
  const fetch = async (url) => {
    if (url.endsWith('/close-query')) return new Response();
    if (url.endsWith('/ksql')) {
      asked();
      if (!tasksMetadata) return Response.json({ error_code: 40300, message: 'No.' }, { status: 403 });
      return Response.json([{ queryDescriptions: [{ id: 'other' }, { id: 'q', tasksMetadata }] }]);
    }
    const stream = new ReadableStream({ start: (controller) => void (body = controller) });
    send('[{"header":{"queryId":"q","schema":"`K` STRING, `N` INTEGER"}},\n');
    return new Response(stream);
  };
  const offsets = (tasks) => {
    tasksMetadata = Object.entries(tasks).map(([taskId, [endOffset, committedOffset]]) => ({
      taskId,
      topicOffsets: [{ topicPartitionEntity: { topic: taskId, partition: 0 }, endOffset, committedOffset }],
    }));
  };
  if (options.offsets) offsets(options.offsets);
  const ksql = createReadClient({ url: 'http://ksql', fetch });
  onTestFinished(() => ksql.close());
  const reconnect = { initialDelayMs: 1, maxDelayMs: 1 };
  const table = liveTable(ksql, 'SELECT * FROM T EMIT CHANGES', { key: 'K', reconnect, ...options });
  await pass(0);
  const put = (K, N) => send(`{"row":{"columns":["${K}",${N}]}},\n`);
  const cut = async () => {
    await pass(0);
    body.error(new Error('cut'));
    await pass(5);
  };
  return { table, put, cut, offsets, asked, shown: () => [table.state, contents(table)] };
}

describe('by how far the server says it has read', () => {
  test('a pause in the history, however long, is not its end', async () => {
    const { table, put, offsets } = await scripted({ offsets: { '0_0': [999, -1], '0_1': [-1, -1] } });
    put('a', 1);
    await pass(120_000);
    expect([table.loaded, contents(table)]).toEqual([false, { a: 1 }]);
    offsets({ '0_0': [999, 1000], '0_1': [-1, -1] });
    await pass(500);
    expect(table.loaded).toBe(true);
  });

  test('a commit in the middle of a backlog is not its end', async () => {
    const { table, offsets } = await scripted({ offsets: {} });
    for (let end = 999; end < 100_000; end += 3000) {
      offsets({ '0_0': [end, end + 1] });
      await pass(250);
      expect(table.loaded).toBe(false);
    }
    await pass(500);
    expect(table.loaded).toBe(true);
  });

  test('nor is one in a long backlog that a slow server works off a batch at a time', async () => {
    const { table, offsets } = await scripted({ offsets: {} });
    for (let end = 999; end < 100_000; end += 1000) {
      offsets({ '0_0': [end, end - 999] });
      await pass(500);
      offsets({ '0_0': [end, end + 1] });
      await pass(150);
      expect(table.loaded).toBe(false);
    }
  });

  test('rows that are still arriving after the last commit are waited for', async () => {
    const { table, put } = await scripted({ offsets: { '0_0': [99, 100] } });
    for (let N = 0; N < 100; N++) await pass(100, put('a', N));
    expect(table.loaded).toBe(false);
    await pass(500);
    expect(table.loaded).toBe(true);
  });

  test("a busy table loads though the server's cache lets out a flood at each commit", async () => {
    const { table, put, offsets } = await scripted({ offsets: {} });
    for (let ms = 0; ms < 4000; ms += 250) {
      offsets({ '0_0': [ms + 250, ms - (ms % 2000)] });
      if (ms % 2000 === 0) for (let N = 0; N < 2000; N++) put(N, ms);
      await pass(250);
    }
    expect(table.loaded).toBe(true);
  });

  test.each([
    [100, 3000],
    [10_004, 60_000],
  ])(
    'a table with %i changes a second, whose commits always lag, loads within %i ms',
    async (rate, within) => {
      const { table, offsets } = await scripted({ offsets: {} });
      for (let ms = 0; ms <= within; ms += 250) {
        offsets({ '0_0': [(rate * (ms + 250)) / 1000, (rate * (ms - (ms % 2000))) / 1000] });
        await pass(250);
      }
      expect(table.loaded).toBe(true);
    },
  );

  test('a join waits for what its first stage hands to the second', async () => {
    const { table, offsets } = await scripted({ offsets: { '0_0': [9, -1], '1_0': [0, 1] } });
    await pass(2000);
    offsets({ '0_0': [9, 10], '1_0': [0, 1] });
    await pass(250);
    offsets({ '0_0': [9, 10], '1_0': [9, 1] });
    await pass(10_000);
    expect(table.loaded).toBe(false);
    offsets({ '0_0': [9, 10], '1_0': [9, 10] });
    await pass(1000);
    expect(table.loaded).toBe(true);
  });

  test('a query that is slow to start does not empty the table, and an empty one does', async () => {
    const { put, cut, offsets, shown } = await scripted({ offsets: { '0_0': [0, 1] } });
    put('a', 1);
    await pass(1000);
    offsets({});
    await cut();
    await pass(40_000);
    expect(shown()).toEqual(['reconnecting', { a: 1 }]);
    offsets({ '0_0': [-1, -1] });
    await pass(3500);
    expect(shown()).toEqual(['open', {}]);
  });

  test('a replay stays out of sight until then, and the asking stops', async () => {
    const { table, put, cut, offsets, asked, shown } = await scripted({ offsets: { '0_0': [5, 6] } });
    put('a', 5);
    put('gone', 1);
    await pass(1000);
    offsets({ '0_0': [6, 2] });
    await cut();
    put('a', 1);
    await pass(30_000);
    expect([table.loaded, ...shown()]).toEqual([true, 'reconnecting', { a: 5, gone: 1 }]);
    put('a', 6);
    offsets({ '0_0': [6, 7] });
    await pass(500);
    expect(shown()).toEqual(['open', { a: 6 }]);
    asked.mockClear();
    await pass(10_000);
    expect([asked.mock.calls.length, vi.getTimerCount()]).toEqual([0, 0]);
  });
});

describe('where the server will not say', () => {
  test('it asks once, and waits settleMs from the first row', async () => {
    const { table, put, asked } = await scripted({ settleMs: 1000 });
    await pass(4000);
    put('a', 1);
    await pass(900);
    expect(table.loaded).toBe(false);
    await pass(600);
    expect([table.loaded, asked.mock.calls.length]).toEqual([true, 1]);
  });

  test('with no row at all, it waits five times as long', async () => {
    const { table } = await scripted();
    await pass(14_500);
    expect(table.loaded).toBe(false);
    await pass(1000);
    expect(table.loaded).toBe(true);
  });

  test('a flood of changes is history', async () => {
    const { table, put } = await scripted();
    for (let ms = 0; ms < 6000; ms += 250) {
      for (let N = 0; N < 1000; N++) put('a', N);
      await pass(250);
    }
    expect(table.loaded).toBe(false);
    await pass(3500);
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
    expect([...shown(), vi.getTimerCount()]).toEqual(['open', { a: 5 }, 0]);
  });
});
