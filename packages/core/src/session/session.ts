import { checkChoice, checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { mergeProperties } from '../base/properties.ts';
import { closedError, Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { Variables, VariableValue } from '../sql/prepare.ts';
import { readText } from '../transport/text.ts';
import type { CreateTransport, Transport } from '../transport/transport.ts';
import { resolveValues, type ValueOptions } from '../values/options.ts';
import type { ExpiringCache } from '../base/cache.ts';
import {
  resolveLimits,
  type CallOptions,
  type ClientOptions,
  type Limits,
  type Properties,
  type StatementOptions,
} from './options.ts';
import { nothingRan, type HttpRequest } from './request.ts';
import { delayMs, resolveBackoff, type Backoff, type RetryDelay } from './retry.ts';
import { Router, type Receive } from './router.ts';
import { checkCallOptions, checkClientOptions, clientOnlyValues } from './option-names.ts';

/** The longest wait between retries while a node or table is not ready. */
const READY_POLL_MS = 1000;

/** The state that all calls of one client share: its settings, its nodes, and its lifetime. */
export class Session {
  readonly values: Required<ValueOptions>;
  readonly limits: Required<Limits>;
  readonly timeoutMs: number;
  readonly maxRows: number;
  readonly variables = new Map<string, VariableValue>();
  readonly router: Router;
  /** How many responses to queries are open. */
  openQueries = 0;

  readonly #clientOnly: ReadonlyMap<string, unknown>;
  readonly #properties: Properties;
  readonly #retry: Backoff;
  /** True unless the caller has set `retry`. */
  readonly #waitsUntilReady: boolean;
  readonly #lifetime = new Scope();

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    if (Object(options) !== options || options instanceof URL)
      throw new UsageError("Give the address among the options, as in {url: 'http://localhost:8088'}.");
    checkClientOptions(options);
    this.values = resolveValues(options.values);
    this.limits = resolveLimits(options.limits);
    this.timeoutMs = checkPositive('timeoutMs', options.timeoutMs ?? 30_000);
    this.maxRows = checkPositive('maxRows', options.maxRows ?? 10_000);
    this.#retry = resolveBackoff('retry', options.retry ?? true);
    this.#clientOnly = clientOnlyValues(options, this.limits, this.#retry);
    this.#waitsUntilReady = (options.retry ?? true) === true;
    this.#properties = { ...options.properties };
    for (const [name, value] of Object.entries(options.variables ?? {})) this.define(name, value);
    checkChoice('transport', options.transport, ['auto', 'http', 'websocket']);
    this.router = new Router(options, createTransport);
  }

  /** The URL of the current node. */
  get url(): string {
    return this.router.nodes.current.url;
  }

  /** The current node's cache. Keys that start with `source ` are deleted when this client runs DDL. */
  get cache(): ExpiringCache {
    return this.router.nodes.current.cache;
  }

  get transport(): Transport {
    return this.router.nodes.transport;
  }

  /** Throws a UsageError for an option that the call with this name would not obey. */
  checkOptions(call: string, options: unknown): void {
    checkCallOptions(call, options, this.#clientOnly);
  }

  define(name: string, value: VariableValue): void {
    this.variables.set(name, checkVariable(name, value));
  }

  /** The client's current properties and variables, merged with a call's. */
  settings(options: StatementOptions): { properties: Properties; variables: Variables } {
    for (const [name, value] of Object.entries(options.variables ?? {})) checkVariable(name, value);
    return {
      properties: mergeProperties(this.#properties, options.properties),
      variables: { ...Object.fromEntries(this.variables), ...options.variables },
    };
  }

  /** A scope that also ends on `close()`. The caller must end it. */
  scope(signal?: AbortSignal | Scope): Scope {
    const lifetime = this.#lifetime;
    lifetime.throwIfEnded();
    if (this.url === '.')
      throw new UsageError(
        'url is relative, which works only in a browser. On a server, give the whole address.',
      );
    const scope = new Scope(signal);
    scope.throwIfEnded();
    scope.onEnd(lifetime.onEnd(() => scope.end(lifetime.reason)));
    return scope;
  }

  /** A call's time-out, and the message for when it expires. */
  timeout(options: CallOptions): [ms: number, message: string] {
    const ms = checkPositive('timeoutMs', options.timeoutMs ?? this.timeoutMs);
    return [ms, `${this.url} did not answer within ${ms} ms. Raise timeoutMs if it is only slow.`];
  }

  /** Sets the call's time-out on a scope. */
  limit(scope: Scope, options: CallOptions): void {
    scope.setDeadline(...this.timeout(options));
  }

  /** Runs one call with its signal and time-out, and then releases everything that it opened. */
  async call<T>(options: CallOptions, work: (scope: Scope) => Promise<T>): Promise<T> {
    const scope = this.scope(options.signal);
    try {
      this.limit(scope, options);
      return await work(scope);
    } finally {
      scope.end();
    }
  }

  /** Sends a request and passes its response to `receive`. If either step fails, `retryPolicy` applies. */
  async send<T>(request: HttpRequest, scope: Scope, receive: Receive<T>): Promise<T> {
    for (let retryDelay: RetryDelay | undefined; ;) {
      try {
        return await this.router.send(request, scope, receive);
      } catch (error) {
        scope.throwIfEnded();
        const delay = (retryDelay ??= this.retryPolicy(request))(error, scope.remainingMs);
        if (delay === undefined) throw error;
        await scope.sleep(delay);
      }
    }
  }

  /**
   * Sends a request and reads its whole reply. This is for the few such requests that queries make, so that a
   * read client does not need ky. All others use `requestReply`.
   */
  text(request: HttpRequest, options: CallOptions): Promise<string> {
    return this.call(options, (scope) =>
      this.send(request, scope, (response, attempt) => readText(response, attempt, this.limits.lineBytes)),
    );
  }

  /** Builds the body of a request to `/ksql`. It tells the node to wait until it has applied this client's DDL. */
  statementBody(ksql: string, options: StatementOptions, sessionVariables?: object): string {
    return JSON.stringify({
      ksql,
      streamsProperties: this.settings(options).properties,
      sessionVariables,
      commandSequenceNumber: this.router.ownDdl?.number,
    });
  }

  /** Whether a read that failed may succeed later. Calls, first opens and reconnects all use this. */
  isTransient(error: unknown): boolean {
    const { transient } = classifyError(error);
    if (transient !== 'ambiguous') return transient !== undefined;
    return this.router.hasSucceeded || (error instanceof ServerError && error.errorCode !== undefined);
  }

  /** The rule for retries. Returns a function that counts the retries of one call. */
  retryPolicy(request: HttpRequest): RetryDelay {
    const isRead = request.read && !request.protocolProbe;
    let backoff = this.#retry;
    let retry = 0;
    return (error, remainingMs) => {
      const notReady = classifyError(error).transient === 'until ready';
      const mayRetry = isRead ? this.isTransient(error) : notReady && nothingRan(request, error);
      if (!mayRetry || request.noRetry) return undefined;
      // This lasts for the rest of the call, because a table that is starting also fails with ambiguous errors.
      if (notReady && this.#waitsUntilReady)
        backoff = { ...backoff, maxRetries: Infinity, maxDelayMs: READY_POLL_MS };
      const delay = delayMs(backoff, retry, error);
      return retry++ < backoff.maxRetries && delay < remainingMs ? delay : undefined;
    };
  }

  close(): void {
    this.#lifetime.end(closedError());
    this.transport.close();
  }
}

function checkVariable(name: string, value: VariableValue): VariableValue {
  if (!/^(string|number|bigint|boolean)$/.test(typeof value)) {
    throw new UsageError(`The variable ${name} must be a string, number, bigint or boolean.`);
  }
  return value;
}
