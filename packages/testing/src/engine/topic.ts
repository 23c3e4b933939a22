import type { Column } from '../sql/ast.ts';
import { identity, type Value } from '../values/types.ts';
import type { Layout } from './layout.ts';

export interface Change {
  /** The identity of the key. */
  readonly key: string;
  readonly row: readonly Value[];
  readonly time: number;
  readonly deleted: boolean;
}

export interface Written extends Change {
  /** The writer's. Another source over the topic may declare a different one. */
  readonly layout: Layout;
}

export interface TopicRecord extends Written {
  /** Counts through all partitions, which share one log. */
  readonly offset: number;
  readonly partition: number;
  /** The offset as Kafka counts it, within the partition. */
  readonly partitionOffset: number;
}

export function keyOf(row: readonly Value[], columns: readonly Column[]): Value[] {
  return row.filter((_, at) => columns[at]?.role === 'key');
}

export class Topic {
  readonly name: string;
  readonly partitions: number;
  readonly listeners = new Set<() => void>();
  /** The offset that the next record will have. */
  end = 0;
  /** A reader that has not got this far has missed something to retention. */
  intactFrom = 0;
  deleted = false;
  /** Only what statements see of it: no record is dropped for its age. */
  retentionMs = 604_800_000;
  readonly #retain: number;
  readonly #ends: number[] = [];
  #records: TopicRecord[] = [];
  #trimAt: number;
  /** The last record of each live key, once a table depends on it. */
  #current: Map<string, TopicRecord> | undefined;

  constructor(name: string, partitions: number, retain: number) {
    this.name = name;
    this.partitions = partitions;
    this.#retain = this.#trimAt = retain;
  }

  partitionOf(key: string): number {
    let hash = 0;
    for (let at = 0; at < key.length; at++) hash = (Math.imul(hash, 31) + key.charCodeAt(at)) >>> 0;
    return hash % this.partitions;
  }

  append(row: readonly Value[], layout: Layout, time: number, deleted = false): TopicRecord {
    const key = identity(keyOf(row, layout.columns));
    const partition = this.partitionOf(key);
    const partitionOffset = this.#ends[partition] ?? 0;
    this.#ends[partition] = partitionOffset + 1;
    const record = { key, row, time, deleted, layout, offset: this.end++, partition, partitionOffset };
    this.#records.push(record);
    this.#track(record);
    this.#notify();
    if (this.#records.length > this.#trimAt) this.#trim();
    return record;
  }

  /** What is retained from an offset on. */
  read(offset: number, max = Infinity): TopicRecord[] {
    let [low, high] = [0, this.#records.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#records[middle]?.offset ?? offset) < offset) low = middle + 1;
      else high = middle;
    }
    return this.#records.slice(low, low + max);
  }

  /** The last record of each live key. From the first call on, retention spares these. */
  compact(): ReadonlyMap<string, TopicRecord> {
    if (!this.#current) {
      this.#current = new Map();
      for (const record of this.#records) this.#track(record);
    }
    return this.#current;
  }

  delete(): void {
    this.deleted = true;
    this.#notify();
  }

  #notify(): void {
    for (const listener of this.listeners) listener();
  }

  #track(record: TopicRecord): void {
    if (record.deleted) this.#current?.delete(record.key);
    else this.#current?.set(record.key, record);
  }

  // Trimming in steps of a tenth keeps the cost of an append constant.
  #trim(): void {
    const keepFrom = this.end - this.#retain;
    this.#records = this.#records.filter((record) => {
      if (record.offset >= keepFrom || this.#current?.get(record.key) === record) return true;
      if (!this.#current || record.deleted) this.intactFrom = record.offset + 1;
      return false;
    });
    this.#trimAt = Math.floor(this.#records.length * 1.1);
  }
}
