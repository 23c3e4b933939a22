// One response that follows a log. It holds a place and no rows, so a slow viewer costs no more than a quick one.
import type { Scope } from '@ksqlkit/core/internal';
import { Refusal } from '../refusal.ts';
import { encode, markLine } from './lines.ts';
import { BATCH_LENGTH, type Entry, type Log, type Reader } from './log.ts';
import type { Outlet, Producer } from './outlet.ts';

export interface Joining {
  /** Where a viewer that comes back had got to: the last place that it was told, and the rows it has had since. */
  readonly back: { readonly place?: string | null; readonly rows?: number | null };
  /** How many of a stream's last rows a new viewer gets first. */
  readonly history: number;
  readonly header: object;
  /** What the header tells a live table. */
  readonly table: object | undefined;
}

/** What a viewer needs to know of its query. */
export interface Followed {
  readonly isTable: boolean;
  /** False while a table's first rows are being read. */
  readonly hasRows: boolean;
  /** The mark that says how the query is doing, if there is anything to say yet. */
  readonly status: string | undefined;
}

/** The place of a table's viewer that has no rows yet. */
const FRESH = -1;
const HEARTBEAT = encode('\n');

/** The rows after a `folded` place are the latest for each key, and so do not count as lines of the log. */
export function placeOf(log: Log, at: number, folded = false): string {
  return `${log.id}:${at}${folded ? ':folded' : ''}`;
}

export class Viewer implements Reader, Producer {
  /** The call's. */
  readonly scope: Scope;
  readonly #query: Followed;
  readonly #log: Log;
  #outlet: Outlet | undefined;
  /** It has been sent all that came before this place. */
  #at: number;
  /** It has also been sent some rows that are newer, so the log's lines would take it backwards. */
  #folded = false;
  /** Lines to send before any others. */
  #first: string;
  #walk: Iterator<string, void> | undefined;
  #told: string | undefined;
  #wroteSinceBeat = false;
  #wroteSinceSweep = false;

  constructor(query: Followed, log: Log, scope: Scope, { back, history, header, table }: Joining) {
    this.scope = scope;
    this.#query = query;
    this.#log = log;
    const [id, told, folded] = back.place?.split(':') ?? [];
    const fresh = Number(told) === FRESH;
    const at = Number(told) + (folded ? 0 : (back.rows ?? 0));
    // A table can be caught up from the rows themselves, as far back as its deletes are known.
    const oldest = query.isTable ? Math.min(log.deletesFrom, folded ? Infinity : log.start) : log.start;
    const held = fresh ? query.isTable && !back.rows : Number.isInteger(at) && at >= oldest && at <= log.head;
    const resumed = id === log.id && held;
    // History would repeat rows for a viewer that comes back.
    this.#at = resumed ? at : query.isTable ? FRESH : log.placeBefore(back.place ? 0 : history);
    this.#folded = resumed && query.isTable && !fresh && !!folded;
    const gateway = { ...table, place: placeOf(log, this.#at, this.#folded), resumed };
    this.#first = `[${JSON.stringify({ header: { ...header, gateway } })},\n`;
    log.watch(this);
  }

  start(outlet: Outlet): void {
    this.#outlet = outlet;
    if (this.scope.ended) this.end();
    else this.pump();
  }

  cancel(): void {
    this.scope.end();
  }

  offer(from: number, to: number, bytes: Uint8Array): void {
    const outlet = this.#outlet;
    const inStep = this.#at === from && !this.#walk && !this.#folded && this.#told === this.#query.status;
    if (!inStep || this.#first || !outlet?.ready) {
      this.pump();
      return;
    }
    this.#at = to;
    this.#write(outlet, bytes);
  }

  pump(): void {
    for (let text; this.#outlet?.ready && (text = this.#next());) this.#write(this.#outlet, encode(text));
  }

  /** Sends a blank line, unless something has been sent since the last call. */
  beat(): void {
    const quiet = !this.#wroteSinceBeat;
    this.#wroteSinceBeat = false;
    if (quiet && this.#outlet?.ready) this.#write(this.#outlet, HEARTBEAT);
  }

  /** An iterator that stands still keeps every outgrown copy of its map alive, so a stalled walk is given up. */
  sweep(): void {
    if (this.#walk && !this.#wroteSinceSweep) {
      this.#walk = undefined;
      if (this.#at === FRESH) this.#first = this.#startAfresh();
    }
    this.#wroteSinceSweep = false;
  }

  /** A Refusal is reported as ksqlDB reports an error that comes after its status. Anything else is a cut. */
  end(): void {
    const { reason } = this.scope;
    this.#log.readers.delete(this);
    const last = reason instanceof Refusal && `${this.#first}${JSON.stringify({ errorMessage: reason })}]`;
    this.#outlet?.end(last ? encode(last) : undefined);
    this.#outlet = undefined;
  }

  #write(outlet: Outlet, bytes: Uint8Array): void {
    this.#wroteSinceBeat = this.#wroteSinceSweep = true;
    outlet.write(bytes);
  }

  /** The next batch, or '' if it has had everything. */
  #next(): string {
    const log = this.#log;
    let text = this.#first;
    this.#first = '';
    while (text.length < BATCH_LENGTH) {
      if (this.#walk) {
        const { done, value } = this.#walk.next();
        if (done) this.#walk = undefined;
        else text += value;
      } else if (!this.#query.hasRows) {
        return text + this.#status();
      } else if (this.#at < log.start || this.#folded) {
        if (this.#query.isTable) this.#walk = this.#catchUp();
        else text += markLine({ gap: true, place: placeOf(log, (this.#at = log.flushed)) });
      } else if (this.#at < log.flushed) {
        const batch = log.read(this.#at);
        this.#at = batch.to;
        text += batch.text;
      } else {
        return text + this.#status();
      }
    }
    return text;
  }

  #status(): string {
    const { status } = this.#query;
    return status === this.#told ? '' : ((this.#told = status) ?? '');
  }

  /**
   * Sends the latest row for each key that has changed since the viewer's place, straight from the table.
   * If the table changes meanwhile, the viewer stays `folded`, and another walk brings those changes.
   */
  *#catchUp(): Generator<string, void> {
    const log = this.#log;
    const to = log.head;
    if (this.#at !== FRESH) {
      this.#folded = true;
      yield markLine({ place: placeOf(log, this.#at, true) });
      if (this.#at >= log.deletesFrom) yield* changedSince(this.#at, log.deletes);
      if (this.#at < log.deletesFrom) yield this.#startAfresh();
    }
    yield* changedSince(this.#at, log.rows);
    this.#at = to;
    this.#folded = log.head !== to;
    yield markLine({ place: placeOf(log, to, this.#folded) }) + this.#status();
  }

  #startAfresh(): string {
    this.#at = FRESH;
    // The mark that the rows are complete has to come again after them.
    this.#told = undefined;
    return markLine({ gap: true, place: placeOf(this.#log, FRESH) });
  }
}

/** Entries that are added on the way are left for the next walk, or this one might never end. */
function* changedSince(place: number, entries: ReadonlyMap<string, Entry>): Generator<string, void> {
  let left = entries.size;
  for (const { at, line } of entries.values()) {
    if (left-- === 0) return;
    if (at > place) yield line;
  }
}
