/** A smaller body is checked at once. */
export const LARGE_BYTES = 16 * 1024;
/**
 * The pause before each large check. It is long enough for a small request, which takes several turns of the
 * event loop.
 */
const PAUSE_MS = 5;

/**
 * Checking a large body blocks the event loop. This queue runs those checks one at a time, with a pause in
 * which other callers are served.
 */
export class LargeBodyQueue {
  #last: Promise<unknown> | undefined;

  /** Resolves when a body of this size may be checked. The check must then start synchronously. */
  async wait(bytes: number): Promise<void> {
    if (bytes < LARGE_BYTES) return;
    const before = this.#last;
    const ready = (this.#last = (async () => {
      await before;
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    })());
    await ready;
    if (this.#last === ready) this.#last = undefined;
  }
}
