// Handles a Node server's WebSocket upgrades for a gateway.
import { wire } from '@ksqlkit/core/internal';
import { toRequest } from '@ksqlkit/node/respond.ts';
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Gateway } from '../api.ts';

export function upgradeListener(gateway: Pick<Gateway, 'websocket'>) {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: wire.MAX_FRAME_BYTES,
    // Handle one message for each socket per turn of the event loop, so that a flood on one socket does not
    // delay the others.
    allowSynchronousEvents: false,
  });
  return (incoming: IncomingMessage, socket: Duplex, head: Buffer): void => {
    const request = toRequest(incoming);
    const tunnel = request
      ? gateway.websocket(request, { address: incoming.socket.remoteAddress })
      : new Response(null, { status: 400 });
    // Not `instanceof Response`: Hono's server replaces that class.
    if ('status' in tunnel) void rejectUpgrade(socket, tunnel);
    else
      sockets.handleUpgrade(incoming, socket, head, (opened) =>
        tunnel.open(writingWholeFrames(opened, socket)),
      );
  };
}

let last: { message: Uint8Array; frame: Buffer } | undefined;

/**
 * Replaces `send` with a version that reuses the last frame. A shared query sends the same message to many
 * sockets in a row. `ws` would build a frame for each, and write its header and payload separately, which is a
 * tenth of a row's cost. Bun is excluded, because its built-in `ws` does not write to the socket.
 */
function writingWholeFrames(opened: WebSocket, socket: Duplex): WebSocket {
  if (process.versions.bun) return opened;
  const send = opened.send.bind(opened);
  opened.send = (message: Uint8Array) => {
    const { length } = message;
    if (length > 0xffff || opened.readyState !== opened.OPEN) {
      send(message);
      return;
    }
    if (last?.message !== message) {
      // The header of an unfragmented binary frame, with a 7-bit or 16-bit length (RFC 6455).
      const header = length < 126 ? [0x82, length] : [0x82, 126, length >> 8, length & 0xff];
      last = { message, frame: Buffer.concat([Buffer.from(header), message]) };
    }
    socket.write(last.frame);
  };
  return opened;
}

async function rejectUpgrade(socket: Duplex, response: Response): Promise<void> {
  // Node removes its own error listener on an upgrade, and an unhandled error would end the process.
  socket.on('error', () => socket.destroy());
  const { status, headers } = response;
  const body = await response.text();
  const lines = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`,
    ...[...headers].map(([name, value]) => `${name}: ${value}`),
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${lines.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
