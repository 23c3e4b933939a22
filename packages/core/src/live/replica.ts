import type { Row } from '../values/read-row.ts';
import { isSame } from './values.ts';

export interface Entry {
  /** The row as the server sent it, before any schema. */
  source: Row;
  slot: number;
}

const DELETED = Symbol();

/** A table's rows by key, in the order that the keys first came. */
export class Replica<R> {
  readonly entries = new Map<string, Entry>();
  /** Copying an array is many times faster than walking a map. */
  #slots: (R | typeof DELETED)[] = [];
  #list: readonly R[] | undefined;

  /** Built when it is asked for, so that a change costs the same in a table of any size. */
  get list(): readonly R[] {
    const slots = this.#slots;
    const whole = slots.length === this.entries.size;
    return (this.#list ??= Object.freeze(
      (whole ? slots.slice() : slots.filter((row) => row !== DELETED)) as R[],
    ));
  }

  get(key: string): R | undefined {
    const entry = this.entries.get(key);
    return entry && (this.#slots[entry.slot] as R);
  }

  /** Gives whether the rows changed. */
  set(key: string, source: Row, row: R): boolean {
    let entry = this.entries.get(key);
    if (entry && isSame(entry.source, source)) return false;
    if (!entry) this.entries.set(key, (entry = { source, slot: this.#slots.length }));
    entry.source = source;
    this.#slots[entry.slot] = row;
    this.#list = undefined;
    return true;
  }

  /** Gives whether the rows changed. */
  delete(key: string): boolean {
    const entry = this.entries.get(key);
    if (!entry) return false;
    this.entries.delete(key);
    this.#slots[entry.slot] = DELETED;
    this.#list = undefined;
    if (this.#slots.length > 2 * this.entries.size) {
      const slots: R[] = [];
      for (const each of this.entries.values()) each.slot = slots.push(this.#slots[each.slot] as R) - 1;
      this.#slots = slots;
    }
    return true;
  }

  /** Takes another's contents. Rows that stay keep their place, and if unchanged their identity. */
  become(other: Replica<R>): void {
    for (const key of this.entries.keys()) if (!other.entries.has(key)) this.delete(key);
    for (const [key, { source, slot }] of other.entries) this.set(key, source, other.#slots[slot] as R);
  }
}
