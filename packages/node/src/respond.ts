// Answers one request of a Node server with a `Request` → `Response` handler, streaming both ways.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Writable } from 'node:stream';

export interface Caller {
  readonly httpVersion: '1.0' | '1.1' | '2';
  readonly remoteAddress: string | undefined;
}

/** Answers a request. Returning `Response.error()`, or a body that fails, aborts the response. */
export type Handler = (request: Request, caller: Caller) => Response | Promise<Response>;

export type Incoming = IncomingMessage | Http2ServerRequest;
export type Outgoing = ServerResponse | Http2ServerResponse;

const DISCARD_UPLOAD_MS = 5_000;
/** Node reads pipelined requests without limit while the one at the front is unanswered. */
const MAX_PIPELINED = 32;
const STOP_PARSING = -1;
const HOP_BY_HOP = new Set(['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']);

/** For each connection, the pipelined requests that wait for their turn. */
const pipelines = /* @__PURE__ */ new WeakMap<object, Set<(open: boolean) => void>>();

/** For each HTTP/2 connection, when its next request may start. */
const nextStarts = /* @__PURE__ */ new WeakMap<object, Promise<unknown>>();

export interface ListenerOptions {
  /** Called with anything that the handler throws. The caller gets an empty 500. */
  onError?: ((error: unknown) => void) | undefined;
  /**
   * Starts at most one request of an HTTP/2 connection per turn of the event loop, so that a burst cannot
   * block others.
   */
  yieldBetweenRequests?: boolean | undefined;
}

export function requestListener(handler: Handler, { onError, yieldBetweenRequests }: ListenerOptions = {}) {
  const respond = (incoming: Incoming, outgoing: Outgoing): void => {
    handle(handler, incoming, outgoing).catch((error: unknown) => {
      onError?.(error);
      if (outgoing.headersSent) outgoing.destroy(new Error('The handler failed.'));
      else refuse(outgoing, 500);
    });
  };
  return (incoming: Incoming, outgoing: Outgoing): void => {
    const stream = yieldBetweenRequests && 'stream' in incoming ? incoming.stream : undefined;
    if (!stream?.session) {
      respond(incoming, outgoing);
      return;
    }
    const start = () => {
      if (!stream.destroyed) respond(incoming, outgoing);
      return new Promise((resolve) => setImmediate(resolve));
    };
    nextStarts.set(stream.session, Promise.resolve(nextStarts.get(stream.session)).then(start));
  };
}

async function handle(handler: Handler, incoming: Incoming, outgoing: Outgoing): Promise<void> {
  if (
    incoming.httpVersionMajor === 1 &&
    outgoing.socket === null &&
    !(await waitForPipeline(incoming, outgoing))
  )
    return;
  const disconnected = new AbortController();
  const sink: Writable = outgoing;
  let answered = false;
  // The closure keeps the Request alive: once collected, it would no longer pass the abort on.
  sink.on('close', () => {
    if (!answered && !request?.signal.aborted) disconnected.abort();
  });
  const request = toRequest(incoming, disconnected.signal);
  if (!request) {
    refuse(outgoing, 400);
    return;
  }

  const response = await handler(request, {
    httpVersion: incoming.httpVersionMajor === 2 ? '2' : incoming.httpVersionMinor === 0 ? '1.0' : '1.1',
    remoteAddress: incoming.socket.remoteAddress,
  });
  if (disconnected.signal.aborted) return response.body?.cancel().catch(() => undefined);
  if (response.type !== 'error') {
    outgoing.statusCode = response.status;
    for (const [name, value] of response.headers) {
      if (HOP_BY_HOP.has(name)) continue;
      outgoing.setHeader(name, name === 'set-cookie' ? response.headers.getSetCookie() : value);
    }
    if (response.body && 'flushHeaders' in outgoing) outgoing.flushHeaders();
    answered = !response.body || (await copy(response.body, sink, disconnected.signal));
  }
  if (!answered) return void outgoing.destroy(new Error('The response was broken off.'));
  sink.end();
  discardUpload(incoming);
}

