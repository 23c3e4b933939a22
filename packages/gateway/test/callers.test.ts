// Who the gateway takes a caller to be, and for how long.
import { createGateway } from 'ksqlkit/gateway';
import { describe, expect, test } from 'vitest';
import { connect, PUSH, recorded, setUp, TRANSPORTS, until } from './support.ts';

const SHOW = { ksql: 'SHOW STREAMS;' };

class User {
  name = 'Ann';
  get id() {
    return 7;
  }
}

test.each([
  [true, 200],
  [{}, 200],
  [{ id: 'a', email: 'a@example.com', exp: 1, expires: 'never', error: null }, 200, 'a'],
  [{ id: 0 }, 200, '0'],
  [new User(), 200, '7'],
  [{ id: { toString: () => '6f1c' } }, 200, '6f1c'],
  [{ parameters: {}, role: 'viewer' }, 200],
  [{ id: 'a', expiresAt: null }, 200, 'a'],
  [{ id: 'a', expiresAt: '2999-01-01' }, 200, 'a'],
  [{ error: 'expired' }, 401],
  [{ id: 'request-1', error: 'expired' }, 401],
  [{ ok: false }, 401],
  [{ id: undefined }, 401],
  [{ id: null }, 401],
  [{ id: '' }, 401],
  [{ params: { account: 'a' } }, 401],
  [new (class Denied {})(), 401],
  [new Error('expired'), 401],
  [[], 401],
  [{ id: 'a', expiresAt: new Date(0) }, 401],
  // Epoch seconds, and epoch milliseconds.
  [{ id: 'a', expiresAt: 4e9 }, 200, 'a'],
  [{ id: 'a', expiresAt: 1.6e9 }, 401],
  [{ id: 'a', expiresAt: 4e12 }, 200, 'a'],
  [{ id: 'a', expiresAt: 1.6e12 }, 401],
  // Users with no id.
  [{ sub: 'ann', iat: 1, email_verified: false }, 200],
  [{ name: 'Ann', isAdmin: false }, 200],
  [{ user: { id: 7 } }, 200],
  [{ userId: 7 }, 200],
  [{ roles: ['viewer'] }, 200],
  [{ ok: true }, 200],
  // Denials with no id, and objects that could be either.
  [{ user: null }, 401],
  [{ roles: [] }, 401],
  [{ sub: 'ann', active: false }, 401],
  [{ user: 'ann', allowed: undefined }, 401],
  [{ user: 'ann', canRead: false }, 401],
  [{ email: 'a@example.com', reason: 'banned' }, 401],
  [{ id: undefined, name: 'guest' }, 401],
  [{ name: 'TokenExpiredError', message: 'jwt expired' }, 401],
  [{ status: 401 }, 401],
  [{ plan: 'free' }, 401],
  [{ sub: 'ann', params: { account: 'a' } }, 500],
  [{ id: 'a', expiresAt: new Date(NaN) }, 500],
  [{ id: { name: 'a' } }, 500],
  ...['params', 'parameter', 'Parameters', 'paramaters'].map((typo) => [{ id: 'a', [typo]: {} }, 500]),
])('authorize giving %o is a %i', async (admission, status, caller = undefined) => {
  const entries = [];
  const log = (entry) => entries.push(entry);
  const { post, sent } = recorded({ allow: { read: true }, authorize: () => admission, log });
  expect((await post('/ksql', SHOW)).status).toBe(status);
  expect([sent.length, entries[0].caller]).toEqual([Number(status === 200), caller]);
});

test.each([
  [{ authorize: null }, /authorize must be a function/],
  [{ authorize: false }, /authorize must be a function/],
  [{ authorize: 'secret' }, /authorize must be a function/],
  [{ allow: { read: null } }, /true or false/],
  [{ log: 'json' }, /log must be a function/],
  [{ trustProxy: true }, /number of proxies/],
  [{ queries: [] }, /queries must be an object/],
  [{ upstream: [] }, /upstream must be/],
])('the options %j are refused', (options, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', ...options })).toThrow(message);
});

test('the log says how to admit an object that is not known to be a caller', async () => {
  const entries = [];
  await recorded({ authorize: () => ({ plan: 'free' }), log: (entry) => entries.push(entry) }).post(
    '/ksql',
    SHOW,
  );
  expect(entries[0].reason).toMatch(/give that an id/);
});

test('an authorize that never answers is a 504', async () => {
  const { post } = recorded({ authorize: () => new Promise(() => undefined), timeoutMs: 20 });
  expect(await post('/ksql', SHOW)).toEqual({ status: 504, message: expect.stringContaining('authorize') });
});

describe("a page that only '*' admits", () => {
  const origins = ['https://app.example.com', '*'];
  const JSON_TYPE = { 'content-type': 'application/json' };

  test.each([
    ['https://app.example.com', { cookie: 'a', authorization: 'Basic a' }, ['a', 'Basic a']],
    ['https://other.example', { cookie: 'a', authorization: 'Basic a' }, [null, null]],
    [
      'null',
      { cookie: 'a', 'content-type': 'text/plain; application/json', authorization: 'Basic a' },
      [null, null],
    ],
    ['https://other.example', { cookie: 'a', authorization: 'Basic a', ...JSON_TYPE }, [null, 'Basic a']],
    ['https://other.example', { authorization: 'Bearer a' }, [null, 'Bearer a']],
  ])('has only the credentials that it set itself: %s with %j', async (origin, given, expected) => {
    let seen;
    const authorize = ({ headers }) =>
      Boolean((seen = [headers.get('cookie'), headers.get('authorization')]));
    await recorded({ origins, authorize }).post('/ksql', SHOW, { origin, ...given });
    expect(seen).toEqual(expected);

    const passing = recorded({ origins });
    await passing.post('/ksql', SHOW, { origin, ...given });
    expect(passing.sent[0].headers.authorization ?? null).toBe(expected[1]);
  });
});

