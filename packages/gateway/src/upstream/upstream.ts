// Sends the gateway's requests to ksqlDB. No header of a caller's is forwarded unless it is passed in
// explicitly.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import {
  chunksOf,
  concat,
  isRecord,
  resolveUrl,
  Scope,
  Session,
  tryParseJson,
  type CreateTransport,
  type HttpRequest,
  type Node,
  type Reply,
  type Send,
} from '@ksqlkit/core/internal';
import type { GatewayOptions } from '../api.ts';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Reservation } from '../base/limits.ts';
import { startDeadline } from './deadline.ts';

export interface UpstreamRequest extends Pick<
  HttpRequest,
  'method' | 'path' | 'body' | 'accept' | 'read' | 'push' | 'fetch' | 'node'
> {
  /** A caller's `Authorization`, from `credentialsOf`. */
  credentials?: string | null;
  /** Held until ksqlDB has responded or the request is aborted. That may be after the caller has left. */
  reservation?: Reservation;
  /** How long the response may take to begin. Default: the gateway's `timeoutMs`. */
  timeoutMs?: number;
  /** Set for SQL of several statements, of which ksqlDB may run some before it refuses the rest. */
  multiStatement?: boolean;
  /** True if the request ends when its caller leaves. It may then outlast the default timeout. */
  hasCaller?: boolean;
}

/** The longest reply that the gateway reads into memory. */
const MAX_TEXT_BYTES = 4 * 2 ** 20;
/** How long ksqlDB has to show that it is alive. With the default timeout, this stays under a client's 30 s. */
const PROBE_MS = 3000;

export const OWN_USER_FORBIDDEN =
  "ksqlDB does not allow this with the gateway's credentials. Check the gateway's auth, and that user's roles.";

export class Upstream {
  readonly timeoutMs: number;
  readonly hasCredentials: boolean;
  /** True if ksqlDB sees each caller as itself, and false if it sees only the gateway. */
  readonly passesCredentials: boolean;
  readonly #session: Session;
  /** True if `timeoutMs` was not set. A caller may then wait for a slow ksqlDB for as long as it chooses. */
  readonly #waitsWhileAlive: boolean;
  #probe: Promise<boolean> | undefined;
  /** The queries and inserts whose responses have not begun. */
  readonly #starting = new Set<Promise<void>>();

