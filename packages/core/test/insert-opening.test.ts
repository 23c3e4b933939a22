// How an insert begins: its look-ups, and what holds up or ends its first request.
import { TimeoutError } from 'ksqlkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { recording, responseOf } from '../../../test/support/recordings.ts';
import { setUp, until } from './live-support.ts';

/** A client whose requests pass through `hop`, which is told what kind each is. `seen` lists those kinds. */
async function through(hop = (_, send) => send(), options = {}) {
  const seen = [];
  const { ksql, admin } = await setUp((server) => ({
    ...options,
    fetch(url, init) {
      const whole = typeof init.body === 'string';
      const kind = url.endsWith('/ksql') ? /DESCRIBE|INSERT/.exec(init.body)[0] : whole ? 'batch' : 'stream';
      seen.push(kind);
      return hop(kind, () => server.fetch(url, init), init);
    },
  }));
  const stored = async () => (await admin.executeQuery('SELECT * FROM S')).rows.map(({ N }) => N);
  return { ksql, seen, stored };
}

const routeOf = async (ksql, N) => {
  const inserts = await ksql.streamInserts('S', [{ N }]);
  await inserts.done();
  return inserts.route;
};
const needsHttp2 = () => {
  const { chunks, status } = recording('inserts', 'over HTTP/1.1').response;
  return responseOf(chunks, { status });
};
const gate = () => {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
};
function aMinutePasses() {
  const later = Date.now() + 61_000;
  vi.useFakeTimers({ toFake: ['Date'], now: later, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

test('inserts that start together share one look-up of the schema, and one search for a route', async () => {
  const { ksql, seen, stored } = await through((kind, send) =>
    /stream|batch/.test(kind) ? needsHttp2() : send(),
  );
  await Promise.all(Array.from({ length: 20 }, (_, N) => ksql.insertInto('S', { N })));
  expect(seen.filter((kind) => kind !== 'INSERT')).toEqual(['DESCRIBE', 'stream', 'batch']);
  expect(await stored()).toHaveLength(20);
});

test('rows that are refused together share the second look at the schema', async () => {
  const { ksql, seen } = await through();
  const outcomes = await Promise.allSettled(
    Array.from({ length: 20 }, () => ksql.insertInto('S', { nope: 1 })),
  );
  expect(new Set(outcomes.map(({ reason }) => reason.code))).toEqual(new Set(['row_refused']));
  expect(seen).toEqual(['DESCRIBE', 'DESCRIBE']);
});

test.each(['DESCRIBE', 'stream'])(
  "each insert waits for a shared %s for its own timeoutMs, not the client's",
  async (slow) => {
    const answer = gate();
    const hop = async (kind, send) => (kind === slow || kind === 'batch' ? answer.then(send) : send());
    const { ksql, stored } = await through(hop, { timeoutMs: 100 });
    const hasty = ksql.insertInto('S', { N: 1 });
    const patient = ksql.insertInto('S', { N: 2 }, { timeoutMs: 60_000 });
    await expect(hasty).rejects.toThrow(TimeoutError);
    answer.open();
    await patient;
    expect(await stored()).toEqual([2]);
  },
);

test('a second look at the schema obeys timeoutMs too', async () => {
  const { ksql, seen } = await through((kind, send) =>
    kind === 'DESCRIBE' && seen.length > 1 ? gate() : send(),
  );
  await ksql.insertInto('S', { N: 1 });
  const inserts = await ksql.streamInserts('S', [{ nope: 1 }], { timeoutMs: 1000 });
  await expect(inserts.done()).rejects.toMatchObject({ cause: expect.any(TimeoutError), unconfirmed: [] });
});

test.each(['stream', 'batch'])(
  'an insert that is aborted while its %s request opens hangs up only once it is answered',
  async (route) => {
    const answer = gate();
    let signal;
    const { ksql } = await through((kind, send, init) => {
      if (kind !== route) return send();
      signal = init.signal;
      return answer.then(() => new Response(new ReadableStream()));
    });
    const caller = new AbortController();
    const insert = ksql.insertInto('S', { N: 1 }, { route, signal: caller.signal });
    await until(() => expect(signal).toBeDefined());
    caller.abort('enough');
    await expect(insert).rejects.toBe('enough');
    expect(signal.aborted).toBe(false);
    answer.open();
    await until(() => expect(signal.aborted).toBe(true));
  },
);

test('a slow server is not mistaken for a proxy that holds requests back', async () => {
  const answer = gate();
  const { ksql, seen } = await through((kind, send) => (kind === 'DESCRIBE' ? send() : answer.then(send)));
  const route = routeOf(ksql, 1);
  await until(() => expect(seen).toContain('batch'));
  answer.open();
  expect(await route).toBe('stream');
});

test('a proxy that begins to hold open requests back is noticed, and named if that route is forced', async () => {
  let holding = false;
  const { ksql, stored } = await through((kind, send, { body }) =>
    holding && kind === 'stream' ? new Response(body).text().then(() => new Response()) : send(),
  );
  expect(await routeOf(ksql, 1)).toBe('stream');
  holding = true;
  expect(await routeOf(ksql, 2)).toBe('batch');
  await expect(ksql.insertInto('S', { N: 3 }, { route: 'stream' })).rejects.toThrow(
    /proxy_request_buffering/,
  );
  expect(await stored()).toEqual([1, 2]);
});

test('a faster route is tried again after a minute, by an insert that is still running too', async () => {
  let http1 = true;
  const { ksql, stored } = await through((kind, send) =>
    http1 && /stream|batch/.test(kind) ? needsHttp2() : send(),
  );
  let source;
  const running = await ksql.streamInserts('S', new ReadableStream({ start: (it) => void (source = it) }));
  source.enqueue({ N: 1 });
  await until(() => expect(running.acknowledged).toBe(1));
  http1 = false;
  expect([running.route, await routeOf(ksql, 2)]).toEqual(['sql', 'sql']);

  aMinutePasses();
  expect(await routeOf(ksql, 3)).toBe('stream');
  source.enqueue({ N: 4 });
  source.close();
  await running.done();
  expect(running.route).toBe('stream');
  expect(await stored()).toEqual([1, 2, 3, 4]);
});

test.each(['batch', 'sql'])(
  "by %s, no request is over nginx's default limit unless one row is",
  async (route) => {
    const sizes = [];
    const { ksql, admin } = await setUp((server) => ({
      fetch: (url, init) => (sizes.push(new Blob([init.body]).size), server.fetch(url, init)),
    }));
    const rows = ['€'.repeat(250_000), 'x'.repeat(990_000), 'y'].map((K) => ({ K }));
    await ksql.insertInto('T', rows, { route });
    expect(Math.max(...sizes)).toBeLessThan(2 ** 20);
    expect((await admin.executeQuery('SELECT * FROM T EMIT CHANGES LIMIT 3')).rows).toMatchObject(rows);
  },
);

test('a request that ends as soon as it is accepted fails the insert, and is not opened over and over', async () => {
  const { ksql, seen } = await through((kind, send) => (kind === 'stream' ? new Response('') : send()));
  const inserts = await ksql.streamInserts('S', new ReadableStream());
  await expect(inserts.done()).rejects.toMatchObject({ cause: { code: 'connection_lost' }, unconfirmed: [] });
  expect(seen.filter((kind) => kind === 'stream').length).toBeLessThanOrEqual(2);
});

test('rows are not sent again when an error among their acks says that the node is stopping', async () => {
  const stopping = '{"status":"error","error_code":50303,"message":"The server is shutting down"}\n';
  const { ksql, stored } = await through(async (kind, send, { body }) => {
    const response = await send();
    return kind === 'batch' && body.includes('`N`')
      ? (await response.text(), new Response(stopping))
      : response;
  });
  await expect(ksql.insertInto('S', { N: 1 }, { route: 'batch' })).rejects.toMatchObject({
    unconfirmed: [{ seq: 0 }],
  });
  expect(await stored()).toEqual([1]);
});
