import type { TimingOptions } from '../api.ts';

/** The most records in one fetch. */
const MAX_FETCH = 50;

/** The seeded delays. They use the global `setTimeout`, so a test's fake timers control them. */
export class Timing {
  readonly commitMs: number;
  /** The longest that a fetch takes to return a record that has been written. */
  readonly fetchWaitMs: number;
  readonly #lateRowsMs: number;
  #state: number;

  constructor({ seed, commitMs = 20, lateRowsMs = 0 }: TimingOptions) {
    this.#state = seed;
    this.commitMs = commitMs;
    this.fetchWaitMs = commitMs / 4;
    this.#lateRowsMs = lateRowsMs;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  randomBelow(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) | 0;
    // Mixing the bits keeps neighbouring seeds from giving similar runs.
    const mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x45d9f3b) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  }

  fetchSize(): number {
    return 1 + this.randomBelow(MAX_FETCH);
  }

  /** Calls `commit` within one commit interval. */
  scheduleCommit(commit: () => void): void {
    setTimeout(commit, 1 + this.randomBelow(this.commitMs));
  }

  /** The time from a push query's header until it is listening to its first partition. */
  startDelay(): Promise<void> {
    return this.#waitUpTo(3 * this.commitMs);
  }

  /** The time until an idle query fetches a new record. */
  fetchDelay(): Promise<void> {
    return this.#waitUpTo(this.fetchWaitMs);
  }

  /** The time to process some records. It is usually short, but one in ten can last several commit intervals. */
  processingDelay(): Promise<void> {
    return this.#waitUpTo(this.commitMs * (this.randomBelow(10) === 0 ? 4 : 0.1));
  }

  /** Undefined if rows always reach the caller before their commit is reported. */
  lateRowsDelay(): Promise<void> | undefined {
    return this.#lateRowsMs > 0 ? this.#waitUpTo(this.#lateRowsMs) : undefined;
  }

  #waitUpTo(ms: number): Promise<void> {
    return new Promise((resolve) => setTimeout(resolve, this.randomBelow(ms + 1)));
  }
}
