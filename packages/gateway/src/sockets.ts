// Upgrades the WebSocket requests of a Node server, for a gateway.
import { wire } from '@ksqlkit/core/internal';
import { toRequest } from '@ksqlkit/node/respond.ts';
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { Gateway } from './api.ts';

export function upgradeListener(gateway: Pick<Gateway, 'websocket'>) {
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: wire.MAX_FRAME_BYTES,
    // One message of a socket in each turn of the event loop, so that a flood on one delays no other.
    allowSynchronousEvents: false,
  });
  return (incoming: IncomingMessage, socket: Duplex, head: Buffer): void => {
    const request = toRequest(incoming);
    const tunnel = request
      ? gateway.websocket(request, { address: incoming.socket.remoteAddress })
      : new Response(null, { status: 400 });
    // Not `instanceof Response`: Hono's server replaces that class.
    if ('status' in tunnel) void refuse(socket, tunnel);
    else sockets.handleUpgrade(incoming, socket, head, (opened) => tunnel.open(opened));
  };
}

async function refuse(socket: Duplex, response: Response): Promise<void> {
  // Node has taken its own listener off, and an error that no one hears ends the process.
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
