// Reads the key out of each change that a live table gets.
import { fingerprint } from '../values/fingerprint.ts';
import type { Row } from '../values/read-row.ts';
import { columnOf, findColumn, keyMissing, type KeyPlan } from './key.ts';

export class KeyReader {
  /** For each key column, its property, and then the others in which a delete may have its value. */
  readonly #parts: string[][];
  /** The key columns in which a row has had a null, which a key of several columns may hold. */
  readonly #nullable: Set<number>;

  /** Throws a UsageError if a key column is not among `columns`. */
  constructor({ key, found }: KeyPlan, columns: readonly string[]) {
    this.#nullable = new Set(found ? key.keys() : []);
    this.#parts = key.map(({ name, twins }) => [
      columnOf('key', name, columns),
      ...twins.flatMap((twin) => findColumn(twin, columns) ?? []),
    ]);
  }

  /** Throws for a change that does not show its key, since rows would stay after their delete, or fold into one. */
  read(row: Row, deleted: boolean): string {
    const values = this.#parts.map(([own = '', ...twins]) =>
      deleted ? twins.reduce((value, twin) => value ?? row[twin], row[own]) : row[own],
    );
    values.forEach((value, part) => {
      if (value !== null) return;
      if (!deleted) this.#nullable.add(part);
      if (this.#nullable.has(part) && values.some((each) => each !== null)) return;
      const missing = this.#parts.filter((_, at) => values[at] === null).map(([own = '']) => own);
      throw keyMissing(deleted ? 'deleted row' : 'row', missing);
    });
    return fingerprint(values.length > 1 ? values : values[0]);
  }
}
