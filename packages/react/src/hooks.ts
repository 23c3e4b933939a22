import type { Query, Row } from '@ksqlkit/core';
import {
  LIVE_TABLE,
  PULL_QUERY,
  PUSH_QUERY,
  QueryObserver,
  toRequest,
  type LiveTableResult,
  type PullQueryResult,
  type PushQueryResult,
  type QueryKind,
  type QueryResult,
  type TableLoad,
  type Total,
  type UseLiveTableOptions,
  type UsePullQueryOptions,
  type UsePushQueryOptions,
} from '@ksqlkit/store';
import { useEffect, useState, useSyncExternalStore } from 'react';
import { useStore } from './provider.ts';

/**
 * The current rows of a table, as `liveTable` keeps them. An unchanged row stays the same object.
 *
 * @example
 * const { rows, state } = useLiveTable('SELECT * FROM totals EMIT CHANGES');
 */
export function useLiveTable<R = Row>(
  query: Query<R> | null | undefined,
  options: UseLiveTableOptions<R> = {},
): LiveTableResult<R> & TableLoad {
  return useQuery(LIVE_TABLE, query, options) as LiveTableResult<R> & TableLoad;
}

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
  return useQuery(PUSH_QUERY, query, options) as PushQueryResult<R>;
}

/**
 * Runs a query that ends, as `executeQuery` does. During a `refresh` the last rows stay.
 *
 * @example
 * const { rows, state } = usePullQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
 */
export function usePullQuery<R = Row>(
  query: Query<R> | null | undefined,
  options: UsePullQueryOptions<R> = {},
): PullQueryResult<R> & Total {
  return useQuery(PULL_QUERY, query, options) as PullQueryResult<R> & Total;
}

function useQuery(kind: QueryKind, query: Query<unknown> | null | undefined, options: object): QueryResult {
  const target = { store: useStore(), request: toRequest(kind, query, options) };
  const [observer] = useState(() => new QueryObserver());
  // Hydration must match the server's HTML, even if another component already has the query's rows.
  const snapshot = useSyncExternalStore(
    observer.subscribe,
    () => observer.snapshot(target),
    () => undefined,
  );
  useEffect(() => observer.observe(target));
  return observer.result(target, snapshot);
}
