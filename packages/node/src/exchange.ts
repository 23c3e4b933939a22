// Adapts Node's request and response streams to `Send` and `Reply`, for both HTTP/1.1 and HTTP/2.
import { type Reply, type Send } from '@ksqlkit/core/internal';
import type { IncomingHttpHeaders } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { BodyReader } from './body-reader.ts';

export interface HttpClient {
  readonly fetch: Send;
  close(): void;
}

/** TCP keep-alive detects a dead peer, and keeps an idle query's connection open through NAT. */
export const KEEP_ALIVE_MS = 30_000;

/** An idle connection is closed before the server would close it, so that no write is sent on one that is closing. */
export const IDLE_CONNECTION_MS = 4000;

export interface NodeResponse {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Readable;
  /** Called when the body ends. Returns false if it was cut off. */
  readonly isComplete: () => boolean;
}

/** Writes `init`'s body to an open request, and returns the response. */
export function exchange(
  init: Parameters<Send>[1],
  request: Writable,
  abort: () => void,
  onReply: (deliver: (reply: NodeResponse) => void) => void,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const { scope } = init;
    let failBody: ((error: unknown) => void) | undefined;
    const fail = (error: unknown) => {
      reject(error);
      failBody?.(error);
      abort();
    };
    request.on('error', reject);
    // The error is created only if there was no response, because a stack trace is expensive.
    request.on('close', () => failBody ?? reject(new Error('the connection closed before a response')));
    onReply((incoming) => {
      const reader = new BodyReader(incoming.body, incoming.isComplete, abort);
      failBody = (error) => reader.fail(error);
      resolve(new NodeReply(incoming, reader));
    });
    request.on(
      'close',
      scope.onEnd(() => fail(scope.reason)),
    );
    writeBody(init.body, request).catch(fail);
  });
}

class NodeReply implements Reply {
  readonly status: number;
  readonly ok: boolean;
  readonly headers: Reply['headers'];
  readonly reader: BodyReader;
  #body: Reply['body'] | undefined;

  constructor({ status, headers }: NodeResponse, reader: BodyReader) {
    this.status = status;
    this.ok = status >= 200 && status < 300;
    this.headers = { get: (name) => headers[name.toLowerCase()]?.toString() ?? null };
    this.reader = reader;
  }

  get body(): Reply['body'] {
    const { reader } = this;
    return (this.#body ??= new ReadableStream(
      {
        async pull(controller) {
          const { value } = await reader.read();
          if (value) controller.enqueue(value as Uint8Array<ArrayBuffer>);
          else controller.close();
        },
        cancel: () => reader.cancel(),
      },
      { highWaterMark: 0 },
    ));
  }
}

async function writeBody(body: Parameters<Send>[1]['body'], request: Writable): Promise<void> {
  if (typeof body !== 'object') {
    request.end(body);
    return;
  }
  const reader = body.getReader();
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
