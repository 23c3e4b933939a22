import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import type { Session } from '../session/session.ts';
import type { Row } from '../values/read-row.ts';
import { withConnection, type Connection } from './connection.ts';
import type { Column } from './frames.ts';
import { queryRequest, type Query, type QueryOptions } from './request.ts';

export interface ExecuteQueryOptions<R = Row> extends QueryOptions<R> {
  /** Overrides the client's `maxRows` for this call. */
  maxRows?: number;
}

export interface QueryResult<R = Row> {
  rows: R[];
  columns: readonly Column[];
  queryId: string | undefined;
}

export async function executeQuery<R>(
  session: Session,
  query: Query<R>,
  options: ExecuteQueryOptions<R>,
): Promise<QueryResult<R>> {
  const request = queryRequest(session, query, options);
  const maxRows = checkPositive('maxRows', options.maxRows ?? session.maxRows);
  const collect = async ({ frames, columns, queryId }: Connection<R>) => {
    const rows: R[] = [];
    for await (const frame of frames) {
      if (frame.type !== 'rows') continue;
      for (const row of frame.rows) rows.push(row);
      if (rows.length > maxRows) {
        throw new UsageError(
          `The query has more than ${maxRows} rows. Use streamQuery, add a LIMIT or raise maxRows.`,
          {
            code: 'too_many_rows',
          },
        );
      }
    }
    return { rows, columns, queryId };
  };
  return session.call(options, async (scope) => {
    // A pull query is collected inside the retry loop, so it runs again if it breaks. A push query is not,
    // because a second run would miss the rows of the first.
    const opened = await withConnection(session, request, options, scope, async (connection) =>
      connection.push ? connection : collect(connection),
    );
    if (!('frames' in opened)) return opened;
    const waitingFor =
      request.limit < Infinity
        ? 'The push query did not reach its LIMIT in time'
        : 'A push query never ends by itself';
    scope.setDeadline(
      scope.remainingMs,
      `${waitingFor}. Read it with streamQuery, or end it with a LIMIT that it will reach.`,
    );
    return collect(opened);
  });
}
