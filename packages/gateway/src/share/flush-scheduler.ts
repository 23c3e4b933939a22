import { startTimer } from '@ksqlkit/core/internal';

/** The shortest and the longest pause after a flush. */
const MIN_WAIT_MS = 4;
const MAX_WAIT_MS = 250;

/**
 * Decides when a shared query's new rows are written to its viewers. A write costs about the same for one row
 * as for many, so each flush is followed by a pause as long as the flush took, within the bounds above. A busy
 * gateway therefore sends larger batches, and a quiet query's rows are sent at once.
 */
export class FlushScheduler {
  readonly #flush: () => void;
  #requested = false;
  /** Cancels the current pause. Undefined when there is none. */
  #cancel: (() => void) | undefined;

  constructor(flush: () => void) {
    this.#flush = flush;
  }

  /** Flushes now, or at the end of the current pause. */
  schedule(): void {
    this.#requested = Boolean(this.#cancel);
    if (this.#requested) return;
    const start = performance.now();
    const resume = () => {
      this.#cancel = undefined;
      if (this.#requested) this.schedule();
    };
    // Streams perform their writes asynchronously, so the flush is timed up to the next turn of the event loop.
    this.#cancel = startTimer(0, () => {
      const tookMs = performance.now() - start;
      this.#cancel = startTimer(Math.min(Math.max(tookMs, MIN_WAIT_MS), MAX_WAIT_MS), resume);
    });
    this.#flush();
  }

  stop(): void {
    this.#cancel?.();
  }
}
