import { describe, expect, test } from 'vitest';
import {
  bytes,
  connect,
  EARLIEST,
  endless,
  PUSH,
  recorded,
  served,
  setUp,
  TRANSPORTS,
  until,
} from './support.ts';

/** Opens a query whose upstream body the test writes. */
async function scripted(sql, options) {
  let upstream;
  const body = new ReadableStream({ start: (controller) => void (upstream = controller) });
  const { send } = recorded({ allow: 'all', ...options }, () => new Response(body));
  const response = await send('/query-stream', { method: 'POST', body: JSON.stringify({ sql }) });
  const reader = response.body.getReader();
  const read = async () => new TextDecoder().decode((await reader.read()).value);
  return { response, read, write: (text) => upstream.enqueue(bytes(text)), upstream };
}

const later = (work) => setTimeout(work, 50);

test('heartbeats fill a silence, but never split a line', async () => {
  const { response, read, write } = await scripted(PUSH, { heartbeatMs: 2 });
  expect(response.headers.get('ksqlkit-heartbeat-ms')).toBe('2');
  expect(await read()).toBe('\n');
  write('[1,');
  expect(await read()).toBe('[1,');
  later(() => write('2]\n'));
  expect([await read(), await read()]).toEqual(['2]\n', '\n']);
});

test('PRINT gets no heartbeats', async () => {
  const { response, read, write } = await scripted("/* a */ print 't';", { heartbeatMs: 2 });
  expect(response.headers.has('ksqlkit-heartbeat-ms')).toBe(false);
  later(() => write('line\n'));
  expect(await read()).toBe('line\n');
});

test('the first row leaves alone, a burst is joined, and all of it comes before a cut', async () => {
  const { read, write, upstream } = await scripted(PUSH);
  const lines = Array.from({ length: 2000 }, (_, n) => `[${n}]\n`);
  lines.forEach(write);
  const chunks = [];
  while (chunks.join('') !== lines.join('')) chunks.push(await read());
  expect(chunks[0]).toBe(lines[0]);
  expect(chunks.length).toBeLessThan(lines.length / 4);
  upstream.error(new Error('cut'));
  await expect(read()).rejects.toThrow(/cut off/);
});

describe.each(TRANSPORTS)('over %s', (transport) => {
  test('a cut upstream reaches the caller as a cut, after the rows before it', async () => {
    const { url, memory } = await setUp();
    const stream = await connect({ url, transport }).streamQuery(PUSH, EARLIEST);
    expect(await stream.poll()).toEqual({ N: 1, T: null });
    memory.cut();
    await expect(stream.poll()).rejects.toThrow(/connection was lost/);
  });

  test('an upstream that is down is a 502 that does not say where it is', async () => {
    const { url, memory, upstream } = await setUp({ allow: 'all' });
    const ksql = connect({ url, transport });
    await ksql.insertInto('S', { n: 2 });
    await memory.close();
    for (const call of [() => ksql.describeSource('S'), () => ksql.insertInto('S', { n: 3 })]) {
      const error = await call().catch((thrown) => thrown);
      expect(error.retriable).toBe(true);
      expect(error.message).not.toContain(new URL(upstream).port);
    }
    await expect(ksql.describeSource('S')).rejects.toMatchObject({ status: 502 });
  });

  test('a caller that leaves takes its query along', async () => {
    const { url, memory } = await setUp();
    const ksql = connect({ url, transport });
    await ksql.streamQuery(PUSH);
    expect(memory.openQueries()).toHaveLength(1);
    await ksql.close();
    await until(() => expect(memory.openQueries()).toEqual([]));
  });

  test('a reader that stops holds back its own query, and no other', async () => {
    const { fetch, produced } = endless();
    const ksql = connect({ url: (await served({ fetch })).url, transport });
    const [slow, fast] = [await ksql.streamQuery(PUSH), await ksql.streamQuery(PUSH)];
    const read = async (stream, count) => {
      for (let row = 0; row < count; row++) await stream.poll();
    };
    await read(fast, 40_000);
    // Over HTTP the kernel's buffers fill first.
    expect([...produced.values()][0]).toBeLessThan(transport === 'http' ? 20e6 : 1e6);
    await read(slow, 20_000);
  });

  test('closing cuts queries off, and lets an insert finish', async () => {
    const { url, close, memory } = await setUp({ allow: 'all' });
    const ksql = connect({ url, transport });
    const stream = await ksql.streamQuery(PUSH);
    let source;
    const inserts = await ksql.streamInserts(
      'S',
      new ReadableStream({ start: (controller) => void (source = controller) }),
    );
    const closed = close();
    await expect(stream.poll()).rejects.toMatchObject({ code: 'connection_lost' });
    source.enqueue({ n: 2 });
    source.close();
    expect(await inserts.done()).toEqual({ count: 1 });
    await closed;
    expect(memory.openQueries()).toEqual([]);
  });
});

test('a caller that leaves before the answer is logged as gone, and its query is hung up on once it begins', async () => {
  const [sent, entries] = [[], []];
  const stalled = (_, { signal }) => new Promise((answer) => sent.push({ signal, answer }));
  const { url } = await served({ fetch: stalled, log: (entry) => entries.push(entry.status) });
  const leave = new AbortController();
  const init = { method: 'POST', body: JSON.stringify({ sql: PUSH }), signal: leave.signal };
  fetch(`${url}/query-stream`, init).catch(() => undefined);
  await until(() => expect(sent).toHaveLength(1));
  leave.abort();
  await until(() => expect(entries).toEqual([499]));
  sent[0].answer(new Response(new ReadableStream()));
  await until(() => expect(sent[0].signal.aborted).toBe(true));
});

test('rows reach an upstream whose fetch answers only once the body has ended', async () => {
  const { memory, admin } = await setUp();
  const fetch = async (url, init) =>
    memory.fetch(url, { ...init, body: await new Response(init.body).text() });
  const { url } = await served({ fetch, allow: 'all' });
  await connect({ url }).insertInto('S', { n: 2 }, { route: 'batch' });
  expect((await admin.executeQuery('SELECT n FROM s')).rows).toEqual([{ N: 1 }, { N: 2 }]);
});