/**
 * Waits until the earlier requests of a pipeline have been answered. Returns false if the connection closes
 * first. Node does not report that to a waiting response, so its handler must not start yet.
 */
function waitForPipeline({ socket }: Incoming, outgoing: Outgoing): Promise<boolean> {
  const queue = pipelines.get(socket) ?? new Set();
  if (!pipelines.has(socket)) socket.once('close', () => queue.forEach((wake) => wake(false)));
  pipelines.set(socket, queue);
  return new Promise((resolve) => {
    const wake = (open: boolean) => {
      queue.delete(wake);
      resolve(open);
    };
    outgoing.once('socket', () => wake(true));
    if (queue.add(wake).size <= MAX_PIPELINED) return;
    // Node would still parse everything that it has read, up to 2,000 requests, unless its parser is stopped.
    const { parser } = socket as { parser?: { onIncoming?: () => number } | null };
    if (parser) parser.onIncoming = () => STOP_PARSING;
    socket.destroy();
  });
}

function refuse(outgoing: Outgoing, status: number): void {
  outgoing.statusCode = status;
  outgoing.end();
}

/**
 * Returns undefined for what a Request cannot represent, such as a malformed Host or TRACE. Without `signal`,
 * the body is left out.
 */
export function toRequest(incoming: Incoming, signal?: AbortSignal): Request | undefined {
  const { method = 'GET', url = '/', rawHeaders } = incoming;
  const host = String(incoming.headers[':authority'] ?? incoming.headers.host ?? 'localhost');
  if (!url.startsWith('/') || !/^[\w.:[\]-]+$/.test(host)) return undefined;
  try {
    const headers = new Headers({ host });
    for (let at = 0; at < rawHeaders.length; at += 2) {
      const [name = '', value = ''] = rawHeaders.slice(at, at + 2);
      if (!/^(:|host$)/i.test(name)) headers.append(name, value);
    }
    const body = method === 'GET' || method === 'HEAD' || !signal ? null : toStream(incoming, signal);
    const init = { method, headers, body, signal, duplex: 'half' };
    return new Request(`http://${host}${url}`, init);
  } catch {
    return undefined;
  }
}

/** Unlike `Readable.toWeb`, cancelling this leaves the connection up, so that a refusal can still be sent. */
function toStream(incoming: Incoming, disconnected: AbortSignal): ReadableStream<Uint8Array> {
  let open = true;
  return new ReadableStream({
    start(controller) {
      const fail = () => {
        if (open) controller.error(new Error('The caller went away before its request ended.'));
        open = false;
      };
      disconnected.addEventListener('abort', fail);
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

/** Writes a body to the response, and returns whether all of it was sent. Bytes before a failure are flushed. */
async function copy(
  body: ReadableStream<Uint8Array>,
  sink: Writable,
  disconnected: AbortSignal,
): Promise<boolean> {
  const reader = body.getReader();
  let unflushed = 0;
  let wake: (() => void) | undefined;
  const flushed = async () => {
    if (unflushed > 0 && !disconnected.aborted) await new Promise<void>((resolve) => (wake = resolve));
  };
  const written = () => {
    if (--unflushed === 0) wake?.();
  };
  disconnected.addEventListener('abort', () => {
    reader.cancel().catch(() => undefined);
    wake?.();
  });
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      unflushed++;
      if (!sink.write(next.value, written)) await flushed();
    }
    return !disconnected.aborted;
  } catch {
    await flushed();
    return false;
  }
}

/**
 * Discards the rest of an upload for a while before closing. Closing at once could make the caller lose the
 * response.
 */
function discardUpload(incoming: Incoming): void {
  if (incoming.readableEnded) return;
  incoming.emit('discard');
  incoming.resume();
  const timer = setTimeout(() => {
    if ('stream' in incoming) incoming.stream.close();
    else incoming.socket.destroySoon();
  }, DISCARD_UPLOAD_MS).unref();
  incoming.once('end', () => clearTimeout(timer));
}
