import { describe, expect, test, vi } from 'vitest';
import { create, EARLIEST, reading, start, TRANSPORTS, upload, V1 } from './support.ts';

const PUSH = 'SELECT * FROM S EMIT CHANGES;';
const ROW = '{"row":{"columns":["é"]}},\n';
const INSERT = "INSERT INTO S VALUES ('é');";

/** The bytes of a body up to its failure, which must come. */
async function untilBroken(reader) {
  const chunks = [];
  const drain = async () => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
  };
  await expect(drain()).rejects.toThrow();
  return Buffer.concat(chunks);
}

describe.each(TRANSPORTS)('over %s', (transport) => {
  async function setUp() {
    const ksql = await start({}, transport);
    await ksql.run(create('STREAM S (V STRING)'));
    const noneOpen = () => vi.waitFor(() => expect(ksql.server.openQueries()).toEqual([]), 10_000);
    return { ...ksql, noneOpen };
  }

  test('a push query delivers rows until its caller aborts or cancels', async () => {
    const { server, run, push, noneOpen } = await setUp();
    const controller = new AbortController();
    const [aborted, cancelled] = [await push(PUSH, {}, { signal: controller.signal }), await push(PUSH)];
    await run(INSERT);
    await Promise.all([aborted.until(ROW), cancelled.until(ROW)]);
    expect(server.openQueries().map(({ sql }) => sql)).toEqual([PUSH, PUSH]);
    controller.abort();
    await expect(aborted.rest()).rejects.toThrow();
    await cancelled.cancel();
    await noneOpen();
  });

  test('cut() breaks an idle query', async () => {
    const { server, push } = await setUp();
    const body = await push(PUSH);
    await body.until('\n');
    server.cut();
    await expect(body.rest()).rejects.toThrow();
    expect(server.openQueries()).toEqual([]);
  });

  test('cut({afterBytes}) delivers exactly that many, even inside a character', async () => {
    const { server, post, run } = await setUp();
    const reader = (await post('/query-stream', { sql: PUSH }, { headers: { accept: V1 } })).body.getReader();
    await reader.read();
    server.cut({ afterBytes: 21 });
    const [received] = await Promise.all([untilBroken(reader), run(INSERT)]);
    expect(received).toEqual(Buffer.from(ROW).subarray(0, 21));
  });

  test('cutNext() loses the reply to a request that was carried out', async () => {
    const { server, run, rows } = await setUp();
    server.cutNext({ path: '/ksql', afterBytes: 1 });
    expect(await rows('SELECT * FROM S;')).toEqual([]);
    await expect(run(INSERT)).rejects.toThrow();
    expect(await rows('SELECT * FROM S;')).toEqual(['["é"]']);
  });

  test('stall() holds open responses, and not later ones', async () => {
    const { server, run, push } = await setUp();
    const stalled = await push(PUSH);
    const header = await stalled.until('\n');
    server.stall();
    const arrival = stalled.until(ROW);
    await run(INSERT);
    await (await push(PUSH, { properties: EARLIEST })).until(ROW);
    expect(stalled.text).toBe(header);
    server.unstall();
    expect(await arrival).toBe(header + ROW);
  });

  test('stallNext() holds a request before it is carried out', async () => {
    const { server, run, rows } = await setUp();
    server.stallNext({ path: '/ksql' });
    let answered = false;
    const insert = run(INSERT).then(() => (answered = true));
    expect(await rows('SELECT * FROM S;')).toEqual([]);
    await vi.waitFor(() => (server.unstall(), expect(answered).toBe(true)), 10_000);
    await insert;
    expect(await rows('SELECT * FROM S;')).toEqual(['["é"]']);
  });

  test('failNext() answers so many requests, in the order planned', async () => {
    const { server, get } = await setUp();
    server.failNext(503, { times: 2 });
    server.failNext(502, { body: '<h1>Bad Gateway</h1>' });
    expect(await (await get('/info')).json()).toMatchObject({ error_code: 50300 });
    expect((await get('/info')).status).toBe(503);
    expect(await (await get('/info')).text()).toBe('<h1>Bad Gateway</h1>');
    expect((await get('/info')).status).toBe(200);
  });

  test('failQueries() sends an error after status 200', async () => {
    const { server, push } = await setUp();
    const body = await push(PUSH);
    server.failQueries({ message: 'Boom' });
    expect(await body.rest()).toMatch(
      /\n\{"errorMessage":\{"@type":"generic_error","error_code":50000,"message":"Boom"\}\},\n\]$/,
    );
  });

  test('a stopped server completes push queries, is unreachable, and keeps its data', async () => {
    const { server, run, rows, push, get } = await setUp();
    await run(INSERT);
    const body = await push(PUSH);
    server.stop();
    expect(await body.rest()).toMatch(/\n\{"finalMessage":"Query Completed"\}\]$/);
    await expect(get('/info')).rejects.toThrow();
    await server.restart();
    expect(await rows('SELECT * FROM S;')).toEqual(['["é"]']);
  });

  test('close() breaks what is open, for good', async () => {
    const { server, push, get } = await setUp();
    const body = await push(PUSH);
    await server.close();
    await expect(body.rest()).rejects.toThrow();
    server.start();
    await expect(get('/info')).rejects.toThrow();
  });

  test.runIf(transport === 'HTTP/1.1')('/inserts-stream is refused', async () => {
    const { post, rows } = await setUp();
    const response = await post('/inserts-stream', '{"target":"S"}\n{"V":"a"}\n');
    expect([response.status, (await response.json()).error_code]).toEqual([400, 40004]);
    expect(await rows('SELECT * FROM S;')).toEqual([]);
  });

  test.skipIf(transport === 'HTTP/1.1')('acks flow while rows are being sent, until a bad row', async () => {
    const { post, rows } = await setUp();
    const { body, write } = upload();
    write('{"target":"S"}\n');
    const acks = reading(await post('/inserts-stream', body));
    write('{"V":"a"}\n{"V":');
    await acks.until('{"seq":0,"status":"ok"}\n');
    write('"b"}\n{"V":3}\n{"V":"d"}\n');
    expect((await acks.rest()).trim().split('\n').map(JSON.parse)).toMatchObject([
      { seq: 0, status: 'ok' },
      { seq: 2, status: 'error' },
    ]);
    expect(await rows('SELECT * FROM S;')).toEqual(['["a"]', '["b"]', '["d"]']);
  });
});

