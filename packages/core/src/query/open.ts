import { ServerError } from '../errors.ts';
import { postKsql } from '../admin/statement.ts';
import type { Session } from '../http/session.ts';
import { checkPositive, type CallOptions } from '../options.ts';
import { sql } from '../sql/tag.ts';
import type { Row } from '../values/read-row.ts';
import { withConnection } from './connection.ts';
import { queryRequest, type Query, type QueryOptions } from './request.ts';
import { QueryStream } from './stream.ts';

export interface StreamQueryOptions<R = Row> extends QueryOptions<R> {
  /**
   * Milliseconds of silence after which the connection counts as lost. ksqlDB sends nothing on an
   * idle query, so by default there is no limit, except behind a gateway: three missed heartbeats.
   */
  idleTimeoutMs?: number;
}

/** The query streams of one client. */
export class Queries {
  readonly #session: Session;
  readonly #open = new Set<Pick<QueryStream, 'queryId' | 'close'>>();

  constructor(session: Session) {
    this.#session = session;
  }

  async stream<R>(query: Query<R>, options: StreamQueryOptions<R>): Promise<QueryStream<R>> {
    const session = this.#session;
    const request = queryRequest(session, query, options);
    checkPositive('idleTimeoutMs', options.idleTimeoutMs ?? Infinity);
    const scope = session.scope(options.signal);
    try {
      session.limit(scope, options);
      const stream = await withConnection(
        session,
        request,
        options,
        scope,
        (feed) => new QueryStream(feed, scope),
      );
      scope.clearDeadline();
      this.#open.add(stream);
      scope.onEnd(() => this.#open.delete(stream));
      return stream;
    } catch (error) {
      scope.end(error);
      throw error;
    }
  }

  async terminate(queryId: string, options: CallOptions): Promise<void> {
    const session = this.#session;
    // Hanging up works on any node, and for the resumable queries that /close-query does not know.
    for (const stream of this.#open) if (stream.queryId === queryId) return stream.close();
    try {
      await session.text({ path: '/close-query', body: JSON.stringify({ queryId }) }, options);
    } catch (error) {
      // Only the node that runs a query knows its id, but TERMINATE asks the whole cluster. It would
      // also stop a persistent query, hence the look at the id.
      if (!(error instanceof ServerError && error.status === 400 && queryId.startsWith('transient_')))
        throw error;
      const reply = await postKsql(session, { text: sql`TERMINATE ${sql.id(queryId)};`.text }, options).catch(
        () => [],
      );
      if (reply[0]?.wasTerminated !== true) throw error;
    }
  }
}
