// One tenant's part of a shared query: a bounded log of recent lines and, for a table, the current rows. A
// position is the index of a line in the log, like an offset in a Kafka partition. Each tenant has its own
// positions, so they reveal nothing about other tenants' traffic.
import type { TextRow } from '@ksqlkit/core/internal';
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import { encode } from '../rows/lines.ts';

export interface RowEntry {
  row: TextRow;
  /** The position just after the last change to this key. */
  position: number;
}

/** Hears of each change to a table's rows. */
export type RowObserver = (before: TextRow | undefined, after: TextRow | undefined) => void;

export interface LogReader {
  /**
   * Offers the encoded lines from position `from` up to `to`. A reader that is at another position, or is not
   * ready, ignores the bytes and reads the log itself.
   */
  offer(from: number, to: number, bytes: Uint8Array): void;
  /** Sends as much of what the reader has not yet had as its connection accepts. */
  sendPending(): void;
  /** Called every SWEEP_MS. */
  sweep(): void;
}

/** The size of a batch of lines, in characters. It fits in one tunnel frame unless the text is mostly non-ASCII. */
export const BATCH_LENGTH = 32 * 1024;
/**
 * Old lines are dropped at this interval, and a line is kept for SWEEPS intervals. That must cover the 45 s
 * that a client takes to notice a dead connection.
 */
export const SWEEP_MS = 10_000;
const SWEEPS = 6;
/** A table remembers as many deletes as it has rows, and at least this many. */
const MIN_DELETES = 1000;
/** The estimated memory of a row's entry in a log, without the row. */
export const ENTRY_BYTES = 96;

export class ChangeLog {
  readonly readers = new Set<LogReader>();
  /** The views of these rows, if there are any. */
  observers: Set<RowObserver> | undefined;
  /** A table's current rows, in the order in which their keys first appeared. */
  readonly rows = new Map<string, RowEntry>();
  /** A table's recent deletes, oldest first. A reader needs them if the lines at its position have been dropped. */
  readonly deletes = new Map<string, RowEntry>();
  /** Every delete after this position is still in `deletes`, unless its key has been written again. */
  deletesFrom = 0;
  /** The position of the oldest line that is held. */
  start = 0;
  /** The position of the first line that has not been offered to readers. */
  flushed = 0;
  /** The position that the next line will get. */
  head = 0;
  /** The estimated memory of the lines and deletes. */
  bytes = 0;

  readonly #account: MemoryAccount;
  readonly #history: number;
  #lines: string[] = [];
  /** The value of `head` at each of the last sweeps. */
  readonly #sweeps: number[] = [];
  /** The number of sweeps for which a disconnected reader can still resume. */
  #sweepsToWait = 0;
  #id: string | undefined;

  /** The last `history` rows are kept however old they are. */
  constructor(account: MemoryAccount, history: number) {
    this.#account = account;
    this.#history = history;
  }

  /** A random id, so that a position from another log or another gateway is never mistaken for one in this log. */
  get id(): string {
    return (this.#id ??= randomId());
  }

  /** True if the log has readers, or had one recently enough that it may resume. */
  get expectsReaders(): boolean {
    return this.#sweepsToWait > 0;
  }

  get isUnused(): boolean {
    return !this.expectsReaders && !this.observers?.size && this.rows.size === 0 && this.#lines.length === 0;
  }

  addReader(reader: LogReader): void {
    this.readers.add(reader);
    this.#sweepsToWait = SWEEPS + 1;
  }

  /** Stops waiting for disconnected readers. Call it only on a log that holds no lines. */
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

  set(row: TextRow): void {
    this.append(row.line);
    const entry = this.rows.get(row.key);
    const before = entry?.row;
    if (entry) {
      entry.row = row;
      entry.position = this.head;
    } else {
      this.#forgetDelete(row.key);
      this.rows.set(row.key, { row, position: this.head });
      this.#account.add(ENTRY_BYTES);
    }
    this.observers?.forEach((observer) => observer(before, row));
  }

  /** `row` is one of the current rows, and `line` deletes it. */
  delete(row: TextRow, line: string): void {
    const { key } = row;
    this.append(line);
    this.rows.delete(key);
    this.#account.add(-ENTRY_BYTES);
    this.observers?.forEach((observer) => observer(row, undefined));
    this.deletes.set(key, { row: { key, line }, position: this.head });
    this.#count(sizeOf(key) + sizeOf(line) + ENTRY_BYTES);
    const maxDeletes = this.expectsReaders ? Math.max(MIN_DELETES, this.rows.size) : 0;
    if (this.deletes.size > 2 * maxDeletes) this.#keepDeletes(maxDeletes);
  }

  /** Returns one batch of the lines from `from` up to `to`, and the position after that batch. */
  read(from: number, to = this.flushed): { text: string; to: number } {
    let at = from;
    for (let length = 0; at < to && length < BATCH_LENGTH; at++)
      length += this.#lines[at - this.start]?.length ?? 0;
    return { text: this.#lines.slice(from - this.start, at - this.start).join(''), to: at };
  }

  /** Returns the position before the last `count` rows, or the oldest position if fewer are held. */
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

  /** Drops the lines that are too old for any reader to resume from. */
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

  /**
   * Frees memory by dropping the older half of the lines. The deletes are halved only once the lines no longer
   * outnumber them, because without its deletes a reader has to reload the whole table.
   */
  halve(): void {
    const lines = this.#lines.length;
    if (lines <= this.deletes.size) this.#keepDeletes(this.deletes.size >> 1);
    this.#dropBefore(this.head - (lines >> 1));
  }

  /** Gives all of its memory back. */
  clear(): void {
    this.#dropBefore(this.head);
    this.#keepDeletes(0);
    this.#account.add(-ENTRY_BYTES * this.rows.size);
    this.rows.clear();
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
    for (const [key, { position }] of this.deletes) {
      if (this.deletes.size <= count) break;
      this.deletesFrom = position;
      this.#forgetDelete(key);
    }
  }

  #forgetDelete(key: string): void {
    const entry = this.deletes.get(key);
    if (entry && this.deletes.delete(key)) this.#count(-sizeOf(key) - sizeOf(entry.row.line) - ENTRY_BYTES);
  }

  #count(bytes: number): void {
    this.bytes += bytes;
    this.#account.addToLogs(bytes);
  }
}

/** Returns 32 hex digits that cannot be guessed. */
export function randomId(): string {
  return crypto.randomUUID().replaceAll('-', '');
}
