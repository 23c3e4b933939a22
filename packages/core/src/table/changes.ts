// Turns the rows and deletes of a push query into changes to keyed rows.
import { UsageError } from '../base/errors.ts';
import type { Cells } from '../values/cells.ts';
import type { RowLayout } from './layout.ts';
import { Retention } from './retention.ts';

export interface RowChange {
  readonly key: string;
  /** Undefined for a delete. The key may be one that the table does not have. */
  readonly cells: Cells | undefined;
}

export type TableEvent =
  /** A load begins. The changes that follow build the whole table afresh. */
  | { readonly type: 'start'; readonly layout: RowLayout }
  | { readonly type: 'changes'; readonly changes: readonly RowChange[] }
  /** The rows are complete and current. */
  | { readonly type: 'loaded' }
  /** They are no longer current. */
  | { readonly type: 'lost'; readonly error: unknown }
  /** How many rows pass the filter of a view that a gateway keeps. */
  | { readonly type: 'total'; readonly total: number };

/** Takes a table's events, in order. Reading waits for the promise, so a slow listener slows the query. */
export type TableListener = (event: TableEvent) => Promise<void>;

/** Makes each call wait for the previous one. A table's events can come from several queries and timers at once. */
export function serialize<T>(handle: (item: T) => Promise<void>): (item: T) => Promise<void> {
  let last: Promise<unknown> = Promise.resolve();
  return (item) => {
    const handled = last.then(() => handle(item));
    last = handled.catch(() => undefined);
    return handled;
  };
}

/** The default of `settleMs`. It is longer than ksqlDB's commit interval of 2,000 ms. */
export const SETTLE_MS = 3000;

export interface ChangeOptions {
  readonly retainMs?: number | undefined;
  /** Returns a row's tenant. A row with none counts as deleted. */
  readonly tenantOf?: ((cells: Cells, layout: RowLayout) => string | undefined) | undefined;
  /** Told of the memory that `retainMs` and a scan take, in bytes. A negative amount gives it back. */
  readonly countBytes?: (bytes: number) => void;
}

/** It remembers the windows that it has seen, so call `reset` when a load ends. */
export class ChangeReader {
  readonly layout: RowLayout;
  readonly #tenantOf: ChangeOptions['tenantOf'];
  readonly #retention: Retention | undefined;
  readonly #windowAt: number;

  constructor(layout: RowLayout, { retainMs, tenantOf, countBytes }: ChangeOptions) {
    this.layout = layout;
    this.#tenantOf = tenantOf;
    this.#windowAt = layout.windowAt;
    if (retainMs === undefined) return;
    if (this.#windowAt < 0) throw new UsageError('retainMs needs a windowed table.');
    this.#retention = new Retention(retainMs, countBytes);
  }

  /** The changes that these rows make, including deletes of the windows that are now older than `retainMs`. */
  rows(rows: readonly Cells[]): RowChange[] {
    const { layout } = this;
    const changes: RowChange[] = [];
    for (const cells of rows) {
      const key = layout.keyOfRow(cells);
      const tenant = this.#tenantOf ? this.#tenantOf(cells, layout) : '';
      const isWanted = tenant !== undefined && (!layout.plan.hasCondition || cells.at(-1) === 'true');
      const deleted = isWanted ? this.#retention?.add(key, Number(cells[this.#windowAt]), tenant) : [key];
      if (deleted) for (const each of deleted) changes.push({ key: each, cells: undefined });
      if (!deleted?.includes(key)) changes.push({ key, cells });
    }
    return changes;
  }

  delete(cells: Cells): RowChange[] {
    return [{ key: this.layout.keyOfDelete(cells), cells: undefined }];
  }

  reset(): void {
    this.#retention?.clear();
  }
}
