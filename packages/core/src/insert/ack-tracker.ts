import { InsertError, KsqlError, messageOf, type UnconfirmedRow } from '../base/errors.ts';

/** Limits on the rows in flight. They allow well over one round trip's worth at the server's top rate. */
const MAX_ROWS = 10_000;
const MAX_CHARACTERS = 4 * 2 ** 20;

interface Entry {
  readonly row: unknown;
  readonly size: number;
  acked: boolean;
}

/** Tracks which rows of an insert are written. Acks arrive out of order when a topic has several partitions. */
export class AckTracker {
  /** Every row with a lower sequence number is written. */
  acknowledged = 0;
  /** The sequence number that the next row will get. */
  nextSeq = 0;
  /** A ring buffer of the rows in flight: row `seq` is at `seq % MAX_ROWS`. */
  readonly #entries: (Entry | undefined)[] = [];
  #characters = 0;
  #refused: { seq: number; maybeWritten: boolean } | undefined;

  get inFlight(): number {
    return this.nextSeq - this.acknowledged;
  }

  get full(): boolean {
    return this.inFlight >= MAX_ROWS || this.#characters >= MAX_CHARACTERS;
  }

  add(row: unknown, size: number): void {
    this.#entries[this.nextSeq++ % MAX_ROWS] = { row, size, acked: false };
    this.#characters += size;
  }

  awaitsAck(seq: number): boolean {
    return seq >= this.acknowledged && seq < this.nextSeq && !this.#entry(seq).acked;
  }

  /** Records the ack of a row that awaits one. */
  ack(seq: number): void {
    this.#entry(seq).acked = true;
    while (this.inFlight > 0 && this.#entry(this.acknowledged).acked) {
      this.#characters -= this.#entry(this.acknowledged).size;
      this.#entries[this.acknowledged++ % MAX_ROWS] = undefined;
    }
  }

  /** Records which row the client or the server refused, so that `failure` can name it. */
  refuse(seq: number, maybeWritten = false): void {
    this.#refused = { seq, maybeWritten };
  }

  /** The rows from `acknowledged` on that may be written, in order. That includes rows acked out of order. */
  unconfirmed(): UnconfirmedRow[] {
    return Array.from({ length: this.inFlight }, (_, offset) => this.acknowledged + offset)
      .filter((seq) => seq !== this.#refused?.seq || this.#refused.maybeWritten)
      .map((seq) => ({ seq, row: this.#entry(seq).row }));
  }

  failure(cause: unknown): InsertError {
    const { acknowledged } = this;
    const unconfirmed = this.unconfirmed();
    const seq = this.#refused?.seq;
    // The client's own refusal already names its row.
    const byServer = seq !== undefined && !(cause instanceof KsqlError && cause.code === 'invalid_value');
    const reason =
      (byServer ? `The server refused row ${seq}: ` : '') + messageOf(cause).replace(/\.?$/, '.');
    return new InsertError(`${reason} Rows written: ${acknowledged}; in doubt: ${unconfirmed.length}.`, {
      seq,
      acknowledged,
      unconfirmed,
      cause,
    });
  }

  #entry(seq: number): Entry {
    return this.#entries[seq % MAX_ROWS] as Entry;
  }
}
