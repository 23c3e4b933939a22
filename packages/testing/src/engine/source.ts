import { Refusal } from '../refusal.ts';
import type { Column, SourceType } from '../sql/ast.ts';
import { cast } from '../values/convert.ts';
import { identity, type Value } from '../values/types.ts';
import { keyOf, type Change, type Layout, type Topic, type TopicRecord } from './topic.ts';

/** A stream or table: a way to read a topic. */
export interface Source extends Layout {
  readonly name: string;
  readonly type: SourceType;
  readonly topic: Topic;
  /** The column that gives ROWTIME, or ''. */
  readonly timestamp: string;
  /** Only a stub has windows. */
  readonly windowType?: 'TUMBLING' | undefined;
  readonly readOnly: boolean;
  readonly statement: string;
  /** The source that it was created from, which cannot be dropped before it. */
  readonly parent: Source | undefined;
  /** What its query has produced, by key, for a derived table. Pull queries read this, and miss other writes. */
  readonly store: Map<string, TopicRecord> | undefined;
}

/** Kafka's default limit on a record. */
const MAX_RECORD_BYTES = 1_048_576;

/** Whether Kafka would take the row, going by a rough size. */
export function fitsRecord(row: Value[]): boolean {
  const text = identity(row);
  return text.length * 3 < MAX_RECORD_BYTES || new TextEncoder().encode(text).length < MAX_RECORD_BYTES;
}

export function write(source: Source, row: readonly Value[], time: number, deleted = false): TopicRecord {
  const stored = source.columns.map(({ role, headerKey }, at) => {
    if (role === 'header') return headerKey === undefined ? [] : null;
    const value = row[at] ?? null;
    return role === 'value' && source.valueFormat.startsWith('JSON') ? unsignZeros(value) : value;
  });
  return source.topic.append(stored, source, time, deleted);
}

/** A negative zero does not survive a JSON topic. */
function unsignZeros(value: Value): Value {
  if (Array.isArray(value)) return value.map(unsignZeros);
  if (value instanceof Map) return new Map([...value].map(([key, member]) => [key, unsignZeros(member)]));
  return value === 0 ? 0 : value;
}

/** A record as the source sees it, or undefined for one that it skips. */
export function read(source: Source, record: TopicRecord): Change | undefined {
  const { columns, timestamp, type } = source;
  const row = record.layout.columns === columns ? record.row : reshape(record, columns);
  if (!row) return undefined;
  if (type === 'STREAM' ? record.deleted : keyOf(row, columns).every((key) => key === null)) return undefined;
  if (row === record.row && !timestamp) return record;
  const stamp =
    timestamp && !record.deleted ? row[columns.findIndex(({ name }) => name === timestamp)] : record.time;
  if (stamp == null || Number(stamp) < 0) return undefined;
  return { key: record.key, row, time: Number(stamp), deleted: record.deleted };
}

/** Keys are matched by position and values by name, as a deserializer would. */
function reshape(record: TopicRecord, columns: readonly Column[]): Value[] | undefined {
  try {
    return columns.map(({ name, type, role, headerKey }, position) => {
      if (role === 'header') return headerKey === undefined ? [] : null;
      const at = record.layout.columns.findIndex(
        (written, at) =>
          written.role === role &&
          (role === 'key' ? at === position : written.name === name || written.name.toUpperCase() === name),
      );
      return cast(record.row[at] ?? null, record.layout.columns[at]?.type ?? type, type);
    });
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
