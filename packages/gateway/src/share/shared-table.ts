// The current rows of a shared table, and the memory that they take.
import { TableRows, type RowChange, type RowLayout, type TextRow } from '@ksqlkit/core/internal';
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { RowObserver } from './change-log.ts';

/** What a reload costs for a row that has not changed, and that it therefore shares with the current rows. */
const REFERENCE_BYTES = 48;

export class SharedTable {
  readonly #rows: TableRows<TextRow>;
  readonly #account: MemoryAccount;
  /** The memory of the reload that is under way. */
  #reloadBytes = 0;

  constructor(account: MemoryAccount, onChange: RowObserver) {
    this.#account = account;
    this.#rows = new TableRows((before, after) => {
      account.add(bytesOf(after) - bytesOf(before));
      onChange(before, after);
    });
  }

  get rows(): ReadonlyMap<string, TextRow> {
    return this.#rows.current;
  }

  startLoad(): void {
    this.#countReload(-this.#reloadBytes);
    this.#rows.startLoad();
  }

  apply(changes: readonly RowChange[], layout: RowLayout): void {
    const rows = this.#rows;
    for (const { key, cells } of changes) {
      const current = rows.current.get(key);
      const line = cells && layout.rowLine(cells);
      // Reusing the key saves keeping a second copy of it.
      const row =
        line === undefined
          ? undefined
          : line === current?.line
            ? current
            : { key: current?.key ?? key, line };
      if (rows.isReloading) {
        const cost = (each: TextRow | undefined) =>
          each && each === current ? REFERENCE_BYTES : bytesOf(each);
        this.#countReload(cost(row) - cost(rows.target.get(key)));
      }
      rows.set(key, row);
    }
  }

  /** Viewers are sent only the differences, so an outage costs them little and they keep their positions. */
  finishLoad(): Generator<void, void> {
    this.#countReload(-this.#reloadBytes);
    return this.#rows.finishLoad();
  }

  #countReload(bytes: number): void {
    this.#reloadBytes += bytes;
    this.#account.add(bytes);
  }
}

function bytesOf(row: TextRow | undefined): number {
  return row ? sizeOf(row.key) + sizeOf(row.line) : 0;
}
