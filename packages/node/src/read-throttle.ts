// ksqlDB sends each row and each ack as its own chunk. Waking up for a chunk costs far more than decoding it.
import { setTimeout as sleep } from 'node:timers/promises';

/** After this many small reads within PAUSE_MS, the reader pauses for PAUSE_MS so that chunks accumulate. */
const BUSY_READS = 8;
/** After a pause, this many small reads start another. The first two only empty Node's own buffers. */
const STILL_BUSY_READS = 3;
const PAUSE_MS = 4;
/** Smaller than a TLS record, so that a body that arrives in bulk is never paused. */
const SMALL_BYTES = 4096;

/** Decides when the reader of a body should pause, to get more from each read. A slow body is never paused. */
export class ReadThrottle {
  #since = -Infinity;
  #readsLeft = BUSY_READS;

  get busy(): boolean {
    return this.#readsLeft <= 0;
  }

  count(bytes: number): void {
    if (performance.now() - this.#since > PAUSE_MS) this.#allow(BUSY_READS);
    if (bytes < SMALL_BYTES) this.#readsLeft--;
  }

  async pause(): Promise<void> {
    await sleep(PAUSE_MS);
    this.#allow(STILL_BUSY_READS);
  }

  #allow(reads: number): void {
    this.#since = performance.now();
    this.#readsLeft = reads;
  }
}
