// Routes a shared query's rows into one change log for each tenant. A change costs one map look-up, however
// many tenants there are.
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { ResultLayout } from '../rows/layout.ts';
import type { Cells } from '../rows/lines.ts';
import type { TenantMatcher } from '../rows/tenant-matcher.ts';
import { ChangeLog } from './change-log.ts';

/** The estimated memory of an empty log. */
const LOG_BYTES = 1024;

export class TenantLogs {
  readonly matcher: TenantMatcher;
  readonly history: number;
  readonly #account: MemoryAccount;
  readonly #logs = new Map<string, ChangeLog>();
  /** The logs that have lines which are not yet flushed to their viewers. */
  readonly #pending = new Set<ChangeLog>();

  constructor(matcher: TenantMatcher, history: number, account: MemoryAccount) {
    this.matcher = matcher;
    this.history = history;
    this.#account = account;
  }

  get logs(): Iterable<ChangeLog> {
    return this.#logs.values();
  }

  logOf(tenant: string): ChangeLog {
    let log = this.#logs.get(tenant);
    if (!log) {
      // The key is copied, because `tenant` may be a slice that would keep a whole network chunk in memory.
      this.#logs.set(` ${tenant}`.slice(1), (log = new ChangeLog(this.#account, this.history)));
      this.#account.add(LOG_BYTES + sizeOf(tenant));
    }
    return log;
  }

  /** Adds a stream's row to its tenant's log. Without `history`, the row is dropped if that tenant has no log. */
  append(cells: Cells, line: string): void {
    const tenant = this.matcher.tenantOfRow(cells);
    if (tenant === undefined) return;
    const log = this.history > 0 ? this.logOf(tenant) : this.#logs.get(tenant);
    log?.append(line);
    if (log) this.#pending.add(log);
  }

  /**
   * Appends a line to every tenant's log. `line` is called for each log, so that it can include that log's
   * position.
   */
  appendToAll(line: (log: ChangeLog) => string): void {
    for (const log of this.#logs.values()) {
      log.append(line(log));
      this.#pending.add(log);
    }
  }

  /** Applies a change to a table. If a row moves to another tenant, the previous tenant gets a delete. */
  change(
    key: string,
    before: Cells | undefined,
    after: Cells | undefined,
    line: string,
    layout: ResultLayout,
  ): void {
    const from = before && this.matcher.tenantOfRow(before);
    const to = after && this.matcher.tenantOfRow(after);
    if (before && from !== undefined && from !== to) this.#touch(from).delete(key, layout.deleteLine(before));
    if (to !== undefined) this.#touch(to).set(key, line);
  }

  flush(): void {
    for (const log of this.#pending) log.flush();
    this.#pending.clear();
  }

  /** Calls `trim` on each log, and then removes the logs that have no rows, lines or expected readers. */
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
