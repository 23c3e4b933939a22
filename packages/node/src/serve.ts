import type { IncomingMessage } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { requestListener, type Handler, type ListenerOptions } from './respond.ts';
import { asksForWebSocket, declineUpgrade } from './upgrade.ts';

export interface ServeOptions extends ListenerOptions {
  /** Default: any free port. */
  port?: number | undefined;
  /** Default: `127.0.0.1`. */
  host?: string | undefined;
  /** Takes over HTTP/1.1 requests that ask for a WebSocket. Without it they reach the handler. */
  upgrade?: ((request: IncomingMessage, socket: Duplex, head: Buffer) => void) | undefined;
}

export interface Listener {
  readonly url: string;
  /** Stops listening and drops every connection, upgraded ones too. */
  close(): Promise<void>;
}

const HTTP2_PREFACE = 'PRI * HTTP/2.0';
/** With Node's default of 511, connections are dropped when many viewers reconnect at once. */
const BACKLOG = 4096;
const FIRST_BYTES_MS = 60_000;

// Bundlers cannot follow a computed name, so a browser bundle may hold this file as long as it never serves.
const load = <T>(name: string) => import(/* @vite-ignore */ /* webpackIgnore: true */ name) as Promise<T>;

/** Serves HTTP/1.1 and cleartext HTTP/2 (with prior knowledge) on one port, streaming both ways. */
export async function serve(handler: Handler, options: ServeOptions = {}): Promise<Listener> {
  const { port = 0, host = '127.0.0.1', upgrade } = options;
  const http = await load<typeof import('node:http')>('node:http');
  const http2 = await load<typeof import('node:http2')>('node:http2');
  const respond = requestListener(handler, options);

  // An upload may stay open for as long as its caller has rows.
  const server = http.createServer({ requestTimeout: 0, headersTimeout: FIRST_BYTES_MS }, respond);
  const server2 = http2.createServer({ settings: { maxConcurrentStreams: 100 } }, respond);
  if (upgrade) {
    server.on('upgrade', (incoming: IncomingMessage, socket: Duplex, head: Buffer) => {
      if (asksForWebSocket(incoming)) upgrade(incoming, socket, head);
      else declineUpgrade(server, incoming, head);
    });
  }

  const sockets = new Set<Socket>();
  const http1Listeners = server.listeners('connection') as ((socket: Socket) => void)[];
  server.removeAllListeners('connection').on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    sniff(socket, (isHttp2) => {
      if (isHttp2) {
        // The HTTP/2 server does not close a socket that the caller has half closed, so the socket must do it
        // itself.
        socket.allowHalfOpen = false;
        server2.emit('connection', socket);
      } else {
        for (const listener of http1Listeners) listener.call(server, socket);
        socket.resume();
      }
    });
  });

  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(port, host, BACKLOG, resolve),
  );
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** Reads enough of a connection to tell HTTP/2 from HTTP/1.1, and puts those bytes back. */
function sniff(socket: Socket, decided: (isHttp2: boolean) => void): void {
  let seen = Buffer.alloc(0);
  const drop = () => socket.destroy();
  const onData = (chunk: Buffer) => {
    seen = Buffer.concat([seen, chunk]);
    const start = seen.toString('latin1', 0, HTTP2_PREFACE.length);
    if (start !== HTTP2_PREFACE && HTTP2_PREFACE.startsWith(start)) return;
    socket.setTimeout(0).off('timeout', drop).off('end', drop).off('data', onData).pause().unshift(seen);
    decided(start === HTTP2_PREFACE);
  };
  socket.setTimeout(FIRST_BYTES_MS).on('timeout', drop).on('end', drop).on('data', onData);
}
