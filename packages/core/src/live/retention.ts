/** Tells which rows of a windowed table have grown too old. ksqlDB never deletes a window. */
export class Retention {
  readonly #retainMs: number;
  /** The rows, oldest window first. */
  readonly #rows: { end: number; key: string }[] = [];
  #newest = -Infinity;

  constructor(retainMs: number) {
    this.#retainMs = retainMs;
  }

  /** Notes a new row whose window has this end. Gives the keys to drop, which may include its own. */
  add(key: string, end: number): string[] {
    const rows = this.#rows;
    if (end > this.#newest) this.#newest = end;
    let at = rows.length;
    while ((rows[at - 1]?.end ?? -Infinity) > end) at--;
    rows.splice(at, 0, { end, key });
    const kept = rows.findIndex((row) => row.end > this.#newest - this.#retainMs);
    return rows.splice(0, kept).map((row) => row.key);
  }
}
