import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import type { Session } from '../session/session.ts';
import type { Row } from '../values/read-row.ts';
import type { View } from '../view/view.ts';
import { withConnection, type Connection } from './connection.ts';
import type { Column } from './frames.ts';
import { pendingRequest, type Query, type QueryOptions } from './request.ts';

export interface ExecuteQueryOptions<R = Row> extends QueryOptions<R> {
  /** Overrides the client's `maxRows` for this call. */
  maxRows?: number;
  /**
   * Gives one sorted page of the rows, and their `total`. The query may then also be a table's push query, which is
   * read until its rows are complete.
   */
  view?: View<NoInfer<R>> | undefined;
}

export interface QueryResult<R = Row> {
  rows: R[];
  columns: readonly Column[];
  queryId: string | undefined;
  /** With a `view`: how many rows meet its `where`, on all of its pages. */
  total?: number;
}

export async function executeQuery<R>(
  session: Session,
  query: Query<R>,
  options: ExecuteQueryOptions<R>,
): Promise<QueryResult<R>> {
  const { build } = pendingRequest(session, query, options);
  const maxRows = checkPositive('maxRows', options.maxRows ?? session.maxRows);
  const collect = async ({ frames, columns, queryId }: Connection<R>) => {
    const rows: R[] = [];
    for await (const frame of frames) {
      if (frame.type !== 'rows') continue;
      for (const row of frame.rows) rows.push(row);
      if (rows.length > maxRows) throw tooManyRows(maxRows);
    }
    return { rows, columns, queryId };
  };
  return session.call(options, async (scope) => {
    const request = await build(scope);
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

export function tooManyRows(maxRows: number): UsageError {
  const message = `The query has more than ${maxRows} rows. Use streamQuery, add a LIMIT or raise maxRows.`;
  return new UsageError(message, { code: 'too_many_rows' });
}
