// Answers one request of a Node server with a `Request` → `Response` handler, streaming both ways.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Writable } from 'node:stream';

export interface Caller {
  readonly httpVersion: '1.0' | '1.1' | '2';
  readonly remoteAddress: string | undefined;
}

/** Answers a request. `Response.error()`, like a body that fails, breaks the exchange off. */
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
  /** Hears what the handler throws. The caller gets a bare 500. */
  onError?: ((error: unknown) => void) | undefined;
  /** Starts one request of an HTTP/2 connection in each turn of the event loop, so that a burst delays no one else. */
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
    httpVersion: incoming.httpVersionMajor === 2 ? '2' : incoming.httpVersionMinor === 0 ? '1.0' : '1.1',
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

/**
 * Waits until the requests before a pipelined one have been answered. False if the connection closes
 * first. Node would not tell a response that waits about that, so whatever it had started would run on.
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
    // Node would go on through all that it has read, which is up to 2,000 requests. Only its parser can stop that.
    const { parser } = socket as { parser?: { onIncoming?: () => number } | null };
    if (parser) parser.onIncoming = () => STOP_PARSING;
    socket.destroy();
  });
}

function refuse(outgoing: Outgoing, status: number): void {
  outgoing.statusCode = status;
  outgoing.end();
}

/** Undefined for what a Request cannot hold, such as a malformed Host or TRACE. With no signal it has no body. */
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
  }, DISCARD_UPLOAD_MS).unref();
  incoming.once('end', () => clearTimeout(timer));
}
