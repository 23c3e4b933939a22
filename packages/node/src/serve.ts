import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex, Writable } from 'node:stream';

export interface Caller {
  readonly httpVersion: '1.1' | '2';
  readonly remoteAddress: string | undefined;
}

/** Answers a request. `Response.error()`, like a body that fails, breaks the exchange off. */
export type Handler = (request: Request, caller: Caller) => Response | Promise<Response>;

export interface ServeOptions {
  /** Default: any free port. */
  port?: number | undefined;
  /** Default: `127.0.0.1`. */
  host?: string | undefined;
  /** Takes over HTTP/1.1 requests that ask for an upgrade. Without it they reach the handler. */
  upgrade?: ((request: IncomingMessage, socket: Duplex, head: Buffer) => void) | undefined;
  /** Hears what the handler throws. The caller gets a bare 500. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface Listener {
  readonly url: string;
  /** Stops listening and drops every connection, upgraded ones too. */
  close(): Promise<void>;
}

type Incoming = IncomingMessage | Http2ServerRequest;
type Outgoing = ServerResponse | Http2ServerResponse;

const HTTP2_PREFACE = 'PRI * HTTP/2.0';
const FIRST_BYTES_MS = 60_000;
const LINGER_MS = 5_000;
const HOP_BY_HOP = new Set(['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']);

// Bundlers cannot follow a computed name, so a browser bundle may hold this file as long as it never serves.
const load = <T>(name: string) => import(/* @vite-ignore */ /* webpackIgnore: true */ name) as Promise<T>;

/** Serves HTTP/1.1 and cleartext HTTP/2 (with prior knowledge) on one port, streaming both ways. */
export async function serve(handler: Handler, options: ServeOptions = {}): Promise<Listener> {
  const { port = 0, host = '127.0.0.1', upgrade, onError } = options;
  const http = await load<typeof import('node:http')>('node:http');
  const http2 = await load<typeof import('node:http2')>('node:http2');
  const respond = (incoming: Incoming, outgoing: Outgoing) => {
    exchange(handler, incoming, outgoing).catch((error: unknown) => {
      onError?.(error);
      if (outgoing.headersSent) outgoing.destroy(new Error('The handler failed.'));
      else refuse(outgoing, 500);
    });
  };

  // An upload may stay open for as long as its caller has rows.
  const server = http.createServer({ requestTimeout: 0, headersTimeout: FIRST_BYTES_MS }, respond);
  const server2 = http2.createServer({ settings: { maxConcurrentStreams: 100 } }, respond);
  if (upgrade) server.on('upgrade', upgrade);

  const sockets = new Set<Socket>();
  const http1Listeners = server.listeners('connection') as ((socket: Socket) => void)[];
  server.removeAllListeners('connection').on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    sniff(socket, (isHttp2) => {
      if (isHttp2) {
        // Only the HTTP/1.1 server ends its own half of a socket when the caller ends theirs.
        socket.allowHalfOpen = false;
        server2.emit('connection', socket);
      } else {
        for (const listener of http1Listeners) listener.call(server, socket);
        socket.resume();
      }
    });
  });

  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** Reads just enough to tell the protocols apart, and puts it back. */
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

async function exchange(handler: Handler, incoming: Incoming, outgoing: Outgoing): Promise<void> {
  const gone = new AbortController();
  const sink: Writable = outgoing;
  let answered = false;
  // The closure keeps the Request alive: once collected, it would no longer pass the abort on.
  sink.on('close', () => {
    if (!answered && !request?.signal.aborted) gone.abort();
  });
  const request = toRequest(incoming, gone.signal);
  if (!request) {
    refuse(outgoing, 400);
    return;
  }

  const response = await handler(request, {
    httpVersion: incoming.httpVersionMajor === 2 ? '2' : '1.1',
    remoteAddress: incoming.socket.remoteAddress,
  });
  if (gone.signal.aborted) return response.body?.cancel().catch(() => undefined);
  if (response.type !== 'error') {
    outgoing.statusCode = response.status;
    for (const [name, value] of response.headers) {
      if (HOP_BY_HOP.has(name)) continue;
      outgoing.setHeader(name, name === 'set-cookie' ? response.headers.getSetCookie() : value);
    }
    if (response.body && 'flushHeaders' in outgoing) outgoing.flushHeaders();
    answered = !response.body || (await copy(response.body, sink, gone.signal));
  }
  if (!answered) return void outgoing.destroy(new Error('The response was broken off.'));
  sink.end();
  discardUpload(incoming);
}

