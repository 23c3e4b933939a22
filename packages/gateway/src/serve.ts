import { MAX_FRAME_BYTES } from '@ksqlkit/core/internal';
import { serve } from '@ksqlkit/node/serve.ts';
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { Gateway } from './api.ts';

export interface ServeGatewayOptions {
  /** Default: any free port. */
  port?: number;
  /** The address to listen on. Default `127.0.0.1`. */
  host?: string;
}

export interface GatewayServer extends AsyncDisposable {
  readonly url: string;
  /** Closes the gateway, and then stops listening. */
  readonly close: () => Promise<void>;
}

/**
 * Serves a gateway on Node: HTTP/1.1, cleartext HTTP/2 and WebSockets, on one port. To serve other
 * things beside it, pass `{...gateway, fetch}` with a `fetch` of your own.
 *
 * @example
 * const { url } = await serveGateway(createGateway({ upstream: 'http://localhost:8088' }), { port: 8090 });
 */
export async function serveGateway(
  gateway: Gateway,
  { port, host }: ServeGatewayOptions = {},
): Promise<GatewayServer> {
  const sockets = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MAX_FRAME_BYTES });
  const listener = await serve((request, { remoteAddress: address }) => gateway.fetch(request, { address }), {
    port,
    host,
    upgrade(incoming, socket, head) {
      const request = toRequest(incoming);
      const tunnel = request
        ? gateway.websocket(request, { address: incoming.socket.remoteAddress })
        : new Response(null, { status: 400 });
      if (tunnel instanceof Response) void refuse(socket, tunnel);
      else sockets.handleUpgrade(incoming, socket, head, (opened) => tunnel.open(opened));
    },
  });
  const close = () => gateway.close().then(() => listener.close());
  return { url: listener.url, close, [Symbol.asyncDispose]: close };
}

function toRequest({ url = '', headers }: IncomingMessage): Request | undefined {
  try {
    const pairs = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Request(`http://${headers.host ?? ''}${url}`, { headers: pairs });
  } catch {
    return undefined;
  }
}

async function refuse(socket: Duplex, response: Response): Promise<void> {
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
