// Sends one request to one node, with the client's headers and credentials.
import { ConnectionError, TimeoutError } from '../base/errors.ts';
import { Scope, startTimer } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { Reply, Send } from '../transport/transport.ts';
import { authorization, setHeader, type Auth, type Credentials, type CredentialsProvider } from './auth.ts';
import { sendWithDeferredAbort } from './deferred-abort.ts';
import { networkError, peekError } from './failures.ts';
import type { Node, Nodes } from './nodes.ts';
import type { ClientOptions } from './options.ts';

export interface HttpRequest {
  /** Default `POST` when there is a body, and `GET` otherwise. */
  method?: string;
  path: string;
  /** A function returns a new stream for each attempt. */
  body?: string | (() => ReadableStream<Uint8Array>);
  accept?: string;
  /** True if sending it twice does no harm. It may then be retried, and may move to another node. */
  read?: boolean;
  /** Set for SQL of several statements, of which ksqlDB may run some before it refuses the rest. */
  multiStatement?: boolean;
  /** It may move to another node, but is not retried, because the caller has its own retry loop. */
  noRetry?: boolean;
  /**
   * Marks a `read` that tests whether the node speaks a protocol. A dropped connection then does not mean that
   * the node is down. It is retried only as a write would be.
   */
  protocolProbe?: boolean;
  /** Returns the response whatever its status, instead of throwing a ServerError. */
  anyStatus?: boolean;
  /** True if it may start a push query or an insert, whose abort must be deferred. */
  push?: boolean;
  /** For a query or an insert: a statement that `/ksql` accepts only if the same names exist. See own-ddl.ts. */
  validationSql?: string;
  /** The variables of `validationSql`. */
  sessionVariables?: unknown;
  /** Sends it to this node and no other. */
  node?: Node | undefined;
  /** Replaces the transport's own. */
  fetch?: Send;
}

export const methodOf = ({ method, body }: HttpRequest) => method ?? (body === undefined ? 'GET' : 'POST');

/** True if it is certain that no part of a failed request ran, so that even a write may be sent again. */
export function nothingRan(request: HttpRequest, error: unknown): boolean {
  const classification = classifyError(error);
  return Boolean(classification.nothingRan && !(classification.midRequest && request.multiStatement));
}

/** After this long with no response, a node is sent `/info`. It has as long again to answer that. */
const SILENCE_MS = 2000;

export class Requester {
  readonly #auth: Auth | undefined;
  /** A plain object, because creating a `Headers` would be a tenth of a pull query's cost. */
  readonly #headers: Record<string, string> = {};
  readonly #nodes: Nodes;

  constructor({ auth, headers = {} }: ClientOptions, nodes: Nodes) {
    this.#nodes = nodes;
    this.#auth = auth;
    for (const [name, value] of Object.entries(headers)) setHeader(this.#headers, name, value);
  }

  send(node: Node, request: HttpRequest, scope: Scope): Promise<Reply> {
    const auth = this.#auth;
    if (typeof auth === 'function') return this.#sendAndRefresh(node, request, scope, auth);
    return this.#sendAndWatch(node, request, scope, auth);
  }

  /** After a 401, gets new credentials and sends the request once more. */
  async #sendAndRefresh(
    node: Node,
    request: HttpRequest,
    scope: Scope,
    auth: CredentialsProvider,
  ): Promise<Reply> {
    const credentials = await getCredentials(auth, scope);
    let response = await this.#sendAndWatch(node, request, scope, credentials);
    if (response.status !== 401) return response;
    if (request.multiStatement) {
      let error;
      [response, error] = await peekError(response, scope);
      // Only its text shows that a 401 came from Kafka Connect, in the middle of the request. That text may be lost.
      const mayBeFromConnect =
        error.errorCode === undefined && typeof request.body === 'string' && /connector/i.test(request.body);
      if (mayBeFromConnect || !nothingRan(request, error)) return response;
    }
    void response.body?.cancel().catch(() => undefined);
    return this.#sendAndWatch(node, request, scope, await getCredentials(auth, scope, credentials));
  }

  /**
   * A machine that has died or frozen does not refuse connections. So if there is another node to move to,
   * a node that is slow to respond is checked.
   */
  #sendAndWatch(node: Node, request: HttpRequest, scope: Scope, credentials?: Credentials): Promise<Reply> {
    const sent = this.#fetch(node, request, scope, credentials);
    if (this.#nodes.all.length === 1) return sent;
    const watch = new Scope(scope);
    const stop = () => watch.end();
    const probe = () => void this.#fetch(node, { path: '/info' }, watch, credentials).then(stop, stop);
    const giveUp = () => {
      stop();
      this.#nodes.failOver(node);
      // A write keeps waiting. It may still be answered, and aborting it would leave its outcome unknown.
      if (request.read)
        scope.end(new ConnectionError(`${node.url} has gone silent.`, { code: 'connection_failed' }));
    };
    watch.onEnd(startTimer(SILENCE_MS, probe));
    watch.onEnd(startTimer(2 * SILENCE_MS, giveUp));
    return sent.finally(stop);
  }

  async #fetch(node: Node, request: HttpRequest, scope: Scope, credentials?: Credentials): Promise<Reply> {
    scope.throwIfEnded();
    const { path, body, accept = 'application/json', fetch = node.transport.fetch } = request;
    const headers: Record<string, string> = { ...this.#headers, accept };
    if (body !== undefined) headers['content-type'] = 'application/json';
    if (this.#auth) setHeader(headers, 'authorization', authorization(credentials));
    const send = (requestScope: Scope) =>
      fetch(node.url + path, {
        method: methodOf(request),
        headers,
        body: typeof body === 'function' ? body() : body,
        scope: requestScope,
      });
    try {
      return await scope.race(request.push ? sendWithDeferredAbort(scope, send, this.#nodes) : send(scope));
    } catch (cause) {
      scope.throwIfEnded();
      throw networkError(cause, node.url);
    }
  }
}

async function getCredentials(
  auth: CredentialsProvider,
  scope: Scope,
  rejected?: Credentials,
): Promise<Credentials> {
  try {
    return await scope.race(auth({ rejected }));
  } catch (error) {
    // The call's time-out would otherwise blame the server.
    if (error === scope.reason && error instanceof TimeoutError)
      error.message =
        'The call timed out while it waited for the auth function. Raise timeoutMs if that is only slow.';
    throw error;
  }
}
