// Gives the follower a client's way to ksqlDB, for one live table.
import { TimeoutError, UsageError } from '../base/errors.ts';
import { mergeProperties, type Properties } from '../base/properties.ts';
import { Scope } from '../base/scope.ts';
import { closeLost, openConnection, type ConnectionOptions } from '../query/connection.ts';
import type { QueryRequest } from '../query/request.ts';
import { ServerError } from '../replies/server-error.ts';
import type { Node } from '../session/nodes.ts';
import type { HttpRequest } from '../session/request.ts';
import type { Session } from '../session/session.ts';
import type { TableQuery, TableServer, TextConnection } from '../table/server.ts';
import { parseJson } from '../transport/body.ts';
import { GATEWAY_ENTITY, REVISION } from '../transport/headers.ts';
import { inBrowser } from '../transport/transport.ts';
import type { Cells } from '../values/cells.ts';

/** Over HTTP/1.1, a browser holds back every further request to a server that has this many open responses. */
const BROWSER_CONNECTIONS = 6;
const HELD_BACK_MS = 3000;

export class ClientTableServer implements TableServer {
  /** Whether a gateway has offered to follow the table itself. Undefined until a statement has been answered. */
  hasGateway: boolean | undefined;
  /** What the main query's request adds for a gateway. ksqlDB ignores it. */
  gatewayFields: object = {};
  readonly #session: Session;
  readonly #request: QueryRequest;
  readonly #options: ConnectionOptions<never>;
  readonly #onOpen: (connection: TextConnection) => void;
  /** The push queries that the server may still be running, if the network broke before it saw the hang-up. */
  readonly #queryIds = new Set<string | undefined>();
  #hasOpened = false;

  /** `onOpen` is given each connection that starts a load. */
  constructor(
    session: Session,
    request: QueryRequest,
    options: ConnectionOptions<never>,
    onOpen: (connection: TextConnection) => void,
  ) {
    this.#session = session;
    this.#request = request;
    this.#options = options;
    this.#onOpen = onOpen;
  }

  async query({ sql, properties, role }: TableQuery, scope: Scope): Promise<TextConnection> {
    const { body, push } = this.#request;
    const fromEarliest = mergeProperties(body.properties as Properties, { 'auto.offset.reset': 'earliest' });
    const request = {
      ...this.#request,
      body: {
        ...body,
        ...(sql && { sql }),
        properties: mergeProperties<Properties>(fromEarliest, properties),
        ...(role === 'main' && this.gatewayFields),
      },
      push: role === 'scan' ? false : push,
      asText: true,
    };
    // Later attempts belong to the table's own loop, which has its own waits.
    const noRetry = this.#hasOpened;
    const connection = await openConnection<Cells, Cells>(
      this.#session,
      request,
      this.#options,
      scope,
      noRetry,
    ).catch(explainFormat);
    if (connection.format !== 'v1') explainFormat();
    if (connection.push && !connection.gateway?.place) this.#queryIds.add(connection.queryId);
    if (role === 'main' || role === 'scan') {
      this.#hasOpened = true;
      this.#onOpen(connection);
    }
    return connection;
  }

  /** Asks the server to end the queries of the last attempt. */
  async closeLost(scope: Scope): Promise<void> {
    for (const id of this.#queryIds) {
      await closeLost(this.#session, id, scope);
      this.#queryIds.delete(id);
    }
  }

  async ask(ksql: string, scope: Scope, node?: Node): Promise<unknown> {
    const session = this.#session;
    if (node) return this.#send({ path: '/ksql', body: JSON.stringify({ ksql }), node }, scope);
    if (this.hasGateway) return undefined;
    // A gateway that follows tables answers a request that has `revision` by itself.
    const revision = this.hasGateway === undefined ? REVISION : undefined;
    const body = JSON.stringify({ ksql, commandSequenceNumber: session.router.ownDdl?.number, revision });
    const request = { path: '/ksql', body, read: true, noRetry: this.#hasOpened };
    // Tables that start together share the answer. It is not kept, since a stale key would merge rows.
    const entity = await session.call({ ...this.#options, signal: scope.signal }, (call) =>
      session.cache.getOrLoad(`source ${body}`, call, (own) => this.#send(request, own), 0),
    );
    this.hasGateway ??= (entity as { '@type'?: string } | undefined)?.['@type'] === GATEWAY_ENTITY;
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
      // That says nothing of the server, so the table goes on as one that may not ask.
      if (mayBeHeldBack && cause instanceof TimeoutError)
        throw new UsageError('The browser has no connection free.', { cause });
      throw cause;
    }
  }
}

function explainFormat(error?: unknown): never {
  if (error && !(error instanceof ServerError && error.status === 406)) throw error as Error;
  throw new UsageError(
    'A live table needs the format application/vnd.ksql.v1+json, which this server refuses. Its other format hides deletes.',
    { cause: error },
  );
}
