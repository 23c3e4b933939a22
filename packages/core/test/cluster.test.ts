// Several nodes, with replies recorded from real ones.
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { recording, responseOf } from '../../../test/support/recordings.ts';
import { createRelay } from '../../../test/support/relay.js';
import { contents, createSources, QUICK, TABLE, topic, until } from './live-support.ts';

afterEach(() => vi.useRealTimers());

const said = (scenario, name) => () => {
  const { response } = recording(scenario, name);
  return responseOf(response.chunks, response);
};
const row = said('queries', 'v1: pull by key');
const done = () => Response.json([]);
const refused = () => Promise.reject(new TypeError('fetch failed', { cause: { code: 'ECONNREFUSED' } }));
const reset = () => Promise.reject(new TypeError('fetch failed', { cause: { code: 'ECONNRESET' } }));
const silent = () => new Promise(() => {});
const starting = said('cluster', 'a node that is starting');
const PULL = "SELECT * FROM ltally WHERE k = 'a'";
const WRITE = 'INSERT INTO s (n) VALUES (1)';

/** A client of nodes that answer by these functions. `asked` is the host and path of each request. */
function cluster(nodes, options) {
  const asked = [];
  const fetch = async (url, init) => {
    const { host, pathname } = new URL(url);
    asked.push(host + pathname);
    return nodes[host](pathname, JSON.parse(init.body ?? '{}'));
  };
  const url = Object.keys(nodes).map((host) => `http://${host}`);
  return { asked, fetch, url, ksql: createClient({ url, fetch, ...options }) };
}

test.each([
  ['refuses connections', refused],
  ['resets them', reset],
  ['is starting', starting],
  ['is stopping', said('cluster', 'a node that is stopping')],
  ['has stopped its tables', said('cluster', 'a table that is not materialized')],
])('a read moves on from a node that %s, and stays where it moved', async (_, a) => {
  const { ksql, asked } = cluster({ a, b: row, c: row }, { retry: false });
  for (let calls = 0; calls < 2; calls++) expect((await ksql.executeQuery(PULL)).rows).toHaveLength(1);
  expect(asked).toEqual(['a/query-stream', 'b/query-stream', 'b/query-stream']);
});

test('a node that failed is avoided for a while, and taken again when it is the last', async () => {
  const nodes = { a: refused, b: row, c: row };
  const { ksql, asked } = cluster(nodes, { retry: false });
  await ksql.executeQuery(PULL);
  Object.assign(nodes, { a: row, b: refused });
  await ksql.executeQuery(PULL);
  nodes.c = refused;
  await ksql.executeQuery(PULL);
  expect(asked.map(([host]) => host).join('')).toBe('abbcca');
});

test.each([
  ['was refused a connection', refused],
  ['met a node that is starting', starting],
])('a write that %s moves on', async (_, a) => {
  const { ksql, asked } = cluster({ a, b: done });
  await ksql.executeStatement(WRITE);
  expect(asked).toEqual(['a/ksql', 'b/ksql']);
});

test.each([
  ['was reset', reset],
  ["met a proxy's 504", () => new Response('', { status: 504 })],
])('a write that %s is not repeated, but the next goes elsewhere', async (_, a) => {
  const { ksql, asked } = cluster({ a, b: done });
  await expect(ksql.executeStatement(WRITE)).rejects.toMatchObject({ retriable: true });
  await ksql.executeStatement(WRITE);
  expect(asked).toEqual(['a/ksql', 'b/ksql']);
});

test('a read leaves a node that has gone silent, but not one that is only slow', async () => {
  vi.useFakeTimers();
  const slow = (path) =>
    path === '/info' ? done() : new Promise((resolve) => setTimeout(() => resolve(row()), 9000));
  const [dead, alive] = [silent, slow].map((a) => cluster({ a, b: row }));
  const results = Promise.all([dead, alive].map(({ ksql }) => ksql.executeQuery(PULL)));
  await vi.advanceTimersByTimeAsync(10_000);
  await results;
  expect(dead.asked).toEqual(['a/query-stream', 'a/info', 'b/query-stream']);
  expect(alive.asked).toEqual(['a/query-stream', 'a/info']);
});

