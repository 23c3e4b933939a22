// The gateway's own requests to ksqlDB. Nothing of a caller's passes but what is handed to it here.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import {
  resolveUrl,
  Session,
  startTimer,
  type CreateTransport,
  type Fetch,
  type HttpRequest,
  type ReadChunk,
} from '@ksqlkit/core/internal';
import type { GatewayOptions } from './api.ts';
import type { Call } from './call.ts';
import { Refusal } from './refusal.ts';

/** How long rows wait for the server to accept an insert. A half-duplex `fetch` needs them first. */
const HOLD_ROWS_MS = 1000;

export class Upstream {
  readonly #session: Session;
  readonly #passesCredentials: boolean;

  constructor(
    { upstream: url, auth, authorize, tls, fetch }: GatewayOptions,
    createTransport: CreateTransport,
  ) {
    this.#session = new Session(
      { url: upstreamUrl(url), auth, tls, fetch, transport: 'http' },
      createTransport,
    );
    this.#passesCredentials = !auth && !authorize;
  }

  /** Gives the server's response, or throws a Refusal that does not say where the server is. */
  async send(
    call: Call,
    body?: HttpRequest['body'],
    { fetch: lane = this.#session.transport.fetch, push }: Pick<HttpRequest, 'fetch' | 'push'> = {},
  ): Promise<Response> {
    const { method, headers } = call.request;
    const credentials = this.#passesCredentials ? headers.get('authorization') : null;
    const fetch: Fetch = (url, init) => {
      const sent = new Headers(init.headers);
      if (credentials) sent.set('authorization', credentials);
      return lane(url, { ...init, headers: sent });
    };
    const request = {
      method,
      path: call.path,
      body,
      accept: headers.get('accept') ?? '*/*',
      anyStatus: true,
      push,
      fetch,
    };
    let response;
    try {
      response = await this.#session.send(request, call.scope, (received) => received);
    } catch (cause) {
      call.scope.signal.throwIfAborted();
      throw new Refusal(502, 'The gateway got no answer from ksqlDB.', { cause });
    }
    const { status } = response;
    const unauthorized = status === 401 && !this.#passesCredentials;
    if (!unauthorized && (response.ok || status >= 400)) return response;
    void response.body?.cancel().catch(() => undefined);
    const message = unauthorized
      ? "ksqlDB refused the gateway's credentials. Check its auth."
      : 'ksqlDB answered with a redirect, which the gateway does not follow.';
    throw new Refusal(502, message, { cause: new Error(message) });
  }

  /**
   * Opens an insert. Rows are held back until the server has accepted the first line, so until then
   * it can be tried again: with new credentials, or on HTTP/1.1 for a proxy that has no HTTP/2.
   */
  async insert(call: Call, firstLine: string, rows: ReadChunk): Promise<Response> {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    let attempts = 0;
    let spent = false;
    let cancelHold: (() => void) | undefined;
    const nextRows = () => {
      spent = true;
      return rows().catch((error: unknown) => {
        // An upload that broke must not reach the server as one that ended.
        call.scope.end(error);
        throw error;
      });
    };
    const body = () => {
      if (spent) throw new ConnectionError('The insert was refused after rows had been sent.');
      const attempt = ++attempts;
      cancelHold?.();
      cancelHold = startTimer(HOLD_ROWS_MS, release);
      return new ReadableStream<Uint8Array>(
        {
          start: (controller) => controller.enqueue(new TextEncoder().encode(firstLine)),
          async pull(controller) {
            await released;
            const chunk = attempt === attempts ? await nextRows() : undefined;
            if (chunk) controller.enqueue(chunk);
            else controller.close();
          },
        },
        { highWaterMark: 0 },
      );
    };

    const lanes = this.#session.transport.insertLanes().filter(({ route }) => route === 'stream');
    try {
      for (let at = 0; ; at++) {
        try {
          const response = await this.send(call, body, { fetch: lanes[at]?.fetch });
          if (response.ok) release();
          return response;
        } catch (error) {
          const unreachable = error instanceof Refusal && error.cause instanceof ConnectionError;
          if (!unreachable || at + 1 >= lanes.length) throw error;
        }
      }
    } finally {
      cancelHold?.();
    }
  }

  close(): void {
    this.#session.close();
  }
}

function upstreamUrl(given: string | URL): string {
  try {
    return resolveUrl(given);
  } catch {
    throw new UsageError(
      'upstream must be an address such as http://localhost:8088, with no credentials or query string.',
    );
  }
}
