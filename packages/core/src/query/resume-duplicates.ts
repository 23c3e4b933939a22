// Counts the rows of a resumable query against the Kafka records that its tokens cover.
//
// Each node sends its rows and then a token, and the node that answers interleaves them all. So at any
// token, the rows that it covers have come, and perhaps some that a later token will cover. Where rows
// and records are as many, a token is an exact place to resume from. More rows than records mean either
// that a token is still to come, or that the server has repeated rows, as it does when a resumed query
// has caught up. Fewer mean that a WHERE has left some out, and then the count shows nothing.
import { ProtocolError } from '../base/errors.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { StreamEvent } from './stream.ts';

/** The server sends a token for each poll of Kafka, which is 500 records unless it is set otherwise. */
const MAX_HELD_ROWS = 100_000;
/** How far back a repeat is looked for, at least. */
const RECENT_ROWS = 5000;
/** Well past the 45 s in which a dead node's partitions move to another. */
const ASIDE_MS = 120_000;

/** What a query has given out, over all its connections. */
export class DeliveredRows<R> {
  /** Whether each token given out covered exactly the rows before it. */
  exact = true;
  /** Rows that the count shows to be repeats, which come back after a gap if it later shows otherwise. */
  aside: R[] = [];
  asideUntil = 0;
  #recent = new Set<string>();
  #older = new Set<string>();

  has(print: string): boolean {
    return this.#recent.has(print) || this.#older.has(print);
  }

  add(print: string): void {
    if (this.#recent.add(print).size >= RECENT_ROWS) [this.#older, this.#recent] = [this.#recent, new Set()];
  }
}

/** The rows of one connection that are not yet given out. */
export class HeldRows<R> {
  readonly rows: R[] = [];
  /** The latest to have come. */
  token: string | undefined;
  readonly #history: DeliveredRows<R>;
  /** How many of `rows` came before `token`, and how many records the tokens since the last release cover. */
  #marked = 0;
  #records = 0;
  /** `token` moved every partition on. One node reads them all, then, and no other owes a token. */
  #isWhole = false;
  /** The server began past the place that it was asked for, or chose the place itself. */
  #skipped = false;
  /**
   * The next row that equals an earlier one gets a gap, since it may be a repeat that the count cannot show.
   * That is so after a resume, and after rows whose token never came: the server reads those again.
   */
  #wary: boolean;

  constructor(token: string | undefined, history: DeliveredRows<R>) {
    this.token = token;
    this.#history = history;
    this.#wary = token !== undefined;
    // The first token of a cluster is of one node's partitions alone.
    this.#skipped = offsetsIn(token).end.includes(-1);
  }

  get hasRepeats(): boolean {
    return this.#sort().again.length > 0;
  }

  addRows(rows: readonly R[]): void {
    for (const row of rows) this.rows.push(row);
    if (this.rows.length - this.#marked > MAX_HELD_ROWS)
      throw new ProtocolError(`Over ${MAX_HELD_ROWS} rows came with no continuation token.`, {
        code: 'limit_exceeded',
      });
  }

  /** Gives whether waiting for another token would tell no more of the rows so far. */
  addToken(token: string): boolean {
    const before = offsetsIn(this.token).end;
    const { start, end } = offsetsIn((this.token = token));
    const moves = end.map((offset, partition) => offset - (start[partition] ?? NaN));
    this.#skipped ||= before.some((offset, partition) => offset >= 0 && (start[partition] ?? 0) > offset);
    this.#isWhole = moves.every((move) => move > 0);
    this.#records += moves.reduce((sum, move) => sum + move);
    this.#marked = this.rows.length;
    return this.#isWhole || !(this.#marked > this.#records) || this.#marked > MAX_HELD_ROWS;
  }

  /**
   * Gives out the rows before `token`. If those that equal no earlier row are exactly as many as the records,
   * the rest are repeats, unless another node still owes their token. So they are set aside: that token would
   * bring records with no rows, and if its node has died, the server sends some row again.
   */
  release(): StreamEvent<R>[] {
    const history = this.#history;
    const records = this.#records;
    const { fresh, again, prints } = this.#sort();
    const all = this.rows.splice(0, this.#marked);
    let rows = fresh.length === records ? fresh : all;
    if (Date.now() > history.asideUntil) history.aside = [];
    const surplus = rows.length > records;
    const repeats = rows.length > fresh.length;
    if (rows.length < records) history.exact = false;
    const takesBack = history.aside.length > 0 && (repeats || rows.length < records);
    const mayRepeat = repeats && (surplus || (this.#wary && !history.exact));
    const gap = this.#skipped || mayRepeat || takesBack;
    if (surplus) history.exact = false;
    if (mayRepeat || surplus) this.#wary = surplus;
    if (takesBack) rows = [...history.aside.splice(0), ...rows];
    else if (rows === fresh && again.length > 0 && !this.#isWhole) {
      history.aside = [...history.aside, ...again];
      history.asideUntil = Date.now() + ASIDE_MS;
    }
    for (const print of prints) history.add(print);
    this.#marked = this.#records = 0;
    this.#skipped = false;
    return [...(gap ? [{ type: 'gap' as const }] : []), { type: 'rows', rows, token: this.token }];
  }

  /** Of the rows before `token`, those that equal no earlier one, and the rest. */
  #sort(): { fresh: R[]; again: R[]; prints: Set<string> } {
    const sorted = { fresh: [] as R[], again: [] as R[], prints: new Set<string>() };
    for (const row of this.rows.slice(0, this.#marked)) {
      const print = fingerprint(row);
      (sorted.prints.has(print) || this.#history.has(print) ? sorted.again : sorted.fresh).push(row);
      sorted.prints.add(print);
    }
    return sorted;
  }
}

/** A token holds the start and end offsets of each partition, or -1 for one not yet read. One in any other form gives NaN. */
function offsetsIn(token = ''): Record<'start' | 'end', number[]> {
  try {
    const { s, e } = JSON.parse(atob(token)) as Record<'s' | 'e', { o: number[] }>;
    if (e.o.length > 0) return { start: [...s.o], end: [...e.o] };
  } catch {
    // Nothing can be counted, so nothing is held for long, or dropped.
  }
  return { start: [], end: [NaN] };
}
