// What callers can make the gateway, or ksqlDB behind it, hold on to.
import { decodeFrame, REQUEST, RESPONSE } from '../../core/src/transport/tunnel/frames.ts';
import { encode } from '@msgpack/msgpack';
import { once } from 'node:events';
import http2 from 'node:http2';
import net from 'node:net';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { bytes, connect, inMemory, PUSH, recorded, served, setUp, TRANSPORTS, until } from './support.ts';

const QUERY = { method: 'POST', body: JSON.stringify({ sql: PUSH }) };
const TOKEN = { authorization: 'Bearer a' };
const byToken = ({ headers }) => headers.has('authorization') && { id: headers.get('authorization') };

afterEach(() => vi.useRealTimers());

/** An upstream that begins each response only when told to. */
function slow(options) {
  const starting = [];
  const made = recorded(options, (_, { signal }) => {
    return new Promise((answer) =>
      starting.push({ signal, begin: () => answer(new Response(new ReadableStream())) }),
    );
  });
  onTestFinished(() => starting.forEach(({ begin }) => begin()));
  return { ...made, starting };
}

describe.each([
  ['a query', '/query-stream', { sql: PUSH }, 'queries'],
  ['a query on the older route', '/query', { ksql: PUSH }, 'queriesPerCaller'],
  ['an insert', '/inserts-stream', { target: 'S' }, 'requests'],
])('%s that ksqlDB is still starting', (_, path, json, limit) => {
  const init = { method: 'POST', body: `${JSON.stringify(json)}\n` };
  const peer = { address: 'a' };

  test('counts after its caller has left, until it can be aborted', async () => {
    const { send, starting, gateway } = slow({ allow: 'all', limits: { [limit]: 1 } });
    const leave = new AbortController();
    const first = send(path, { ...init, signal: leave.signal }, peer);
    await until(() => expect(starting).toHaveLength(1));
    leave.abort();
    await first;
    const refused = await send(path, init, peer);
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '1']);
    expect(starting[0].signal.aborted).toBe(false);
    starting[0].begin();
    await until(() => expect(gateway.stats()).toMatchObject({ requests: 0, queries: 0, bodyBytes: 0 }));
    expect(starting[0].signal.aborted).toBe(true);
  });

  test('is waited for by a shutdown', async () => {
    const { send, starting, gateway } = slow({ allow: 'all' });
    void send(path, init);
    await until(() => expect(starting).toHaveLength(1));
    vi.useFakeTimers();
    const closed = vi.fn();
    void gateway.close().then(closed);
    await vi.advanceTimersByTimeAsync(9000);
    expect([closed.mock.calls.length, starting[0].signal.aborted]).toEqual([0, false]);
    starting[0].begin();
    await vi.advanceTimersByTimeAsync(0);
    expect([closed.mock.calls.length, starting[0].signal.aborted]).toEqual([1, true]);
  });
});

test('a query that was still being admitted at a shutdown never starts', async () => {
  let admit;
  const { send, sent, gateway } = recorded({ authorize: () => new Promise((resolve) => (admit = resolve)) });
  const answer = send('/query-stream', QUERY);
  void gateway.close();
  admit(true);
  expect([(await (await answer).json()).error_code, sent]).toEqual([50303, []]);
});