  constructor(
    { upstream: url, auth, authorize, tls, fetch, timeoutMs: givenTimeout }: GatewayOptions,
    timeoutMs: number,
    createTransport: CreateTransport,
  ) {
    this.#session = new Session(
      { url: upstreamUrls(url), auth, tls, fetch, transport: 'http' },
      createTransport,
    );
    this.timeoutMs = timeoutMs;
    this.#waitsWhileAlive = givenTimeout === undefined;
    this.hasCredentials = Boolean(auth);
    this.passesCredentials = !auth && !authorize;
  }

  get transport(): Session['transport'] {
    return this.#session.transport;
  }

  /** The caller's `Authorization` header, if the gateway forwards it. */
  credentialsOf({ request }: Call): string | null {
    return this.passesCredentials ? request.headers.get('authorization') : null;
  }

  /** The method, path, headers and reservation with which to forward a call. */
  requestFor(call: Call): UpstreamRequest {
    const { request, path, reservation } = call;
    const accept = request.headers.get('accept') ?? '*/*';
    return {
      method: request.method,
      path,
      accept,
      credentials: this.credentialsOf(call),
      reservation,
      hasCaller: true,
    };
  }

  /**
   * Returns ksqlDB's response, or throws a GatewayError that does not reveal ksqlDB's address. If the response
   * does not begin in time, `scope` ends with a 504.
   */
  async request(request: UpstreamRequest, scope: Scope): Promise<Reply> {
    return (await this.send(request, scope)).response;
  }

  /** The same, with the node that has answered. */
  async send(
    { credentials, reservation, hasCaller, timeoutMs = this.timeoutMs, ...request }: UpstreamRequest,
    scope: Scope,
  ): Promise<{ response: Reply; node: Node }> {
    const fetch = this.#fetchFor(
      request.fetch ?? this.#session.transport.fetch,
      credentials,
      request.push,
      reservation,
    );
    const cancel = hasCaller ? this.startDeadline(scope, timeoutMs) : startDeadline(scope, timeoutMs);
    let response, node;
    try {
      // A request may fail over to another node, but is not retried. The caller's client does that, with its
      // own settings.
      const sent = { ...request, fetch, noRetry: true, anyStatus: true };
      [response, node] = await this.#session.send(sent, scope, (reply, _, from) => [reply, from] as const);
    } catch (cause) {
      scope.throwIfEnded();
      throw new GatewayError(502, 'The gateway got no answer from ksqlDB.', { cause });
    } finally {
      cancel();
    }
    const { status } = response;
    if (status === 403 && !this.passesCredentials)
      return { response: await this.#explainForbidden(response, scope), node };
    const unauthorized = status === 401 && !this.passesCredentials;
    if (!unauthorized && (response.ok || status >= 400)) return { response, node };
    void response.body?.cancel().catch(() => undefined);
    const message = unauthorized
      ? "ksqlDB refused the gateway's credentials. Check its auth."
      : 'ksqlDB answered with a redirect, which the gateway does not follow.';
    throw new GatewayError(502, message, { cause: new Error(message) });
  }

  /** Sends later requests to another node, if there is one. */
  avoid(node: Node): void {
    this.#session.router.nodes.failOver(node);
  }

  /** Starts the timeout for something that a caller waits for. Returns the function that cancels it. */
  startDeadline(scope: Scope, ms = this.timeoutMs): () => void {
    return startDeadline(scope, ms, this.#waitsWhileAlive ? () => this.#isAlive() : undefined);
  }

  /** Waits, for a caller, for work that depends on ksqlDB. If that times out, `scope` ends with a 504. */
  withTimeout<T>(work: Promise<T>, scope: Scope): Promise<T> {
    return scope.race(work).finally(this.startDeadline(scope));
  }

  /** Sends a request, and reads its whole reply. */
  async text(request: UpstreamRequest, scope: Scope): Promise<{ status: number; text: string }> {
    const response = await this.request(request, scope);
    return { status: response.status, text: await this.#readText(response, scope, request.reservation) };
  }

  /**
   * Waits for the queries and inserts that are still starting. ksqlDB never frees one that is aborted before it
   * has responded.
   */
  async close(): Promise<void> {
    this.#session.close();
    await Promise.all(this.#starting);
  }

  async #readText(response: Reply, scope: Scope, reservation?: Reservation): Promise<string> {
    const cancel = startDeadline(scope, this.timeoutMs);
    try {
      const read = chunksOf(response, scope);
      const chunks = [];
      for (let size = 0, chunk; (chunk = await read()); chunks.push(chunk)) {
        if ((size += chunk.length) > MAX_TEXT_BYTES)
          throw new GatewayError(502, "ksqlDB's answer is too long.");
        reservation?.takeBytes(chunk.length);
      }
      return new TextDecoder().decode(concat(chunks));
    } catch (cause) {
      throw cause instanceof ConnectionError
        ? new GatewayError(502, "ksqlDB's answer broke off.", { cause })
        : cause;
    } finally {
      cancel();
    }
  }

  /**
   * ksqlDB says only "Forbidden" to a user who lacks a role, which a caller would take to be about itself. The
   * status stays 403, so that clients know that nothing ran and do not retry.
   */
  async #explainForbidden(response: Reply, scope: Scope): Promise<Reply> {
    const json = tryParseJson(await this.#readText(response, scope));
    const error = isRecord(json) ? json : {};
    const said = typeof error.message === 'string' ? ` ksqlDB said: ${error.message}` : '';
    const body = {
      '@type': 'generic_error',
      error_code: 40300,
      ...error,
      message: OWN_USER_FORBIDDEN + said,
    };
    return Response.json(body, { status: 403 });
  }

  /** Whether ksqlDB answers at all. Requests that time out together share one probe. */
  #isAlive(): Promise<boolean> {
    if (this.#probe) return this.#probe;
    const scope = new Scope();
    return (this.#probe = this.request({ path: '/info', read: true, timeoutMs: PROBE_MS }, scope)
      .then(
        ({ status }) => status < 500,
        () => false,
      )
      .finally(() => {
        scope.end();
        this.#probe = undefined;
      }));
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
