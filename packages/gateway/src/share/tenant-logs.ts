// Sorts a shared query's rows into a log for each owner. A change costs one look-up, however many owners there are.
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { ResultLayout } from '../rows/layout.ts';
import type { Cells } from '../rows/lines.ts';
import type { TenantMatcher } from '../rows/tenant-matcher.ts';
import { ChangeLog } from './change-log.ts';

const LOG_BYTES = 1024;

export class TenantLogs {
  readonly match: TenantMatcher;
  readonly history: number;
  readonly #account: MemoryAccount;
  readonly #logs = new Map<string, ChangeLog>();
  /** Those with lines that their readers have not been offered. */
  readonly #pending = new Set<ChangeLog>();

  constructor(match: TenantMatcher, history: number, account: MemoryAccount) {
    this.match = match;
    this.history = history;
    this.#account = account;
  }

  get logs(): Iterable<ChangeLog> {
    return this.#logs.values();
  }

  logOf(tenant: string): ChangeLog {
    let log = this.#logs.get(tenant);
    if (!log) {
      // A copy, since the owner is cut from a network chunk.
      this.#logs.set(` ${tenant}`.slice(1), (log = new ChangeLog(this.#account, this.history)));
      this.#account.add(LOG_BYTES + sizeOf(tenant));
    }
    return log;
  }

  /** A stream's row. */
  append(cells: Cells, line: string): void {
    const tenant = this.match.tenantOfRow(cells);
    if (tenant === undefined) return;
    const log = this.history > 0 ? this.logOf(tenant) : this.#logs.get(tenant);
    log?.append(line);
    if (log) this.#pending.add(log);
  }

  /** A line for every owner's log, made from the place that will follow it. */
  appendToAll(line: (log: ChangeLog) => string): void {
    for (const log of this.#logs.values()) {
      log.append(line(log));
      this.#pending.add(log);
    }
  }

  /** A table's change. A row that passes to another owner is a delete for the one before. */
  change(
    key: string,
    before: Cells | undefined,
    after: Cells | undefined,
    line: string,
    layout: ResultLayout,
  ): void {
    const from = before && this.match.tenantOfRow(before);
    const to = after && this.match.tenantOfRow(after);
    if (before && from !== undefined && from !== to) this.#touch(from).delete(key, layout.deleteLine(before));
    if (to !== undefined) this.#touch(to).set(key, line);
  }

  flush(): void {
    for (const log of this.#pending) log.flush();
    this.#pending.clear();
  }

  /** Lets `trim` cut each log down, and forgets those that are then of no use. */
  trim(trim: (log: ChangeLog) => void): void {
    for (const [tenant, log] of this.#logs) {
      trim(log);
      if (log.isUnused && this.#logs.delete(tenant)) this.#account.add(-LOG_BYTES - sizeOf(tenant));
    }
  }

  #touch(tenant: string): ChangeLog {
    const log = this.logOf(tenant);
    if (log.expectsReaders) this.#pending.add(log);
    return log;
  }
}