describe('a stalled upstream', () => {
  const statusAfter = async (ms, path, body) => {
    const { send } = slow({ allow: 'all' });
    vi.useFakeTimers();
    const leave = new AbortController();
    let status;
    const init = {
      method: body ? 'POST' : 'GET',
      body: body && `${JSON.stringify(body)}\n`,
      signal: leave.signal,
    };
    void send(path, init).then((response) => (status = response.status));
    await vi.advanceTimersByTimeAsync(ms);
    const then = status;
    leave.abort();
    return then;
  };

  test.each([
    ['/query-stream', { sql: PUSH }],
    ['/inserts-stream', { target: 'S' }],
    ['/ksql', { ksql: 'SHOW STREAMS;' }],
    ['/close-query', { queryId: 'q' }],
    ['/info', undefined],
  ])('is a 504 on %s, before a client would give up', async (path, body) => {
    expect(await statusAfter(29_000, path, body)).toBe(504);
  });

  test.each([
    ['/query', { ksql: 'PRINT t;' }],
    ['/query-stream', { sql: 'PRINT t;' }],
    ['/ksql', { ksql: 'ASSERT TOPIC t TIMEOUT 5 MINUTES;' }],
    ['/ksql', { ksql: 'DROP STREAM s;'.repeat(60) }],
  ])('is not what a silence means on %s with %j', async (path, body) => {
    expect(await statusAfter(60_000, path, body)).toBeUndefined();
  });

  describe.each([
    ['/query-stream', { sql: 'SELECT * FROM s;' }],
    ['/inserts-stream', { target: 'S' }],
    ['/ksql', { ksql: 'DROP STREAM s;' }],
  ])('that still answers /info, on %s', (path, body) => {
    /** ksqlDB takes 100 s over the request, and answers /info until `frozenAt`. */
    async function outcome(options, frozenAt = Infinity) {
      vi.useFakeTimers();
      const start = Date.now();
      const answer = (url) =>
        new Promise((resolve) => {
          if (!url.endsWith('/info')) setTimeout(() => resolve(Response.json([])), 100_000);
          else if (Date.now() - start < frozenAt) resolve(Response.json({}));
        });
      const { send } = recorded({ allow: 'all', ...options }, answer);
      const init = { method: 'POST', body: `${JSON.stringify(body)}\n` };
      const result = send(path, init).then(({ status }) => [status, Math.round((Date.now() - start) / 1000)]);
      await vi.advanceTimersByTimeAsync(120_000);
      return result;
    }

    test('is waited for', async () => expect(await outcome({})).toEqual([200, 100]));
    test('is a 504 once it stops', async () => expect((await outcome({}, 40_000))[0]).toBe(504));
    test('is a 504 at a timeoutMs that was set', async () =>
      expect((await outcome({ timeoutMs: 25_000 }))[0]).toBe(504));
  });

  describe.each([
    ['before its status', () => new Promise(() => undefined)],
    ['after its status', () => new Response(new ReadableStream())],
  ])('%s', (_, stall) => {
    const own = { parameters: { t: 'STRING' }, match: { T: 't' } };
    const queries = {
      live: { sql: PUSH, ...own },
      once: { sql: 'SELECT * FROM s', ...own },
      cached: { sql: 'SELECT * FROM s', cacheMs: 1000 },
    };

    test.each([
      { sql: PUSH, share: {} },
      { name: 'live', parameters: { t: 'a' }, share: {} },
      { name: 'live', parameters: { t: 'a' } },
      { name: 'once', parameters: { t: 'a' } },
      { name: 'cached' },
    ])('is a 504 for the shared or filtered query %j', async (body) => {
      const { memory } = await inMemory();
      const answer = (url, init) =>
        url.endsWith('/ksql')
          ? memory.fetch(url, init)
          : url.endsWith('/info')
            ? new Promise(() => undefined)
            : stall();
      const { send } = recorded({ queries, allow: { read: true } }, answer);
      vi.useFakeTimers();
      let status;
      const init = {
        method: 'POST',
        body: JSON.stringify(body),
        headers: { accept: 'application/vnd.ksql.v1+json' },
      };
      void send('/query-stream', init).then((response) => (status = response.status));
      await vi.advanceTimersByTimeAsync(29_000);
      const then = status;
      await vi.advanceTimersByTimeAsync(11_000);
      expect(then).toBe(504);
    });
  });

  test('ends a query whose header never follows its status, with the reason', async () => {
    const { send } = recorded({ timeoutMs: 50 }, () => new Response(new ReadableStream()));
    expect(await (await send('/query-stream', QUERY)).json()).toMatchObject({ error_code: 50400 });
  });

  test('cuts off a reply that it leaves unfinished', async () => {
    const body = new ReadableStream({ start: (controller) => controller.enqueue(bytes('[')) });
    const { send } = recorded({ timeoutMs: 50 }, () => new Response(body));
    await expect((await send('/info')).text()).rejects.toThrow(/cut off/);
  });
});

