// What one owner's viewers are sent: a short numbered log of lines, and for a table its current rows.
// Each owner has its own numbers, so that a place in the log says nothing of anyone else's rows.
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import { encode } from '../rows/lines.ts';

export interface RowEntry {
  line: string;
  /** The place just after its last change. */
  at: number;
}

export interface LogReader {
  /** Offers the lines from `from` to `to`. A reader that is elsewhere, or busy, reads from the log by itself. */
  offer(from: number, to: number, bytes: Uint8Array): void;
  /** Sends whatever it is owed. */
  sendPending(): void;
  /** Called at each sweep. */
  sweep(): void;
}

/** Under a tunnel frame's limit, unless the text is mostly not ASCII. */
export const BATCH_LENGTH = 32 * 1024;
/** A log is swept this often, and keeps its lines for SWEEPS of those. A dead connection takes 45 s to notice. */
export const SWEEP_MS = 10_000;
const SWEEPS = 6;
/** A table remembers as many deletes as it has rows, and at least this many. */
const MIN_DELETES = 1000;
const ENTRY_BYTES = 96;

export class ChangeLog {
  readonly readers = new Set<LogReader>();
  /** A table's rows, in the order that their keys first came. */
  readonly rows = new Map<string, RowEntry>();
  /** Its recent deletes, oldest first, for a reader that has fallen off the log. */
  readonly deletes = new Map<string, RowEntry>();
  /** Every delete after this place is still in `deletes`, unless its key has come back. */
  deletesFrom = 0;
  /** The places of the first line held, of the first not yet offered to readers, and of the next to come. */
  start = 0;
  flushed = 0;
  head = 0;
  /** What the lines and deletes take. */
  bytes = 0;

  readonly #account: MemoryAccount;
  readonly #history: number;
  #lines: string[] = [];
  /** `head` at each of the last sweeps. */
  readonly #sweeps: number[] = [];
  /** Sweeps to go until a reader that was lost can no longer come back. */
  #sweepsToWait = 0;
  #id: string | undefined;

  /** The last `history` lines outlast the sweeps. */
  constructor(account: MemoryAccount, history: number) {
    this.#account = account;
    this.#history = history;
  }

  /** No other log has it, on this gateway or another. */
  get id(): string {
    return (this.#id ??= randomId());
  }

  get expectsReaders(): boolean {
    return this.#sweepsToWait > 0;
  }

  get isUnused(): boolean {
    return !this.expectsReaders && this.rows.size === 0 && this.#lines.length === 0;
  }

  addReader(reader: LogReader): void {
    this.readers.add(reader);
    this.#sweepsToWait = SWEEPS + 1;
  }

  /** Gives up on readers that are lost. Only for a log that holds no lines. */
  forgetLostReaders(): void {
    if (this.readers.size === 0) this.#sweepsToWait = 0;
  }

  append(line: string): void {
    this.head++;
    if (this.expectsReaders || this.#history > 0) {
      this.#lines.push(line);
      this.#count(sizeOf(line));
    } else {
      this.start = this.flushed = this.head;
    }
  }

  set(key: string, line: string): void {
    this.append(line);
    const entry = this.rows.get(key);
    if (entry) {
      entry.line = line;
      entry.at = this.head;
    } else {
      this.#forgetDelete(key);
      this.rows.set(key, { line, at: this.head });
      this.#account.add(ENTRY_BYTES);
    }
  }

  delete(key: string, line: string): void {
    this.append(line);
    this.rows.delete(key);
    this.#account.add(-ENTRY_BYTES);
    this.deletes.set(key, { line, at: this.head });
    this.#count(sizeOf(key) + sizeOf(line) + ENTRY_BYTES);
    const maxDeletes = this.expectsReaders ? Math.max(MIN_DELETES, this.rows.size) : 0;
    if (this.deletes.size > 2 * maxDeletes) this.#keepDeletes(maxDeletes);
  }

  /** The lines from one place on, as far as they have been flushed and fit in a batch. */
  read(from: number, to = this.flushed): { text: string; to: number } {
    let at = from;
    for (let length = 0; at < to && length < BATCH_LENGTH; at++)
      length += this.#lines[at - this.start]?.length ?? 0;
    return { text: this.#lines.slice(from - this.start, at - this.start).join(''), to: at };
  }

  /** The place before the last `count` rows that are held. */
  positionBefore(count: number): number {
    let at = this.head;
    while (count > 0 && at > this.start) if (this.#lines[--at - this.start]?.startsWith('{"row"')) count--;
    return at;
  }

  /** Encodes the new lines once, and offers every reader the same bytes. */
  flush(): void {
    if (this.readers.size === 0) this.flushed = this.head;
    while (this.flushed < this.head) {
      const from = this.flushed;
      const { text, to } = this.read(from, this.head);
      const bytes = encode(text);
      this.flushed = to;
      for (const reader of this.readers) reader.offer(from, to, bytes);
    }
  }

  /** Drops the lines that are too old to be asked for. */
  sweep(): void {
    if (this.readers.size > 0) this.#sweepsToWait = SWEEPS + 1;
    else if (this.#sweepsToWait > 0) this.#sweepsToWait--;
    for (const reader of this.readers) reader.sweep();
    if (this.bytes === 0) return;
    const old = this.#sweeps.push(this.head) > SWEEPS ? this.#sweeps.shift() : this.start;
    this.#dropBefore(
      Math.min(this.expectsReaders ? (old ?? 0) : this.head, this.positionBefore(this.#history)),
    );
    if (!this.expectsReaders) this.#keepDeletes(0);
  }

  /** Drops the older half of the lines, or when few are left, of the deletes, which save a reader more. */
  halve(): void {
    const lines = this.#lines.length;
    if (lines <= this.deletes.size) this.#keepDeletes(this.deletes.size >> 1);
    this.#dropBefore(this.head - (lines >> 1));
  }

  #dropBefore(position: number): void {
    if (position <= this.start) return;
    this.flush();
    const count = position - this.start;
    for (let at = 0; at < count; at++) this.#count(-sizeOf(this.#lines[at] ?? ''));
    this.#lines = this.#lines.slice(count);
    this.start = position;
  }

  #keepDeletes(count: number): void {
    for (const [key, { at }] of this.deletes) {
      if (this.deletes.size <= count) break;
      this.deletesFrom = at;
      this.#forgetDelete(key);
    }
  }

  #forgetDelete(key: string): void {
    const entry = this.deletes.get(key);
    if (entry && this.deletes.delete(key)) this.#count(-sizeOf(key) - sizeOf(entry.line) - ENTRY_BYTES);
  }

  #count(bytes: number): void {
    this.bytes += bytes;
    this.#account.addToLogs(bytes);
  }
}

/** Cannot be guessed. */
export function randomId(): string {
  return crypto.randomUUID().replaceAll('-', '');
}
