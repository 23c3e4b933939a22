import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { bytes, connect, PUSH, recorded, served, setUp, TRANSPORTS, until } from './support.ts';

const APP = 'https://app.example.com';
const SHOW = { ksql: 'SHOW STREAMS;' };

describe('origins', () => {
  test.each([
    [undefined, APP, null],
    [undefined, 'http://localhost', null],
    [[`${APP}/`], APP, APP],
    [[APP], `${APP}.example.net`, null],
    [[APP], 'http://app.example.com', null],
    [[APP], 'null', null],
    [['*'], APP, '*'],
    [(origin) => origin === APP, APP, APP],
    [async () => false, APP, null],
  ])('with %s, %s is answered with %s', async (origins, origin, allowed) => {
    const { send, gateway } = recorded({ origins });
    const { status, headers } = await send('/info', { headers: { origin } });
    expect([status, headers.get('access-control-allow-origin')]).toEqual([allowed ? 200 : 403, allowed]);
    expect(headers.has('access-control-allow-credentials')).toBe(allowed === origin);
    const tunnel = gateway.websocket(new Request('http://localhost/tunnel/1', { headers: { origin } }));
    expect(tunnel.status).toBe(allowed ? undefined : 403);
  });

  test('a preflight needs no credentials, and a refusal can be read by the page', async () => {
    const { send } = recorded({ origins: [APP], authorize: () => false });
    const asked = { origin: APP, 'access-control-request-headers': 'authorization' };
    const preflight = await send('/ksql', { method: 'OPTIONS', headers: asked });
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([
      204,
      'authorization',
    ]);
    const response = await send('/info', { headers: { origin: APP } });
    expect(await response.json()).toMatchObject({ '@type': 'generic_error', error_code: 40100 });
    expect(response.headers.get('access-control-allow-origin')).toBe(APP);
    expect(response.headers.get('access-control-expose-headers')).toMatch(
      /ksqlkit-heartbeat-ms, ksqlkit-query/,
    );
  });

  test.each([
    ['/tunnel/1', { origin: APP }],
    ['/tunnel/1', { headers: { host: 'other.example' } }],
    ['/tunnel/2', {}],
    ['/ws/query', {}],
  ])('a socket to %s with %j is not upgraded', async (path, options) => {
    const { url } = await served({ allow: 'all' });
    const [error] = await once(new WebSocket(url.replace('http', 'ws') + path, options), 'error');
    expect(error.message).toMatch(/403/);
  });
});

test.each([
  ['localhost:1', 200],
  ['[::1]:1', 200],
  ['KSQL.example.com', 200],
  ['app.example.com:8443', 200],
  ['other.example', 403],
  ['127.0.0.1.other.example', 403],
])('the host %s gets %i', async (host, status) => {
  const { send } = recorded({ hosts: ['ksql.example.com'], origins: [APP] });
  expect((await send('/info', { headers: { host } })).status).toBe(status);
});

test('health needs neither credentials nor the upstream', async () => {
  const { send, sent } = recorded({ authorize: () => false });
  expect(await (await send('/health')).json()).toEqual({ status: 'ok' });
  expect(sent).toEqual([]);
});

test.each([undefined, null, 'yes', 1, new Response()])(
  'authorize giving %s admits no one',
  async (admission) => {
    expect((await recorded({ authorize: () => admission }).post('/ksql', SHOW)).status).toBe(401);
  },
);

test('what authorize throws goes to the log, and not to the caller', async () => {
  const entries = [];
  const error = new Error('secret');
  const { post } = recorded({ authorize: () => Promise.reject(error), log: (entry) => entries.push(entry) });
  expect(await post('/ksql', SHOW)).toEqual({
    status: 500,
    message: 'The gateway failed. Its log says why.',
  });
  expect(entries).toMatchObject([{ status: 500, error }]);
});

