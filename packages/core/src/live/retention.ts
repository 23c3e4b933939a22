/** Tells which rows of a windowed table have grown too old. ksqlDB never deletes a window. */
export class Retention {
  readonly #retainMs: number;
  /** The rows, oldest window first. */
  readonly #rows: { end: number; key: string }[] = [];
  #newest = -Infinity;

  constructor(retainMs: number) {
    this.#retainMs = retainMs;
  }

  /** Notes a new row whose window has this end. Gives the keys to drop, which are its own alone if it is too old. */
  add(key: string, end: number): string[] {
    const rows = this.#rows;
    if (end > this.#newest) this.#newest = end;
    const cutoff = this.#newest - this.#retainMs;
    if (end <= cutoff) return [key];
    rows.splice(this.#firstAfter(end), 0, { end, key });
    return rows.splice(0, this.#firstAfter(cutoff)).map((row) => row.key);
  }

  /** By halving, since a replay brings one partition's old windows after another's new ones. */
  #firstAfter(end: number): number {
    let low = 0;
    for (let high = this.#rows.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((this.#rows[middle]?.end ?? 0) > end) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