test('an origins function that throws admits no one', async () => {
  const { gateway, send } = recorded({ origins: (origin) => new URL(origin).hostname === 'localhost' });
  const headers = { origin: 'null' };
  expect((await send('/info', { headers })).status).toBe(403);
  expect(gateway.websocket(new Request('http://localhost/tunnel/1', { headers })).status).toBe(403);
});

test.each([
  [{}, 'POST', '/ksql/query-stream'],
  [{}, 'POST', '/db/ksql'],
  [{}, 'GET', '/db/info'],
  [{}, 'GET', '/favicon.ico'],
  [{ basePath: '/db' }, 'POST', '/query-stream'],
  [{ basePath: '/db' }, 'POST', '/db/db/ksql'],
])('with %j, %s %s is told of basePath, and not to allow everything', async (options, method, path) => {
  const { message } = await (await recorded(options).send(path, { method })).json();
  expect(message).toMatch(/basePath/);
  expect(message).not.toMatch(/allow-all/);
});

test.each([
  [0, '1.1.1.1', '10.0.0.1'],
  [1, '6.6.6.6, 1.1.1.1', '1.1.1.1'],
  [2, '6.6.6.6,1.1.1.1 , 10.0.0.2', '1.1.1.1'],
  [2, '1.1.1.1', '1.1.1.1'],
  [1, '1.1.1.1:5000', '1.1.1.1'],
  [1, '[2001:db8::1]:5000', '2001:db8::1'],
  [1, '2001:db8::1', '2001:db8::1'],
  [1, '1.1.1.1, unknown', '10.0.0.1'],
  [1, '', '10.0.0.1'],
])('with trustProxy %i, X-Forwarded-For %j is the caller %s', async (trustProxy, forwarded, address) => {
  const entries = [];
  const { gateway, post } = recorded({ trustProxy, log: (entry) => entries.push(entry.address) });
  const [headers, peer] = [{ 'x-forwarded-for': forwarded }, { address: '10.0.0.1' }];
  await post('/ksql', SHOW, headers, peer);
  gateway.websocket(new Request('http://localhost/other', { headers }), peer);
  expect(entries).toEqual([address, address]);
});

test.each([{ params: Promise.resolve({}) }, { address: { port: 1 } }, null])(
  "a framework's context %j in the place of the peer gives no address",
  async (context) => {
    const entries = [];
    const { post } = recorded({ log: (entry) => entries.push(entry) });
    await post('/ksql', SHOW, {}, context);
    expect(entries).toMatchObject([{ status: 200, address: undefined }]);
  },
);

describe.each(TRANSPORTS)('over %s, at expiresAt', (transport) => {
  /** A token runs from when the gateway first sees it. */
  async function withShortTokens() {
    const expiries = new Map();
    const authorize = ({ headers }) => {
      const token = headers.get('authorization');
      if (!expiries.has(token)) expiries.set(token, new Date(Date.now() + 700));
      return { id: 'a', expiresAt: expiries.get(token) };
    };
    const entries = [];
    const made = await setUp({ authorize, allow: { insert: ['S'] }, log: (entry) => entries.push(entry) });
    let number = 0;
    const auth = ({ rejected }) => ({ token: `t${(number += Number(Boolean(rejected)))}` });
    return { ...made, expiries, entries, ksql: connect({ url: made.url, transport, auth }) };
  }

  test('a query ends, and one that reconnects goes on with a new token', async () => {
    const { ksql, admin, memory, expiries, entries } = await withShortTokens();
    const plain = await ksql.streamQuery(PUSH);
    await expect(plain.poll()).rejects.toMatchObject({ code: 'connection_lost' });
    await until(() => expect(memory.openQueries()).toEqual([]));
    expect(entries.at(-1).reason).toMatch(/expired/);

    const live = await ksql.streamQuery(PUSH, { reconnect: true });
    const tokens = expiries.size;
    const row = live.poll();
    await until(() => expect(expiries.size).toBeGreaterThan(tokens));
    const writing = setInterval(() => admin.insertInto('S', { n: 2 }).catch(() => undefined), 50);
    await expect(row.finally(() => clearInterval(writing))).resolves.toMatchObject({ N: 2 });
  });

  test('an insert ends, and no row is written twice', async () => {
    const { ksql, admin } = await withShortTokens();
    const rows = new ReadableStream({ start: (controller) => controller.enqueue({ n: 2 }) });
    const inserts = await ksql.streamInserts('S', rows);
    await expect(inserts.done()).rejects.toThrow(/credentials have expired/);
    expect((await admin.executeQuery('SELECT n FROM s')).rows).toEqual([{ N: 1 }, { N: 2 }]);
  });
});
