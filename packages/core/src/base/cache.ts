import { Scope, startTimer } from './scope.ts';

/** Long enough to save most requests, and short enough that a stale entry soon goes. */
const DEFAULT_TTL_MS = 60_000;

/** A key whose type records the type of its value. */
export type CacheKey<T> = string & { readonly valueType?: T };

interface Entry {
  readonly value: unknown;
  readonly expiresAt: number;
  readonly onDelete: (() => void) | undefined;
}

interface Load {
  readonly result: Promise<unknown>;
  readonly scope: Scope;
  waiters: number;
}

/** A map whose entries expire, and in which concurrent callers share one load of a missing entry. */
export class ExpiringCache {
  readonly #entries = new Map<string, Entry>();
  readonly #loads = new Map<string, Load>();
  /** Expired entries are deleted when the map reaches this size. Timers would keep a script from exiting. */
  #sweepAtSize = 0;

  get<T>(key: CacheKey<T>): T | undefined {
    return this.#fresh(key)?.value as T | undefined;
  }

  /** `onDelete` is called when the entry goes. Such an entry has a timer, so that it goes as soon as it expires. */
  set<T>(key: CacheKey<T>, value: T, ttlMs = DEFAULT_TTL_MS, onDelete?: (value: T) => void): void {
    this.#delete(key);
    if (this.#entries.size >= this.#sweepAtSize) {
      for (const other of this.#entries.keys()) if (!this.#fresh(other)) this.#delete(other);
      this.#sweepAtSize = 2 * this.#entries.size;
    }
    const cancel = onDelete && startTimer(ttlMs, () => this.#delete(key));
    const cleanUp = () => {
      cancel?.();
      onDelete?.(value);
    };
    this.#entries.set(key, { value, expiresAt: Date.now() + ttlMs, onDelete: onDelete && cleanUp });
  }

  /** Deletes the matching entries. A matching load in progress still answers its callers, but is not cached. */
  deleteWhere(matches: (key: string) => boolean): void {
    for (const key of this.#entries.keys()) if (matches(key)) this.#delete(key);
    for (const key of this.#loads.keys()) if (matches(key)) this.#loads.delete(key);
  }

  /** Deletes every entry. Loads in progress are not affected. */
  clear(): void {
    for (const key of this.#entries.keys()) this.#delete(key);
  }

  /**
   * Returns the cached value, or calls `load` and caches its result. A failure is not cached. Each caller
   * waits until its own `scope` ends, and the load is aborted when no caller is waiting any more.
   */
  async getOrLoad<T>(
    key: CacheKey<T>,
    scope: Scope,
    load: (scope: Scope) => Promise<T>,
    ttlMs?: number | ((value: T) => number),
    onDelete?: (value: T) => void,
  ): Promise<T> {
    const entry = this.#fresh(key);
    if (entry) return entry.value as T;
    let shared = this.#loads.get(key);
    const unregister = () => this.#loads.get(key) === shared && this.#loads.delete(key);
    if (!shared) {
      const loadScope = new Scope();
      const result = load(loadScope).then((value) => {
        if (unregister()) this.set(key, value, typeof ttlMs === 'function' ? ttlMs(value) : ttlMs, onDelete);
        else onDelete?.(value);
        return value;
      });
      this.#loads.set(key, (shared = { result, scope: loadScope, waiters: 0 }));
    }
    shared.waiters++;
    try {
      return (await scope.race(shared.result)) as T;
    } finally {
      if (--shared.waiters === 0) {
        unregister();
        shared.scope.end(scope.reason);
      }
    }
  }

  #fresh(key: string): Entry | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.expiresAt > Date.now() ? entry : undefined;
  }

  #delete(key: string): void {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    entry?.onDelete?.();
  }
}
