import { InsertError, KsqlError, messageOf } from '../base/errors.ts';

/** Bounds on what is sent but not yet acknowledged. They cover well over a round trip at the server's top rate. */
const MAX_ROWS = 10_000;
const MAX_CHARACTERS = 4 * 2 ** 20;

interface Entry {
  readonly row: unknown;
  readonly size: number;
  acked: boolean;
}

/** Knows the fate of every row of an insert, and turns acks in any order into a count. */
export class Ledger {
  /** Every row below this is written. */
  acknowledged = 0;
  /** How many rows have been taken for sending. */
  taken = 0;
  /** A ring: row `seq` is at `seq % MAX_ROWS`. */
  readonly #entries: (Entry | undefined)[] = [];
  #characters = 0;
  #refused: { seq: number; maybeWritten: boolean } | undefined;

  get inFlight(): number {
    return this.taken - this.acknowledged;
  }

  get full(): boolean {
    return this.inFlight >= MAX_ROWS || this.#characters >= MAX_CHARACTERS;
  }

  add(row: unknown, size: number): void {
    this.#entries[this.taken++ % MAX_ROWS] = { row, size, acked: false };
    this.#characters += size;
  }

  /** Gives false for a row that is not waiting for an ack. */
  ack(seq: number): boolean {
    let entry = seq >= this.acknowledged && seq < this.taken ? this.#entries[seq % MAX_ROWS] : undefined;
    if (!entry || entry.acked) return false;
    entry.acked = true;
    while ((entry = this.#entries[this.acknowledged % MAX_ROWS])?.acked) {
      this.#characters -= entry.size;
      this.#entries[this.acknowledged++ % MAX_ROWS] = undefined;
    }
    return true;
  }

  /** Names the row at fault, for `failure`. */
  refuse(seq: number, maybeWritten = false): void {
    this.#refused = { seq, maybeWritten };
  }

  /** Every row from `acknowledged` on that may be written, in order, so that no other needs accounting for. */
  unconfirmed(): { seq: number; row: unknown }[] {
    return Array.from({ length: this.inFlight }, (_, offset) => {
      const seq = this.acknowledged + offset;
      return { seq, row: this.#entries[seq % MAX_ROWS]?.row };
    }).filter(({ seq }) => seq !== this.#refused?.seq || this.#refused.maybeWritten);
  }

  failure(cause: unknown): InsertError {
    const { acknowledged } = this;
    const unconfirmed = this.unconfirmed();
    const seq = this.#refused?.seq;
    const named = seq === undefined || (cause instanceof KsqlError && cause.code === 'invalid_value');
    const reason = (named ? '' : `The server refused row ${seq}: `) + messageOf(cause).replace(/\.?$/, '.');
    return new InsertError(`${reason} Rows written: ${acknowledged}; in doubt: ${unconfirmed.length}.`, {
      seq,
      acknowledged,
      unconfirmed,
      cause,
    });
  }
}
