import { createClient, UsageError } from 'ksqlkit';
import { expect, test, vi } from 'vitest';
import { recording, replay, responseOf } from '../../../test/support/recordings.ts';

const pull = recording('queries', 'v1: pull by key');
const unavailable = recording('queries', 'pull straight after create');
const created = recording('queries', 'create stream');
const status = (code, headers = {}, chunks = []) => ({ response: { status: code, headers, chunks } });
const quick = { initialDelayMs: 1 };
const client = (fetch, options) => createClient({ url: 'http://ksql', fetch, retry: quick, ...options });

test('sends the path prefix, credentials, headers, properties and variables', async () => {
  const fetch = replay(pull, pull);
  const options = {
    url: 'https://host/a/b/',
    headers: { 'x-team': 't' },
    properties: { a: 1, b: 1 },
    variables: { n: 5n },
  };
  await client(fetch, { ...options, auth: { username: 'é', password: 'p:w' } }).executeQuery('SELECT 1', {
    properties: { b: 2 },
  });
  await client(fetch, { auth: { token: 'abc' } }).executeQuery('SELECT 1');
  const [basic, bearer] = fetch.requests;
  expect(basic.url).toBe('https://host/a/b/query-stream');
  expect(basic.headers.get('authorization')).toBe(`Basic ${Buffer.from('é:p:w').toString('base64')}`);
  expect(basic.headers.get('x-team')).toBe('t');
  expect(JSON.parse(basic.body)).toEqual({
    sql: 'SELECT 1;',
    properties: { a: 1, b: 2 },
    sessionVariables: { n: '5' },
  });
  expect(bearer.headers.get('authorization')).toBe('Bearer abc');
});

test('retries a read after a 503, a 429 and a body cut short', async () => {
  const cut = status(200, {}, [pull.response.chunks.join('').slice(0, -1)]);
  const fetch = replay(unavailable, recording('guarded', 'v1: pull over the rate'), cut, pull);
  expect((await client(fetch).executeQuery('SELECT 1')).rows).toEqual([{ PAGE: 'a', TOTAL: 4 }]);
});

test.each([
  ['a write', (fetch) => client(fetch).executeStatement('DROP STREAM s'), 1],
  ['a read with retry: false', (fetch) => client(fetch, { retry: false }).executeQuery('SELECT 1'), 1],
  ['a read', (fetch) => client(fetch).executeQuery('SELECT 1'), 4],
])('%s gives up on 503 with its error', async (_, call, attempts) => {
  const fetch = replay(...Array(9).fill(unavailable));
  await expect(call(fetch)).rejects.toMatchObject({
    code: 'unavailable',
    status: 503,
    errorCode: 50000,
    retriable: true,
  });
  expect(fetch.requests).toHaveLength(attempts);
});

test('waits as long as Retry-After asks, unless that is past the time-out', async () => {
  const start = performance.now();
  await client(replay(status(429, { 'retry-after': '1' }), pull)).executeQuery('SELECT 1');
  expect(performance.now() - start).toBeGreaterThan(990);
  const later = client(replay(status(429, { 'retry-after': '3600' }))).executeQuery('SELECT 1');
  await expect(later).rejects.toMatchObject({ code: 'rate_limited' });
});

test('a call that is retried still ends at its time-out', async () => {
  let calls = 0;
  const ksql = client(() => (calls++ ? new Promise(() => {}) : replay(unavailable)('', {})), {
    retry: { initialDelayMs: 400 },
  });
  vi.useFakeTimers();
  const failure = vi.fn();
  ksql.listStreams({ timeoutMs: 1000 }).catch(failure);
  await vi.advanceTimersByTimeAsync(1001).finally(vi.useRealTimers);
  expect([calls, failure.mock.lastCall?.[0].name]).toEqual([2, 'TimeoutError']);
});

test('a query that is starting as the client closes is hung up on only after its response', async () => {
  let answer, signal;
  const ksql = client((_, init) => new Promise((resolve) => ([answer, signal] = [resolve, init.signal])));
  const opening = ksql.streamQuery('SELECT * FROM s EMIT CHANGES').catch(({ code }) => code);
  await vi.waitUntil(() => answer);
  await ksql.close();
  expect([await opening, signal.aborted]).toEqual(['closed', false]);
  answer(new Response('['));
  await vi.waitUntil(() => signal.aborted);
});

test('a write waits for a node that is behind its own DDL, until the number is too old to trust', async () => {
  const behind = recording('admin', 'sequence number never reached');
  const fetch = replay(created, behind, behind, recording('admin', 'SHOW STREAMS;'), created);
  const ksql = client(fetch);
  await ksql.executeStatement('DROP STREAM s');
  await ksql.executeStatement('DROP STREAM s');
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 121_000);
  await ksql.executeStatement('DROP STREAM s').finally(() => later.mockRestore());
  const numbers = fetch.requests.map(({ body }) => JSON.parse(body).commandSequenceNumber);
  expect(numbers).toEqual([undefined, 46, 46, 46, undefined]);
});

test('a time-out or abort ends a call even when fetch ignores its signal', async () => {
  const ksql = client(() => new Promise(() => {}));
  await expect(ksql.executeQuery('SELECT 1', { timeoutMs: 10 })).rejects.toMatchObject({
    name: 'TimeoutError',
    code: 'timeout',
  });
  await expect(ksql.describeSource('s', { signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test('a query stream reads only as fast as its reader, and only once', async () => {
  let sent = 0;
  function* endless() {
    yield '[{"header":{"schema":"`N` INTEGER"}},\n';
    for (;;) yield `{"row":{"columns":[${sent++}]}},\n`;
  }
  const stream = await client(async () => responseOf(endless())).streamQuery('SELECT * FROM s EMIT CHANGES');
  const rows = stream[Symbol.asyncIterator]();
  expect((await Promise.all([rows.next(), rows.next(), rows.next()])).map(({ value }) => value.N)).toEqual([
    0, 1, 2,
  ]);
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(sent).toBe(3);
  expect(() => stream.batches()).toThrow(/read once/);
  await stream[Symbol.asyncDispose]();
  expect(await rows.next()).toMatchObject({ done: true });
});

test.each([
  [{}, /url must be/],
  [{ url: 'localhost:8088' }, /url must be/],
  [{ url: 'http://me:hunter2@host' }, /cannot hold credentials/],
  [{ url: 'http://h', values: { bigint: 'Number' } }, /values.bigint must be one of/],
  [{ url: 'http://h', timeoutMs: 0 }, /timeoutMs/],
  [{ url: 'http://h', headers: { 'x-key': 'hunter2\nx' } }, /"x-key" header/],
  [{ url: 'http://h', variables: { a: {} } }, /variable a/],
])('refuses the options %j', (options, message) => {
  expect(() => createClient(options)).toThrow(UsageError);
  expect(() => createClient(options)).toThrow(message);
  expect(() => createClient(options)).not.toThrow(/hunter2/);
});
