/** Work on fewer bytes than this is too quick to be worth a wait. */
export const LARGE_BYTES = 16 * 1024;
/** A small request takes several turns of the event loop. This is time for all of them. */
const PAUSE_MS = 5;

/** Lets long pieces of work run one at a time, so that other callers are answered in between. */
export class LargeBodyQueue {
  #last: Promise<unknown> | undefined;

  /** Resolves when it is the turn of work on this many bytes, which must then start at once. */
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
