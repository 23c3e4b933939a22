import { liveTable, type LiveState, type LiveTableOptions, type Row } from '@ksqlkit/core';
import { EMPTY, type InitialRows, type QueryKind, type QueryResult } from './kind.ts';

export type UseLiveTableOptions<R = Row> = Omit<LiveTableOptions<R>, 'signal'> & InitialRows<R>;

export type LiveTableResult<R = Row> = QueryResult<R, LiveState>;

export interface TableLoad {
  /** True once the table's first rows are complete. Until then `rows` is `initialRows`, if they are given. */
  readonly loaded: boolean;
}

const INITIAL = { ...EMPTY, state: 'connecting', loaded: false };

export const LIVE_TABLE: QueryKind<UseLiveTableOptions<unknown>> = {
  name: 'table',
  initial: INITIAL,
  withInitialRows: (snapshot, rows) => ({ ...snapshot, rows }),
  start({ client, query, options, scope, changed }) {
    const table = liveTable(client, query, { ...options, signal: scope.signal });
    table.subscribe(changed);
    return {
      read() {
        const { rows, columns, state, error, loaded } = table;
        return { rows, columns, state, error, loaded, complete: loaded };
      },
    };
  },
};
