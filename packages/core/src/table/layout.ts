import { UsageError } from '../base/errors.ts';
import { cellsOf, deleteLine, rowLine, type Cells } from '../values/cells.ts';
import { camelCase } from '../values/names.ts';
import type { Field } from '../values/types.ts';

export interface KeyColumn {
  readonly name: string;
  /** Other columns in which a delete may show its value. */
  readonly inDeletes?: readonly string[];
}

/** Which of a result's columns identify a row, and which were added to the author's. */
export interface KeyPlan {
  /** Empty for an aggregate with no GROUP BY, which is a table of one row. */
  readonly key: readonly KeyColumn[];
  /** True if the key came from the SQL, not from the `key` option. A null in part of it is then a valid value. */
  readonly found?: boolean | undefined;
  /** The columns that can give a window's time, in order of preference. */
  readonly window?: readonly string[] | undefined;
  /** Selected columns that repeat a key column under another name. */
  readonly copies?: readonly string[];
  /** How many key columns were added after the selected ones. Rows keep them, but the user does not see them. */
  readonly hidden?: number | undefined;
  /** How many columns come after those. They are used as a row arrives, and then dropped. */
  readonly dropped?: number;
  /** The last column holds the query's WHERE. A row for which it is not true counts as deleted. */
  readonly hasCondition?: boolean;
}

export const WINDOW_BOUNDS = ['WINDOWEND', 'WINDOWSTART'];

/** The positions of the key and window columns in one query's result. */
export class RowLayout {
  readonly plan: KeyPlan;
  /** The columns that rows keep. */
  readonly fields: readonly Field[];
  /** How many of those, from the first, readers are shown. */
  readonly shown: number;
  /** The positions of the key's columns. */
  readonly key: readonly number[];
  readonly #all: readonly Field[];
  /** For each key column, the positions at which a delete may have it. */
  readonly #keyInDeletes: number[][];
  readonly #shownInDeletes: boolean[];
  /** The parts of the key that are known to allow null. Only a key of several columns can have any. */
  readonly #nullable: Set<number>;
  /** The key columns whose values may have a DOUBLE in them. A DECIMAL in a struct is sent as one. */
  readonly #withDoubles: number[];

  /** Throws a UsageError if a key column is not among `all`. */
  constructor(all: readonly Field[], plan: KeyPlan) {
    this.plan = plan;
    this.#all = all;
    const fields = (this.fields = all.slice(0, all.length - (plan.dropped ?? 0)));
    this.shown = fields.length - (plan.hidden ?? 0);
    const key = (this.key = plan.key.map(({ name }) => positionOf('key', name, fields)));
    this.#keyInDeletes = plan.key.map(({ inDeletes = [] }, part) => [
      key[part] ?? 0,
      ...inDeletes.map((name) => findPosition(name, all)),
    ]);
    this.#shownInDeletes = fields.map(({ name }, at) => key.includes(at) || !!plan.copies?.includes(name));
    this.#nullable = new Set(plan.found ? key.keys() : []);
    this.#withDoubles = [...key.keys()].filter((part) =>
      /DOUBLE|STRUCT/.test(fields[key[part] ?? 0]?.type.text ?? ''),
    );
  }

  /** The position of the column that tells a window's age, or -1. */
  get windowAt(): number {
    const positions = (this.plan.window ?? WINDOW_BOUNDS).map((name) => findPosition(name, this.#all));
    return positions.find((at) => at >= 0) ?? -1;
  }

  /** Throws a UsageError for a row with no key at all, since all such rows would become one. */
  keyOfRow(cells: Cells): string {
    const values = this.key.map((at) => cells[at] ?? 'null');
    if (values.includes('null')) {
      if (values.every((value) => value === 'null')) throw this.#keyMissing('row', values);
      values.forEach((value, part) => value === 'null' && this.#nullable.add(part));
    }
    return this.#keyOf(values);
  }

  /** Throws a UsageError if the delete does not show the whole key, since its row would stay. */
  keyOfDelete(cells: Cells): string {
    const values = this.#keyInDeletes.map(
      (positions) => positions.map((at) => cells[at]).find((cell) => cell && cell !== 'null') ?? 'null',
    );
    const isLacking = (value: string, part: number) =>
      value === 'null' && (!this.#nullable.has(part) || values.every((each) => each === 'null'));
    if (values.some(isLacking)) throw this.#keyMissing('deleted row', values);
    return this.#keyOf(values);
  }

  rowLine(cells: Cells): string {
    return rowLine(cells.length > this.fields.length ? cells.slice(0, this.fields.length) : cells);
  }

  /** The line that deletes a row. All of its values are null, except the key's. */
  deleteLine(row: Cells): string {
    return deleteLine(this.#shownInDeletes.map((shown, at) => (shown && row[at]) || 'null'));
  }

  /** The same, from the result of `keyOfRow`. */
  deleteLineOfKey(key: string): string {
    const values = cellsOf(rowLine([key]), this.key.length);
    return deleteLine(this.fields.map((_, at) => values[this.key.indexOf(at)] ?? 'null'));
  }

  #keyOf(values: string[]): string {
    for (const part of this.#withDoubles) values[part] = respellDoubles(values[part] ?? 'null');
    return joined(values);
  }

  #keyMissing(change: string, values: readonly string[]): UsageError {
    const names = this.key.filter((_, part) => values[part] === 'null').map((at) => this.fields[at]?.name);
    return new UsageError(
      `A ${change} came with no ${names.join(', ')}, so that is not the table's key. ` +
        'Select the key columns themselves, and name them in key. For a FULL or RIGHT JOIN, read a table made by CREATE TABLE … AS SELECT.',
    );
  }
}

/** Whether an option's `name` stands for a column: as it is, in upper case or in camel case. */
export function isNamed(column: string, name: string): boolean {
  return column === name || column === name.toUpperCase() || camelCase(column) === camelCase(name);
}

function findPosition(name: string, fields: readonly Field[]): number {
  const exact = fields.findIndex((field) => field.name === name);
  return exact >= 0 ? exact : fields.findIndex((field) => isNamed(field.name, name));
}

/** The position of the column that an option names. Throws a UsageError if there is none. */
export function positionOf(option: string, name: string, fields: readonly Field[]): number {
  const at = findPosition(name, fields);
  if (at >= 0) return at;
  throw new UsageError(
    `The ${option} column ${name} is not among the query's columns (${fields.map((field) => field.name).join(', ')}). ` +
      `Select it, or if it has an alias, give that as ${option}.`,
  );
}

/** The empty item makes `join` copy even a single value. A slice would keep its whole network chunk in memory. */
function joined(values: readonly string[]): string {
  return [...values, ''].join();
}

/**
 * A node writes a DOUBLE as `1.0E21`, but with all its digits in a row that it passes on from another node.
 * Whole numbers inside a struct are left as they are if they could be a BIGINT.
 */
function respellDoubles(cell: string): string {
  return cell.replace(
    /"(?:[^"\\]|\\.)*"|(^-?\d+$|\d{20,}(?![\d.])|\d+[.eE][\d.eE+-]*)/g,
    (text, double?: string) => (double ? String(Number(double)) : text),
  );
}
