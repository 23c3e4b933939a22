import { UsageError, type Column, type Query } from '@ksqlkit/core';
import { fingerprint, messageOf, Sql } from '@ksqlkit/core/internal';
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
  readonly error: Error | undefined;
  /** Runs the query again from its start, for every component that shares it. */
  readonly refresh: () => void;
}

/** What every hook takes. */
export interface InitialRows<R> {
  /** Rows of the same query, as from a server render, to show until its own have come. */
  initialRows?: readonly R[];
}

/** The state of a running query, which all its components share. */
export type Snapshot<T> = Omit<T, 'refresh' | 'error'> & {
  readonly error: unknown;
  /** True once `initialRows` are out of date. It stays so through a `refresh`. */
  readonly superseded: boolean;
};

export const NOTHING = { rows: [], columns: [], error: undefined, superseded: false } as const;

interface Hook<R, T> {
  readonly kind: string;
  readonly first: Snapshot<T>;
  readonly starter: (query: Query<R>) => Start<Snapshot<T>>;
  /** What is shown while `initialRows` hold. Default: they alone. */
  readonly withInitial?: (initialRows: readonly R[], rows: readonly R[]) => readonly R[];
}

/** Shares one run of a query among all components that ask for the same kind, query and options. */
export function useShared<R, T extends Result<R, string>>(
  query: Query<R> | null | undefined,
  { schema, initialRows, ...options }: { schema?: object } & InitialRows<R>,
  { kind, first, starter, withInitial = (rows) => rows }: Hook<R, T>,
): T {
  const registry = useRegistry();
  if (initialRows != null && !Array.isArray(initialRows))
    throw new UsageError('initialRows must be an array, such as the rows of what executeQuery gives.');
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  // The parts of a fragment say which text is a value, and the server does not expand variables in those.
  const asked = fingerprint(query instanceof Sql ? query.parts : query);
  const request = fingerprint([kind, asked, Object.fromEntries(given), !schema]);

  // Only `request` counts as a change: a schema written inline is a new object at every render.
  const store = useMemo(() => {
    const key = `${request}${schema ? registry.idOf(schema) : ''}`;
    const start = query == null ? undefined : starter(query);
    const before = start ? first : { ...first, state: 'idle' };
    return {
      subscribe: (listener: () => void) => (start ? registry.join(key, start, listener) : () => undefined),
      snapshot: () => (registry.snapshot(key) as Snapshot<T> | undefined) ?? before,
      before: () => before,
      refresh: () => start && registry.restart(key, start),
    };
  }, [registry, request]);
  const snapshot = useSyncExternalStore(store.subscribe, store.snapshot, store.before);

  // Initial rows belong to the query that they came with. Shown under another, they would be another's rows.
  const owner = useMemo(() => asked, [initialRows, query == null]);
  const shown = owner === asked && !snapshot.superseded ? initialRows : undefined;
  const error = useMemo(() => asError(snapshot.error), [snapshot.error]);
  return useMemo(() => {
    const rows = shown ? withInitial(shown, snapshot.rows) : snapshot.rows;
    const result: Record<string, unknown> = { ...snapshot, rows, error, refresh: store.refresh };
    delete result.superseded;
    return result as T;
  }, [snapshot, shown, error, store]);
}

/** An `auth` function or a `schema` may throw anything. */
function asError(thrown: unknown): Error | undefined {
  return thrown === undefined || thrown instanceof Error
    ? thrown
    : new Error(messageOf(thrown), { cause: thrown });
}
