import type { ExecuteQueryOptions, Query, Row } from '@ksqlkit/core';
import { NOTHING, useShared, type InitialRows, type Result, type Snapshot } from './use-shared.ts';

export type UsePullQueryOptions<R = Row> = Omit<ExecuteQueryOptions<R>, 'signal'> & InitialRows<R>;

export type PullQueryResult<R = Row> = Result<R, 'loading' | 'completed' | 'failed'>;

/**
 * Runs a query that ends, as `executeQuery` does. During a `refresh` the last rows stay.
 *
 * @example
 * const { rows, state } = usePullQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
 */
export function usePullQuery<R = Row>(
  query: Query<R> | null | undefined,
  options: UsePullQueryOptions<R> = {},
): PullQueryResult<R> {
  const first: Snapshot<PullQueryResult<R>> = { ...NOTHING, state: 'loading' };
  return useShared<R, PullQueryResult<R>>(query, options, {
    kind: 'pull',
    first,
    starter:
      (query) =>
      (client, { signal }, changed, last = first) => {
        let snapshot: typeof first = { ...last, state: 'loading', error: undefined };
        void client
          .executeQuery(query, { ...options, signal })
          .then(
            ({ rows, columns }) =>
              (snapshot = { rows, columns, state: 'completed', error: undefined, superseded: true }),
            (error: unknown) => (snapshot = { ...snapshot, state: 'failed', error }),
          )
          .then(changed);
        return () => snapshot;
      },
  });
}
