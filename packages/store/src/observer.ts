import { fingerprint, messageOf } from '@ksqlkit/core/internal';
import { keepRows, type QueryResult, type Snapshot } from './kind.ts';
import { isSameQuery, type QueryRequest } from './request.ts';
import type { QueryStore } from './store.ts';

/** What a component asks for at one moment. */
export interface Target {
  readonly store: QueryStore;
  readonly request: QueryRequest;
}

/**
 * One call of a hook, for the life of its component. `snapshot` and `result` open nothing, so a render may call
 * them, on a server too. The query opens at `observe`, which belongs in an effect.
 */
export class QueryObserver {
  #target: Target | undefined;
  #unsubscribe: (() => void) | undefined;
  #listener: (() => void) | undefined;
  /** The last snapshot of the current query. Its rows stay on show while another view loads. */
  #shown: Snapshot | undefined;
  /** The initial rows that were passed last. A later render may pass none. */
  #lastRows: readonly unknown[] | undefined;
  /** Initial rows that were passed with an earlier query or client. */
  #staleRows: readonly unknown[] | undefined;
  #cached: { readonly inputs: readonly unknown[]; readonly result: QueryResult } | undefined;

  /** Sets the one listener, which hears when `result` may have changed. Gives the function that leaves the query. */
  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listener = listener;
    return () => {
      this.#unsubscribe?.();
      this.#listener = this.#unsubscribe = this.#shown = undefined;
    };
  };

  /** Follows this query from now on. Call it whenever the arguments may have changed. */
  observe(given: Target): void {
    const target = this.#withPinnedSchema(given);
    const { store, request } = target;
    const isSame = this.#isCurrent(target);
    const isSubscribed = isSame && this.#unsubscribe && this.#target?.request.viewKey === request.viewKey;
    this.#staleRows = this.#staleRowsFor(target);
    this.#lastRows = request.initialRows ?? this.#lastRows;
    this.#target = target;
    if (isSubscribed) return;

    if (!isSame) this.#shown = undefined;
    this.#unsubscribe?.();
    this.#unsubscribe = request.query === undefined ? undefined : store.subscribe(request, this.#show);
    const snapshot = store.snapshot(request);
    if (snapshot) this.#show(snapshot);
  }

  /** The same object until the query changes. Undefined if it has nothing to report yet. */
  snapshot(given: Target): Snapshot | undefined {
    const target = this.#withPinnedSchema(given);
    const shared = target.store.snapshot(target.request);
    return shared?.complete || !this.#isCurrent(target) ? shared : (this.#shown ?? shared);
  }

  /** What the hook gives for a snapshot: the same object for as long as nothing changes. */
  result(target: Target, snapshot: Snapshot | undefined): QueryResult {
    const { kind, query, options } = target.request;
    const initialRows = snapshot?.complete ? undefined : this.#initialRowsFor(this.#withPinnedSchema(target));
    const inputs = [snapshot, initialRows, query === undefined];
    if (this.#cached?.inputs.every((input, at) => input === inputs[at])) return this.#cached.result;

    const own = snapshot ?? (query === undefined ? { ...kind.initial, state: 'idle' } : kind.initial);
    const shown = initialRows ? kind.withInitialRows(own, initialRows, options) : own;
    const result = { ...shown, error: this.#asError(shown.error), refresh: this.#refresh };
    Reflect.deleteProperty(result, 'complete');
    this.#cached = { inputs, result };
    return result;
  }

  readonly #show = (snapshot: Snapshot): void => {
    this.#shown = keepRows(this.#shown, snapshot);
    this.#listener?.();
  };

  readonly #refresh = (): void => this.#target?.store.refresh(this.#target.request);

  #isCurrent({ store, request }: Target): boolean {
    return store === this.#target?.store && isSameQuery(request, this.#target.request);
  }

  /** A schema that is written inline is a new object at every render, so the first is kept until the query or the client changes. */
  #withPinnedSchema(target: Target): Target {
    const { store, request } = target;
    const last = this.#target?.request;
    if (!last?.options.schema || last.queryKey !== request.queryKey || store !== this.#target?.store)
      return target;
    return { store, request: { ...request, options: { ...request.options, schema: last.options.schema } } };
  }

  /** The initial rows to ignore, because they were passed for an earlier query or client. Those passed with no query still apply. */
  #staleRowsFor(target: Target): readonly unknown[] | undefined {
    const last = this.#target;
    const awaitedQuery = last?.request.query === undefined && last?.store === target.store;
    if (!last || awaitedQuery || this.#isCurrent(target)) return this.#staleRows;
    return this.#lastRows;
  }

  /** Compares by content, because rows that are written inline are a new array at every render. */
  #initialRowsFor(target: Target): readonly unknown[] | undefined {
    const { initialRows } = target.request;
    const stale = this.#staleRowsFor(target);
    const isStale = stale && (stale === initialRows || fingerprint(stale) === fingerprint(initialRows));
    return isStale ? undefined : initialRows;
  }

  /** An `auth` function or a `schema` may throw anything. */
  #asError(thrown: unknown): Error | undefined {
    if (thrown === undefined || thrown instanceof Error) return thrown;
    const last = this.#cached?.result.error;
    return last?.cause === thrown ? last : new Error(messageOf(thrown), { cause: thrown });
  }
}
