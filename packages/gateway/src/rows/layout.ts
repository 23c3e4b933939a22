// Where a result has its key and its window, and what callers are shown of its columns.
import { UsageError } from '@ksqlkit/core';
import { following, type Field } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { deleteLine, rowLine, type Cells, type QueryResult } from './lines.ts';
import type { QueryPlan } from './plan.ts';

/** A mistake in a definition shows only once the columns are known. It is final, so callers must not retry it. */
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
  /** Without the columns that were added for the sake of deletes. */
  readonly fields: readonly Field[];
  /** The server's header, without them too. */
  readonly header: Readonly<Record<string, unknown>>;
  /** What a live table is told: the key's columns, and the one that tells a window's age. */
  readonly table: { key: string[]; window: readonly string[] } | undefined;
  /** For each key column, where it is, and then where else a delete may have it. */
  readonly #key: number[][];
  readonly #shownInDeletes: boolean[];
  readonly #windowAt: number;
  /** The key columns in which a row has had a null, which a key of several columns may hold. */
  readonly #nullable: Set<number>;

  /** Throws a GatewayError if the result lacks a column that is needed. */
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

  /** Throws a GatewayError for a row with no key at all, since all such rows would fold into one. */
  keyOfRow(cells: Cells): string {
    const values = this.#key.map(([at = 0]) => cells[at] ?? 'null');
    if (values.includes('null')) {
      if (values.every((value) => value === 'null')) throw this.keyMissing('row');
      values.forEach((value, part) => value === 'null' && this.#nullable.add(part));
    }
    return joined(values);
  }

  /** Undefined if the delete does not show the whole key. */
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

  /** The delete of a row, which shows nothing but its key. */
  deleteLine(row: Cells): string {
    return deleteLine(this.#shownInDeletes.map((shown, at) => (shown && row[at]) || 'null'));
  }
}

/** The empty item makes it a new string, which does not keep alive the chunk that the cells are cut from. */
function joined(values: readonly string[]): string {
  return [...values, ''].join();
}
