// One response that follows a log. It holds a place and no rows, so a slow viewer costs no more than a quick one.
import type { Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { BodyProducer, ResponseSink } from '../response/sink.ts';
import { encode, markerLine } from '../rows/lines.ts';
import { BATCH_LENGTH, type ChangeLog, type LogReader, type RowEntry } from './change-log.ts';

export interface ViewerOptions {
  /** Where a viewer that comes back had got to: the last place that it was told, and the rows it has had since. */
  readonly resumeFrom: { readonly place?: string | null; readonly rows?: number | null };
  /** How many of a stream's last rows a new viewer gets first. */
  readonly history: number;
  readonly header: object;
  /** What the header tells a live table. */
  readonly table: object | undefined;
}

/** What a viewer needs to know of its query. */
export interface QueryState {
  readonly isTable: boolean;
  /** False while a table's first rows are being read. */
  readonly hasRows: boolean;
  /** The mark that says how the query is doing, if there is anything to say yet. */
  readonly status: string | undefined;
}

/** The place of a table's viewer that has no rows yet. */
const NO_ROWS = -1;
const HEARTBEAT = encode('\n');

/** The rows after a `folded` place are the latest for each key, and so do not count as lines of the log. */
export function formatPosition(log: ChangeLog, at: number, compacted = false): string {
  return `${log.id}:${at}${compacted ? ':folded' : ''}`;
}

export class Viewer implements LogReader, BodyProducer {
  /** The call's. */
  readonly scope: Scope;
  readonly #query: QueryState;
  readonly #log: ChangeLog;
  #sink: ResponseSink | undefined;
  /** It has been sent all that came before this place. */
  #position: number;
  /** It has also been sent some rows that are newer, so the log's lines would take it backwards. */
  #compacted = false;
  /** Lines to send before any others. */
  #preamble: string;
  #catchUpLines: Iterator<string, void> | undefined;
  #sentStatus: string | undefined;
  #wroteSinceHeartbeat = false;
  #wroteSinceSweep = false;

  constructor(
    query: QueryState,
    log: ChangeLog,
    scope: Scope,
    { resumeFrom, history, header, table }: ViewerOptions,
  ) {
    this.scope = scope;
    this.#query = query;
    this.#log = log;
    const [id, reported, compacted] = resumeFrom.place?.split(':') ?? [];
    const hasNoRows = Number(reported) === NO_ROWS;
    const at = Number(reported) + (compacted ? 0 : (resumeFrom.rows ?? 0));
    // A table can be caught up from the rows themselves, as far back as its deletes are known.
    const oldest = query.isTable ? Math.min(log.deletesFrom, compacted ? Infinity : log.start) : log.start;
    const held = hasNoRows
      ? query.isTable && !resumeFrom.rows
      : Number.isInteger(at) && at >= oldest && at <= log.head;
    const resumed = id === log.id && held;
    // History would repeat rows for a viewer that comes back.
    this.#position = resumed
      ? at
      : query.isTable
        ? NO_ROWS
        : log.positionBefore(resumeFrom.place ? 0 : history);
    this.#compacted = resumed && query.isTable && !hasNoRows && !!compacted;
    const gateway = { ...table, place: formatPosition(log, this.#position, this.#compacted), resumed };
    this.#preamble = `[${JSON.stringify({ header: { ...header, gateway } })},\n`;
    log.addReader(this);
  }

  start(sink: ResponseSink): void {
    this.#sink = sink;
    if (this.scope.ended) this.end();
    else this.sendPending();
  }

  cancel(): void {
    this.scope.end();
  }

  offer(from: number, to: number, bytes: Uint8Array): void {
    const sink = this.#sink;
    const upToDate =
      this.#position === from &&
      !this.#catchUpLines &&
      !this.#compacted &&
      this.#sentStatus === this.#query.status;
    if (!upToDate || this.#preamble || !sink?.ready) {
      this.sendPending();
      return;
    }
    this.#position = to;
    this.#write(sink, bytes);
  }

  sendPending(): void {
    for (let text; this.#sink?.ready && (text = this.#next());) this.#write(this.#sink, encode(text));
  }

  /** Sends a blank line, unless something has been sent since the last call. */
  heartbeat(): void {
    const quiet = !this.#wroteSinceHeartbeat;
    this.#wroteSinceHeartbeat = false;
    if (quiet && this.#sink?.ready) this.#write(this.#sink, HEARTBEAT);
  }

  /** An iterator that stands still keeps every outgrown copy of its map alive, so a stalled walk is given up. */
  sweep(): void {
    if (this.#catchUpLines && !this.#wroteSinceSweep) {
      this.#catchUpLines = undefined;
      if (this.#position === NO_ROWS) this.#preamble = this.#restart();
    }
    this.#wroteSinceSweep = false;
  }

  /** A GatewayError is reported as ksqlDB reports an error that comes after its status. Anything else is a cut. */
  end(): void {
    const { reason } = this.scope;
    this.#log.readers.delete(this);
    const last =
      reason instanceof GatewayError && `${this.#preamble}${JSON.stringify({ errorMessage: reason })}]`;
    this.#sink?.end(last ? encode(last) : undefined);
    this.#sink = undefined;
  }

  #write(sink: ResponseSink, bytes: Uint8Array): void {
    this.#wroteSinceHeartbeat = this.#wroteSinceSweep = true;
    sink.write(bytes);
  }

  /** The next batch, or '' if it has had everything. */
  #next(): string {
    const log = this.#log;
    let text = this.#preamble;
    this.#preamble = '';
    while (text.length < BATCH_LENGTH) {
      if (this.#catchUpLines) {
        const { done, value } = this.#catchUpLines.next();
        if (done) this.#catchUpLines = undefined;
        else text += value;
      } else if (!this.#query.hasRows) {
        return text + this.#status();
      } else if (this.#position < log.start || this.#compacted) {
        if (this.#query.isTable) this.#catchUpLines = this.#catchUp();
        else text += markerLine({ gap: true, place: formatPosition(log, (this.#position = log.flushed)) });
      } else if (this.#position < log.flushed) {
        const batch = log.read(this.#position);
        this.#position = batch.to;
        text += batch.text;
      } else {
        return text + this.#status();
      }
    }
    return text;
  }

  #status(): string {
    const { status } = this.#query;
    return status === this.#sentStatus ? '' : ((this.#sentStatus = status) ?? '');
  }

  /**
   * Sends the latest row for each key that has changed since the viewer's place, straight from the table.
   * If the table changes meanwhile, the viewer stays `folded`, and another walk brings those changes.
   */
  *#catchUp(): Generator<string, void> {
    const log = this.#log;
    const to = log.head;
    if (this.#position !== NO_ROWS) {
      this.#compacted = true;
      yield markerLine({ place: formatPosition(log, this.#position, true) });
      if (this.#position >= log.deletesFrom) yield* changedSince(this.#position, log.deletes);
      if (this.#position < log.deletesFrom) yield this.#restart();
    }
    yield* changedSince(this.#position, log.rows);
    this.#position = to;
    this.#compacted = log.head !== to;
    yield markerLine({ place: formatPosition(log, to, this.#compacted) }) + this.#status();
  }

  #restart(): string {
    this.#position = NO_ROWS;
    // The mark that the rows are complete has to come again after them.
    this.#sentStatus = undefined;
    return markerLine({ gap: true, place: formatPosition(this.#log, NO_ROWS) });
  }
}

/** Entries that are added on the way are left for the next walk, or this one might never end. */
function* changedSince(since: number, entries: ReadonlyMap<string, RowEntry>): Generator<string, void> {
  let left = entries.size;
  for (const { at, line } of entries.values()) {
    if (left-- === 0) return;
    if (at > since) yield line;
  }
}
