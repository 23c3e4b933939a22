import { Scope } from '../base/scope.ts';

/** Long enough to save most look-ups, and short enough that one bad moment is soon forgotten. */
const KEEP_MS = 60_000;

/** Names one thing that can be remembered, and its type. */
export type Key<T> = string & { readonly holds?: T };

/** What has been learned of a node: its formats, its insert route, its schemas. Every entry expires. */
export class Memory {
  readonly #entries = new Map<string, { value: unknown; until: number }>();
  readonly #lookUps = new Map<string, { result: Promise<unknown>; scope: Scope; waiting: number }>();

  get<T>(key: Key<T>): T | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.until > Date.now() ? (entry.value as T) : undefined;
  }

  set<T>(key: Key<T>, value: T, ms = KEEP_MS): void {
    const now = Date.now();
    for (const [other, { until }] of this.#entries) if (until <= now) this.#entries.delete(other);
    this.#entries.set(key, { value, until: now + ms });
  }

  /** Forgets the keys that `fits` picks. A look-up that is under way still answers its callers, but is not kept. */
  forget(fits: (key: string) => boolean): void {
    for (const map of [this.#entries, this.#lookUps])
      for (const key of map.keys()) if (fits(key)) map.delete(key);
  }

  /**
   * Gives what is remembered, or else what `load` finds. Callers that come together share one `load`,
   * which has no time-out of its own: each waits until its own `scope` ends, and the last to leave ends it.
   */
  async lookUp<T>(
    key: Key<T>,
    scope: Scope,
    load: (scope: Scope) => Promise<T>,
    keepMs?: number,
  ): Promise<T> {
    const known = this.get(key);
    if (known !== undefined) return known;
    let lookUp = this.#lookUps.get(key);
    if (!lookUp) {
      const own = new Scope();
      this.#lookUps.set(key, (lookUp = { result: load(own), scope: own, waiting: 0 }));
    }
    const isCurrent = () => this.#lookUps.get(key) === lookUp;
    lookUp.waiting++;
    try {
      const value = (await scope.race(lookUp.result)) as T;
      if (isCurrent()) this.set(key, value, keepMs);
      return value;
    } finally {
      if (--lookUp.waiting === 0) {
        if (isCurrent()) this.#lookUps.delete(key);
        lookUp.scope.end();
      }
    }
  }
}
