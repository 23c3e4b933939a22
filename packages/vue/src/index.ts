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
import {
  computed,
  getCurrentScope,
  inject,
  isRef,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  toRaw,
  toValue,
  triggerRef,
  unref,
  watchPostEffect,
  type App,
  type ComputedRef,
  type InjectionKey,
  type MaybeRef,
  type MaybeRefOrGetter,
} from 'vue';

export type { UseLiveTableOptions, UsePullQueryOptions, UsePushQueryOptions };

type QueryArgument<R> = MaybeRefOrGetter<Query<R> | null | undefined>;
/** The options as a whole may be a ref or a getter, and each one may be a ref. */
type OptionsArgument<Options> = MaybeRefOrGetter<{ [Name in keyof Options]: MaybeRef<Options[Name]> }>;
/** Every field is a ref, except `refresh`. */
type Refs<Result> = {
  readonly [Name in keyof Result]: Name extends 'refresh' ? Result[Name] : ComputedRef<Result[Name]>;
};

const PROVIDER: InjectionKey<ClientProvider> = /* @__PURE__ */ Symbol('ksqlkit');

/**
 * Gives an app's components a client: `app.use(ksqlPlugin(client))`. To replace the client later, as at a
 * sign-out, pass a `shallowRef` or a getter. The plugin never closes a client.
 */
export function ksqlPlugin(client: MaybeRefOrGetter<KsqlReadClient>): { install(app: App): void } {
  // A deep `ref` wraps the client in a proxy, which cannot reach its private fields.
  const source = isRef(client) || typeof client === 'function' ? () => toRaw(toValue(client)) : toRaw(client);
  return { install: (app) => void app.provide(PROVIDER, provideClient(source)) };
}

/** The app's current client. `useKsql<Schema>()` checks inserts against the generated types. */
export function useKsql<S extends Schema = AnySchema>(): KsqlClient<S> {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Only the application knows which it gave.
  return useProvider().client as KsqlClient<S>;
}

/** The current rows of a table, as `liveTable` keeps them. An unchanged row stays the same object. */
export function useLiveTable<R = Row>(
  query: QueryArgument<R>,
  options: OptionsArgument<UseLiveTableOptions<R>> = {},
): Refs<LiveTableResult<R> & TableLoad> {
  return useQuery<LiveTableResult<R> & TableLoad>(LIVE_TABLE, query, options);
}

/** The latest rows of a push query, oldest first. It reconnects by default. */
export function usePushQuery<R = Row>(
  query: QueryArgument<R>,
  options: OptionsArgument<UsePushQueryOptions<R>> = {},
): Refs<PushQueryResult<R>> {
  return useQuery<PushQueryResult<R>>(PUSH_QUERY, query, options);
}

/** Runs a query that ends, as `executeQuery` does. During a `refresh` the last rows stay. */
export function usePullQuery<R = Row>(
  query: QueryArgument<R>,
  options: OptionsArgument<UsePullQueryOptions<R>> = {},
): Refs<PullQueryResult<R> & Total> {
  return useQuery<PullQueryResult<R> & Total>(PULL_QUERY, query, options);
}

function useProvider(): ClientProvider {
  const provider = inject(PROVIDER, undefined);
  if (provider) return provider;
  throw new UsageError(
    "Call the functions of ksqlkit/vue in a component's setup, after app.use(ksqlPlugin(client)).",
  );
}

function useQuery<Result extends QueryResult>(
  kind: QueryKind,
  query: QueryArgument<unknown>,
  options: MaybeRefOrGetter<object>,
): Refs<Result> {
  const provider = useProvider();
  const observer = new QueryObserver();
  const target = computed(() => {
    const values = Object.entries<unknown>({ ...toValue(options) }).map(
      ([name, value]) => [name, unref(value)] as const,
    );
    return { store: provider.store(), request: toRequest(kind, toValue(query), Object.fromEntries(values)) };
  });
  const changes = shallowRef();
  const result = computed(() => {
    unref(changes); // Runs this again at each `triggerRef`.
    return observer.result(target.value, observer.snapshot(target.value));
  });

  const isServerRender = inject<object | null>(ssrContextKey, null) !== null;
  // The scope has ended if the component was removed during an `await` in its setup.
  if (!isServerRender && getCurrentScope()?.active !== false) {
    onScopeDispose(observer.subscribe(() => triggerRef(changes)));
    watchPostEffect(() => observer.observe(target.value));
  }

  const refs = Object.keys(result.value).map((name) => [
    name,
    computed(() => result.value[name as keyof QueryResult]),
  ]);
  return { ...Object.fromEntries(refs), refresh: result.value.refresh } as Refs<Result>;
}
