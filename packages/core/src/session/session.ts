import { checkChoice, checkPositive } from '../base/checks.ts';
import { KsqlError, UsageError } from '../base/errors.ts';
import { closedError, Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { Variables, VariableValue } from '../sql/prepare.ts';
import { chunksOf, readText } from '../transport/body.ts';
import type { CreateTransport, Fetch, Transport } from '../transport/transport.ts';
import { resolveValues, type ValueOptions } from '../values/options.ts';
import { authorization, setHeader, type Auth, type Credentials } from './auth.ts';
import { networkError, statusError } from './failures.ts';
import { lingering } from './linger.ts';
import {
  resolveLimits,
  resolveUrl,
  type CallOptions,
  type ClientOptions,
  type Limits,
  type Properties,
  type StatementOptions,
} from './options.ts';
import { backoffMs, resolveBackoff, retryAfterMs, type Backoff } from './retry.ts';

export interface HttpRequest {
  /** Default `POST` when there is a body, and `GET` otherwise. */
  method?: string;
  path: string;
  /** A function gives a new stream for each attempt. */
  body?: string | (() => ReadableStream<Uint8Array>);
  accept?: string;
  /** Whether the request only reads, and so may be retried. */
  read?: boolean;
  /** Gives the response whatever its status, in place of throwing a ServerError. */
  anyStatus?: boolean;
  /** Whether it may start a push query, which must not be hung up on too early. */
  push?: boolean;
  /** Replaces the transport's own. */
  fetch?: Fetch;
}

/** What the calls of one client share: its settings, its way to the server, and whatever is open. */
export class Session {
  readonly url: string;
  readonly values: Required<ValueOptions>;
  readonly limits: Required<Limits>;
  readonly timeoutMs: number;
  readonly maxRows: number;
  readonly variables = new Map<string, VariableValue>();
  readonly transport: Transport;
  /** The last command of this client that the server numbered. */
  commandSequenceNumber: number | undefined;
  /** Set once the server has refused the v1 query format. */
  delimitedOnly = false;

  readonly #auth: Auth | undefined;
  readonly #headers = new Headers();
  readonly #properties: Properties;
  readonly #retry: Backoff;
  readonly #scopes = new Set<Scope>();
  #closed = false;

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    this.url = resolveUrl((options as ClientOptions | undefined)?.url);
    this.values = resolveValues(options.values);
    this.limits = resolveLimits(options.limits);
    this.timeoutMs = checkPositive('timeoutMs', options.timeoutMs ?? 30_000);
    this.maxRows = checkPositive('maxRows', options.maxRows ?? 10_000);
    this.#retry = resolveBackoff('retry', options.retry ?? true);
    this.#properties = { ...options.properties };
    this.#auth = options.auth;
    for (const [name, value] of Object.entries(options.headers ?? {})) setHeader(this.#headers, name, value);
    for (const [name, value] of Object.entries(options.variables ?? {})) this.define(name, value);
    checkChoice('transport', options.transport, ['auto', 'http', 'websocket']);
    this.transport = createTransport(options, this.url);
  }

  define(name: string, value: VariableValue): void {
    this.variables.set(name, checkVariable(name, value));
  }

  /** A call's properties and variables, laid over a copy of the client's as they are now. */
  settings(options: StatementOptions): { properties: Properties; variables: Variables } {
    for (const [name, value] of Object.entries(options.variables ?? {})) checkVariable(name, value);
    return {
      properties: { ...this.#properties, ...options.properties },
      variables: { ...Object.fromEntries(this.variables), ...options.variables },
    };
  }

  /** A scope that also ends on `close()`. The caller must end it. */
  scope(signal?: AbortSignal): Scope {
    if (this.#closed) throw closedError();
    signal?.throwIfAborted();
    const scope = new Scope(signal);
    this.#scopes.add(scope);
    scope.onEnd(() => this.#scopes.delete(scope));
    return scope;
  }

  /** Gives a scope the call's time-out. */
  limit(scope: Scope, options: CallOptions): void {
    const ms = checkPositive('timeoutMs', options.timeoutMs ?? this.timeoutMs);
    scope.setDeadline(ms, `${this.url} did not answer within ${ms} ms. Raise timeoutMs if it is only slow.`);
  }

  /** Runs one call under its signal and time-out, and releases all that it opened. */
  async call<T>(options: CallOptions, work: (scope: Scope) => Promise<T>): Promise<T> {
    const scope = this.scope(options.signal);
    try {
      this.limit(scope, options);
      return await work(scope);
    } finally {
      scope.end();
    }
  }

  /** A request and its whole reply. */
  text(request: HttpRequest, options: CallOptions): Promise<{ status: number; text: string }> {
    return this.call(options, (scope) =>
      this.send(request, scope, async (response) => ({
        status: response.status,
        text: await readText(chunksOf(response, scope), this.limits.lineBytes),
      })),
    );
  }

  /** Sends a request and hands its response to `receive`. A read is retried if either step fails. */
  async send<T>(
    request: HttpRequest,
    scope: Scope,
    receive: (response: Response) => T | Promise<T>,
  ): Promise<T> {
    for (let retry = 0; ; retry++) {
      let response;
      try {
        response = await this.#authorized(request, scope);
        if (!response.ok && !request.anyStatus) throw await statusError(response, scope);
        return await receive(response);
      } catch (error) {
        scope.signal.throwIfAborted();
        const askedMs = retryAfterMs(response);
        if (error instanceof ServerError) error.retryAfterMs = askedMs;
        const delay = Math.max(backoffMs(this.#retry, retry), askedMs);
        const mayPass = request.read && error instanceof KsqlError && error.retriable;
        if (!mayPass || retry >= this.#retry.maxRetries || delay >= scope.remainingMs) throw error;
        await scope.sleep(delay);
      }
    }
  }

  close(): void {
    this.#closed = true;
    for (const scope of this.#scopes) scope.end(closedError());
    this.transport.close();
  }

  /** A 401 means that nothing ran, so even a write may be sent again with new credentials. */
  async #authorized(request: HttpRequest, scope: Scope): Promise<Response> {
    const auth = this.#auth;
    if (typeof auth !== 'function') return this.#attempt(request, scope, auth && authorization(auth));
    const ask = (rejected?: Credentials) => scope.race(auth({ rejected }));
    const credentials = await ask();
    const response = await this.#attempt(request, scope, authorization(credentials));
    if (response.status !== 401) return response;
    void response.body?.cancel().catch(() => undefined);
    return this.#attempt(request, scope, authorization(await ask(credentials)));
  }

  async #attempt(request: HttpRequest, scope: Scope, authorization: string | undefined): Promise<Response> {
    scope.signal.throwIfAborted();
    const { path, body, fetch = this.transport.fetch } = request;
    const headers = new Headers(this.#headers);
    headers.set('accept', request.accept ?? 'application/json');
    if (body !== undefined) headers.set('content-type', 'application/json');
    if (authorization) setHeader(headers, 'authorization', authorization);
    const init = {
      method: request.method ?? (body === undefined ? 'GET' : 'POST'),
      headers,
      // `fetch` would carry custom headers, and the body, to wherever a redirect points.
      redirect: 'manual' as const,
      // Bun's own option: without it, a silent response dies after some minutes.
      timeout: false,
      ...(typeof body === 'function' ? { body: body(), duplex: 'half' } : { body }),
    };
    const send = (signal: AbortSignal) => fetch(this.url + path, { ...init, signal });
    try {
      return await scope.race(request.push ? lingering(scope, send) : send(scope.signal));
    } catch (cause) {
      scope.signal.throwIfAborted();
      throw networkError(cause, this.url);
    }
  }
}

function checkVariable(name: string, value: VariableValue): VariableValue {
  if (!/^(string|number|bigint|boolean)$/.test(typeof value)) {
    throw new UsageError(`The variable ${name} must be a string, number, bigint or boolean.`);
  }
  return value;
}
