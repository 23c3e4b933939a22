// The running queries of one provider: who shares each, and when React hears of their changes.
import type { KsqlReadClient } from '@ksqlkit/core';
import { closedError, Scope } from '@ksqlkit/core/internal';

/**
 * Starts a query that runs until `scope` ends; on a restart, `last` is the state that it was in.
 * Gives the function that reads its state, which is called once a frame at most.
 */
export type Start<T> = (client: KsqlReadClient, scope: Scope, changed: () => void, last?: T) => () => T;

interface Shared {
  readonly listeners: Set<() => void>;
  scope: Scope;
  read: () => unknown;
  /** What React has been given. */
  snapshot: unknown;
}

export class Registry {
  readonly client: KsqlReadClient;
  readonly #shared = new Map<string, Shared>();
  readonly #changed = new Set<Shared>();
  readonly #ids = new WeakMap<object, number>();
  #lastId = 0;
  #frameRequested = false;

  constructor(client: KsqlReadClient) {
    this.client = client;
  }

  /** A number for an object that can only be compared by identity. */
  idOf(object: object): number {
    const id = this.#ids.get(object) ?? ++this.#lastId;
    this.#ids.set(object, id);
    return id;
  }

  snapshot(key: string): unknown {
    return this.#shared.get(key)?.snapshot;
  }

  /** Joins the query with this key, starting it if need be. Gives the function that leaves it. */
  join<T>(key: string, start: Start<T>, listener: () => void): () => void {
    const shared = this.#shared.get(key) ?? this.#add(key, start);
    shared.listeners.add(listener);
    return () => {
      shared.listeners.delete(listener);
      // StrictMode, and a component that replaces another, leave and join again in one go.
      queueMicrotask(() => {
        if (shared.listeners.size > 0 || this.#shared.get(key) !== shared) return;
        this.#shared.delete(key);
        this.#changed.delete(shared);
        shared.scope.end(closedError('The query'));
      });
    };
  }

  /** Runs a query again, for all that share it. */
  restart<T>(key: string, start: Start<T>): void {
    const shared = this.#shared.get(key);
    if (!shared) return;
    shared.scope.end(closedError('The query'));
    shared.scope = new Scope();
    this.#start(shared, start);
    this.#change(shared);
  }

  #add<T>(key: string, start: Start<T>): Shared {
    const shared: Shared = {
      listeners: new Set(),
      scope: new Scope(),
      read: () => undefined,
      snapshot: undefined,
    };
    this.#start(shared, start);
    this.#shared.set(key, shared);
    return shared;
  }

  #start<T>(shared: Shared, start: Start<T>): void {
    const { scope } = shared;
    shared.read = start(
      this.client,
      scope,
      () => scope.signal.aborted || this.#change(shared),
      shared.snapshot as T | undefined,
    );
  }

  /** One frame serves every query, so a component with several renders once. A hidden tab has none, and nothing piles up. */
  #change(shared: Shared): void {
    this.#changed.add(shared);
    if (this.#frameRequested) return;
    this.#frameRequested = true;
    nextFrame(() => {
      this.#frameRequested = false;
      const changed = [...this.#changed];
      this.#changed.clear();
      for (const each of changed) each.snapshot = each.read();
      for (const each of changed) for (const listener of each.listeners) listener();
    });
  }
}

function nextFrame(run: () => void): void {
  if (typeof requestAnimationFrame === 'function') requestAnimationFrame(run);
  else setTimeout(run, 16);
}
