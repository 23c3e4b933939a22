import type { TextRow } from '../values/cells.ts';

/** The current rows of a table. A reload fills a second map, so that the user never sees old values replayed. */
export class TableRows<T extends TextRow> {
  /** In the order that their keys first came. */
  readonly current = new Map<string, T>();
  /** Where changes go: `current`, or the rows of a reload. */
  target = this.current;
  readonly #onChange: (before: T | undefined, after: T | undefined) => void;
  #started = false;

  /** `onChange` is told of each change to `current`. */
  constructor(onChange: (before: T | undefined, after: T | undefined) => void) {
    this.#onChange = onChange;
  }

  get isReloading(): boolean {
    return this.target !== this.current;
  }

  /** The first load goes straight into `current`. */
  startLoad(): void {
    if (this.#started) this.target = new Map();
    this.#started = true;
  }

  /** With no row, deletes the key. */
  set(key: string, row: T | undefined): void {
    const before = this.target.get(key);
    if (row) this.target.set(key, row);
    else this.target.delete(key);
    if (!this.isReloading && (before ?? row)) this.#onChange(before, row);
  }

  /** Makes `current` equal to the reload, if there is one. It yields at each row, so that the caller can pause. */
  *finishLoad(): Generator<void, void> {
    const { current, target: loaded } = this;
    if (loaded === current) return;
    this.target = current;
    for (const key of current.keys()) {
      if (!loaded.has(key)) this.set(key, undefined);
      yield;
    }
    for (const [key, row] of loaded) {
      if (row !== current.get(key)) this.set(key, row);
      yield;
    }
  }
}
