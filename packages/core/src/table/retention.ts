import { firstIndex } from '../base/search.ts';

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

  constructor(retainMs: number) {
    this.#retainMs = retainMs;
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
    return windows
      .splice(0, firstAfter((windows.at(-1)?.end ?? end) - this.#retainMs))
      .filter((old) => this.#byKey.get(old.key) === old && this.#byKey.delete(old.key))
      .map((old) => old.key);
  }
}
