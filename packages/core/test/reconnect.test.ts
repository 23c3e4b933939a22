import { getEventListeners } from 'node:events';
import { afterEach, expect, test, vi } from 'vitest';
import { QUICK, setUp, topic, until, watch } from './live-support.ts';

const PUSH = 'SELECT * FROM S EMIT CHANGES';
const path = '/query-stream';

afterEach(() => vi.unstubAllGlobals());

async function open(options = {}, clientOptions = {}, query = PUSH) {
  const context = await setUp(clientOptions);
  const states = [];
  const stream = await context.ksql.streamQuery(query, {
    reconnect: QUICK,
    onStateChange: (state, error) => states.push(error ? `${state}: ${error.code}` : state),
    ...options,
  });
  const reopened = (times = 1) =>
    until(() => expect(watched.seen.filter((item) => item === 'gap')).toHaveLength(times));
  const watched = watch(stream);
  return { ...context, ...watched, stream, states, reopened };
}

test.each([
  ['a cut', 'connection_lost', (server) => server.cut()],
  ['a restart', 'query_ended', (server) => server.restart({ downMs: 30 })],
  ['an error after the header', 'server_error', (server) => server.failQueries()],
])('reopens after %s, and marks the gap', async (_, code, fault) => {
  const { server, stream, write, seen, states, reopened } = await open();
  const first = stream.queryId;
  await write(1);
  await until(() => expect(seen).toEqual([1]));
  await fault(server);
  await reopened();
  await write(2);
  await until(() => expect(seen).toEqual([1, 'gap', 2]));
  expect(stream.queryId).not.toBe(first);
  expect(server.openQueries().map(({ id }) => id)).toEqual([stream.queryId]);
  await stream.close();
  expect(states).toEqual([`reconnecting: ${code}`, 'open', 'closed']);
});

test('notices a silent connection', async () => {
  const { server, states } = await open({ idleTimeoutMs: 50 });
  server.stall();
  await until(() => expect(states.slice(0, 2)).toEqual(['reconnecting: timeout', 'open']));
});

test('gives up on an attempt that is never answered', async () => {
  const { server, reopened } = await open({ timeoutMs: 1000 });
  server.stallNext({ path });
  server.cut();
  await reopened();
});

test('closes the old query before it opens another, with fresh credentials', async () => {
  const requests = [];
  let token = 0;
  const { server, stream, reopened } = await open({}, (server) => ({
    auth: () => ({ token: String(token++) }),
    fetch(url, init) {
      requests.push([
        new URL(url).pathname,
        init.headers.get('authorization'),
        JSON.parse(init.body).queryId,
      ]);
      return server.fetch(url, init);
    },
  }));
  const { queryId } = stream;
  server.cut();
  await reopened();
  expect(requests).toEqual([
    [path, 'Bearer 0', undefined],
    ['/close-query', 'Bearer 1', queryId],
    [path, 'Bearer 2', undefined],
  ]);
});

test('outlasts a credentials provider that fails', async () => {
  let calls = 0;
  const auth = () =>
    [2, 3].includes(++calls) ? Promise.reject(new TypeError('fetch failed')) : { token: 't' };
  const { server, reopened } = await open({}, { auth });
  server.cut();
  await reopened();
});

test.each([
  ['503', 503, undefined],
  ['500', 500, undefined],
  ["a proxy's 404", 404, 'no such backend'],
  ['a login page', 200, '<html>Accept the terms</html>'],
  ['a full server', 400, '{"error_code":40008,"message":"Maximum number of push queries exceeded"}'],
])('keeps trying through %s', async (_, status, body) => {
  const { server, reopened, stream } = await open();
  server.failNext(status, { path, body, times: 5 });
  server.cut();
  await reopened();
  expect(stream.source.connection.format).toBe('v1');
});

test.each([400, 401, 403])('throws when the server refuses the query with %i', async (status) => {
  const { server, ended, states } = await open();
  server.failNext(status, { path });
  server.cut();
  const error = await ended;
  expect(error).toMatchObject({ status });
  expect(states).toEqual(['reconnecting: connection_lost', `failed: ${error.code}`]);
});

