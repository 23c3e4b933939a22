// One client's response from a shared query. A viewer holds a position in a change log and no rows of its own,
// so a slow viewer uses no more memory than a fast one.
import type { BackgroundWork, Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { BodyProducer, ResponseSink } from '../response/sink.ts';
import { encode, markerLine } from '../rows/lines.ts';
import { BATCH_LENGTH, type ChangeLog, type LogReader, type RowEntry } from './change-log.ts';

export interface ViewerOptions {
  /**
   * For a reconnecting viewer: the last position that it was sent (`place` on the wire), and the number of rows
   * that it has received since.
   */
  readonly resumeFrom: { readonly place?: string | null; readonly rows?: number | null };
  /** How many of a stream's last rows a new viewer gets first. */
  readonly history: number;
  readonly header: object;
  /** What the header tells a live table, such as its key. */
  readonly table: object | undefined;
  readonly background: BackgroundWork;
  readonly callerKey: string | undefined;
  /** False for a client of 0.2.0, which fails when a query gains a column. */
  readonly takesNewColumns: boolean;
}

/** What a viewer needs to know of its query. */
export interface QueryState {
  readonly isTable: boolean;
  /** False while a table's first rows are being read. */
  readonly hasRows: boolean;
  /** The latest status marker, `current` or `lost`. Undefined before the first. */
  readonly status: string | undefined;
  /** For a view: how many rows pass its filter. */
  readonly total?: number;
}

/** The position of a table's viewer that has been sent no rows yet. */
const NO_ROWS = -1;
/** A backlog of more lines than this is sent as background work, so that it does not block the event loop. */
const BACKLOG_LINES = 256;
const HEARTBEAT = encode('\n');

/**
 * Formats a position for the client, which treats it as opaque. `compacted` means that the rows which follow
 * are the latest for each key, not consecutive lines of the log, so counting them does not give a position.
 */
export function formatPosition(log: ChangeLog, at: number, compacted = false): string {
  return `${log.id}:${at}${compacted ? ':folded' : ''}`;
}

export class Viewer implements LogReader, BodyProducer {
  /** The scope of the viewer's request. */
  readonly scope: Scope;
  readonly takesNewColumns: boolean;
  readonly #background: BackgroundWork;
  readonly #callerKey: string | undefined;
  readonly #query: QueryState;
  readonly #log: ChangeLog;
  #sink: ResponseSink | undefined;
  /** The viewer has been sent every change before this position. */
  #position: number;
  /**
   * True if the viewer has also been sent some rows newer than its position. Replaying the log from that
   * position would then overwrite them with older values.
   */
  #compacted = false;
  /** Lines to send before any others. */
  #preamble: string;
  /** The remaining lines of a catch-up that is in progress. */
  #catchUpLines: Iterator<string, void> | undefined;
  #sentStatus: string | undefined;
  /** True while a backlog is waiting for its turn to be sent. */
  #isQueued = false;
  #wroteSinceHeartbeat = false;
  #wroteSinceSweep = false;

  constructor(
    query: QueryState,
    log: ChangeLog,
    scope: Scope,
    { resumeFrom, history, header, table, background, callerKey, takesNewColumns }: ViewerOptions,
  ) {
    this.scope = scope;
    this.takesNewColumns = takesNewColumns;
    this.#background = background;
    this.#callerKey = callerKey;
    this.#query = query;
    this.#log = log;
    const [id, reported, compacted] = resumeFrom.place?.split(':') ?? [];
    const hasNoRows = Number(reported) === NO_ROWS;
    const at = Number(reported) + (compacted ? 0 : (resumeFrom.rows ?? 0));
    // A table's viewer can resume from before the log's first line, by catching up from the current rows. That
    // works as far back as the deletes are known.
    const oldest = query.isTable ? Math.min(log.deletesFrom, compacted ? Infinity : log.start) : log.start;
    const held = hasNoRows
      ? query.isTable && !resumeFrom.rows
      : Number.isInteger(at) && at >= oldest && at <= log.head;
    const resumed = id === log.id && held;
    // A reconnecting viewer gets no history, because it may already have those rows.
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

  /** A backlog is sent in the background, so that many viewers with a whole table to get do not hold up the others. */
  sendPending(): void {
    if (this.#isQueued || !this.#sink?.ready) return;
    const log = this.#log;
    const hasBacklog =
      this.#query.hasRows &&
      (this.#position < log.start ? log.rows.size : log.flushed - this.#position) > BACKLOG_LINES;
    if (!hasBacklog) {
      while (this.#sendBatch());
      return;
    }
    this.#isQueued = true;
    this.#background.run(this.#sendBacklog(), this.scope, this.#callerKey).catch(() => undefined);
  }

  *#sendBacklog(): Generator<void, void> {
    while (this.#sendBatch()) yield;
    this.#isQueued = false;
  }

  /** Returns false if there is nothing to send, or the connection is not ready for it. */
  #sendBatch(): boolean {
    const sink = this.#sink;
    const text = sink?.ready && this.#next();
    if (text) this.#write(sink, encode(text));
    return Boolean(text);
  }

  /** Sends a blank line, unless something has been sent since the last call. */
  heartbeat(): void {
    const quiet = !this.#wroteSinceHeartbeat;
    this.#wroteSinceHeartbeat = false;
    if (quiet && this.#sink?.ready) this.#write(this.#sink, HEARTBEAT);
  }

  /**
   * Abandons a catch-up that has made no progress since the last sweep. In V8, a paused Map iterator keeps
   * every outgrown copy of the map's storage in memory.
   */
  sweep(): void {
    if (this.#catchUpLines && !this.#wroteSinceSweep) {
      this.#catchUpLines = undefined;
      if (this.#position === NO_ROWS) this.#preamble = this.#restart();
    }
    this.#wroteSinceSweep = false;
  }

  /**
   * Ends the response. A GatewayError is sent as a last element, as ksqlDB sends an error in the middle of a
   * result. Any other reason aborts the response, and the client reconnects.
   */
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

  /** Returns the next batch of lines, or '' if the viewer is up to date. */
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
   * Yields the latest row or delete for each key that has changed since the viewer's position. If the table
   * changes meanwhile, the viewer stays `compacted`, and another catch-up sends those changes.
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
    yield (
      markerLine({ place: formatPosition(log, to, this.#compacted), total: this.#query.total }) +
      this.#status()
    );
  }

  /** Returns the marker that tells a table's viewer that all the rows will be sent again. */
  #restart(): string {
    this.#position = NO_ROWS;
    // The `current` marker must be sent again after the rows.
    this.#sentStatus = undefined;
    return markerLine({ gap: true, place: formatPosition(this.#log, NO_ROWS) });
  }
}

/** Entries added during the iteration are left for the next catch-up. Otherwise this one might never end. */
function* changedSince(since: number, entries: ReadonlyMap<string, RowEntry>): Generator<string, void> {
  let left = entries.size;
  for (const { position, row } of entries.values()) {
    if (left-- === 0) return;
    if (position > since) yield row.line;
  }
}
