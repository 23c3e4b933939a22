import type { Column, Query } from '@ksqlkit/core';
import { fingerprint, Sql } from '@ksqlkit/core/internal';
import { useMemo, useSyncExternalStore } from 'react';
import { useRegistry } from './provider.ts';
import type { Start } from './registry.ts';

/** What every hook gives. */
export interface Result<R, State> {
  readonly rows: readonly R[];
  /** Empty until the server has answered. */
  readonly columns: readonly Column[];
  /** `'idle'` while the query is null or undefined. */
  readonly state: State | 'idle';
  /** Why the query has failed, or is not connected. */
  readonly error: unknown;
  /** Runs the query again from its start, for every component that shares it. */
  readonly refresh: () => void;
}

export type Snapshot<T> = Omit<T, 'refresh'>;

export const NOTHING = { rows: [], columns: [], error: undefined } as const;

/** Shares one run of a query among all components that ask for the same `kind`, query and options. */
export function useShared<R, T extends { state: string }>(
  kind: string,
  query: Query<R> | null | undefined,
  { schema, ...options }: { schema?: object },
  initial: T,
  starter: (query: Query<R>) => Start<T>,
): Omit<T, 'state'> & { state: T['state'] | 'idle'; refresh: () => void } {
  const registry = useRegistry();
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  // The parts of a fragment say which text is a value, and the server does not expand variables in those.
  const request = fingerprint([
    kind,
    query instanceof Sql ? query.parts : query,
    Object.fromEntries(given),
    !schema,
  ]);

  // Only `request` counts as a change: a schema written inline is a new object at every render.
  const store = useMemo(() => {
    const key = `${request}${schema ? registry.idOf(schema) : ''}`;
    const start = query == null ? undefined : starter(query);
    const first = start ? initial : { ...initial, state: 'idle' };
    return {
      subscribe: (listener: () => void) => (start ? registry.join(key, start, listener) : () => undefined),
      snapshot: () => (registry.snapshot(key) as T | undefined) ?? first,
      first: () => first,
      refresh: () => start && registry.restart(key, start),
    };
  }, [registry, request]);

  const snapshot = useSyncExternalStore(store.subscribe, store.snapshot, store.first);
  return useMemo(() => ({ ...snapshot, refresh: store.refresh }), [snapshot, store]);
}
