import { liveTable, type LiveState, type LiveTableOptions, type Query, type Row } from '@ksqlkit/core';
import { NOTHING, useShared, type Result, type Snapshot } from './use-shared.ts';

export type UseLiveTableOptions<R = Row> = Omit<LiveTableOptions<R>, 'signal'>;

export type LiveTableResult<R = Row> = Result<R, LiveState>;

/**
 * The current rows of a table, as `liveTable` keeps them. An unchanged row stays the same object.
 *
 * @example
 * const { rows, state } = useLiveTable('SELECT * FROM totals EMIT CHANGES');
 */
export function useLiveTable<R = Row>(
  query: Query<R> | null | undefined,
  options: UseLiveTableOptions<R> = {},
): LiveTableResult<R> {
  const initial: Snapshot<LiveTableResult<R>> = { ...NOTHING, state: 'connecting' };
  return useShared('table', query, options, initial, (query) => (client, { signal }, changed) => {
    const table = liveTable(client, query, { ...options, signal });
    table.subscribe(changed);
    return () => ({ rows: table.rows, columns: table.columns, state: table.state, error: table.error });
  });
}