test('a gateway moves its reads on, and passes other refusals through whole', async () => {
  const { url, fetch } = cluster({
    a: starting,
    b: (_, { sql }) => (/nowhere/.test(sql) ? said('cluster', 'unknown source') : row)(),
  });
  const gateway = createGateway({ upstream: url, fetch });
  onTestFinished(gateway.close);
  const ksql = createClient({
    url: 'http://localhost',
    retry: false,
    fetch: (to, init) => gateway.fetch(new Request(to, init)),
  });
  expect((await ksql.executeQuery(PULL)).rows).toHaveLength(1);
  await expect(ksql.executeQuery('SELECT * FROM nowhere')).rejects.toThrow('NOWHERE does not exist');
});

describe("after the client's own DDL", () => {
  const created = said('cluster', 'create table');
  const unknown = said('cluster', 'unknown source');
  const CREATE = 'CREATE TABLE ltally AS SELECT k, COUNT(*) AS n FROM lticks GROUP BY k';

  /** One address, whose queries reach a node that says `behind` so many times. */
  async function balanced(behind, times, explained = done) {
    const a = (path, { ksql }) =>
      (ksql === `${CREATE};` ? created : path === '/ksql' ? explained : times-- > 0 ? behind : row)();
    const context = cluster({ a });
    await context.ksql.executeStatement(CREATE);
    vi.useFakeTimers();
    return context;
  }

  test.each([
    ['does not know the table', unknown],
    ['has not started its query', said('cluster', 'a table whose query has not started')],
  ])('a query waits for a node that %s', async (_, behind) => {
    const { ksql } = await balanced(behind, 8);
    const result = ksql.executeQuery(PULL);
    await vi.advanceTimersByTimeAsync(10_000);
    expect((await result).rows).toHaveLength(1);
  });

  test('a query gets past a node that stays behind, in a strict round robin', async () => {
    let turn = 0;
    const a = (path) => (turn++ === 0 ? created : path === '/ksql' ? done : turn % 2 ? row : unknown)();
    const { ksql } = cluster({ a }, { timeoutMs: 10_000 });
    await ksql.executeStatement(CREATE);
    expect((await ksql.executeQuery(PULL)).rows).toHaveLength(1);
  });

  test('a name that is unknown to a node that has caught up fails at once', async () => {
    const column = said('cluster', 'unknown column');
    const { ksql } = await balanced(column, 1, column);
    await expect(ksql.executeQuery('SELECT zz FROM ltally')).rejects.toMatchObject({ status: 400 });
  });

  test('a query on something else fails at once', async () => {
    const { ksql, asked } = await balanced(unknown, 1);
    await expect(ksql.executeQuery('SELECT * FROM nowhere')).rejects.toMatchObject({ status: 400 });
    expect(asked).toHaveLength(2);
  });

  test('a node that has only queued the command is made to apply it before a query', async () => {
    const queued = async () => new Response((await created().text()).replace('SUCCESS', 'QUEUED'));
    const { ksql, asked } = cluster({
      a: (path, { ksql }) => (path !== '/ksql' ? row : /^CREATE/.test(ksql) ? queued : done)(),
    });
    await ksql.executeStatement(CREATE);
    await ksql.executeQuery(PULL);
    expect(asked).toEqual(['a/ksql', 'a/ksql', 'a/query-stream']);
  });

  test('another node is made to catch up before its first query', async () => {
    const numbers = [];
    const b = (path, body) => (path === '/ksql' ? (numbers.push(body.commandSequenceNumber), done()) : row());
    const { ksql, asked } = cluster({ a: (path) => (path === '/ksql' ? created() : refused()), b });
    await ksql.executeStatement(CREATE);
    for (let calls = 0; calls < 2; calls++) await ksql.executeQuery(PULL);
    expect(asked.slice(2)).toEqual(['b/ksql', 'b/query-stream', 'b/query-stream']);
    expect(numbers).toEqual([(await created().json())[0].commandSequenceNumber]);
  });
});

