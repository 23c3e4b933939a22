// The current rows of a shared table. After each (re)connection, the topic is replayed into a second map, which
// viewers do not see until the replay is complete.
import { following } from '@ksqlkit/core/internal';
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { ResultLayout } from '../rows/layout.ts';
import { cellsOf, type Cells } from '../rows/lines.ts';
import type { TenantLogs } from './tenant-logs.ts';

/** Each row's line, by its key. */
type Rows = Map<string, string>;

export class TableState {
  readonly #layout: ResultLayout;
  readonly #account: MemoryAccount;
  readonly #logsByMatch: ReadonlyMap<string, TenantLogs>;
  readonly #retainMs: number | undefined;
  readonly #rows: Rows = new Map();
  #replay: Rows | undefined;
  #retention: following.Retention | undefined;

  constructor(
    layout: ResultLayout,
    account: MemoryAccount,
    logsByMatch: ReadonlyMap<string, TenantLogs>,
    retainMs?: number,
  ) {
    this.#layout = layout;
    this.#account = account;
    this.#logsByMatch = logsByMatch;
    this.#retainMs = retainMs;
  }

  /** Applies a row or a delete. Throws a GatewayError if it has no key. */
  apply(type: 'row' | 'delete', cells: Cells): void {
    const layout = this.#layout;
    if (type === 'delete') {
      const key = layout.keyOfDelete(cells);
      if (key === undefined) throw layout.keyMissing('deleted row');
      this.#put(key, undefined);
      return;
    }
    const key = layout.keyOfRow(cells);
    const isNew = !(this.#replay ?? this.#rows).has(key);
    const expired = (isNew && this.#retention?.add(key, layout.windowEnd(cells))) || [];
    for (const each of expired) this.#put(each, undefined);
    if (!expired.includes(key)) this.#put(key, layout.rowLine(cells), cells);
  }

  startReplay(): void {
    this.#dropReplay();
    this.#replay = new Map();
    if (this.#retainMs !== undefined) this.#retention = new following.Retention(this.#retainMs);
  }

  /**
   * Makes the replayed rows current. Only the differences go into the logs, so viewers keep their positions and
   * need no reload after an outage.
   */
  finishReplay(): void {
    const replay = this.#dropReplay();
    for (const key of this.#rows.keys()) if (!replay.has(key)) this.#put(key, undefined);
    for (const [key, line] of replay) if (line !== this.#rows.get(key)) this.#put(key, line);
  }

  /** Copies the current rows into a new set of tenant logs. */
  fill(tenantLogs: TenantLogs): void {
    for (const [key, line] of this.#rows)
      tenantLogs.change(key, undefined, cellsOf(line), line, this.#layout);
  }

  /** Sets a row, or deletes it if `line` is undefined. */
  #put(key: string, line: string | undefined, cells?: Cells): void {
    const rows = this.#replay ?? this.#rows;
    const old = rows.get(key);
    if (line === undefined) rows.delete(key);
    else rows.set(key, line);
    this.#account.add(size(key, line) - size(key, old));
    if (this.#replay || (old ?? line) === undefined) return;
    const before = old === undefined ? undefined : cellsOf(old);
    const after = line === undefined ? undefined : (cells ?? cellsOf(line));
    for (const tenantLogs of this.#logsByMatch.values())
      tenantLogs.change(key, before, after, line ?? '', this.#layout);
  }

  #dropReplay(): Rows {
    const replay = this.#replay ?? new Map<string, string>();
    this.#replay = undefined;
    for (const [key, line] of replay) this.#account.add(-size(key, line));
    return replay;
  }
}

function size(key: string, line: string | undefined): number {
  return line === undefined ? 0 : sizeOf(key) + sizeOf(line);
}
