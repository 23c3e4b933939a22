// ksqlDB sends each row and each ack by itself, and waking for one costs many times more than decoding it.
import { setTimeout as sleep } from 'node:timers/promises';

/** A body is busy once this many small reads come within PAUSE_MS. Then it is left to fill for as long. */
const BUSY_READS = 8;
/** After a rest, this many show that it still is. Two only empty Node's own buffers. */
const STILL_BUSY_READS = 3;
const PAUSE_MS = 4;
/** Below a TLS record, so that a body that comes in bulk is never held up. */
const SMALL_BYTES = 4096;

/** Tells when the reader of a body should wait a little, to get more for each read. A quiet body never waits. */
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
