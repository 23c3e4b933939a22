import { UsageError } from '../errors.ts';
import type { Row } from '../values/read-row.ts';
import { CatchUp, Pace, TICKS } from './catch-up.ts';
import { Replica } from './replica.ts';
import { isSame } from './values.ts';

/** The rows that a live table shows, and after a reconnect, the replay that grows out of sight to replace them. */
export class TableRows<R> {
  readonly #maxRows: number;
  readonly #tickMs: number;
  readonly #pace: Pace;
  readonly #onCaughtUp: () => void;
  readonly #shown = new Replica<R>();
  #list: readonly R[] | undefined;
  #replay: { replica: Replica<R>; catchUp: CatchUp; timer: ReturnType<typeof setInterval> } | undefined;

  constructor(maxRows: number, settleMs: number, onCaughtUp: () => void) {
    this.#maxRows = maxRows;
    this.#tickMs = settleMs / TICKS;
    this.#pace = new Pace(settleMs);
    this.#onCaughtUp = onCaughtUp;
  }

  get size(): number {
    return this.#shown.entries.size;
  }

  /** Built when it is asked for, so that a change costs the same in a table of any size. */
  get list(): readonly R[] {
    if (this.#list) return this.#list;
    const list: R[] = [];
    for (const { row } of this.#shown.entries.values()) list.push(row);
    return (this.#list = Object.freeze(list));
  }

  get(key: string): R | undefined {
    return this.#shown.entries.get(key)?.row;
  }

  /** Gives whether the shown rows changed. */
  set(key: string, source: Row, row: R): boolean {
    const { entries } = this.#count(key, source);
    const entry = entries.get(key);
    if (entry) {
      entry.changes++;
      if (isSame(entry.source, source)) return false;
      entry.source = source;
      entry.row = row;
    } else if (entries.size < this.#maxRows) {
      entries.set(key, { source, row, changes: 1 });
    } else {
      throw new UsageError(`The table has more than ${this.#maxRows} rows. Add a WHERE, or raise maxRows.`, {
        code: 'too_many_rows',
      });
    }
    return this.#changed();
  }

  /** Gives whether the shown rows changed. */
  delete(key: string): boolean {
    return this.#count(key, undefined).entries.delete(key) && this.#changed();
  }

  /** From here on, changes are the table's history from its start. */
  startReplay(version: string | undefined): void {
    this.dropReplay();
    const replica = new Replica<R>();
    const catchUp = new CatchUp(this.#shown, this.#pace.rate * this.#tickMs, version);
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
    const replica = replay?.replica ?? this.#shown;
    replica.changes++;
    return replica;
  }

  #changed(): boolean {
    if (!this.#replay) this.#list = undefined;
    return !this.#replay;
  }

  /** Takes over a replay's rows. Those that stay keep their place, and if unchanged their identity. */
  #show(replica: Replica<R>): void {
    this.dropReplay();
    const { entries } = this.#shown;
    this.#shown.changes = replica.changes;
    for (const key of entries.keys()) if (!replica.entries.has(key) && entries.delete(key)) this.#changed();
    for (const [key, entry] of replica.entries) {
      const old = entries.get(key);
      if (old && isSame(old.source, entry.source)) {
        old.changes = entry.changes;
      } else {
        entries.set(key, entry);
        this.#changed();
      }
    }
    this.#onCaughtUp();
  }
}
