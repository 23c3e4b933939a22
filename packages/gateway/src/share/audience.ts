// Sorts a shared query's rows into a log for each owner. A change costs one look-up, however many owners there are.
import { sizeOf, type Account } from './budget.ts';
import type { Cells } from './lines.ts';
import { Log } from './log.ts';
import type { Match } from './match.ts';
import type { Shape } from './shape.ts';

const LOG_BYTES = 1024;

export class Audience {
  readonly match: Match;
  readonly history: number;
  readonly #account: Account;
  readonly #logs = new Map<string, Log>();
  /** Those with lines that their readers have not been offered. */
  readonly #pending = new Set<Log>();

  constructor(match: Match, history: number, account: Account) {
    this.match = match;
    this.history = history;
    this.#account = account;
  }

  get logs(): Iterable<Log> {
    return this.#logs.values();
  }

  logOf(owner: string): Log {
    let log = this.#logs.get(owner);
    if (!log) {
      // A copy, since the owner is cut from a network chunk.
      this.#logs.set(` ${owner}`.slice(1), (log = new Log(this.#account, this.history)));
      this.#account.add(LOG_BYTES + sizeOf(owner));
    }
    return log;
  }

  /** A stream's row. */
  append(cells: Cells, line: string): void {
    const owner = this.match.ownerOfRow(cells);
    if (owner === undefined) return;
    const log = this.history > 0 ? this.logOf(owner) : this.#logs.get(owner);
    log?.append(line);
    if (log) this.#pending.add(log);
  }

  /** A line for every owner's log, made from the place that will follow it. */
  appendToAll(line: (log: Log) => string): void {
    for (const log of this.#logs.values()) {
      log.append(line(log));
      this.#pending.add(log);
    }
  }

  /** A table's change. A row that passes to another owner is a delete for the one before. */
  change(key: string, before: Cells | undefined, after: Cells | undefined, line: string, shape: Shape): void {
    const from = before && this.match.ownerOfRow(before);
    const to = after && this.match.ownerOfRow(after);
    if (before && from !== undefined && from !== to) this.#touch(from).delete(key, shape.deleteLine(before));
    if (to !== undefined) this.#touch(to).set(key, line);
  }

  flush(): void {
    for (const log of this.#pending) log.flush();
    this.#pending.clear();
  }

  /** Lets `trim` cut each log down, and forgets those that are then of no use. */
  trim(trim: (log: Log) => void): void {
    for (const [owner, log] of this.#logs) {
      trim(log);
      if (log.isUseless && this.#logs.delete(owner)) this.#account.add(-LOG_BYTES - sizeOf(owner));
    }
  }

  #touch(owner: string): Log {
    const log = this.logOf(owner);
    if (log.isWatched) this.#pending.add(log);
    return log;
  }
}
