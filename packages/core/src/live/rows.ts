import { UsageError } from '../base/errors.ts';
import type { Row } from '../values/read-row.ts';
import { Replica } from './replica.ts';
import { Retention } from './retention.ts';

/** The rows that a live table shows, and after a gap, the replay that grows out of sight to replace them. */
export class TableRows<R> {
  readonly shown = new Replica<R>();
  readonly #maxRows: number;
  readonly #retainMs: number | undefined;
  /** Where changes go. */
  #target = this.shown;
  #retention: Retention | undefined;

  constructor(maxRows: number, retainMs: number | undefined) {
    this.#maxRows = maxRows;
    this.#retainMs = retainMs;
  }

  /** Gives whether the shown rows changed. `windowEnd` is for `retainMs`. */
  set(key: string, source: Row, row: R, windowEnd: number): boolean {
    const target = this.#target;
    if (!target.entries.has(key)) {
      const retainMs = this.#retainMs;
      const expired = retainMs ? (this.#retention ??= new Retention(retainMs)).add(key, windowEnd) : [];
      if (expired.includes(key)) return false;
      for (const each of expired) target.delete(each);
      if (target.entries.size >= this.#maxRows) {
        throw new UsageError(
          `The table has more than ${this.#maxRows} rows. Add a WHERE, or raise maxRows.`,
          {
            code: 'too_many_rows',
          },
        );
      }
    }
    return target.set(key, source, row) && target === this.shown;
  }

  /** Gives whether the shown rows changed. */
  delete(key: string): boolean {
    return this.#target.delete(key) && this.#target === this.shown;
  }

  /**
   * Whether a change that is about to be made shows that a replay is still in the table's history:
   * it brings a shown row back for the first time, or is of an older `version` than is shown.
   */
  isHistory(key: string, source: Row, version: string | undefined): boolean {
    const shown = this.#target !== this.shown && this.shown.entries.get(key)?.source;
    if (!shown) return false;
    return (
      !this.#target.entries.has(key) || (version !== undefined && isBefore(source[version], shown[version]))
    );
  }

  /** From here on, changes build the table anew. */
  startReplay(): void {
    this.#target = new Replica();
    this.#retention = undefined;
  }

  /** Shows the replay, if there is one, in one step. */
  finishReplay(): void {
    if (this.#target !== this.shown) this.shown.become(this.#target);
    this.#target = this.shown;
  }
}

/** Numbers, bigints and dates compare as they are; a BIGINT or DECIMAL that is text, by its value. */
function isBefore(a: unknown, b: unknown): boolean {
  const numeric = typeof a === 'string' && !Number.isNaN(Number(a));
  return numeric ? Number(a) < Number(b) : (a as number) < (b as number);
}
