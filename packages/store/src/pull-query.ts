import type { ExecuteQueryOptions, Row } from '@ksqlkit/core';
import { EMPTY, type InitialRows, type QueryKind, type QueryResult, type Snapshot } from './kind.ts';

export type UsePullQueryOptions<R = Row> = Omit<ExecuteQueryOptions<R>, 'signal'> & InitialRows<R>;

export type PullQueryResult<R = Row> = QueryResult<R, 'loading' | 'completed' | 'failed'>;

const INITIAL = { ...EMPTY, state: 'loading', total: 0 };

export const PULL_QUERY: QueryKind<UsePullQueryOptions<unknown>> = {
  name: 'pull',
  initial: INITIAL,
  withInitialRows: (snapshot, rows) => ({ ...snapshot, rows, total: rows.length }),
  start({ client, query, options, scope, changed }) {
    let snapshot: Snapshot = INITIAL;
    // A component that shows the rows of another view must hear that this one is loading.
    changed();
    void client
      .executeQuery(query, { ...options, signal: scope.signal })
      .then(
        ({ rows, columns, total = rows.length }) => ({
          ...INITIAL,
          rows,
          columns,
          total,
          state: 'completed',
          complete: true,
        }),
        (error: unknown) => ({ ...INITIAL, state: 'failed', error }),
      )
      .then((outcome) => {
        snapshot = outcome;
        changed();
      });
    return { read: () => snapshot };
  },
};
