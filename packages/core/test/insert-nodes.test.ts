// Inserts over real sockets, when a node goes away. Two relays to one server stand for two nodes.
import { ConnectionError, createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createRelay } from '../../../test/support/relay.js';
import { setUp, until } from './live-support.ts';

async function twoNodes() {
  const { server, admin } = await setUp();
  const { url } = await server.listen();
  const [first, second] = [await createRelay(url), await createRelay(url)];
  // The client asks for credentials before each request.
  let requests = 0;
  const auth = () => ({ token: String(requests++) });
  const ksql = createClient({ url: [first.url, second.url], auth });
  onTestFinished(() => ksql.close().then(first.close).then(second.close));
  const stored = async () => (await admin.executeQuery('SELECT * FROM S')).rows.map(({ N }) => N);
  const open = async () => {
    let source;
    const inserts = await ksql.streamInserts('S', new ReadableStream({ start: (it) => void (source = it) }));
    return { inserts, source };
  };
  return { ksql, first, second, stored, open, requests: () => requests };
}

test.each([
  ['refuses connections', (node) => node.close()],
  ['drops connections', (node) => node.down()],
  ['is silent', (node) => node.freeze()],
])('an insert that has sent no row leaves a node that %s, and keeps the best route', async (_, fail) => {
  const { ksql, first, stored, open } = await twoNodes();
  await ksql.insertInto('S', { N: 1 });
  await fail(first);
  const { inserts, source } = await open();
  source.enqueue({ N: 2 });
  source.close();
  await inserts.done();
  expect([inserts.route, await stored()]).toEqual(['stream', [1, 2]]);
});

test.each(['batch', 'sql'])('by %s, rows move on from a node that refuses the connection', async (route) => {
  const { ksql, first, stored } = await twoNodes();
  await ksql.insertInto('S', { N: 1 }, { route });
  await first.close();
  // A connection that has not yet been seen to close would leave its row in doubt. A refused row uses it up.
  await expect(ksql.insertInto('S', { nope: 1 }, { route })).rejects.toThrow(/no such column/);
  await ksql.insertInto('S', { N: 2 }, { route });
  expect(await stored()).toEqual([1, 2]);
});

test('an open insert with no row in flight carries on at the next node', async () => {
  const { first, stored, open, requests } = await twoNodes();
  const { inserts, source } = await open();
  source.enqueue({ N: 1 });
  await until(() => expect(inserts.acknowledged).toBe(1));
  const before = requests();
  await first.close();
  await until(() => expect(requests()).toBeGreaterThan(before));
  source.enqueue({ N: 2 });
  source.close();
  expect(await inserts.done()).toEqual({ count: 2 });
  expect(await stored()).toEqual([1, 2]);
});

test('an open insert fails when no node is left, with nothing in doubt', async () => {
  const { first, second, open } = await twoNodes();
  const { inserts } = await open();
  second.down();
  first.down();
  await expect(inserts.done()).rejects.toMatchObject({ cause: expect.any(ConnectionError), unconfirmed: [] });
});

test('a row whose ack is lost is in doubt, and is not sent to the next node', async () => {
  const { ksql, first, stored, open } = await twoNodes();
  const { inserts, source } = await open();
  first.dropReplies();
  source.enqueue({ N: 1 });
  await until(async () => expect(await stored()).toEqual([1]));
  first.down();
  await expect(inserts.done()).rejects.toMatchObject({ unconfirmed: [{ seq: 0, row: { N: 1 } }] });
  await ksql.insertInto('S', { N: 2 });
  expect(await stored()).toEqual([1, 2]);
});

test('a node that drops HTTP/2, as a gateway does, is not left for that', async () => {
  const { server } = await setUp();
  const upstream = (await server.listen()).url;
  const gateway = await serveGateway(createGateway({ upstream, allow: { insert: ['S'] } }), { port: 0 });
  const visit = vi.fn((socket) => socket.destroy());
  const other = createServer(visit).listen(0, '127.0.0.1');
  await once(other, 'listening');
  const ksql = createClient({ url: [gateway.url, `http://127.0.0.1:${other.address().port}`] });
  onTestFinished(() => Promise.all([ksql.close(), gateway.close(), other.close()]));
  await ksql.insertInto('S', { N: 1 });
  expect(visit).not.toHaveBeenCalled();
});
