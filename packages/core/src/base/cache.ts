import { Scope } from './scope.ts';

/** Long enough to save most look-ups, and short enough that one bad moment is soon forgotten. */
const KEEP_MS = 60_000;

/** Names one thing that can be remembered, and its type. */
export type CacheKey<T> = string & { readonly holds?: T };

/** What has been learned of a node: its formats, its insert route, its schemas. Every entry expires. */
export class ExpiringCache {
  readonly #entries = new Map<string, { value: unknown; until: number }>();
  readonly #loads = new Map<string, { result: Promise<unknown>; scope: Scope; waiting: number }>();

  get<T>(key: CacheKey<T>): T | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.until > Date.now() ? (entry.value as T) : undefined;
  }

  set<T>(key: CacheKey<T>, value: T, ms = KEEP_MS): void {
    const now = Date.now();
    for (const [other, { until }] of this.#entries) if (until <= now) this.#entries.delete(other);
    this.#entries.set(key, { value, until: now + ms });
  }

  /** Forgets the keys that `fits` picks. A look-up that is under way still answers its callers, but is not kept. */
  deleteWhere(fits: (key: string) => boolean): void {
    for (const map of [this.#entries, this.#loads])
      for (const key of map.keys()) if (fits(key)) map.delete(key);
  }

  /**
   * Gives what is remembered, or else what `load` finds. Callers that come together share one `load`,
   * which has no time-out of its own: each waits until its own `scope` ends, and the last to leave ends it.
   */
  async getOrLoad<T>(
    key: CacheKey<T>,
    scope: Scope,
    load: (scope: Scope) => Promise<T>,
    keepMs?: number,
  ): Promise<T> {
    const known = this.get(key);
    if (known !== undefined) return known;
    let pending = this.#loads.get(key);
    if (!pending) {
      const own = new Scope();
      this.#loads.set(key, (pending = { result: load(own), scope: own, waiting: 0 }));
    }
    const isCurrent = () => this.#loads.get(key) === pending;
    pending.waiting++;
    try {
      const value = (await scope.race(pending.result)) as T;
      if (isCurrent()) this.set(key, value, keepMs);
      return value;
    } finally {
      if (--pending.waiting === 0) {
        if (isCurrent()) this.#loads.delete(key);
        pending.scope.end();
      }
    }
  }
}
