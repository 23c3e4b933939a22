// This uses no runes, so it works without being compiled by Svelte.
import { UsageError, type KsqlClient, type KsqlReadClient, type Query, type Row } from '@ksqlkit/core';
import type { AnySchema, Schema } from '@ksqlkit/core/internal';
import {
  LIVE_TABLE,
  provideClient,
  PULL_QUERY,
  PUSH_QUERY,
  QueryObserver,
  toRequest,
  type ClientProvider,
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
import { getContext, onMount, setContext } from 'svelte';
import { createSubscriber } from 'svelte/reactivity';
import { toStore } from 'svelte/store';

export type { UseLiveTableOptions, UsePullQueryOptions, UsePushQueryOptions };

type MaybeGetter<T> = T | (() => T);
type QueryArgument<R> = MaybeGetter<Query<R> | null | undefined>;

const PROVIDER = /* @__PURE__ */ Symbol('ksqlkit');

/**
 * Gives a client to this component and those below it. To replace the client later, as at a sign-out,
 * pass a getter. A client is never closed here.
 */
export function setKsql(client: MaybeGetter<KsqlReadClient>): void {
  setContext(PROVIDER, provideClient(client));
}

/** The current client. `useKsql<Schema>()` checks inserts against the generated types. */
export function useKsql<S extends Schema = AnySchema>(): KsqlClient<S> {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Only the application knows which it gave.
  return useProvider().client as KsqlClient<S>;
}

/** The current rows of a table, as `liveTable` keeps them. An unchanged row stays the same object. */
export function useLiveTable<R = Row>(
  query: QueryArgument<R>,
  options: MaybeGetter<UseLiveTableOptions<R>> = {},
): LiveTableResult<R> & TableLoad {
  return useQuery(LIVE_TABLE, query, options) as LiveTableResult<R> & TableLoad;
}

/** The latest rows of a push query, oldest first. It reconnects by default. */
export function usePushQuery<R = Row>(
  query: QueryArgument<R>,
  options: MaybeGetter<UsePushQueryOptions<R>> = {},
): PushQueryResult<R> {
  return useQuery(PUSH_QUERY, query, options) as PushQueryResult<R>;
}

/** Runs a query that ends, as `executeQuery` does. During a `refresh` the last rows stay. */
export function usePullQuery<R = Row>(
  query: QueryArgument<R>,
  options: MaybeGetter<UsePullQueryOptions<R>> = {},
): PullQueryResult<R> & Total {
  return useQuery(PULL_QUERY, query, options) as PullQueryResult<R> & Total;
}

function useProvider(): ClientProvider {
  const provider = getContext<ClientProvider | undefined>(PROVIDER);
  if (provider) return provider;
  throw new UsageError(
    'The hooks of ksqlkit/svelte need setKsql(client) first, in this component or one above it.',
  );
}

function useQuery(kind: QueryKind, query: QueryArgument<unknown>, options: MaybeGetter<object>): QueryResult {
  const provider = useProvider();
  const observer = new QueryObserver();
  const target = () => ({
    store: provider.store(),
    request: toRequest(kind, valueOf(query), valueOf(options)),
  });

  let updateReaders: (() => void) | undefined;
  const trackChanges = createSubscriber((update) => void (updateReaders = update));
  // Neither of these runs in a server render. `toStore` calls `target` again when state that it read has changed.
  onMount(() => observer.subscribe(() => updateReaders?.()));
  onMount(() => toStore(target).subscribe((current) => observer.observe(current)));

  // This reads the arguments afresh, so that a template never has the rows of the query before.
  function read(): QueryResult {
    const current = target();
    return observer.result(current, observer.snapshot(current));
  }
  const fields = Object.keys(read()).map((name) => {
    const get = () => (trackChanges(), read()[name as keyof QueryResult]);
    return [name, { enumerable: true, get }] as const;
  });
  return Object.defineProperties({} as QueryResult, Object.fromEntries(fields));
}

function valueOf<T>(argument: MaybeGetter<T>): T {
  return typeof argument === 'function' ? (argument as () => T)() : argument;
}
