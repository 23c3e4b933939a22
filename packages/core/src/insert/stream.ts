import { Closeable } from '../base/closeable.ts';
import type { UnconfirmedRow } from '../base/errors.ts';
import type { InsertRoute } from './carriers.ts';
import type { Insert } from './insert.ts';

export interface InsertAck {
  /** The row's position, from 0. */
  readonly seq: number;
}

/**
 * A running insert. Rows flow whether or not the acks are read, but a failure shows only to a
 * reader: always await `done()`, or loop to the end.
 */
export class InsertStream extends Closeable implements AsyncIterable<InsertAck> {
  readonly #insert: Insert;
  #next = 0;

  /** @internal */
  constructor(insert: Insert) {
    super();
    this.#insert = insert;
  }

  /** How the rows travel. One that sets ROWTIME goes by `'sql'` whatever this says. */
  get route(): InsertRoute {
    return this.#insert.route;
  }

  /** Every row below this is written. */
  get acknowledged(): number {
    return this.#insert.ledger.acknowledged;
  }

  /** The rows that may or may not be written. After an abort, this is where to find them. */
  get unconfirmed(): readonly UnconfirmedRow[] {
    return this.#insert.ledger.unconfirmed();
  }

  /** The acks, in order. `break` closes the stream. */
  async *[Symbol.asyncIterator](): AsyncGenerator<InsertAck, void> {
    const insert = this.#insert;
    try {
      while (this.#next < this.acknowledged || !insert.outcome) {
        if (this.#next < this.acknowledged) yield { seq: this.#next++ };
        else await insert.changed();
      }
      // Closing is quiet, unless it left rows in doubt.
      if (insert.outcome.failed && (!insert.closing || insert.ledger.inFlight > 0))
        throw insert.outcome.error;
    } finally {
      await this.close();
    }
  }

  /** Resolves once every row of the source is written. Anything less rejects, `close()` included. */
  async done(): Promise<{ count: number }> {
    const outcome = await this.#insert.finished;
    if (outcome.failed) throw outcome.error;
    return { count: this.acknowledged };
  }

  /** Takes no more rows, and gives those in flight two seconds to be acknowledged. */
  close(): Promise<void> {
    return this.#insert.close();
  }
}
