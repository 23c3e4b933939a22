// Locates the key and window columns of a result, and hides the columns that the gateway added to the query.
import { UsageError } from '@ksqlkit/core';
import { following, type Field } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { deleteLine, rowLine, type Cells, type QueryResult } from './lines.ts';
import type { QueryPlan } from './plan.ts';

/**
 * Turns a UsageError into a 400. Some mistakes in a named query show only once its columns are known, and a 400
 * tells clients not to retry.
 */
function asBadRequest<T>(find: () => T): T {
  try {
    return find();
  } catch (cause) {
    throw cause instanceof UsageError ? new GatewayError(400, cause.message, { cause }) : cause;
  }
}

export function indexOf(option: string, name: string, fields: readonly Field[]): number {
  const names = fields.map((field) => field.name);
  return names.indexOf(asBadRequest(() => following.columnOf(option, name, names)));
}

export class ResultLayout {
  /** The columns that callers see. This excludes those that were added to the query to identify deleted rows. */
  readonly fields: readonly Field[];
  /** ksqlDB's header, without the added columns. */
  readonly header: Readonly<Record<string, unknown>>;
  /** Sent to a live table in the header: the key columns, and the columns that may hold a window's time. */
  readonly table: { key: string[]; window: readonly string[] } | undefined;
  /**
   * For each key column: its index, followed by the indexes of other columns that may hold its value in a
   * delete.
   */
  readonly #key: number[][];
  readonly #shownInDeletes: boolean[];
  readonly #windowAt: number;
  /** The parts of the key that may be null. A key of several columns can have a null in some of them. */
  readonly #nullable: Set<number>;

  /** `retains` is true if `retainMs` applies. Throws a GatewayError if the result lacks a key or window column. */
  constructor({ header, fields: all }: QueryResult, { keyPlan, copies }: QueryPlan, retains: boolean) {
    const [firstAdded] = keyPlan?.added ?? [];
    const fields = (this.fields = all.slice(0, all.length - (keyPlan?.added.length ?? 0)));
    const names = fields.map(({ name }) => name);
    const schema = String(header.schema);
    this.header = firstAdded
      ? { ...header, schema: schema.slice(0, schema.lastIndexOf(`, \`${firstAdded}\` `)) }
      : header;
    this.#key = (keyPlan?.key ?? []).map(({ name, twins }) => [
      indexOf('key', name, fields),
      ...twins.map((twin) => all.findIndex((field) => field.name === twin)),
    ]);
    this.#nullable = new Set(keyPlan?.found ? this.#key.keys() : []);
    const key = this.#key.map(([at = 0]) => names[at] ?? '');
    this.#shownInDeletes = names.map((name) => key.includes(name) || copies.includes(name));
    this.#windowAt = retains
      ? names.indexOf(asBadRequest(() => following.windowOf(keyPlan?.window ?? [], names)))
      : -1;
    this.table = keyPlan && { key, window: keyPlan.window };
  }

  /** Throws a GatewayError if every key column is null, because all such rows would overwrite each other. */
  keyOfRow(cells: Cells): string {
    const values = this.#key.map(([at = 0]) => cells[at] ?? 'null');
    if (values.includes('null')) {
      if (values.every((value) => value === 'null')) throw this.keyMissing('row');
      values.forEach((value, part) => value === 'null' && this.#nullable.add(part));
    }
    return joined(values);
  }

  /** Returns undefined if the delete does not contain the whole key. */
  keyOfDelete(cells: Cells): string | undefined {
    const values = this.#key.map((indexes) =>
      indexes.map((at) => cells[at]).find((cell) => cell && cell !== 'null'),
    );
    const lacks = !values.some(Boolean) || values.some((value, part) => !value && !this.#nullable.has(part));
    return lacks ? undefined : joined(values.map((value) => value ?? 'null'));
  }

  keyMissing(change: 'deleted row' | 'row'): GatewayError {
    const cause = following.keyMissing(change, this.table?.key ?? []);
    return new GatewayError(400, cause.message, { cause });
  }

  /** When a row's window ends, in epoch milliseconds. */
  windowEnd(cells: Cells): number {
    return Number(cells[this.#windowAt]);
  }

  rowLine(cells: Cells): string {
    return rowLine(cells.length > this.fields.length ? cells.slice(0, this.fields.length) : cells);
  }

  /** Makes the line that deletes a row. Every column except the key is null. */
  deleteLine(row: Cells): string {
    return deleteLine(this.#shownInDeletes.map((shown, at) => (shown && row[at]) || 'null'));
  }
}

/** The extra item forces a copy even for a single value. A slice would keep its whole network chunk in memory. */
function joined(values: readonly string[]): string {
  return [...values, ''].join();
}
