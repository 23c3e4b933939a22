import { startTimer } from '@ksqlkit/core/internal';

/** The longest that rows wait to be joined with later ones. */
const MAX_WAIT_MS = 250;

/**
 * Spaces out the rounds of writes to a query's viewers. A write costs the same for one row as for many, so after
 * a round, rows gather for as long as it took: the busier the gateway, the larger the batches. A quiet query never waits.
 */
export class FlushScheduler {
  readonly #flush: () => void;
  #requested = false;
  /** Set while a round must wait. */
  #cancel: (() => void) | undefined;

  constructor(flush: () => void) {
    this.#flush = flush;
  }

  /** Runs a round, now or soon. */
  schedule(): void {
    this.#requested = Boolean(this.#cancel);
    if (this.#requested) return;
    const start = performance.now();
    const resume = () => {
      this.#cancel = undefined;
      if (this.#requested) this.schedule();
    };
    // Writes to streams are done a moment after they are asked for, so the round is timed to the next turn.
    this.#cancel = startTimer(0, () => {
      const tookMs = performance.now() - start;
      if (tookMs < 2) resume();
      else this.#cancel = startTimer(Math.min(tookMs, MAX_WAIT_MS), resume);
    });
    this.#flush();
  }

  stop(): void {
    this.#cancel?.();
  }
}