test('over real sockets, reads, inserts and a live table carry on when their node goes', async () => {
  const server = createTestServer();
  const { url } = await server.listen();
  const relay = await createRelay(url);
  const ksql = createClient({ url: [relay.url, url] });
  onTestFinished(() => ksql.close().then(server.close));
  const { put } = await createSources(ksql);
  await put({ a: 1 });
  const table = liveTable(ksql, TABLE, { reconnect: QUICK, settleMs: 50 });
  await until(() => expect(contents(table)).toEqual({ a: 1 }));
  await relay.close();
  await put({ b: 2 });
  await ksql.executeStatement(`CREATE STREAM later (n INT) ${topic('later')}`);
  await ksql.insertInto('later', { n: 1 });
  expect((await ksql.executeQuery('SELECT * FROM later')).rows).toEqual([{ N: 1 }]);
  await until(() => expect(contents(table)).toEqual({ a: 1, b: 2 }));
});

describe('a reply that can come between two statements', () => {
  const SEVERAL = `${WRITE}; CREATE STREAM copy AS SELECT * FROM s; SHOW CONNECTORS;`;
  const behind = said('cluster', 'behind between two statements');
  const stopping = () =>
    Response.json({ error_code: 50303, message: 'The server is shutting down' }, { status: 503 });
  const connectRefuses = said('cluster', 'Connect refuses ksqlDB between two statements');
  const auth = () => ({ token: 't' });
  const senders = {
    client: (ksql, { url, fetch }) =>
      createClient({ url, fetch, auth }).buildRequest('POST', '/ksql').payload('ksql', ksql).send(),
    async gateway(ksql, { url, fetch }) {
      const gateway = createGateway({ upstream: url, fetch, auth, allow: 'all' });
      onTestFinished(() => gateway.close());
      const init = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ ksql }),
      };
      await (await gateway.fetch(new Request('http://localhost/ksql', init))).text();
    },
  };

  test.each(Object.keys(senders))('makes the %s send again only a single statement', async (sender) => {
    const attempts = async (ksql, reply) => {
      const replies = [reply];
      const node = () => (replies.shift() ?? done)();
      const nodes = cluster({ a: node, b: node });
      await senders[sender](ksql, nodes);
      return nodes.asked.length;
    };
    for (const reply of [behind, stopping, connectRefuses])
      expect([await attempts(SEVERAL, reply), await attempts(`${WRITE};`, reply)]).toEqual([1, 2]);
    for (const reply of [starting, refused, said('guarded', 'wrong password')])
      expect(await attempts(SEVERAL, reply)).toBe(2);
  });

  test('is returned whole by buildRequest', async () => {
    const reply = await senders.client(SEVERAL, cluster({ a: connectRefuses }));
    expect([reply.status, reply.json().error_code]).toEqual([401, 40100]);
  });
});

test('time spent in the auth function is not blamed on a node', async () => {
  vi.useFakeTimers();
  const auth = () => new Promise((resolve) => setTimeout(resolve, 5000, { token: 't' }));
  const { ksql, asked } = cluster({ a: row, b: row }, { auth });
  const calls = Promise.allSettled([ksql.executeQuery(PULL), ksql.executeQuery(PULL, { timeoutMs: 1000 })]);
  await vi.advanceTimersByTimeAsync(6000);
  expect(await calls).toMatchObject([
    { status: 'fulfilled' },
    { reason: { code: 'timeout', message: expect.stringContaining('auth function') } },
  ]);
  expect(asked).toEqual(['a/query-stream']);
});

test.each([
  ['ORDERS', 'unavailable'],
  ['ORDERS_RAW', 'server_error'],
])('after its own DDL on ORDERS, a client calls a mistake on %s %s', async (table, code) => {
  const commandStatus = { status: 'SUCCESS', queryId: 'CTAS_ORDERS_3' };
  const created = [{ commandId: 'table/`ORDERS`/create', commandSequenceNumber: 4, commandStatus }];
  for (const message of [`The \`${table}\` table isn't queryable.`, `${table} does not exist.`]) {
    const a = (path, { ksql }) =>
      path === '/ksql'
        ? Response.json(ksql.startsWith('CREATE') ? created : [])
        : Response.json({ error_code: 40001, message }, { status: 400 });
    const { ksql } = cluster({ a }, { retry: false, variables: { table } });
    await ksql.executeStatement('CREATE TABLE orders AS SELECT * FROM t');
    await expect(ksql.executeQuery("SELECT * FROM ${table} WHERE k = 'orders'")).rejects.toMatchObject({
      code,
    });
  }
});
