import { quoteName } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';
import type { InsertValues } from '../sql/ast.ts';
import { coerce, toBase64, toText } from '../values/convert.ts';
import { byName, processingError, readColumn, type Tagged, type TaggedObject } from '../values/read-json.ts';
import { BIGINT, type SqlType, type Value } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { compile } from './compile.ts';
import { fitsRecord, write, type Source } from './source.ts';

export const unknownTarget = (name: string): string =>
  `Cannot insert values into an unknown stream/table: \`${name}\``;

export const WINDOWED_TARGET = 'Cannot insert values into windowed stream/table';

export function insertValues(catalog: Catalog, statement: InsertValues): void {
  const source = catalog.source(statement.target, unknownTarget(statement.target));
  if (source.readOnly) {
    throw new ApiError(
      `Cannot insert values into read-only ${source.type.toLowerCase()}: ${source.name}`,
      40000,
    );
  }
  if (source.window) throw new ApiError(WINDOWED_TARGET);
  try {
    const values = evaluate(source, statement);
    const row = source.columns.map(({ name }) => values.get(name) ?? null);
    const keyless = source.columns.find(({ name, role }) => role === 'key' && !values.has(name));
    if (keyless && source.type === 'TABLE') {
      throw new ApiError(`A table's row needs its key, ${keyless.name}.`);
    }
    if (!fitsRecord(row)) throw new ApiError('The row is larger than Kafka allows.');
    const time = values.has('ROWTIME') ? Number(values.get('ROWTIME') ?? -1) : Date.now();
    if (time < 0) throw new ApiError('ROWTIME cannot be NULL or negative.');
    catalog.unlessSandbox(() => write(source, row, time));
  } catch (error) {
    if (!(error instanceof ApiError) || error instanceof UnsupportedError) throw error;
    throw new ApiError(`Failed to insert values into '${source.name}'. ${error.message}`);
  }
}

function evaluate(source: Source, { columns, values }: InsertValues): Map<string, Value> {
  const names = columns ?? source.columns.map(({ name }) => name);
  if (names.length !== values.length) throw new ApiError('Expected a value for each column.');
  return new Map(
    values.map((expression, at) => {
      const name = names[at] ?? '';
      const column = source.columns.find((candidate) => candidate.name === name);
      const type = name === 'ROWTIME' ? BIGINT : column?.type;
      if (!type) throw new ApiError(`Column name \`${name}\` does not exist.`);
      if (column?.role === 'header') throw new ApiError(`${name} holds headers, which cannot be inserted.`);
      const given = compile(expression, () => undefined);
      const value = given.run([]);
      try {
        return [name, coerce(value, given.type, type)];
      } catch {
        const got = `${given.type.kind}(${toText(value, given.type)})`;
        throw new ApiError(`Expected type ${type.text} for field \`${name}\` but got ${got}`);
      }
    }),
  );
}

/** Writes a row from `/inserts-stream`, and returns its partition. Like ksqlDB, it silently drops unknown columns. */
export function insertJson(source: Source, object: TaggedObject): number {
  const members = byName(object);
  const overflows: string[] = [];
  const row = source.columns.map(({ name, type, role }) => {
    const json = members.get(name) ?? null;
    if (json === null && role === 'key') throw new ApiError(`Key field must be specified: ${name}`, 40000);
    return readColumn(json, type, () =>
      overflows.push(role === 'key' ? source.keyFormat : source.valueFormat),
    );
  });
  if (source.topic.deleted || overflows.includes('AVRO') || !fitsRecord(row)) throw processingError();
  // On a JSON topic, ksqlDB acknowledges a DECIMAL beyond its precision, but no query can read the row.
  return overflows.length > 0 ? 0 : write(source, row, Date.now()).partition;
}

/** Deletes a table's row, as a Kafka producer would. */
export function insertTombstone(source: Source, key: Record<string, unknown>): void {
  if (source.type !== 'TABLE')
    throw new ApiError(`${source.name} is a stream, and only a table's rows can be deleted.`);
  const row = source.columns.map(({ name, type, role }) => {
    if (role !== 'key') return null;
    const json = tag(member(key, name), type);
    if (json === null) throw new ApiError(`Key field must be specified: ${name}`);
    return readColumn(json, type, () => undefined);
  });
  const record = write(source, row, Date.now(), true);
  source.store?.delete(record.key);
}

/** Looks a property up by its exact name, or else by its name in upper case. */
function member(object: object, name: string): unknown {
  const entries: [string, unknown][] = Object.entries(object);
  return (entries.find(([key]) => key === name) ?? entries.find(([key]) => key.toUpperCase() === name))?.[1];
}

/** Converts a JavaScript value to the form in which `/inserts-stream` would parse it. */
function tag(value: unknown, type: SqlType): Tagged {
  if (value == null || typeof value === 'boolean') return value ?? null;
  if (typeof value === 'string') return `s${value}`;
  if (typeof value === 'number' || typeof value === 'bigint') return `n${value}`;
  if (value instanceof Date) return `s${value.toISOString()}`;
  if (value instanceof Uint8Array) return `s${toBase64(value)}`;
  if (Array.isArray(value)) return value.map((item) => tag(item, type.kind === 'ARRAY' ? type.item : type));
  const fields = type.kind === 'STRUCT' ? type.fields : [];
  return Object.fromEntries(fields.map((f) => [`s${quoteName(f.name)}`, tag(member(value, f.name), f.type)]));
}