describe.each(TRANSPORTS)('over %s', (transport) => {
  const auth = { username: 'user', password: 'secret' };

  test('a base path is kept, and each request is one entry in the log', async () => {
    const entries = [];
    const { url } = await setUp({ basePath: '/db', log: (entry) => entries.push(entry) });
    await connect({ url: `${url}/db`, transport }).executeQuery("SELECT * FROM s WHERE t = 'private'");
    const entry = { method: 'POST', path: '/db/query-stream', status: 200, transport, address: '127.0.0.1' };
    await until(() =>
      expect(entries.filter(({ status }) => status !== 101)).toEqual([
        { ...entry, durationMs: expect.any(Number) },
      ]),
    );
    await expect(connect({ url }).describeSource('s')).rejects.toMatchObject({ status: 404 });
  });

  test("the caller's credentials are passed on only by a gateway that has none", async () => {
    const { url, upstream } = await setUp({}, { auth });
    await connect({ url, transport, auth }).describeSource('S');
    await expect(connect({ url, transport }).describeSource('S')).rejects.toMatchObject({ status: 401 });
    const wrong = await served({ upstream, auth: { token: 'stale' } });
    await expect(connect({ url: wrong.url, transport, auth }).describeSource('S')).rejects.toMatchObject({
      status: 502,
      message: expect.stringContaining("gateway's credentials"),
    });
  });

  test('both ends renew credentials after a 401, and an insert loses no row to it', async () => {
    const { url, admin } = await setUp(
      {
        allow: 'all',
        auth: ({ rejected }) => (rejected ? auth : { token: 'stale' }),
        authorize: ({ headers }) => headers.get('authorization') === 'Bearer new',
      },
      { auth },
    );
    const ksql = connect({ url, transport, auth: ({ rejected }) => ({ token: rejected ? 'new' : 'old' }) });
    for (const route of [undefined, 'batch']) await ksql.insertInto('S', [{ n: 2 }, { n: 3 }], { route });
    expect((await admin.executeQuery('SELECT n FROM s')).rows.map((row) => row.N)).toEqual([1, 2, 3, 2, 3]);
  });

  test('open queries are limited for each caller and in total, until one closes', async () => {
    const { url } = await setUp({
      limits: { queries: 3, queriesPerCaller: 2 },
      authorize: ({ headers }) => ({ id: headers.get('authorization') }),
    });
    const [a, b] = ['a', 'b'].map((token) => connect({ url, transport, auth: { token } }));
    const [first] = [await a.streamQuery(PUSH), await a.streamQuery(PUSH)];
    await expect(a.streamQuery(PUSH)).rejects.toMatchObject({
      status: 429,
      message: expect.stringContaining('queriesPerCaller'),
    });
    await b.streamQuery(PUSH);
    await expect(b.streamQuery(PUSH)).rejects.toThrow(/limits\.queries\./);
    await a.describeSource('S');
    await first.close();
    await until(() => b.streamQuery(PUSH));
  });

  test('an oversized request or row is refused, and the next is served', async () => {
    const { url, admin } = await setUp({ allow: 'all', limits: { bodyBytes: 10_000 } });
    const ksql = connect({ url, transport });
    const t = 'x'.repeat(500_000);
    await expect(ksql.executeQuery(`SELECT '${t}' FROM s`)).rejects.toMatchObject({ status: 413 });
    await expect(ksql.insertInto('S', { t })).rejects.toThrow(/A row is over 10000 bytes/);
    await ksql.insertInto('S', Array(50).fill({ t: 'x'.repeat(9000) }));
    expect((await admin.executeQuery('SELECT n FROM s')).rows).toHaveLength(51);
  });
});

test('a body with no end is refused as soon as it is too large', async () => {
  let pulled = 0;
  const body = new ReadableStream({
    pull: (controller) => controller.enqueue(bytes('x'.repeat(1000), pulled++)),
  });
  const { send } = recorded({ limits: { bodyBytes: 10_000 } });
  expect((await send('/ksql', { method: 'POST', body, duplex: 'half' })).status).toBe(413);
  expect(pulled).toBeLessThan(15);
});

test('one caller cannot fill memory with unfinished bodies, or hold on to more requests than its share', async () => {
  const { send, post } = recorded({ limits: { requestsPerCaller: 12 } });
  const leave = new AbortController();
  const unfinished = (size) => {
    const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(size)) });
    return send('/ksql', { method: 'POST', body, duplex: 'half', signal: leave.signal }, { address: 'a' });
  };
  const errorFor = async (count, size) =>
    (await (await Promise.race(Array.from({ length: count }, () => unfinished(size)))).json()).message;
  expect(await errorFor(9, 2_000_000)).toMatch(/caller has too many large requests/);
  expect(await errorFor(5, 1)).toMatch(/requestsPerCaller/);
  expect((await post('/ksql', SHOW, {}, { address: 'b' })).status).toBe(200);
  leave.abort();
  expect((await post('/ksql', SHOW, {}, { address: 'a' })).status).toBe(200);
});