test('throws when the query fails on the server time after time', async () => {
  const { server, ended, reopened } = await open({ reconnect: { initialDelayMs: 1, maxDelayMs: 60_000 } });
  for (let times = 0; times <= 3; times++) {
    await reopened(times);
    server.failQueries({ message: 'broken' });
  }
  expect(await ended).toMatchObject({ message: 'broken' });
});

test('throws the last error after maxRetries attempts', async () => {
  const { server, ended } = await open({ reconnect: { ...QUICK, maxRetries: 2 } });
  server.failNext(503, { path });
  server.failNext(502, { path });
  server.cut();
  expect(await ended).toMatchObject({ status: 502 });
});

test('throws when the columns have changed', async () => {
  const { server, admin, ended } = await open({}, {}, 'SELECT * FROM T EMIT CHANGES');
  await admin.executeStatement('DROP TABLE T');
  await admin.executeStatement(`CREATE TABLE T (K STRING PRIMARY KEY, N STRING) ${topic('T')}`);
  server.cut();
  expect(await ended).toMatchObject({ code: 'schema_changed', message: expect.stringContaining('N STRING') });
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('throws for a row that fails its schema', async () => {
  const schema = { '~standard': { validate: () => ({ issues: [{ message: 'no' }] }) } };
  const { write, ended, states } = await open({ schema });
  await write(1);
  expect(await ended).toMatchObject({ code: 'invalid_value' });
  expect(states).toEqual(['failed: invalid_value']);
});

test('counts a LIMIT across connections', async () => {
  const { server, write, seen, ended, reopened, stream } = await open({}, {}, `${PUSH} LIMIT 3`);
  await write(1, 2);
  await until(() => expect(seen).toHaveLength(2));
  server.cut();
  await reopened();
  await write(3, 4, 5);
  expect(await ended).toBeUndefined();
  expect([seen, stream.state]).toEqual([[1, 2, 'gap', 3], 'completed']);
});

test('never runs a pull query again', async () => {
  const { server, ksql, write } = await setUp();
  await write(...Array(50).keys());
  server.cutNext({ path, afterBytes: 400 });
  const { seen, ended } = watch(await ksql.streamQuery('SELECT * FROM S', { reconnect: QUICK }));
  expect(await ended).toMatchObject({ code: 'connection_lost' });
  expect(seen.length).toBeGreaterThan(0);
  expect(seen).toEqual([...seen.keys()]);
});

test('waits as long as Retry-After asks, but not once the device is back online', async () => {
  const events = new EventTarget();
  vi.stubGlobal('addEventListener', events.addEventListener.bind(events));
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const { server, reopened } = await open();
  server.failNext(429, { path, headers: { 'retry-after': '3600' } });
  server.cut();
  await until(() => expect(timers).toHaveBeenCalledWith(expect.anything(), 3_600_000));
  timers.mockRestore();
  events.dispatchEvent(new Event('online'));
  await reopened();
  expect(getEventListeners(events, 'online')).toEqual([]);
});

test('close() and an abort end the wait to reconnect', async () => {
  const reconnect = { initialDelayMs: 3_600_000, maxDelayMs: 3_600_000 };
  const controller = new AbortController();
  const closed = await open({ reconnect });
  const aborted = await open({ reconnect, signal: controller.signal });
  for (const { server, stream } of [closed, aborted]) {
    server.cut();
    await until(() => expect(stream.state).toBe('reconnecting'));
  }
  await closed.ksql.close();
  controller.abort('enough');
  expect([await closed.ended, await aborted.ended]).toEqual([undefined, 'enough']);
  expect([closed.stream.state, aborted.stream.state]).toEqual(['closed', 'failed']);
});

test('terminatePushQuery ends the stream for good, by its latest id', async () => {
  const { server, ksql, stream, ended, reopened } = await open();
  server.cut();
  await reopened();
  await ksql.terminatePushQuery(stream.queryId);
  expect([await ended, stream.state]).toEqual([undefined, 'closed']);
});

test('terminatePushQuery knows a stream by the id that it had before a reconnect', async () => {
  const { server, ksql, stream, reopened } = await open();
  const { queryId } = stream;
  server.cut();
  await reopened();
  await ksql.terminatePushQuery(queryId);
  expect(stream.state).toBe('closed');
  await until(() => expect(server.openQueries()).toEqual([]));
});
