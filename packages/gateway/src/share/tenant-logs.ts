// Routes a shared query's rows into one change log for each tenant. A change costs one map look-up, however
// many tenants there are.
import { cellsOf, type Cells, type RowLayout, type TextRow } from '@ksqlkit/core/internal';
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { RowFormat } from '../rows/row-format.ts';
import type { TenantMatcher } from '../rows/tenant-matcher.ts';
import { ChangeLog } from './change-log.ts';

/** The estimated memory of an empty log. */
export const LOG_BYTES = 1024;

/** The estimated memory of an entry in the map of ids. */
const ID_BYTES = 80;

export class TenantLogs {
  readonly matcher: TenantMatcher;
  readonly format: RowFormat;
  readonly history: number;
  readonly #source: RowLayout;
  readonly #account: MemoryAccount;
  readonly #logs = new Map<string, ChangeLog>();
  /**
   * The id of each row, by its key, if the key is hidden from callers. The logs are then keyed by id, as the client's
   * rows are. A key that is deleted and written again is a new row to both.
   */
  readonly #ids = new Map<string, string>();
  /** The logs that have lines which are not yet flushed to their viewers. */
  readonly #pending = new Set<ChangeLog>();

  /** `source` is the layout of the query's own rows. */
  constructor(
    source: RowLayout,
    matcher: TenantMatcher,
    format: RowFormat,
    history: number,
    account: MemoryAccount,
  ) {
    this.#source = source;
    this.matcher = matcher;
    this.format = format;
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
  change(before: TextRow | undefined, after: TextRow | undefined): void {
    const [from, to] = [before && this.#tenantOf(before), after && this.#tenantOf(after)];
    if (before && from !== undefined && from !== to) this.#delete(this.#touch(from), before.key);
    if (after && to !== undefined) this.#set(this.#touch(to), after);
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

  #tenantOf({ line }: TextRow): string | undefined {
    return this.matcher.isEmpty ? '' : this.matcher.tenantOfRow(cellsOf(line, this.#source.shown));
  }

  #set(log: ChangeLog, row: TextRow): void {
    const { format } = this;
    if (!format.hasIds) {
      log.set(row);
      return;
    }
    // A row's id is the position at which it entered this log, so it says nothing of other tenants' rows.
    const id = this.#ids.get(row.key) ?? String(log.head);
    const old = log.rows.get(id)?.row;
    const line = format.layout.rowLine(format.withId(cellsOf(row.line, format.layout.shown), id));
    this.#account.add(sizeOf(line) + (old ? -sizeOf(old.line) : ID_BYTES));
    this.#ids.set(row.key, id);
    log.set({ key: id, line });
  }

  #delete(log: ChangeLog, key: string): void {
    const { layout, hasIds } = this.format;
    const old = log.rows.get(hasIds ? (this.#ids.get(key) ?? '') : key)?.row;
    // The log lacks the row if it is still being filled.
    if (!old) return;
    if (this.#ids.delete(key)) this.#account.add(-sizeOf(old.line) - ID_BYTES);
    log.delete(old, layout.deleteLine(cellsOf(old.line, layout.fields.length)));
  }

  #touch(tenant: string): ChangeLog {
    const log = this.logOf(tenant);
    if (log.expectsReaders) this.#pending.add(log);
    return log;
  }
}
