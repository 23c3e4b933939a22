import { ApiError, UnsupportedError } from '../errors.ts';
import type { Column, SourceType } from '../sql/ast.ts';
import { cast } from '../values/convert.ts';
import { equalityKey, partsOf, type SqlType, type Value } from '../values/types.ts';
import { isWindowBound } from './names.ts';
import { keyColumns, windowFormat, withRole, type PhysicalSchema } from './physical-schema.ts';
import { keyOf, type Change, type Topic, type TopicRecord, type StoredRow } from './topic.ts';

/** A stream or a table. */
export interface Source extends PhysicalSchema {
  readonly name: string;
  readonly type: SourceType;
  /** The columns in the order declared, as DESCRIBE lists them. */
  readonly declared: readonly Column[];
  readonly topic: Topic;
  /** The column that gives ROWTIME, or ''. */
  readonly timestamp: string;
  readonly readOnly: boolean;
  readonly statement: string;
  /** The name of the source that its AS SELECT reads, which cannot be dropped before this one. */
  readonly parent: string | undefined;
  /** The state store of a CREATE TABLE AS SELECT. Pull queries read it, so they miss rows written straight to the topic. */
  readonly store: Map<string, StoredRow> | undefined;
}

/** Kafka's default limit on a record. */
const MAX_RECORD_BYTES = 1_048_576;

/** Whether the row's estimated size is within Kafka's limit. */
export function fitsRecord(row: Value[]): boolean {
  const text = equalityKey(row);
  return text.length * 3 < MAX_RECORD_BYTES || new TextEncoder().encode(text).length < MAX_RECORD_BYTES;
}

export function write(source: Source, row: readonly Value[], time: number, deleted = false): TopicRecord {
  const stored = source.columns.map(({ role, headerKey }, at) => {
    if (role === 'header') return headerKey === undefined ? [] : null;
    const value = row[at] ?? null;
    return role === 'value' && source.valueFormat.startsWith('JSON')
      ? throughJson(value, source.valueFormat)
      : value;
  });
  const isEmpty =
    source.unwrapped && source.columns.every(({ role }, at) => role !== 'value' || stored[at] === null);
  return source.topic.append(stored, source, time, deleted || isEmpty);
}

/** A negative zero does not survive a JSON topic, and JSON_SR reads an infinity or NaN as zero too. */
function throughJson(value: Value, format: string): Value {
  if (Array.isArray(value)) return value.map((item) => throughJson(item, format));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, throughJson(item, format)]));
  return value === 0 || (format === 'JSON_SR' && typeof value === 'number' && !Number.isFinite(value))
    ? 0
    : value;
}

/** The time of a row. Undefined if its TIMESTAMP column is before 1970 or NULL, as it is in any tombstone. */
export function timeOf(
  { columns, timestamp }: Source,
  { row, time }: Pick<Change, 'row' | 'time'>,
): number | undefined {
  const stamp = timestamp ? row[columns.findIndex(({ name }) => name === timestamp)] : time;
  return stamp == null || Number(stamp) < 0 ? undefined : Number(stamp);
}

/** A record as the source sees it, or undefined for one that it skips. */
export function read(source: Source, record: StoredRow): Change | undefined {
  const { columns, timestamp, type } = source;
  const row = record.schema.columns === columns ? record.row : reshape(record, source);
  if (!row || (type === 'TABLE' && hasNoKey(row, columns))) return undefined;
  if (row === record.row && !timestamp) return record;
  const time = timeOf(source, { row, time: record.time });
  return time === undefined ? undefined : { key: record.key, row, time, deleted: record.deleted };
}

/** True for a single key column that is NULL. A key of several columns is valid even if all are NULL. */
function hasNoKey(row: readonly Value[], columns: readonly Column[]): boolean {
  const key = keyOf(row, columns);
  return key.length === 1 && key[0] === null;
}

/** Converts a row that was written with another schema. Topics hold no bytes here, so the formats must match. */
function reshape({ schema, row, deleted }: StoredRow, source: Source): Value[] | undefined {
  const hasKey = keyOf(row, schema.columns).some((key) => key !== null);
  const valuesDiffer = schema.valueFormat !== source.valueFormat || schema.unwrapped !== source.unwrapped;
  if (
    (!deleted && valuesDiffer) ||
    (hasKey && source.columns[0]?.role === 'key' && keyShape(schema) !== keyShape(source))
  ) {
    throw new UnsupportedError(
      `Reading ${source.topic.name} in another format, or with another key, than it was written`,
    );
  }
  // Like a deserializer, match a single key or an unwrapped value by position, and other columns by name.
  const indexOf = ({ name, role }: Column) => {
    const isNameless =
      role === 'key' ? keyColumns(source).length === 1 && !isWindowBound(name) : source.unwrapped;
    const find = (test: (name: string) => boolean) =>
      schema.columns.findIndex((written) => written.role === role && test(written.name));
    const exact = find((written) => isNameless || written === name);
    return exact >= 0 ? exact : find((written) => written.toUpperCase() === name);
  };
  try {
    return source.columns.map((column) => {
      if (column.role === 'header') return column.headerKey === undefined ? [] : null;
      const at = indexOf(column);
      return reread(
        row[at] ?? null,
        schema.columns[at]?.type ?? column.type,
        column.type,
        source.valueFormat,
      );
    });
  } catch (error) {
    if (error instanceof ApiError && !(error instanceof UnsupportedError)) return undefined;
    throw error;
  }
}

const keyShape = (schema: PhysicalSchema) =>
  schema.keyFormat +
  windowFormat(schema) +
  withRole(schema, 'key')
    .map(({ type }) => type.text)
    .join();

/** Reads a value that was written with another type. JSON converts between numbers and text, as CAST does. */
function reread(value: Value, from: SqlType, to: SqlType, format: string): Value {
  if (value === null || from.text === to.text) return value;
  const isPlain = (type: SqlType) =>
    partsOf(type).every(({ kind }) => !/^(TIME|DATE|BYTES|BOOLEAN)/.test(kind));
  const converts = format === 'JSON' && (from.kind === to.kind || (isPlain(from) && isPlain(to)));
  if (converts || (format !== 'KAFKA' && from.kind === 'INTEGER' && to.kind === 'BIGINT'))
    return cast(value, from, to);
  throw new UnsupportedError(`Reading ${from.text} as ${to.text} from ${format}`);
}
