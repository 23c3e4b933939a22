import { UsageError, type LiveState, type Row, type StreamQueryOptions } from '@ksqlkit/core';
import { isClosedError, openWithRetries } from '@ksqlkit/core/internal';
import {
  EMPTY,
  type InitialRows,
  type QueryKind,
  type QueryResult,
  type Run,
  type RunContext,
  type Snapshot,
} from './kind.ts';

export interface UsePushQueryOptions<R = Row>
  extends Omit<StreamQueryOptions<R>, 'signal' | 'onStateChange'>, InitialRows<R> {
  /** How many of the latest rows to keep. Default 100. */
  keep?: number;
}

export interface PushQueryResult<R = Row> extends QueryResult<R, LiveState> {
  /** How many rows have come. `total - rows.length + index` is a stable key for a row in a list. */
  readonly total: number;
  /** How many reconnects may have lost or repeated rows. */
  readonly gaps: number;
}

const DEFAULT_KEEP = 100;
const INITIAL = { ...EMPTY, state: 'connecting', total: 0, gaps: 0 };

export const PUSH_QUERY: QueryKind<UsePushQueryOptions<unknown>> = {
  name: 'push',
  initial: INITIAL,
  withInitialRows: (snapshot, initialRows, { keep = DEFAULT_KEEP }) => ({
    ...snapshot,
    rows: [...initialRows, ...snapshot.rows].slice(-keep),
  }),
  start,
};

function start({
  client,
  query,
  options: { keep = DEFAULT_KEEP, reconnect = true, ...options },
  scope,
  changed,
  isRefresh,
}: RunContext<UsePushQueryOptions<unknown>>): Run {
  if (!Number.isInteger(keep) || keep < 1)
    throw new UsageError(`keep must be a whole number above 0, not ${keep}.`);
  let snapshot: Snapshot & { total: number; gaps: number } = { ...INITIAL, complete: isRefresh };
  let latest: unknown[] = [];
  let total = 0;
  const update = (change: Partial<typeof snapshot>) => {
    snapshot = { ...snapshot, ...change };
    changed();
  };

  async function run(): Promise<void> {
    const onStateChange = (state: LiveState, error?: unknown) => update({ state, error });
    const stream = await openWithRetries(
      client,
      () => client.streamQuery(query, { ...options, reconnect, signal: scope.signal, onStateChange }),
      reconnect,
      scope,
      (error) => update({ error }),
    );
    update({ state: stream.state, error: undefined, columns: stream.columns });
    const properties = stream.source.request.body.properties as Record<string, unknown>;
    const replays = Object.entries(properties).some(
      ([name, value]) => name.endsWith('auto.offset.reset') && value === 'earliest',
    );
    let stale = false;
    for await (const change of stream.changes()) {
      // A shared stream goes on when its source gains a column.
      if (stream.columns !== snapshot.columns) update({ columns: stream.columns });
      if (change.type === 'gap') {
        // A query from `earliest` starts again after a gap, and so repeats the rows that are kept.
        stale = replays;
        update({ gaps: snapshot.gaps + 1 });
      } else if (change.type === 'upsert') {
        if (stale) latest = [];
        stale = false;
        // It also repeats the initial rows, so they are dropped at its first row.
        if (replays && !snapshot.complete) update({ complete: true });
        // Trimming here, and not at the next frame, bounds the memory of a hidden tab.
        if (latest.push(change.row) >= 2 * keep) latest = latest.slice(-keep);
        total++;
        changed();
      }
    }
  }
  run().catch((error: unknown) =>
    update(isClosedError(error) ? { state: 'closed' } : { state: 'failed', error }),
  );

  return {
    read: () =>
      total === snapshot.total ? snapshot : (snapshot = { ...snapshot, rows: latest.slice(-keep), total }),
  };
}
