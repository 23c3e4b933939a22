import { firstIndex } from '../base/search.ts';

/** About what a window costs here, beyond the text of its key. */
const WINDOW_BYTES = 144;

interface Window {
  readonly key: string;
  readonly end: number;
  readonly tenant: string;
}

/**
 * Finds which rows of a windowed table have grown too old. ksqlDB never deletes a window for its age.
 * Age is measured from each tenant's newest window, so a row dated in the future drops no other tenant's rows.
 */
export class Retention {
  readonly #retainMs: number;
  readonly #byKey = new Map<string, Window>();
  /** Oldest first. A session's end moves, so an item counts only while it is the one in `#byKey`. */
  readonly #byTenant = new Map<string, Window[]>();
  readonly #countBytes: ((bytes: number) => void) | undefined;

  constructor(retainMs: number, countBytes?: (bytes: number) => void) {
    this.#retainMs = retainMs;
    this.#countBytes = countBytes;
  }

  /** Records a row and its window's end. Returns the keys to drop, which include this one if it is too old. */
  add(key: string, end: number, tenant = ''): string[] {
    const known = this.#byKey.get(key);
    if (known?.end === end && known.tenant === tenant) return [];
    let windows = this.#byTenant.get(tenant);
    if (!windows) this.#byTenant.set(tenant, (windows = []));
    const firstAfter = (time: number) => firstIndex(windows.length, (at) => (windows[at]?.end ?? 0) > time);
    const window = { key, end, tenant };
    this.#byKey.set(key, window);
    windows.splice(firstAfter(end), 0, window);
    this.#count([window], 1);
    const expired = windows.splice(0, firstAfter((windows.at(-1)?.end ?? end) - this.#retainMs));
    this.#count(expired, -1);
    return expired
      .filter((old) => this.#byKey.get(old.key) === old && this.#byKey.delete(old.key))
      .map((old) => old.key);
  }

  /** Forgets every window, and gives their memory back. */
  clear(): void {
    for (const windows of this.#byTenant.values()) this.#count(windows, -1);
    this.#byTenant.clear();
    this.#byKey.clear();
  }

  #count(windows: readonly Window[], sign: 1 | -1): void {
    for (const { key } of windows) this.#countBytes?.(sign * (WINDOW_BYTES + 2 * key.length));
  }
}
