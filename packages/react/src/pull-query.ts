import type { ExecuteQueryOptions, Query, Row } from '@ksqlkit/core';
import { NOTHING, useShared, type Result, type Snapshot } from './use-shared.ts';

export type UsePullQueryOptions<R = Row> = Omit<ExecuteQueryOptions<R>, 'signal'>;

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
  const initial: Snapshot<PullQueryResult<R>> = { ...NOTHING, state: 'loading' };
  return useShared(
    'pull',
    query,
    options,
    initial,
    (query) =>
      (client, { signal }, changed, last = initial) => {
        let snapshot: typeof initial = { ...last, state: 'loading', error: undefined };
        void client
          .executeQuery(query, { ...options, signal })
          .then(
            ({ rows, columns }) => (snapshot = { rows, columns, state: 'completed', error: undefined }),
            (error: unknown) => (snapshot = { ...snapshot, state: 'failed', error }),
          )
          .then(changed);
        return () => snapshot;
      },
  );
}
