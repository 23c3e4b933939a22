import {
  UsageError,
  type KsqlReadClient,
  type LiveState,
  type Query,
  type Row,
  type StreamQueryOptions,
} from '@ksqlkit/core';
import { isClosedError, openPatiently, type Scope } from '@ksqlkit/core/internal';
import { NOTHING, useShared, type InitialRows, type Result, type Snapshot } from './use-shared.ts';

export interface UsePushQueryOptions<R = Row>
  extends Omit<StreamQueryOptions<R>, 'signal' | 'onStateChange'>, InitialRows<R> {
  /** How many of the latest rows to keep. Default 100. */
  keep?: number;
}

export interface PushQueryResult<R = Row> extends Result<R, LiveState> {
  /** How many rows have come. `total - rows.length + index` is a lasting React key for a row. */
  readonly total: number;
  /** How many reconnects may have lost or repeated rows. */
  readonly gaps: number;
}

const KEEP = 100;
const INITIAL = { ...NOTHING, state: 'connecting', total: 0, gaps: 0 } as const;

/**
 * The latest rows of a push query, oldest first. It reconnects by default.
 *
 * @example
 * const { rows, state } = usePushQuery('SELECT * FROM trades EMIT CHANGES', { keep: 50 });
 */
export function usePushQuery<R = Row>(
  query: Query<R> | null | undefined,
  options: UsePushQueryOptions<R> = {},
): PushQueryResult<R> {
  return useShared<R, PushQueryResult<R>>(query, options, {
    kind: 'push',
    first: INITIAL,
    starter: (query) => (client, scope, changed, last) =>
      follow(client, query, options, scope, changed, Boolean(last)),
    withInitial: (initialRows, rows) => [...initialRows, ...rows].slice(-(options.keep ?? KEEP)),
  });
}

function follow<R>(
  client: KsqlReadClient,
  query: Query<R>,
  { keep = KEEP, reconnect = true, ...options }: UsePushQueryOptions<R>,
  scope: Scope,
  changed: () => void,
  isRefresh: boolean,
): () => Snapshot<PushQueryResult<R>> {
  if (!Number.isInteger(keep) || keep < 1)
    throw new UsageError(`keep must be a whole number above 0, not ${keep}.`);
  let snapshot: Snapshot<PushQueryResult<R>> = { ...INITIAL, superseded: isRefresh };
  let latest: R[] = [];
  let total = 0;
  const update = (change: Partial<typeof snapshot>) => {
    snapshot = { ...snapshot, ...change };
    changed();
  };

  async function run(): Promise<void> {
    const onStateChange = (state: LiveState, error?: unknown) => update({ state, error });
    const stream = await openPatiently(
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
      if (change.type === 'gap') {
        // A query from `earliest` sends the kept rows again.
        stale = replays;
        update({ gaps: snapshot.gaps + 1 });
      } else if (change.type === 'upsert') {
        if (stale) latest = [];
        stale = false;
        // It sends the initial rows again too.
        if (replays && !snapshot.superseded) update({ superseded: true });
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

  return () =>
    total === snapshot.total ? snapshot : (snapshot = { ...snapshot, rows: latest.slice(-keep), total });
}
