// ksqlDB keeps a push query for good if its caller hangs up before the response has begun.
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { afterEach, describe, expect, test, vi } from 'vitest';

const url = 'http://localhost';
const WAYS = {
  'a client': (fetch) => createClient({ url, fetch }),
  'a gateway': (fetch) => {
    const gateway = createGateway({ upstream: url, fetch });
    // This caller hangs up at once, as a page that is closed does.
    const streamQuery = async (sql, { signal }) => {
      const init = { method: 'POST', body: JSON.stringify({ sql }), signal };
      await gateway.fetch(new Request(`${url}/query-stream`, init));
      signal.throwIfAborted();
    };
    return { streamQuery };
  },
};

afterEach(() => vi.useRealTimers());

describe.each(Object.entries(WAYS))('when a query is aborted before its response, %s', (_, connect) => {
  async function abortEarly() {
    let sent;
    const fetch = (_, { signal }) => new Promise((answer) => (sent = { signal, answer }));
    const controller = new AbortController();
    const query = connect(fetch).streamQuery('SELECT * FROM s EMIT CHANGES;', { signal: controller.signal });
    await vi.waitFor(() => expect(sent).toBeDefined());
    vi.useFakeTimers();
    controller.abort(new Error('Enough.'));
    await expect(query).rejects.toThrow('Enough.');
    expect(sent.signal.aborted).toBe(false);
    return sent;
  }

  test('hangs up as soon as the response begins', async () => {
    const { signal, answer } = await abortEarly();
    const cancel = vi.fn();
    answer(new Response(new ReadableStream({ cancel })));
    await vi.advanceTimersByTimeAsync(0);
    expect([signal.aborted, cancel.mock.calls.length, vi.getTimerCount()]).toEqual([true, 1, 0]);
  });

  test('hangs up after five minutes if it never does', async () => {
    const { signal } = await abortEarly();
    await vi.advanceTimersByTimeAsync(299_000);
    expect(signal.aborted).toBe(false);
    await vi.advanceTimersByTimeAsync(1000);
    expect(signal.aborted).toBe(true);
  });
});
