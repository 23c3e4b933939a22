// When a connection is used again, and how much is put on it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Scope } from '../../core/src/base/scope.ts';
import { readText } from '../../core/src/transport/text.ts';
import { http1Client } from '../src/http1.ts';
import { http2Client } from '../src/http2.ts';

async function connect(server, createClient) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const client = createClient(url, {});
  onTestFinished(() => (client.close(), vi.restoreAllMocks(), server.close()));
  const send = (scope = new Scope()) => client.fetch(url, { method: 'POST', headers: {}, body: '', scope });
  return { sockets, send };
}

const answer = (request, response) => request.resume().on('end', () => response.end('[]'));

test.each([
  ['HTTP/1.1', () => createServer({ keepAliveTimeout: 60_000 }, answer), http1Client, 5000],
  [
    'HTTP/1.1 with a short Keep-Alive',
    () => createServer({ keepAliveTimeout: 3000 }, answer),
    http1Client,
    2500,
  ],
  ['HTTP/2', () => createHttp2Server(answer), http2Client, 5000],
])(
  '%s: a connection that was idle through a freeze is not used again',
  async (_, server, client, frozenMs) => {
    const { sockets, send } = await connect(server(), client);
    const now = vi.spyOn(Date, 'now').mockReturnValue(Date.now());
    const call = async () => {
      await readText(await send(), new Scope(), 10);
      await new Promise(setImmediate);
    };
    await call();
    await call();
    expect(sockets).toHaveLength(1);
    now.mockReturnValue(Date.now() + frozenMs);
    await call();
    expect(sockets).toHaveLength(2);
  },
);

test("HTTP/2 requests that start together keep to the server's limit on streams", async () => {
  const server = createHttp2Server({ settings: { maxConcurrentStreams: 2 } }, (_, response) =>
    response.write('open'),
  );
  const { sockets, send } = await connect(server, http2Client);
  const replies = await Promise.all(Array.from({ length: 6 }, () => send()));
  expect([replies.map(({ status }) => status), sockets.length]).toEqual([Array(6).fill(200), 3]);
});
