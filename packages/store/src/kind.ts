// What live tables, push queries and pull queries have in common.
import type { Column, KsqlReadClient, Query } from '@ksqlkit/core';
import type { Scope } from '@ksqlkit/core/internal';

/** What every hook gives. */
export interface QueryResult<R = unknown, State = string> {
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

export interface Total {
  /** How many rows meet the view's `where`, on all of its pages. While initial rows are shown, how many those are. */
  readonly total: number;
}

/** What every hook takes. */
export interface InitialRows<R> {
  /** Rows of the same query, as from a server render, to show until it has loaded. If the query changes, pass new ones. */
  initialRows?: readonly R[];
}

/** The state of a running query at one moment. A kind of query may add fields, which become part of the hook's result. */
export interface Snapshot {
  readonly rows: readonly unknown[];
  readonly columns: readonly Column[];
  readonly state: string;
  readonly error: unknown;
  /** True if `rows` should replace whatever was shown before: the initial rows, or those of an earlier run or view. */
  readonly complete: boolean;
}

export const EMPTY = { rows: [], columns: [], error: undefined, complete: false } as const;

export interface RunContext<Options> {
  readonly client: KsqlReadClient;
  readonly query: Query<unknown>;
  readonly options: Options;
  /** The query runs until this ends. */
  readonly scope: Scope;
  /** Says that `read` would now give something new. */
  readonly changed: () => void;
  readonly isRefresh: boolean;
}

/** A query that has been started. */
export interface Run {
  /** Called at most once a frame. */
  read(): Snapshot;
  /** Switches to another view of the same rows. Gives false if the query must be started again instead. */
  setView?(view: unknown): boolean;
}

export interface QueryKind<Options = object> {
  readonly name: string;
  /** The state before anything is known. */
  readonly initial: Snapshot;
  start(context: RunContext<Options>): Run;
  /** What to show while the initial rows apply. */
  withInitialRows(snapshot: Snapshot, initialRows: readonly unknown[], options: Options): Snapshot;
}

/** Keeps the rows of `previous` on show until `next` has all of its own. */
export function keepRows(previous: Snapshot | undefined, next: Snapshot): Snapshot {
  return previous?.complete && !next.complete ? { ...previous, state: next.state, error: next.error } : next;
}
