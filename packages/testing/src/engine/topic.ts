import { ApiError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import { equalityKey, type Value } from '../values/types.ts';
import type { PhysicalSchema } from './physical-schema.ts';

export interface Change {
  /** The key's values as one string, from `equalityKey`. */
  readonly key: string;
  readonly row: readonly Value[];
  readonly time: number;
  readonly deleted: boolean;
}

export interface StoredRow extends Change {
  /** The schema that the row was written with. Another source on the same topic may have a different one. */
  readonly schema: PhysicalSchema;
}

export interface TopicRecord extends StoredRow {
  /** The position in the one log that all partitions share here. */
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
  /** A consumer whose offset is below this has missed records that were trimmed. */
  intactFrom = 0;
  deleted = false;
  /** Only checked and reported by statements. No record is dropped for its age. */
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

  /** `values` are those of the key columns. All the windows of a key share a partition. */
  partitionOf(values: Value[], schema?: PhysicalSchema): number {
    if (this.partitions === 1) return 0;
    const key = equalityKey(schema?.window ? values.slice(0, -2) : values);
    let hash = 0;
    for (let at = 0; at < key.length; at++) hash = (Math.imul(hash, 31) + key.charCodeAt(at)) >>> 0;
    return hash % this.partitions;
  }

  append(row: readonly Value[], schema: PhysicalSchema, time: number, deleted = false): TopicRecord {
    const values = keyOf(row, schema.columns);
    const [key, partition] = [equalityKey(values), this.partitionOf(values, schema)];
    const partitionOffset = this.#ends[partition] ?? 0;
    this.#ends[partition] = partitionOffset + 1;
    const record = { key, row, time, deleted, schema, offset: this.end++, partition, partitionOffset };
    this.#records.push(record);
    this.#track(record);
    this.#notify();
    if (this.#records.length > this.#trimAt) this.#trim();
    return record;
  }

  /** The retained records from an offset on. */
  read(offset: number, max = Infinity): TopicRecord[] {
    let [low, high] = [0, this.#records.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#records[middle]?.offset ?? offset) < offset) low = middle + 1;
      else high = middle;
    }
    return this.#records.slice(low, low + max);
  }

  /** The last record of each live key. After the first call, these records are never trimmed. */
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

/** The error for a query whose next record has been dropped. */
export function fellBehind({ name }: Topic): ApiError {
  return new ApiError(`The query fell behind what ${name} retains. Raise retainRecords.`, 50000);
}
