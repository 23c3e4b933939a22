// One request to one node, with the client's headers and credentials.
import type { Scope } from '../base/scope.ts';
import type { Reply, Send } from '../transport/transport.ts';
import { authorization, setHeader, type Auth, type Credentials } from './auth.ts';
import { networkError } from './failures.ts';
import { sendWithDeferredAbort } from './deferred-abort.ts';
import type { Node } from './nodes.ts';
import type { ClientOptions } from './options.ts';

export interface HttpRequest {
  /** Default `POST` when there is a body, and `GET` otherwise. */
  method?: string;
  path: string;
  /** A function gives a new stream for each attempt. */
  body?: string | (() => ReadableStream<Uint8Array>);
  accept?: string;
  /** Whether sending it twice does no harm, so that it may be retried, and may move to another node. */
  read?: boolean;
  /** It may move to another node, but is not retried: the caller has a loop of its own. */
  noRetry?: boolean;
  /**
   * A `read` that tries out a protocol. A node that drops it may only not speak that one, so is not left for it.
   * It is retried only as a write would be.
   */
  protocolProbe?: boolean;
  /** Gives the response whatever its status, in place of throwing a ServerError. */
  anyStatus?: boolean;
  /** Whether it may start a push query or an insert, which must not be hung up on too early. */
  push?: boolean;
  /**
   * For a route that cannot wait for the client's own DDL: a statement that `/ksql`, which does wait,
   * accepts only if this request names nothing unknown.
   */
  validationSql?: string;
  /** For `validationSql`. */
  sessionVariables?: unknown;
  /** Replaces the transport's own. */
  fetch?: Send;
}

export const methodOf = ({ method, body }: HttpRequest) => method ?? (body === undefined ? 'GET' : 'POST');

export class Requester {
  readonly #auth: Auth | undefined;
  /** Plain, because a `Headers` for each request would be a tenth of a pull query's cost. */
  readonly #headers: Record<string, string> = {};
  readonly #onDeferredAbort: (wait: Promise<unknown>) => void;

  constructor({ auth, headers = {} }: ClientOptions, onDeferredAbort: (wait: Promise<unknown>) => void) {
    this.#onDeferredAbort = onDeferredAbort;
    this.#auth = auth;
    for (const [name, value] of Object.entries(headers)) setHeader(this.#headers, name, value);
  }

  /** A 401 means that nothing ran, so even a write may be sent again with new credentials. */
  async send(node: Node, request: HttpRequest, scope: Scope): Promise<Reply> {
    const auth = this.#auth;
    if (typeof auth !== 'function') return this.#attempt(node, request, scope, auth && authorization(auth));
    const ask = (rejected?: Credentials) => scope.race(auth({ rejected }));
    const credentials = await ask();
    const response = await this.#attempt(node, request, scope, authorization(credentials));
    if (response.status !== 401) return response;
    void response.body?.cancel().catch(() => undefined);
    return this.#attempt(node, request, scope, authorization(await ask(credentials)));
  }

  async #attempt(node: Node, request: HttpRequest, scope: Scope, authorization?: string): Promise<Reply> {
    scope.throwIfEnded();
    const { path, body, fetch = node.transport.fetch } = request;
    const headers: Record<string, string> = {
      ...this.#headers,
      accept: request.accept ?? 'application/json',
    };
    if (body !== undefined) headers['content-type'] = 'application/json';
    if (authorization) setHeader(headers, 'authorization', authorization);
    const send = (requestScope: Scope) =>
      fetch(node.url + path, {
        method: methodOf(request),
        headers,
        body: typeof body === 'function' ? body() : body,
        scope: requestScope,
      });
    try {
      return await scope.race(
        request.push ? sendWithDeferredAbort(scope, send, this.#onDeferredAbort) : send(scope),
      );
    } catch (cause) {
      scope.throwIfEnded();
      throw networkError(cause, node.url);
    }
  }
}
