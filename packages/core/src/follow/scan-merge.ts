import type { ChangeReader, RowChange } from '../table/changes.ts';
import type { Cells } from '../values/cells.ts';

/** About what a key costs here, beyond its text. */
const KEY_BYTES = 96;

/**
 * Merges a table's scans with the changes from its tail, the push query that runs beside them.
 *
 * Once the tail has sent a change for a key, scans of that key are ignored. Any other key is settled once two complete scans agree on it.
 * One scan is not enough. It reads the persistent query's cache, so it can show a row that is deleted before it
 * reaches the topic, and the tail never hears of that row.
 */
export class ScanMerge {
  readonly #reader: ChangeReader;
  readonly #countBytes: (bytes: number) => void;
  readonly #fromTail = new Set<string>();
  /** A checksum of each unsettled row, as the last scan gave it and as the present one does. */
  #previous = new Map<string, number>();
  #present = new Map<string, number>();
  /** The keys on which the last two scans differed. Until two have been compared it is undefined, and no key is settled. */
  #unsettled: Set<string> | undefined;
  #previousWasComplete = false;

  constructor(reader: ChangeReader, countBytes: (bytes: number) => void) {
    this.#reader = reader;
    this.#countBytes = countBytes;
  }

  get isSettled(): boolean {
    return this.#unsettled?.size === 0;
  }

  noteTailKey(key: string): void {
    if (!this.#fromTail.has(key)) this.#countBytes(KEY_BYTES + 2 * key.length);
    this.#fromTail.add(key);
    this.#unsettled?.delete(key);
  }

  /** Takes rows of a scan, each with its ROWTIME at the end. Returns the changes that they make. */
  addScanned(rows: readonly Cells[]): RowChange[] {
    const changed: Cells[] = [];
    for (const cells of rows) {
      const key = this.#reader.layout.keyOfRow(cells);
      if (!this.#isUnsettled(key)) continue;
      const [sum, before] = [checksum(cells), this.#previous.get(key)];
      this.#present.set(key, sum);
      if (before === undefined) this.#countBytes(2 * (KEY_BYTES + 2 * key.length));
      if (sum !== before) changed.push(cells.slice(0, -1));
    }
    return this.#reader.rows(changed);
  }

  /**
   * Ends a scan, and returns the deletes of the rows that it no longer has. Every scan but the first must start
   * while the tail is listening, and after the persistent query has committed what the scan before it saw.
   */
  endScan(isComplete: boolean): RowChange[] {
    const [previous, present] = [this.#previous, this.#present];
    const missing: string[] = [];
    for (const key of previous.keys()) if (!present.has(key) && this.#isUnsettled(key)) missing.push(key);
    if (!isComplete) {
      for (const key of missing.splice(0)) present.set(key, previous.get(key) ?? 0);
    } else if (this.#previousWasComplete) {
      const unsettled = new Set(missing);
      for (const [key, sum] of present)
        if (sum !== previous.get(key) && this.#isUnsettled(key)) unsettled.add(key);
      this.#unsettled = unsettled;
    }
    this.#previousWasComplete = isComplete;
    [this.#previous, this.#present] = [present, new Map<string, number>()];
    return missing.map((key) => ({ key, cells: undefined }));
  }

  #isUnsettled(key: string): boolean {
    return this.#unsettled ? this.#unsettled.has(key) : !this.#fromTail.has(key);
  }
}

/** FNV-1a. */
function checksum(cells: Cells): number {
  const text = cells.join();
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return sum;
}
