import type { TextRow } from '../values/cells.ts';

/** One version of a row: the server's text, and the decoded `value`. */
export interface Entry<R> extends TextRow {
  readonly value: R;
  /** The fingerprint of its key's values, by which `get` finds it. */
  readonly lookup: string;
  /** Its index in the RowList. */
  slot: number;
}

const DELETED = Symbol();

/** A table's values, in the order that their keys first came. Copying an array is many times faster than walking a map. */
export class RowList<R> {
  readonly byLookup = new Map<string, Entry<R>>();
  readonly #entries: () => Iterable<Entry<R>>;
  #slots: (R | typeof DELETED)[] = [];
  #deleted = 0;

  /** `entries` gives the current rows in order. */
  constructor(entries: () => Iterable<Entry<R>>) {
    this.#entries = entries;
  }

  toArray(): R[] {
    return (
      this.#deleted === 0 ? this.#slots.slice() : this.#slots.filter((value) => value !== DELETED)
    ) as R[];
  }

  update(before: Entry<R> | undefined, after: Entry<R> | undefined): void {
    if (before && before.lookup !== after?.lookup) this.byLookup.delete(before.lookup);
    if (after) {
      this.#slots[(after.slot = before?.slot ?? this.#slots.length)] = after.value;
      this.byLookup.set(after.lookup, after);
    } else if (before) {
      this.#slots[before.slot] = DELETED;
      if (2 * ++this.#deleted > this.#slots.length) this.#compact();
    }
  }

  #compact(): void {
    this.#slots = [];
    this.#deleted = 0;
    for (const entry of this.#entries()) entry.slot = this.#slots.push(entry.value) - 1;
  }
}
