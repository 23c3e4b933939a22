// Failures on real sockets, through both the Node transport and the platform's fetch.
import * as core from '@ksqlkit/core';
import * as node from 'ksqlkit';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { recording } from '../../../test/support/recordings.ts';

const HEADER = '[{"header":{"queryId":"q","schema":"`N` INTEGER"}},\n';
const PUSH = 'SELECT * FROM s EMIT CHANGES';

async function listen(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, stop };
}

describe.each([
  ['node:http', node],
  ['fetch', core],
])('over %s', (_, { createClient }) => {
  test('a refused connection', async () => {
    const { url, stop } = await listen();
    await stop();
    const ksql = createClient({ url, retry: false });
    for (const call of [() => ksql.executeQuery(PUSH), () => ksql.insertInto('s', {})]) {
      await expect(call()).rejects.toMatchObject({
        name: 'ConnectionError',
        code: 'connection_failed',
        retriable: true,
        message: expect.stringContaining('ECONNREFUSED'),
      });
    }
  });

  test('a wrong password is not retried, and is in no error', async () => {
    const { response } = recording('guarded', 'wrong password');
    let requests = 0;
    const { url } = await listen((_, reply) =>
      reply.writeHead(response.status, { 'x-n': ++requests }).end(response.chunks.join('')),
    );
    const error = await createClient({ url, auth: { username: 'me', password: 'hunter2' } })
      .executeQuery(PUSH)
      .catch((reason) => reason);
    expect(error).toMatchObject({
      name: 'ServerError',
      code: 'unauthorized',
      status: 401,
      errorCode: 40100,
      retriable: false,
    });
    expect(JSON.stringify([error, error.stack])).not.toMatch(new RegExp(`hunter2|${btoa('me:hunter2')}`));
    expect(requests).toBe(1);
  });

  test("a proxy's HTML page, even one that never ends", async () => {
    const { url } = await listen((_, reply) =>
      reply.writeHead(502).write(`<h1>Bad Gateway</h1>${'x'.repeat(5_000_000)}`),
    );
    const error = await createClient({ url, retry: false })
      .describeSource('S')
      .catch((reason) => reason);
    expect(error).toMatchObject({
      name: 'ServerError',
      status: 502,
      errorCode: undefined,
      message: expect.stringContaining('Bad Gateway'),
    });
    expect(error.body).toHaveLength(2048);
  });

  test('a web page with status 200', async () => {
    const { url } = await listen((_, reply) => reply.end('<!doctype html>\n<p>Sign in'));
    const ksql = createClient({ url });
    for (const call of [() => ksql.streamQuery(PUSH), () => ksql.executeStatement('DROP STREAM s')]) {
      await expect(call()).rejects.toMatchObject({ name: 'ProtocolError', code: 'bad_response' });
    }
  });

  test('a server that dies throws from the loop, once', async () => {
    const { url, stop } = await listen((_, reply) => reply.write(`${HEADER}{"row":{"columns":[1]}},\n`));
    const stream = await createClient({ url }).streamQuery(PUSH);
    const rows = stream[Symbol.asyncIterator]();
    expect((await rows.next()).value).toEqual({ N: 1 });
    await stop();
    await expect(rows.next()).rejects.toMatchObject({ name: 'ConnectionError', code: 'connection_lost' });
    expect(stream.state).toBe('failed');
    expect((await rows.next()).done).toBe(true);
  });

  test('a connection that goes silent, with idleTimeoutMs', async () => {
    const { url } = await listen((_, reply) => reply.write(HEADER));
    const stream = await createClient({ url }).streamQuery(PUSH, { idleTimeoutMs: 1000 });
    await expect(stream.poll()).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

test('rows that arrived before a connection broke are still delivered', async () => {
  let reply;
  const { url } = await listen((_, response) => (reply = response).write(HEADER));
  const stream = await node.createClient({ url }).streamQuery(PUSH);
  await new Promise((resolve) => reply.write('{"row":{"columns":[1]}},\n', resolve));
  await new Promise((resolve) => reply.socket.end().on('close', resolve));
  expect(await stream.poll()).toEqual({ N: 1 });
  await expect(stream.poll()).rejects.toMatchObject({ name: 'ConnectionError' });
});
