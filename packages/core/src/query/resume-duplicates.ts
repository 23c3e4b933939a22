// Finds the duplicate rows of a resumable query, by comparing the number of rows with the number of Kafka
// records that its continuation tokens cover.
//
// Each node sends some rows and then a token, and the node that we are connected to interleaves them. When a
// token arrives, all the rows that it covers have arrived, and perhaps some that a later token will cover.
//
// - As many rows as records: the token is an exact position to resume from.
// - More rows than records: another node's token is still to come, or the server has sent duplicates, which
// it does when a resumed query catches up.
// - Fewer rows than records: a WHERE has filtered some out, so the count proves nothing.
import { ProtocolError } from '../base/errors.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { StreamEvent } from './stream.ts';

/** Far above the 500 records of one Kafka poll, after each of which the server sends a token. */
const MAX_HELD_ROWS = 100_000;
/** A row is compared with at least this many earlier rows. */
const RECENT_ROWS = 5000;
/** How long suspected duplicates are kept. It takes up to 45 s for the partitions of a dead node to move. */
const WITHHOLD_MS = 120_000;

/** What a query has delivered to the caller, over all its connections. */
export class DeliveredRows<R> {
  /** True while every delivered token has covered exactly the rows before it. */
  exact = true;
  /** Rows that were dropped as duplicates. If a later count disproves that, they are delivered after a gap. */
  withheld: R[] = [];
  withheldUntil = 0;
  #recent = new Set<string>();
  #older = new Set<string>();

  has(id: string): boolean {
    return this.#recent.has(id) || this.#older.has(id);
  }

  add(id: string): void {
    if (this.#recent.add(id).size >= RECENT_ROWS) [this.#older, this.#recent] = [this.#recent, new Set()];
  }
}

/** The rows of one connection that have not been delivered yet. */
export class HeldRows<R> {
  readonly rows: R[] = [];
  /** The latest token received. */
  token: string | undefined;
  readonly #delivered: DeliveredRows<R>;
  /** How many of `rows` arrived before `token`. */
  #rowsBeforeToken = 0;
  /** How many records the tokens since the last release cover. */
  #records = 0;
  /** True if `token` advanced every partition. Then one node reads them all, and no other token is to come. */
  #coversAllPartitions = false;
  /** True if the server started after the requested position, or chose the position itself. */
  #skipped = false;
  /**
   * If true, the next row that equals an earlier one is preceded by a gap, because it may be a duplicate that
   * the count cannot reveal. This is the case after a resume, and after rows whose token never arrived.
   */
  #expectsDuplicates: boolean;

  constructor(token: string | undefined, delivered: DeliveredRows<R>) {
    this.token = token;
    this.#delivered = delivered;
    this.#expectsDuplicates = token !== undefined;
    // In a cluster, the first token has offsets only for one node's partitions.
    this.#skipped = offsetsIn(token).end.includes(-1);
  }

  get hasDuplicates(): boolean {
    return this.#findDuplicates().duplicates.length > 0;
  }

  addRows(rows: readonly R[]): void {
    for (const row of rows) this.rows.push(row);
    if (this.rows.length - this.#rowsBeforeToken > MAX_HELD_ROWS)
      throw new ProtocolError(`Over ${MAX_HELD_ROWS} rows came with no continuation token.`, {
        code: 'limit_exceeded',
      });
  }

  /** Returns true if the held rows can be released now, and false if another token should be waited for. */
  addToken(token: string): boolean {
    const before = offsetsIn(this.token).end;
    const { start, end } = offsetsIn((this.token = token));
    const advances = end.map((offset, partition) => offset - (start[partition] ?? NaN));
    this.#skipped ||= before.some((offset, partition) => offset >= 0 && (start[partition] ?? 0) > offset);
    this.#coversAllPartitions = advances.every((advance) => advance > 0);
    this.#records += advances.reduce((sum, advance) => sum + advance);
    this.#rowsBeforeToken = this.rows.length;
    return (
      this.#coversAllPartitions ||
      !(this.#rowsBeforeToken > this.#records) ||
      this.#rowsBeforeToken > MAX_HELD_ROWS
    );
  }

  /**
   * Releases the rows before `token`. If the unique rows are exactly as many as the records, the other rows
   * are duplicates and are dropped. They might instead belong to another node whose token is late, so they
   * are kept in `withheld`. That case shows later, either as a token that covers more records than rows, or,
   * if that node has died, as a row that the server sends again.
   */
  release(): StreamEvent<R>[] {
    const delivered = this.#delivered;
    const records = this.#records;
    const { unique, duplicates, ids } = this.#findDuplicates();
    const all = this.rows.splice(0, this.#rowsBeforeToken);
    let rows = unique.length === records ? unique : all;
    if (Date.now() > delivered.withheldUntil) delivered.withheld = [];
    const surplus = rows.length > records;
    const hasDuplicates = rows.length > unique.length;
    if (rows.length < records) delivered.exact = false;
    const restoresWithheld = delivered.withheld.length > 0 && (hasDuplicates || rows.length < records);
    const mayBeDuplicate = hasDuplicates && (surplus || (this.#expectsDuplicates && !delivered.exact));
    const gap = this.#skipped || mayBeDuplicate || restoresWithheld;
    if (surplus) delivered.exact = false;
    if (mayBeDuplicate || surplus) this.#expectsDuplicates = surplus;
    if (restoresWithheld) rows = [...delivered.withheld.splice(0), ...rows];
    else if (rows === unique && duplicates.length > 0 && !this.#coversAllPartitions) {
      delivered.withheld = [...delivered.withheld, ...duplicates];
      delivered.withheldUntil = Date.now() + WITHHOLD_MS;
    }
    for (const id of ids) delivered.add(id);
    this.#rowsBeforeToken = this.#records = 0;
    this.#skipped = false;
    return [...(gap ? [{ type: 'gap' as const }] : []), { type: 'rows', rows, token: this.token }];
  }

  /** Splits the rows before `token` into those that equal no earlier row, and the rest. */
  #findDuplicates(): { unique: R[]; duplicates: R[]; ids: Set<string> } {
    const result = { unique: [] as R[], duplicates: [] as R[], ids: new Set<string>() };
    for (const row of this.rows.slice(0, this.#rowsBeforeToken)) {
      const id = fingerprint(row);
      (result.ids.has(id) || this.#delivered.has(id) ? result.duplicates : result.unique).push(row);
      result.ids.add(id);
    }
    return result;
  }
}

/** Decodes the start and end offset of each partition; -1 means not read yet. An unknown format gives NaN. */
function offsetsIn(token = ''): Record<'start' | 'end', number[]> {
  try {
    const { s, e } = JSON.parse(atob(token)) as Record<'s' | 'e', { o: number[] }>;
    if (e.o.length > 0) return { start: [...s.o], end: [...e.o] };
  } catch {
    // With NaN no count matches, so rows are released at once and none is dropped.
  }
  return { start: [], end: [NaN] };
}
