import { createClient, oauthClientCredentials } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { inspect } from 'node:util';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';

const CREATE = "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')";

function guarded(token, auth) {
  const server = createTestServer({ auth: { token } });
  onTestFinished(server.close);
  return createClient({ url: 'http://ksql', fetch: server.fetch, auth, retry: false });
}

describe('an auth function', () => {
  test('is asked again after a 401, for statements, inserts and queries, and no row is doubled', async () => {
    const ksql = guarded('new', async ({ rejected }) => ({
      token: rejected?.token === 'old' ? 'new' : 'old',
    }));
    await ksql.executeStatement(CREATE);
    for (const route of ['stream', 'batch', 'sql']) await ksql.insertInto('s', { n: 1 }, { route });
    expect((await ksql.executeQuery('SELECT * FROM s')).rows).toHaveLength(3);
  });

  test('is asked again only once', async () => {
    const auth = vi.fn(() => ({ token: 'wrong' }));
    await expect(guarded('right', auth).listStreams()).rejects.toMatchObject({ code: 'unauthorized' });
    expect(auth.mock.calls).toEqual([[{}], [{ rejected: { token: 'wrong' } }]]);
  });

  test.each([
    ['throws', () => Promise.reject(new Error('vault is sealed')), /vault is sealed/],
    ['gives nothing', () => undefined, /auth needs/],
    ['hangs', () => new Promise(() => {}), /waited for the auth function/],
  ])('fails the call when it %s', async (_, auth, message) => {
    await expect(guarded('t', auth).listStreams({ timeoutMs: 200 })).rejects.toThrow(message);
  });
});

describe('oauthClientCredentials', () => {
  afterEach(() => vi.useRealTimers());
  const base = { tokenUrl: 'https://idp/token', clientId: 'a:b', clientSecret: 'hunter2+é' };
  function provider(options) {
    const fetch = vi.fn(async () =>
      Response.json({ access_token: `t${fetch.mock.calls.length}`, expires_in: 100 }),
    );
    return { fetch, auth: oauthClientCredentials({ ...base, fetch, ...options }) };
  }

  test('asks as the standard says', async () => {
    const { fetch, auth } = provider({ scope: 'a b', parameters: { audience: 'ksql' } });
    await auth({});
    const [url, { body, headers, redirect }] = fetch.mock.calls[0];
    expect([url, body, redirect, atob(headers.authorization.slice(6))]).toEqual([
      'https://idp/token',
      'audience=ksql&grant_type=client_credentials&scope=a+b',
      'manual',
      'a%3Ab:hunter2%2B%C3%A9',
    ]);
  });

  test('keeps a token until it nears its expiry', async () => {
    vi.useFakeTimers();
    const { auth } = provider();
    const after = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000).then(() => auth({}));
    expect([await after(0), await after(79), await after(2)].map((it) => it.token)).toEqual([
      't1',
      't1',
      't2',
    ]);
  });

  test('calls that are rejected together, or late, share one refresh', async () => {
    const { fetch, auth } = provider();
    const ksql = guarded('t2', auth);
    await Promise.all(Array.from({ length: 20 }, () => ksql.listStreams()));
    expect(await auth({ rejected: { token: 't1' } })).toEqual({ token: 't2' });
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  test.each([
    [
      () => Response.json({ error: 'invalid_client', error_description: 'hunter2' }, { status: 401 }),
      /401 inv/,
    ],
    [() => new Response('hunter2', { status: 503 }), /503/],
    [() => new Response(null, { status: 307 }), /redirect/],
    [() => Response.json({ id_token: 'hunter2' }), /no access_token/],
    [() => Promise.reject(new Error('refused')), /gave no answer/],
    [() => new Promise(() => {}), /token endpoint .* did not answer/],
  ])('reports failure %# with no secret, and recovers', async (answer, message) => {
    vi.useFakeTimers();
    const { fetch, auth } = provider();
    fetch.mockImplementationOnce(answer);
    const failing = auth({}).catch((reason) => reason);
    await vi.advanceTimersByTimeAsync(10_000);
    const error = await failing;
    expect(error.message).toMatch(message);
    expect(inspect(error)).not.toMatch(/hunter2/);
    expect(await auth({})).toEqual({ token: 't2' });
  });

  test.each([{ tokenUrl: 'idp' }, { clientSecret: undefined }])('refuses %j', (options) => {
    expect(() => provider(options)).toThrow(Object.keys(options)[0]);
  });
});

test.each([
  ['CREATE SINK CONNECTOR c WITH (a = 1);', 1],
  ['SHOW STREAMS;', 2],
])('after a 401 whose text is lost, an insert followed by %s is sent %i times', async (second, times) => {
  let sent = 0;
  const fetch = async () => (sent++, new Response('', { status: 401 }));
  const ksql = createClient({ url: 'http://127.0.0.1:8088', fetch, auth: () => ({ token: 't' }) });
  await ksql.buildRequest('POST', '/ksql').payload('ksql', `INSERT INTO s VALUES (1); ${second}`).send();
  expect(sent).toBe(times);
});