test('a pull query that a shutdown interrupts is cut, not completed', async () => {
  const { server, run, post } = await start();
  await run(create('STREAM S (V STRING)') + INSERT);
  const response = await post('/query-stream', { sql: 'SELECT * FROM S;' });
  server.stop();
  await expect(response.text()).rejects.toThrow(TypeError);
});

test('an abort rejects with its reason, and cancels the upload', async () => {
  const { post } = await start();
  const [controller, cancel, reason] = [new AbortController(), vi.fn(), new Error('Enough')];
  const response = post('/inserts-stream', new ReadableStream({ cancel }), { signal: controller.signal });
  controller.abort(reason);
  await expect(response).rejects.toBe(reason);
  await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
});

test('an endless upload is held back while nobody reads its acks', async () => {
  const { run, post, rows } = await start({ retainRecords: 10 });
  await run(create('STREAM S (V INT)'));
  let sent = 0;
  const body = new ReadableStream({
    start: (controller) => controller.enqueue(Buffer.from('{"target":"S"}\n')),
    pull: (controller) => controller.enqueue(Buffer.from(`{"V":${sent++}}\n`.repeat(2000))),
  });
  const response = await post('/inserts-stream', body);
  // Unchecked, the server would take one chunk on each turn.
  for (let turn = 0; turn < 100; turn++) await new Promise((resolve) => setTimeout(resolve));
  expect(sent).toBeLessThan(30);
  expect(await rows('SELECT * FROM S LIMIT 1;')).toHaveLength(1);
  await reading(response).until('"seq":70000,');
});

test('nonsensical settings are refused', async () => {
  const { server } = await start();
  await expect(start({ retainRecords: 0 })).rejects.toThrow('retainRecords must be a whole number');
  expect(() => server.cut({ afterBytes: -1 })).toThrow('afterBytes');
  expect(() => server.failNext(42)).toThrow('status');
  expect(() => server.tombstone('nope', {})).toThrow('There is no table `nope`');
});

test('a bearer token can be required', async () => {
  const { get } = await start({ auth: { token: 'abc' } });
  const status = async (authorization) => (await get('/info', { headers: { authorization } })).status;
  expect([await status('Bearer abc'), await status('Bearer abd')]).toEqual([200, 401]);
});
