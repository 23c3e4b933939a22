import { liveTable, type LiveState, type LiveTableOptions, type Row, type View } from '@ksqlkit/core';
import {
  EMPTY,
  type InitialRows,
  type QueryKind,
  type QueryResult,
  type Snapshot,
  type Total,
} from './kind.ts';

export type UseLiveTableOptions<R = Row> = Omit<LiveTableOptions<R>, 'signal'> & InitialRows<R>;

export type LiveTableResult<R = Row> = QueryResult<R, LiveState>;

export interface TableLoad extends Total {
  /** True once the table's first rows are complete. Until then `rows` is `initialRows`, if they are given. */
  readonly loaded: boolean;
}

const INITIAL = { ...EMPTY, state: 'connecting', loaded: false, total: 0 };

export const LIVE_TABLE: QueryKind<UseLiveTableOptions<unknown>> = {
  name: 'table',
  initial: INITIAL,
  withInitialRows: (snapshot, rows) => ({ ...snapshot, rows, total: rows.length }),
  start({ client, query, options, scope, changed }) {
    const open = (view: unknown) => {
      const opened = liveTable(client, query, {
        ...options,
        view: view as View<unknown>,
        signal: scope.signal,
      });
      opened.subscribe(changed);
      return opened;
    };
    let table = open(options.view);
    /** Set while the table's rows belong to an earlier view. It is laid over the table's state. */
    let viewChange: Partial<Snapshot> | undefined;

    return {
      read() {
        const { rows, columns, total, state, error, loaded } = table;
        if (viewChange) return { ...INITIAL, state, error, ...viewChange };
        return { rows, columns, total, state, error, loaded, complete: loaded };
      },
      setView(view) {
        if (table.state === 'failed' || table.state === 'closed') return false;
        const pending = (viewChange = {});
        const settle = (outcome: typeof viewChange) => {
          if (viewChange === pending) viewChange = outcome;
          changed();
        };
        table.setView(view as View<unknown> | undefined).then(
          () => settle(undefined),
          (error: unknown) => {
            if (table.state === 'failed' && !table.loaded && viewChange === pending) {
              // It may have failed because of the view that it started with.
              table = open(view);
              settle(undefined);
            } else settle(table.state === 'closed' ? {} : { state: 'failed', error });
          },
        );
        changed();
        return true;
      },
    };
  },
};
