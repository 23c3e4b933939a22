import { startTimer, type Scope } from '../base/scope.ts';
import type { Carrier } from './carriers.ts';
import type { Ledger } from './ledger.ts';

/** At three bytes a character, these two together stay under nginx's default limit of 1 MiB for a request. */
const BATCH_CHARACTERS = 256 * 1024;
const LARGE_ROW_CHARACTERS = 64 * 1024;

/** Gathers encoded rows into batches for a carrier, and times the wait for their acks. */
export class Outbox {
  readonly #scope: Scope;
  readonly #ledger: Ledger;
  readonly #timeoutMs: number;
  #carrier: Carrier | undefined;
  /** Rows that are in the ledger but have not left yet. */
  #batch: string[] = [];
  #batchCharacters = 0;
  #cancelFlush: (() => void) | undefined;

  constructor(scope: Scope, ledger: Ledger, timeoutMs: number) {
    this.#scope = scope;
    this.#ledger = ledger;
    this.#timeoutMs = timeoutMs;
    scope.onEnd(() => this.#cancelFlush?.());
  }

  /** Whether a row may be added now. If not, call `flush` and wait for acks. */
  hasRoom(): boolean {
    const batchFull =
      this.#batch.length >= (this.#carrier?.batchRows ?? 1) || this.#batchCharacters >= BATCH_CHARACTERS;
    return !batchFull && !this.#ledger.full;
  }

  /**
   * Whether the rows in flight must be written before this one is added. On another carrier it could overtake them.
   * And a large row starts a new batch, so that no request is over a proxy's limit unless one row is.
   */
  mustDrainFor(carrier: Carrier, text: string): boolean {
    const large = !carrier.pipelined && text.length > LARGE_ROW_CHARACTERS && this.#batch.length > 0;
    return large || (carrier !== this.#carrier && this.#ledger.inFlight > 0);
  }

  add(carrier: Carrier, row: unknown, text: string): void {
    this.#carrier = carrier;
    this.#ledger.add(row, text.length);
    this.#batch.push(text);
    this.#batchCharacters += text.length;
    // Rows that are ready now travel together; one that comes alone leaves at once.
    this.#cancelFlush ??= startTimer(0, () => this.flush());
  }

  /** Sends the batch, unless the carrier must first have the acks of the last one. */
  flush(): void {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    const lines = this.#batch;
    const idle = this.#awaitingAcks() === 0;
    if (lines.length === 0 || this.#scope.ended || !(idle || this.#carrier?.pipelined)) return;
    this.#batch = [];
    this.#batchCharacters = 0;
    if (idle) this.#restartTimeout();
    this.#carrier?.send(lines, this.#ledger.taken - lines.length);
  }

  /** To be called after acks have been entered in the ledger. */
  onAcks(): void {
    this.#restartTimeout();
    if (!this.#carrier?.pipelined) this.flush();
  }

  #awaitingAcks(): number {
    return this.#ledger.inFlight - this.#batch.length;
  }

  /** The time-out runs only while the server owes an ack, so a quiet source can take its time. */
  #restartTimeout(): void {
    const ms = this.#timeoutMs;
    if (this.#awaitingAcks() === 0) this.#scope.clearDeadline();
    else this.#scope.setDeadline(ms, `No ack came for ${ms} ms. Raise timeoutMs if the server is only slow.`);
  }
}
