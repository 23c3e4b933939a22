import { startTimer, type Scope } from '../base/scope.ts';
import type { Sender } from './senders.ts';
import type { AckTracker } from './ack-tracker.ts';

/** A full batch plus one more row stays under nginx's default body limit of 1 MiB, even at three bytes a character. */
const BATCH_CHARACTERS = 256 * 1024;
const LARGE_ROW_CHARACTERS = 64 * 1024;

/** Collects encoded rows into batches for a sender, and fails the insert if their acks take too long. */
export class Batcher {
  readonly #scope: Scope;
  readonly #tracker: AckTracker;
  readonly #timeoutMs: number;
  #sender: Sender | undefined;
  /** Rows that the tracker counts as in flight, but that have not been sent yet. */
  #batch: string[] = [];
  #batchCharacters = 0;
  #cancelFlush: (() => void) | undefined;

  constructor(scope: Scope, tracker: AckTracker, timeoutMs: number) {
    this.#scope = scope;
    this.#tracker = tracker;
    this.#timeoutMs = timeoutMs;
    scope.onEnd(() => this.#cancelFlush?.());
  }

  /** Whether a row may be added now. If not, call `flush` and wait for acks. */
  hasRoom(): boolean {
    const batchFull =
      this.#batch.length >= (this.#sender?.batchRows ?? 1) || this.#batchCharacters >= BATCH_CHARACTERS;
    return !batchFull && !this.#tracker.full;
  }

  /**
   * Whether the rows in flight must be acknowledged before this row is added. A row on another sender could overtake
   * them. A large row starts a new batch, so that a request exceeds a proxy's body limit only if that row alone does.
   */
  mustDrainFor(sender: Sender, text: string): boolean {
    const large = !sender.pipelined && text.length > LARGE_ROW_CHARACTERS && this.#batch.length > 0;
    return large || (sender !== this.#sender && this.#tracker.inFlight > 0);
  }

  add(sender: Sender, row: unknown, text: string): void {
    this.#sender = sender;
    this.#tracker.add(row, text.length);
    this.#batch.push(text);
    this.#batchCharacters += text.length;
    // Flush on the next tick, so that rows added together share a batch and a single row is not delayed.
    this.#cancelFlush ??= startTimer(0, () => this.flush());
  }

  /** Sends the batch. If the sender is not pipelined, the batch waits until the previous one is acknowledged. */
  flush(): void {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    const lines = this.#batch;
    const idle = this.#awaitingAcks() === 0;
    if (lines.length === 0 || this.#scope.ended || !(idle || this.#sender?.pipelined)) return;
    this.#batch = [];
    this.#batchCharacters = 0;
    if (idle) this.#restartTimeout();
    this.#sender?.send(lines, this.#tracker.nextSeq - lines.length);
  }

  /** Call this after the tracker has recorded acks. */
  onAcks(): void {
    this.#restartTimeout();
    if (!this.#sender?.pipelined) this.flush();
  }

  #awaitingAcks(): number {
    return this.#tracker.inFlight - this.#batch.length;
  }

  /** The time-out runs only while an ack is outstanding, so a slow input never triggers it. */
  #restartTimeout(): void {
    const ms = this.#timeoutMs;
    if (this.#awaitingAcks() === 0) this.#scope.clearDeadline();
    else this.#scope.setDeadline(ms, `No ack came for ${ms} ms. Raise timeoutMs if the server is only slow.`);
  }
}
