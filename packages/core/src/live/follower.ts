// What a live table needs only if no gateway follows the table for it. It is loaded on demand.
import { TimeoutError, UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { Node } from '../session/nodes.ts';
import type { HttpRequest } from '../session/request.ts';
import type { Session } from '../session/session.ts';
import type { TableQuery, TableServer, TextConnection } from '../table/server.ts';
import { parseJson } from '../transport/body.ts';
import { GATEWAY_ENTITY, REVISION } from '../transport/headers.ts';
import { inBrowser } from '../transport/transport.ts';
import type { TableQueries } from './queries.ts';

export { followTable, planQuery } from '../follow/index.ts';

/** Over HTTP/1.1, a browser holds back every further request to a server that has this many open responses. */
const BROWSER_CONNECTIONS = 6;
const HELD_BACK_MS = 3000;

/** The follower's access to ksqlDB, through a client. */
export class ClientTableServer implements TableServer {
  readonly #session: Session;
  readonly #queries: TableQueries;
  readonly #timeoutMs: number | undefined;

  constructor(session: Session, queries: TableQueries, timeoutMs: number | undefined) {
    this.#session = session;
    this.#queries = queries;
    this.#timeoutMs = timeoutMs;
  }

  query(query: TableQuery, scope: Scope): Promise<TextConnection> {
    return this.#queries.query(query, scope);
  }

  async ask(ksql: string, scope: Scope, node?: Node): Promise<unknown> {
    const [session, queries] = [this.#session, this.#queries];
    if (node) return this.#send({ path: '/ksql', body: JSON.stringify({ ksql }), node }, scope);
    if (queries.hasGateway) return undefined;
    // A gateway that follows tables answers a request that has `revision` by itself.
    const revision = queries.hasGateway === undefined ? REVISION : undefined;
    const body = JSON.stringify({ ksql, commandSequenceNumber: session.router.ownDdl?.number, revision });
    const request = { path: '/ksql', body, read: true, noRetry: queries.hasOpened };
    // Tables that start together share one request. The answer is not cached, since a stale key would merge rows.
    const entity = await session.call({ timeoutMs: this.#timeoutMs, signal: scope.signal }, (call) =>
      session.cache.getOrLoad(`source ${body}`, call, (own) => this.#send(request, own), 0),
    );
    queries.hasGateway ??= (entity as { '@type'?: string } | undefined)?.['@type'] === GATEWAY_ENTITY;
    return entity;
  }

  ping(node: Node, scope: Scope): Promise<unknown> {
    return this.#send({ path: '/info', node }, scope);
  }

  avoid(node: Node): void {
    this.#session.router.nodes.failOver(node);
  }

  async #send(request: HttpRequest, { signal }: Scope): Promise<unknown> {
    const session = this.#session;
    const mayBeHeldBack = request.node && inBrowser() && session.openQueries >= BROWSER_CONNECTIONS;
    try {
      const text = await session.text(
        { noRetry: true, ...request },
        { signal, timeoutMs: mayBeHeldBack ? HELD_BACK_MS : Infinity },
      );
      return (parseJson(text) as unknown[] | null)?.[0];
    } catch (cause) {
      // This time-out says nothing about the node. After a UsageError, the follower goes on without the answer.
      if (mayBeHeldBack && cause instanceof TimeoutError)
        throw new UsageError('The browser has no connection free.', { cause });
      throw cause;
    }
  }
}