test('what sharing keeps of a query counts as its body does', async () => {
  const queries = { q: { sql: 'SELECT ${t} FROM s', parameters: { t: 'STRING' }, cacheMs: 1000 } };
  const { send, gateway, starting } = slow({ queries });
  void send('/query-stream', {
    method: 'POST',
    body: JSON.stringify({ name: 'q', parameters: { t: 'x'.repeat(100_000) } }),
  });
  await until(() => expect(starting).toHaveLength(1));
  expect(gateway.stats().bodyBytes).toBeGreaterThan(800_000);
});

test('large headers count as a body does', async () => {
  const { send, gateway } = recorded({}, () => new Response(new ReadableStream()));
  await send('/info', { headers: { padding: 'x'.repeat(60_000) } });
  expect(gateway.stats().bodyBytes).toBeGreaterThan(50_000);
});

test("ksqlDB's own 429 gets a Retry-After", async () => {
  const { send } = recorded({}, () => Response.json({}, { status: 429 }));
  expect((await send('/info')).headers.get('retry-after')).toBe('1');
});

describe('pipelined requests', () => {
  const raw = (line, body = '') =>
    `${line} HTTP/1.1\r\nhost: localhost\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
  function socketTo(url) {
    const socket = net.connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
    onTestFinished(() => socket.destroy());
    socket.received = '';
    return socket.on('data', (chunk) => (socket.received += chunk));
  }

  test('are answered in turn, and end with their connection', async () => {
    const { url, memory, gateway } = await setUp();
    const socket = socketTo(url);
    socket.write(raw('GET /health').repeat(3) + raw('POST /query-stream', QUERY.body).repeat(3));
    await until(() => expect(socket.received).toContain('queryId'));
    expect([socket.received.match(/"ok"/g).length, memory.openQueries().length]).toEqual([3, 1]);
    socket.destroy();
    await until(() => expect([memory.openQueries(), gateway.stats().requests]).toEqual([[], 0]));
  });

  test('do not pile up behind a query that never ends', async () => {
    const socket = socketTo((await setUp()).url);
    socket.write(raw('POST /query-stream', QUERY.body) + raw('GET /health').repeat(100));
    await new Promise((resolve) => socket.on('close', resolve));
    expect(socket.received).not.toContain('"ok"');
  });
});

describe('callers with no token', () => {
  /** A tunnel on a stand-in socket. */
  function socketOn(gateway, address) {
    const tunnel = gateway.websocket(new Request('http://localhost/tunnel/1'), { address });
    let id = 0;
    const socket = {
      tunnel,
      statuses: [],
      send: (data) => decodeFrame(data)[0] === RESPONSE && socket.statuses.push(decodeFrame(data)[2]),
      close: (code) => (socket.closed = code),
      ask: (headers = {}) => tunnel.message(encode([REQUEST, ++id, 'GET', '/info', headers])),
    };
    tunnel.open(socket);
    return socket;
  }

  test.each(TRANSPORTS)('do not lock out a caller with a token over %s', async (transport) => {
    const limits = { requests: 3, requestsPerCaller: 3, viewers: 3 };
    const authorize = (request) => byToken(request) || new Promise(() => undefined);
    const { url, gateway } = await setUp({ authorize, limits });
    const leave = new AbortController();
    for (let n = 0; n < 10; n++) {
      socketOn(gateway, '127.0.0.1');
      void gateway.fetch(new Request(`${url}/info`, { signal: leave.signal }), { address: '127.0.0.1' });
    }
    await connect({ url, transport, auth: { token: 'a' } }).describeSource('S');
    leave.abort();
  });

  test('put each other out when there are too many, and not those from elsewhere', async () => {
    const { gateway } = recorded({ authorize: byToken });
    const early = socketOn(gateway, 'elsewhere');
    const crowd = Array.from({ length: 2100 }, () => socketOn(gateway, 'crowd'));
    const late = socketOn(gateway, 'crowd');
    expect([gateway.stats().sockets, crowd[0].closed]).toEqual([2000, 1013]);
    for (const socket of [early, late]) socket.ask(TOKEN);
    await until(() => expect([early.statuses, late.statuses]).toEqual([[200], [200]]));
  });

  test('are put out sooner if their headers are large', async () => {
    const { gateway } = recorded({ authorize: () => new Promise(() => undefined) });
    const socket = socketOn(gateway);
    for (let n = 0; n < 200; n++) socket.ask({ padding: 'x'.repeat(60_000) });
    await until(() => expect(socket.statuses.length).toBeGreaterThan(60));
    expect(new Set(socket.statuses)).toEqual(new Set([429]));
    socket.tunnel.close();
  });

  test('lose a socket on which nothing is admitted, in time or after many tries', async () => {
    vi.useFakeTimers();
    const { gateway } = recorded({ authorize: byToken });
    const [idle, insistent, admitted] = [socketOn(gateway), socketOn(gateway), socketOn(gateway)];
    admitted.ask(TOKEN);
    for (let n = 0; n < 1000; n++) insistent.ask();
    expect([idle.closed, insistent.closed]).toEqual([undefined, 1013]);
    await vi.advanceTimersByTimeAsync(10_000);
    expect([idle.closed, admitted.closed]).toEqual([1013, undefined]);
  });

  test('while one with a token has a limited number of sockets', async () => {
    const { gateway } = recorded({ authorize: byToken, limits: { requestsPerCaller: 2, viewers: 3 } });
    const closed = [];
    for (const authorization of ['a', 'a', 'a', 'b', 'c']) {
      const socket = socketOn(gateway, 'proxy');
      socket.ask({ authorization });
      await until(() =>
        expect([socket.closed ?? socket.statuses[0], gateway.stats().requests]).toEqual([
          expect.any(Number),
          0,
        ]),
      );
      closed.push(socket.closed);
    }
    expect(closed).toEqual([undefined, undefined, 1013, undefined, 1013]);
  });

  /** A gateway that notes in which turns of the event loop it is asked to admit someone. */
  async function countingTurns() {
    let turn = 0;
    let ticker;
    const tick = () => (turn++, (ticker = setImmediate(tick)));
    const turns = new Set();
    const { url } = await served({ authorize: () => !turns.add(turn) });
    tick();
    onTestFinished(() => clearImmediate(ticker));
    return { url, turns };
  }

  test('get one frame of a burst handled in each turn of the event loop', async () => {
    const { url, turns } = await countingTurns();
    const socket = new WebSocket(`${url.replace('http', 'ws')}/tunnel/1`);
    await once(socket, 'open');
    for (let id = 1; id <= 1000; id++) socket.send(encode([REQUEST, id, 'GET', '/info', {}]));
    expect((await once(socket, 'close'))[0]).toBe(1013);
    expect(turns.size).toBeGreaterThan(200);
  });

  test('or one request of a burst on HTTP/2', async () => {
    const { url, turns } = await countingTurns();
    const session = http2.connect(url);
    onTestFinished(() => session.destroy());
    await Promise.all(
      Array.from({ length: 80 }, () => once(session.request({ ':path': '/info' }), 'response')),
    );
    expect(turns.size).toBeGreaterThan(70);
  });
});

test('large bodies are checked one at a time, and a small one goes ahead of them', async () => {
  const { post, sent } = recorded();
  const large = { sql: `SELECT '${'x'.repeat(100_000)}';` };
  const growing = { sql: `SELECT '${'${v}'.repeat(100)}';`, sessionVariables: { v: 'x'.repeat(1000) } };
  await Promise.all([large, growing, large, { sql: PUSH }].map((body) => post('/query-stream', body)));
  expect(sent.map(({ body }) => body.sql === PUSH)).toEqual([true, false, false, false]);
});
