import { Closeable } from '../base/closeable.ts';
import type { UnconfirmedRow } from '../base/errors.ts';
import type { InsertRoute } from './senders.ts';
import type { Insert } from './insert.ts';

export interface InsertAck {
  /** The row's position, from 0. */
  readonly seq: number;
}

/**
 * A running insert. Rows are sent whether or not you read the acks. A failure is reported only by
 * `done()` and by the loop over the acks, so always use one of them.
 */
export class InsertStream extends Closeable implements AsyncIterable<InsertAck> {
  readonly #insert: Insert;
  #next = 0;

  /** @internal */
  constructor(insert: Insert) {
    super();
    this.#insert = insert;
  }

  /** How the rows are sent. A row that sets ROWTIME always uses `'sql'`. */
  get route(): InsertRoute {
    return this.#insert.route;
  }

  /** Every row before this position is written. */
  get acknowledged(): number {
    return this.#insert.tracker.acknowledged;
  }

  /** The rows that may or may not be written. After an abort, this is where to find them. */
  get unconfirmed(): readonly UnconfirmedRow[] {
    return this.#insert.tracker.unconfirmed();
  }

  /** The acks, in order. `break` closes the stream. */
  async *[Symbol.asyncIterator](): AsyncGenerator<InsertAck, void> {
    const insert = this.#insert;
    try {
      while (this.#next < this.acknowledged || !insert.outcome) {
        if (this.#next < this.acknowledged) yield { seq: this.#next++ };
        else await insert.changed();
      }
      // After `close()` the loop ends without an error, unless some rows are unconfirmed.
      if (insert.outcome.failed && (!insert.closing || insert.tracker.inFlight > 0))
        throw insert.outcome.error;
    } finally {
      await this.close();
    }
  }

  /** Resolves once every row of the input is written. Rejects if the insert stops earlier, even by `close()`. */
  async done(): Promise<{ count: number }> {
    const outcome = await this.#insert.finished;
    if (outcome.failed) throw outcome.error;
    return { count: this.acknowledged };
  }

  /** Stops reading the input, and waits up to two seconds for the acks of the rows in flight. */
  close(): Promise<void> {
    return this.#insert.close();
  }
}
