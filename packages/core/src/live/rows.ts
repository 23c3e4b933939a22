import { UsageError } from '../base/errors.ts';
import type { Row } from '../values/read-row.ts';
import { CatchUp, Pace, TICKS } from './catch-up.ts';
import { Replica } from './replica.ts';

/** The rows that a live table shows, and after a reconnect, the replay that grows out of sight to replace them. */
export class TableRows<R> {
  readonly shown = new Replica<R>();
  readonly #maxRows: number;
  readonly #tickMs: number;
  readonly #pace: Pace;
  readonly #onCaughtUp: () => void;
  #replay: { replica: Replica<R>; catchUp: CatchUp; timer: ReturnType<typeof setInterval> } | undefined;

  constructor(maxRows: number, settleMs: number, onCaughtUp: () => void) {
    this.#maxRows = maxRows;
    this.#tickMs = settleMs / TICKS;
    this.#pace = new Pace(settleMs);
    this.#onCaughtUp = onCaughtUp;
  }

  /** Gives whether the shown rows changed. */
  set(key: string, source: Row, row: R): boolean {
    const replica = this.#count(key, source);
    if (replica.entries.size >= this.#maxRows && !replica.entries.has(key)) {
      throw new UsageError(`The table has more than ${this.#maxRows} rows. Add a WHERE, or raise maxRows.`, {
        code: 'too_many_rows',
      });
    }
    return replica.set(key, source, row) && !this.#replay;
  }

  /** Gives whether the shown rows changed. */
  delete(key: string): boolean {
    return this.#count(key, undefined).delete(key) && !this.#replay;
  }

  /** From here on, changes are the table's history from its start. */
  startReplay(version: string | undefined): void {
    this.dropReplay();
    const replica = new Replica<R>();
    const catchUp = new CatchUp(this.shown, this.#pace.rate * this.#tickMs, version);
    const timer = setInterval(() => catchUp.tick(replica) && this.#show(replica), this.#tickMs);
    this.#replay = { replica, catchUp, timer };
  }

  dropReplay(): void {
    clearInterval(this.#replay?.timer);
    this.#replay = undefined;
    this.#pace.skip();
  }

  /** Counts a change, and gives the replica that it is for. */
  #count(key: string, source: Row | undefined): Replica<R> {
    const replay = this.#replay;
    if (replay) replay.catchUp.note(key, source);
    else this.#pace.count(Date.now());
    const replica = replay?.replica ?? this.shown;
    replica.changes++;
    return replica;
  }

  #show(replica: Replica<R>): void {
    this.dropReplay();
    this.shown.become(replica);
    this.#onCaughtUp();
  }
}
