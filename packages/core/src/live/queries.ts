// Opens and closes the queries of one live table.
import { UsageError } from '../base/errors.ts';
import { mergeProperties, type Properties } from '../base/properties.ts';
import type { Scope } from '../base/scope.ts';
import { closeLost, openConnection, type ConnectionOptions } from '../query/connection.ts';
import type { QueryRequest } from '../query/request.ts';
import { ServerError } from '../replies/server-error.ts';
import type { Session } from '../session/session.ts';
import type { TableQuery, TextConnection } from '../table/server.ts';
import type { Cells } from '../values/cells.ts';

export class TableQueries {
  /** Whether a gateway has offered to follow the table itself. Undefined until a statement has been answered. */
  hasGateway: boolean | undefined;
  /** What the main query's request adds for a gateway. ksqlDB ignores it. */
  gatewayFields: object = {};
  /** Whether a load has ever started. */
  hasOpened = false;
  readonly #session: Session;
  readonly request: QueryRequest;
  readonly #options: ConnectionOptions<never>;
  readonly #onOpen: (connection: TextConnection) => void;
  /** The push queries that the server may still be running, if the network broke before it saw the hang-up. */
  readonly #queryIds = new Set<string | undefined>();

  /** `onOpen` is given each connection that starts a load. */
  constructor(
    session: Session,
    request: QueryRequest,
    options: ConnectionOptions<never>,
    onOpen: (connection: TextConnection) => void,
  ) {
    this.#session = session;
    this.request = request;
    this.#options = options;
    this.#onOpen = onOpen;
  }

  async query({ sql, properties, role }: TableQuery, scope: Scope): Promise<TextConnection> {
    const { body, push, limit } = this.request;
    // A table needs all of its history. A query with a LIMIT is not followed, and reads from where its caller chose.
    const start = limit === Infinity ? { 'auto.offset.reset': 'earliest' } : undefined;
    const own = mergeProperties<Properties>(body.properties as Properties, start);
    const request = {
      ...this.request,
      body: {
        ...body,
        ...(sql && { sql, name: undefined, parameters: undefined }),
        properties: mergeProperties<Properties>(own, properties),
        ...(role === 'main' && this.gatewayFields),
      },
      push: role === 'scan' ? false : push,
      asText: true,
    };
    // After the first load, the table's reconnect loop does the retrying.
    const noRetry = this.hasOpened;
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
      this.hasOpened = true;
      this.#onOpen(connection);
    }
    return connection;
  }

  /** Asks the server to end the queries of the previous attempt. */
  async closeLost(scope: Scope): Promise<void> {
    for (const id of this.#queryIds) {
      await closeLost(this.#session, id, scope);
      this.#queryIds.delete(id);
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
