// The gateway's own requests to ksqlDB. Nothing of a caller's passes but what is handed to it here.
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
  type ReadChunk,
  type Reply,
  type Scope,
} from '@ksqlkit/core/internal';
import type { GatewayOptions } from './api.ts';
import type { Call } from './call.ts';
import type { Claim } from './limits.ts';
import { Refusal } from './refusal.ts';

export interface UpstreamRequest extends Pick<
  HttpRequest,
  'method' | 'path' | 'body' | 'accept' | 'read' | 'push' | 'fetch'
> {
  /** A caller's `Authorization`, from `credentialsOf`. */
  credentials?: string | null;
  /** Keeps its places until ksqlDB has answered or been hung up on, which may be after the scope has ended. */
  claim?: Claim;
  /** How long the response may take to begin. Default: the gateway's `timeoutMs`. */
  timeoutMs?: number;
}

/** How long rows wait for the server to accept an insert. A half-duplex `fetch` needs them first. */
const HOLD_ROWS_MS = 1000;
/** The longest reply that the gateway reads for itself. */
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

  /** The caller's `Authorization`, if the gateway passes that on. */
  credentialsOf({ request }: Call): string | null {
    return this.#passesCredentials ? request.headers.get('authorization') : null;
  }

  /** The parts of a request that make it this call's. */
  for(call: Call): UpstreamRequest {
    const { request, path, claim } = call;
    const accept = request.headers.get('accept') ?? '*/*';
    return { method: request.method, path, accept, credentials: this.credentialsOf(call), claim };
  }

  /**
   * Gives the server's response, or throws a Refusal that does not say where the server is. If the
   * response is too slow to begin, `scope` ends with a 504.
   */
  async request(
    { credentials, claim, timeoutMs = this.timeoutMs, ...request }: UpstreamRequest,
    scope: Scope,
  ): Promise<Reply> {
    const fetch = this.#fetchFor(
      request.fetch ?? this.#session.transport.fetch,
      credentials,
      request.push,
      claim,
    );
    const cancel = deadline(scope, timeoutMs);
    let response;
    try {
      // A request may move to another node, but retrying is left to the caller's client, which knows how long to.
      const sent = { ...request, fetch, once: true, anyStatus: true };
      response = await this.#session.send(sent, scope, (received) => received);
    } catch (cause) {
      scope.throwIfEnded();
      throw new Refusal(502, 'The gateway got no answer from ksqlDB.', { cause });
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
    throw new Refusal(502, message, { cause: new Error(message) });
  }

  /** Waits for work that depends on ksqlDB. If that takes longer than `timeoutMs`, `scope` ends with a 504. */
  inTime<T>(work: Promise<T>, scope: Scope): Promise<T> {
    return scope.race(work).finally(deadline(scope, this.timeoutMs));
  }

  /** A request and its whole reply, for those that the gateway reads itself. */
  async text(request: UpstreamRequest, scope: Scope): Promise<{ status: number; text: string }> {
    const cancel = deadline(scope, this.timeoutMs);
    try {
      const response = await this.request(request, scope);
      const read = chunksOf(response, scope);
      const chunks = [];
      for (let size = 0, chunk; (chunk = await read()); chunks.push(chunk)) {
        if ((size += chunk.length) > MAX_TEXT_BYTES) throw new Refusal(502, "ksqlDB's answer is too long.");
        request.claim?.takeBytes(chunk.length);
      }
      return { status: response.status, text: new TextDecoder().decode(concat(chunks)) };
    } catch (cause) {
      throw cause instanceof ConnectionError
        ? new Refusal(502, "ksqlDB's answer broke off.", { cause })
        : cause;
    } finally {
      cancel();
    }
  }

  /**
   * Opens an insert. Rows are held back until the server has accepted the first line, so until then
   * it can be tried again: with new credentials, on another node, or on HTTP/1.1 for a proxy that has no HTTP/2.
   */
  async insert(call: Call, firstLine: string, rows: ReadChunk): Promise<Reply> {
    const { scope } = call;
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    let attempts = 0;
    let spent = false;
    let cancelHold: (() => void) | undefined;
    let cancelDeadline: (() => void) | undefined = deadline(scope, this.timeoutMs);
    let begun: Promise<void> | undefined;
    const nextRows = async () => {
      spent = true;
      try {
        const chunk = await rows();
        // A half-duplex `fetch` answers only after the last row, however long that takes to come.
        cancelDeadline?.();
        cancelDeadline &&= deadline(scope, this.timeoutMs);
        return chunk;
      } catch (error) {
        // An upload that broke must not reach the server as one that ended, nor be a hang-up that comes too early.
        scope.end(error);
        await begun;
        throw error;
      }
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

    try {
      const { transport } = this.#session;
      const lanes = transport.insertLanes().filter(({ route }) => route === 'stream');
      for (let at = 0; ; at++) {
        const fetch: Send = (url, init) => {
          const sent = (lanes[at] ?? transport).fetch(url, init);
          begun = beginning(sent, init.scope);
          return sent;
        };
        try {
          const request = { ...this.for(call), body, fetch, read: true, push: true, timeoutMs: Infinity };
          const response = await this.request(request, scope);
          if (response.ok) release();
          return response;
        } catch (error) {
          const unreachable = error instanceof Refusal && error.cause instanceof ConnectionError;
          if (!unreachable || at + 1 >= lanes.length) throw error;
        }
      }
    } finally {
      cancelHold?.();
      cancelDeadline();
      cancelDeadline = undefined;
    }
  }

  /** ksqlDB keeps a query or an insert for good if it is hung up on before its response, so this waits for those. */
  async close(): Promise<void> {
    await Promise.all(this.#starting);
    this.#session.close();
  }

  #fetchFor(lane: Send, credentials?: string | null, push?: boolean, claim?: Claim): Send {
    return (url, init) => {
      const sent = lane(
        url,
        credentials ? { ...init, headers: { ...init.headers, authorization: credentials } } : init,
      );
      if (!push) return sent;
      const begun = beginning(sent, init.scope);
      claim?.keepUntil(begun);
      this.#starting.add(begun);
      void begun.then(() => this.#starting.delete(begun));
      return sent;
    };
  }
}

/** Resolves once a request has been answered, has failed, or has been hung up on. */
function beginning(sent: Promise<Reply>, scope: Scope): Promise<void> {
  return new Promise((resolve) => {
    const stopListening = scope.onEnd(resolve);
    const settled = () => {
      stopListening();
      resolve();
    };
    Promise.resolve(sent).then(settled, settled);
  });
}

/** Gives the function that cancels it. */
function deadline(scope: Scope, ms: number): () => void {
  return startTimer(ms, () => {
    const message = `ksqlDB did not answer the gateway within ${ms} ms. If it is only slow, raise the gateway's timeoutMs.`;
    scope.end(new Refusal(504, message));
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
