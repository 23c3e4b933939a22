// Sends the gateway's requests to ksqlDB. No header of a caller's is forwarded unless it is passed in
// explicitly.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import {
  chunksOf,
  concat,
  resolveUrl,
  Session,
  startTimer,
  type CreateTransport,
  type Send,
  type HttpRequest,
  type Reply,
  type Scope,
} from '@ksqlkit/core/internal';
import type { GatewayOptions } from '../api.ts';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Reservation } from '../base/limits.ts';

export interface UpstreamRequest extends Pick<
  HttpRequest,
  'method' | 'path' | 'body' | 'accept' | 'read' | 'push' | 'fetch'
> {
  /** A caller's `Authorization`, from `credentialsOf`. */
  credentials?: string | null;
  /** Held until ksqlDB has responded or the request is aborted. That may be after the caller has left. */
  reservation?: Reservation;
  /** How long the response may take to begin. Default: the gateway's `timeoutMs`. */
  timeoutMs?: number;
}

/** The longest reply that the gateway reads into memory. */
const MAX_TEXT_BYTES = 4 * 2 ** 20;

export class Upstream {
  readonly timeoutMs: number;
  readonly hasCredentials: boolean;
  readonly #session: Session;
  readonly #passesCredentials: boolean;
  /** The queries and inserts whose responses have not begun. */
  readonly #starting = new Set<Promise<void>>();

  constructor(
    { upstream: url, auth, authorize, tls, fetch }: GatewayOptions,
    timeoutMs: number,
    createTransport: CreateTransport,
  ) {
    this.#session = new Session(
      { url: upstreamUrls(url), auth, tls, fetch, transport: 'http' },
      createTransport,
    );
    this.timeoutMs = timeoutMs;
    this.hasCredentials = Boolean(auth);
    this.#passesCredentials = !auth && !authorize;
  }

  get transport(): Session['transport'] {
    return this.#session.transport;
  }

  /** The caller's `Authorization` header, if the gateway forwards it. */
  credentialsOf({ request }: Call): string | null {
    return this.#passesCredentials ? request.headers.get('authorization') : null;
  }

  /** The method, path, headers and reservation with which to forward a call. */
  requestFor(call: Call): UpstreamRequest {
    const { request, path, reservation } = call;
    const accept = request.headers.get('accept') ?? '*/*';
    return { method: request.method, path, accept, credentials: this.credentialsOf(call), reservation };
  }

  /**
   * Returns ksqlDB's response, or throws a GatewayError that does not reveal ksqlDB's address. If the response
   * does not begin in time, `scope` ends with a 504.
   */
  async request(
    { credentials, reservation, timeoutMs = this.timeoutMs, ...request }: UpstreamRequest,
    scope: Scope,
  ): Promise<Reply> {
    const fetch = this.#fetchFor(
      request.fetch ?? this.#session.transport.fetch,
      credentials,
      request.push,
      reservation,
    );
    const cancel = startDeadline(scope, timeoutMs);
    let response;
    try {
      // A request may fail over to another node, but is not retried. The caller's client does that, with its
      // own settings.
      const sent = { ...request, fetch, noRetry: true, anyStatus: true };
      response = await this.#session.send(sent, scope, (received) => received);
    } catch (cause) {
      scope.throwIfEnded();
      throw new GatewayError(502, 'The gateway got no answer from ksqlDB.', { cause });
    } finally {
      cancel();
    }
    const { status } = response;
    const unauthorized = status === 401 && !this.#passesCredentials;
    if (!unauthorized && (response.ok || status >= 400)) return response;
    void response.body?.cancel().catch(() => undefined);
    const message = unauthorized
      ? "ksqlDB refused the gateway's credentials. Check its auth."
      : 'ksqlDB answered with a redirect, which the gateway does not follow.';
    throw new GatewayError(502, message, { cause: new Error(message) });
  }

  /** Waits for work that depends on ksqlDB. If that takes longer than `timeoutMs`, `scope` ends with a 504. */
  withTimeout<T>(work: Promise<T>, scope: Scope): Promise<T> {
    return scope.race(work).finally(startDeadline(scope, this.timeoutMs));
  }

  /** Sends a request, and reads its whole reply. */
  async text(request: UpstreamRequest, scope: Scope): Promise<{ status: number; text: string }> {
    const cancel = startDeadline(scope, this.timeoutMs);
    try {
      const response = await this.request(request, scope);
      const read = chunksOf(response, scope);
      const chunks = [];
      for (let size = 0, chunk; (chunk = await read()); chunks.push(chunk)) {
        if ((size += chunk.length) > MAX_TEXT_BYTES)
          throw new GatewayError(502, "ksqlDB's answer is too long.");
        request.reservation?.takeBytes(chunk.length);
      }
      return { status: response.status, text: new TextDecoder().decode(concat(chunks)) };
    } catch (cause) {
      throw cause instanceof ConnectionError
        ? new GatewayError(502, "ksqlDB's answer broke off.", { cause })
        : cause;
    } finally {
      cancel();
    }
  }

  /**
   * Waits for the queries and inserts that are still starting. ksqlDB never frees one that is aborted before it
   * has responded.
   */
  async close(): Promise<void> {
    await Promise.all(this.#starting);
    this.#session.close();
  }

  #fetchFor(send: Send, credentials?: string | null, push?: boolean, reservation?: Reservation): Send {
    return (url, init) => {
      const sent = send(
        url,
        credentials ? { ...init, headers: { ...init.headers, authorization: credentials } } : init,
      );
      if (!push) return sent;
      const responseStarted = whenResponseStarts(sent, init.scope);
      reservation?.keepUntil(responseStarted);
      this.#starting.add(responseStarted);
      void responseStarted.then(() => this.#starting.delete(responseStarted));
      return sent;
    };
  }
}

/** Resolves when a request's response begins, or the request fails or is aborted. */
export function whenResponseStarts(sent: Promise<Reply>, scope: Scope): Promise<void> {
  return new Promise((resolve) => {
    const stopListening = scope.onEnd(resolve);
    const settled = () => {
      stopListening();
      resolve();
    };
    Promise.resolve(sent).then(settled, settled);
  });
}

/** Ends `scope` with a 504 after `ms`. Returns the function that cancels the timer. */
export function startDeadline(scope: Scope, ms: number): () => void {
  return startTimer(ms, () => {
    const message = `ksqlDB did not answer the gateway within ${ms} ms. If it is only slow, raise the gateway's timeoutMs.`;
    scope.end(new GatewayError(504, message));
  });
}

function upstreamUrls(given: GatewayOptions['upstream']): string[] {
  try {
    const urls = [given].flat().map(resolveUrl);
    if (urls.length > 0) return urls;
  } catch {
    // Reported below.
  }
  throw new UsageError(
    'upstream must be an address such as http://localhost:8088, or an array of them, with no credentials or query string.',
  );
}
