import { liveTable, type LiveState, type LiveTableOptions, type Query, type Row } from '@ksqlkit/core';
import { NOTHING, useShared, type InitialRows, type Result } from './use-shared.ts';

export type UseLiveTableOptions<R = Row> = Omit<LiveTableOptions<R>, 'signal'> & InitialRows<R>;

export type LiveTableResult<R = Row> = Result<R, LiveState>;

interface Loading {
  /** True once the table's first rows are complete. Until then `rows` is `initialRows`, if they are given. */
  readonly loaded: boolean;
}

/**
 * The current rows of a table, as `liveTable` keeps them. An unchanged row stays the same object.
 *
 * @example
 * const { rows, state } = useLiveTable('SELECT * FROM totals EMIT CHANGES');
 */
export function useLiveTable<R = Row>(
  query: Query<R> | null | undefined,
  options: UseLiveTableOptions<R> = {},
): LiveTableResult<R> & Loading {
  return useShared<R, LiveTableResult<R> & Loading>(query, options, {
    kind: 'table',
    first: { ...NOTHING, state: 'connecting', loaded: false },
    starter:
      (query) =>
      (client, { signal }, changed, last) => {
        const table = liveTable(client, query, { ...options, signal });
        table.subscribe(changed);
        return () => {
          const { rows, columns, state, error, loaded } = table;
          return { rows, columns, state, error, loaded, superseded: loaded || Boolean(last?.superseded) };
        };
      },
  });
}
