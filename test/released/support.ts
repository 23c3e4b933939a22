import { decode } from '@msgpack/msgpack';
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';

export const RELEASES = ['0.1.0', '0.2.0'];
export const [REQUEST, RESPONSE, DATA, END, RESET, CREDIT, PING] = [0, 1, 2, 3, 4, 5, 6];

export const pathOf = (release, name) => fileURLToPath(new URL(`${release}/${name}`, import.meta.url));
export const textOf = (release, name) => readFileSync(pathOf(release, name), 'utf8').trim();

/** The lines of a recording, each with its `frame` decoded. A line from the `writer` has `sql` instead. */
export const framesOf = (release, name) =>
  textOf(release, name)
    .split('\n')
    .map((line) => JSON.parse(line))
    .map(({ base64, ...line }) => ({ ...line, frame: base64 ? decode(Buffer.from(base64, 'base64')) : [] }));

/** The body that one side sent in an exchange. */
export const bodyOf = (frames, id) =>
  Buffer.concat(
    frames.filter((frame) => frame[0] === DATA && frame[1] === id).map((frame) => frame[2]),
  ).toString();

/** An in-memory server with the release's schema.sql applied. */
export async function startServer(release) {
  const server = createTestServer();
  const { url } = await server.listen();
  const admin = createClient({ url });
  onTestFinished(() => admin.close().then(server.close));
  await admin.executeScript(textOf(release, 'schema.sql'));
  return { admin, env: { KSQLDB_URL: url } };
}

/** Opens a tunnel to a gateway command that has been started. `received` fills with its frames. */
export async function openTunnel(gateway) {
  const [address] = await gateway.printed(/127\.0\.0\.1:\d+/);
  const socket = new WebSocket(`ws://${address}/tunnel/1`);
  onTestFinished(() => socket.terminate());
  const received = [];
  socket.on('message', (bytes) => received.push(decode(bytes)));
  await once(socket, 'open');
  return { socket, received };
}

/** Today's client, on a tunnel whose other end is `onFrame(frame, socket)`. */
export async function connectTo(onFrame) {
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(sockets, 'listening');
  sockets.on('connection', (socket) => socket.on('message', (bytes) => onFrame(decode(bytes), socket)));
  vi.stubGlobal('WebSocket', WebSocket);
  const ksql = createClient({ url: `http://127.0.0.1:${sockets.address().port}`, transport: 'websocket' });
  onTestFinished(() => ksql.close().then(() => sockets.close()));
  return ksql;
}
