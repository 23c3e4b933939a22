// What HTTP/1.1 and HTTP/2 share: the step between Node's streams and those of `fetch`.
import { concat, onAbort, type Fetch } from '@ksqlkit/core/internal';
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { Pace } from './pace.ts';

export interface HttpClient {
  readonly fetch: Fetch;
  close(): void;
}

/** Probes show a peer that has vanished, and keep an idle query's connection alive through NAT. */
export const KEEP_ALIVE_MS = 30_000;

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Readable;
  /** Asked when the body ends: whether the server meant it to. */
  readonly isComplete: () => boolean;
}

/** Sends `init`'s body on a request that has been opened, and gives the response. */
export function exchange(
  init: RequestInit,
  request: Writable,
  hangUp: () => void,
  onReply: (deliver: (reply: Reply) => void) => void,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    const { signal } = init;
    let failBody: ((error: unknown) => void) | undefined;
    const fail = (error: unknown) => {
      reject(error);
      failBody?.(error);
      hangUp();
    };
    request.on('error', reject);
    request.on('close', () => reject(new Error('the connection closed before a response')));
    onReply((reply) => {
      try {
        const body = toWebStream(reply, hangUp, (failWith) => (failBody = failWith));
        const empty = [204, 205, 304].includes(reply.status);
        if (empty) reply.body.resume();
        resolve(
          new Response(empty ? null : body, { status: reply.status, headers: toHeaders(reply.headers) }),
        );
      } catch (error) {
        fail(error);
      }
    });
    if (signal)
      request.on(
        'close',
        onAbort(signal, () => fail(signal.reason)),
      );
    writeBody(init.body, request).catch(fail);
  });
}

export function toPlainHeaders(headers: HeadersInit | undefined): Record<string, string> {
  return Object.fromEntries(new Headers(headers));
}

function toHeaders(received: IncomingHttpHeaders): [string, string][] {
  return Object.entries(received).flatMap(([name, value]) =>
    name.startsWith(':') ? [] : [[name, String(value)]],
  );
}

async function writeBody(body: RequestInit['body'], request: Writable): Promise<void> {
  if (!(body instanceof ReadableStream)) {
    request.end(body ?? undefined);
    return;
  }
  const reader = (body as ReadableStream<Uint8Array>).getReader();
  let wake: (() => void) | undefined;
  request.on('drain', () => wake?.());
  request.on('close', () => {
    reader.cancel().catch(() => undefined);
    wake?.();
  });
  for (let chunk; (chunk = (await reader.read()).value) && !request.destroyed;) {
    // Node kills an HTTP/2 stream that is written far past its window.
    if (!request.write(chunk)) await new Promise<void>((resolve) => (wake = resolve));
  }
  if (!request.destroyed) request.end();
}

/** Each read takes all that has arrived, so many small chunks become one when the reader is behind. */
function toWebStream(
  { body, isComplete }: Reply,
  hangUp: () => void,
  onFailer: (fail: (error: unknown) => void) => void,
): ReadableStream<Uint8Array> {
  let wake: (() => void) | undefined;
  let ending: { error?: unknown } | undefined;
  const end = (how: { error?: unknown }) => {
    ending ??= how;
    wake?.();
  };
  const cut = () => end({ error: new Error('the connection closed') });
  body.on('readable', () => wake?.());
  body.on('end', () => (isComplete() ? end({}) : cut()));
  body.on('error', (error) => end({ error }));
  body.on('close', cut);
  onFailer((error) => end({ error }));
  const pace = new Pace();
  return new ReadableStream(
    {
      async pull(controller) {
        if (pace.busy && body.readableLength === 0 && !ending) await pace.rest();
        let chunk: Uint8Array | undefined;
        while (!(chunk = readAll(body)) && !ending) {
          await new Promise<void>((resolve) => (wake = resolve));
        }
        pace.count(chunk?.length ?? 0);
        if (chunk) controller.enqueue(chunk);
        else if (ending && 'error' in ending) controller.error(ending.error);
        else controller.close();
      },
      cancel: hangUp,
    },
    { highWaterMark: 0 },
  );
}

/** In Bun and newer versions of Node, `read()` gives only one of the chunks that are waiting. */
function readAll(body: Readable): Uint8Array | undefined {
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = body.read() as Uint8Array | null);) chunks.push(chunk);
  return chunks.length > 1 ? concat(chunks) : chunks[0];
}