function refuse(outgoing: Outgoing, status: number): void {
  outgoing.statusCode = status;
  outgoing.end();
}

/** Undefined for what a Request cannot hold, such as a malformed Host or the TRACE method. */
function toRequest(incoming: Incoming, signal: AbortSignal): Request | undefined {
  const { method = 'GET', url = '/', rawHeaders } = incoming;
  const host = String(incoming.headers[':authority'] ?? incoming.headers.host ?? 'localhost');
  if (!url.startsWith('/') || !/^[\w.:[\]-]+$/.test(host)) return undefined;
  try {
    const headers = new Headers({ host });
    for (let at = 0; at < rawHeaders.length; at += 2) {
      const [name = '', value = ''] = rawHeaders.slice(at, at + 2);
      if (!/^(:|host$)/i.test(name)) headers.append(name, value);
    }
    const body = method === 'GET' || method === 'HEAD' ? null : toStream(incoming, signal);
    const init = { method, headers, body, signal, duplex: 'half' };
    return new Request(`http://${host}${url}`, init);
  } catch {
    return undefined;
  }
}

/** Unlike `Readable.toWeb`, cancelling this leaves the connection up, so that a refusal can still be sent. */
function toStream(incoming: Incoming, gone: AbortSignal): ReadableStream<Uint8Array> {
  let open = true;
  return new ReadableStream({
    start(controller) {
      const fail = () => {
        if (open) controller.error(new Error('The caller went away before its request ended.'));
        open = false;
      };
      gone.addEventListener('abort', fail);
      incoming.pause();
      incoming.on('aborted', fail).on('error', fail).on('close', fail);
      incoming.on('data', (chunk: Buffer) => {
        if (!open) return;
        incoming.pause();
        controller.enqueue(chunk);
      });
      incoming.on('end', () => {
        if (open) controller.close();
        open = false;
      });
      incoming.once('discard', fail);
    },
    pull: () => void incoming.resume(),
    cancel() {
      open = false;
    },
  });
}

/** Whether the whole body was sent. Bytes written before a failure are flushed first. */
async function copy(body: ReadableStream<Uint8Array>, sink: Writable, gone: AbortSignal): Promise<boolean> {
  const reader = body.getReader();
  let unflushed = 0;
  let wake: (() => void) | undefined;
  const flushed = async () => {
    if (unflushed > 0 && !gone.aborted) await new Promise<void>((resolve) => (wake = resolve));
  };
  const written = () => {
    if (--unflushed === 0) wake?.();
  };
  gone.addEventListener('abort', () => {
    reader.cancel().catch(() => undefined);
    wake?.();
  });
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      unflushed++;
      if (!sink.write(next.value, written)) await flushed();
    }
    return !gone.aborted;
  } catch {
    await flushed();
    return false;
  }
}

/** Closing on a caller that is still sending could cost it the response, so it gets a while to notice. */
function discardUpload(incoming: Incoming): void {
  if (incoming.readableEnded) return;
  incoming.emit('discard');
  incoming.resume();
  const timer = setTimeout(() => {
    if ('stream' in incoming) incoming.stream.close();
    else incoming.socket.destroySoon();
  }, LINGER_MS).unref();
  incoming.once('end', () => clearTimeout(timer));
}
