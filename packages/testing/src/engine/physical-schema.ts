import { ApiError, UnsupportedError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import { partsOf, type SqlType } from '../values/types.ts';
import { isWindowBound } from './names.ts';

/** The window that is part of each key of a windowed source. */
export interface KeyWindow {
  readonly type: 'TUMBLING' | 'HOPPING' | 'SESSION';
  /** Undefined for sessions. */
  readonly sizeMs?: number | undefined;
  /** How long a state store keeps a window. Known only for the result of a query. */
  readonly retentionMs?: number | undefined;
}

/** How a source's rows are serialized in a topic. */
export interface PhysicalSchema {
  /** In this order: keys, window bounds, values, headers. */
  readonly columns: readonly Column[];
  readonly window: KeyWindow | undefined;
  readonly keyFormat: string;
  readonly valueFormat: string;
  /** True if the only value column is serialized on its own. A NULL in that column is then a tombstone. */
  readonly unwrapped: boolean;
}

export const withRole = ({ columns }: Pick<PhysicalSchema, 'columns'>, role: Column['role']): Column[] =>
  columns.filter((column) => column.role === role);

/** The key columns without any window bounds. */
export const keyColumns = (schema: PhysicalSchema): Column[] =>
  withRole(schema, 'key').filter(({ name }) => !isWindowBound(name));

/** A string that is equal for two sources whose windows have the same type and size. */
export const windowFormat = ({ window }: PhysicalSchema): string => [window?.type, window?.sizeMs].join();

export const usesRegistry = (format: string): boolean => format === 'AVRO' || format === 'JSON_SR';

export function rejectMapKeys(keys: readonly { type: SqlType }[]): void {
  if (keys.some(({ type }) => partsOf(type).some(({ kind }) => kind === 'MAP')))
    throw new ApiError('A key cannot hold a MAP.');
}

/** Throws if a format cannot hold its columns. */
export function checkSchema(schema: PhysicalSchema): void {
  const [keys, values] = [keyColumns(schema), withRole(schema, 'value')];
  checkFormat(schema.keyFormat, keys, 'key', keys.length === 1);
  checkFormat(schema.valueFormat, values, 'value', schema.unwrapped);
  rejectMapKeys(keys);
  checkHeaders(withRole(schema, 'header'));
}

function checkFormat(format: string, columns: Column[], role: string, unwrapped: boolean): void {
  if (!/^(KAFKA|NONE|JSON|JSON_SR|AVRO)$/.test(format)) throw new UnsupportedError(`The format ${format}`);
  const parts = columns.flatMap(({ type }) => partsOf(type));
  const isPlain =
    parts.length <= 1 && parts.every(({ kind }) => /^(INTEGER|BIGINT|DOUBLE|STRING|BYTES)$/.test(kind));
  if ((format === 'KAFKA' && !isPlain) || (format === 'NONE' && parts.length > 0)) {
    throw new ApiError(
      `The '${format}' format cannot hold this ${role}. Set ${role.toUpperCase()}_FORMAT='JSON'.`,
    );
  }
  if (parts.some((type) => type.kind === 'MAP' && type.key.kind !== 'STRING'))
    throw new ApiError('The keys of a stored MAP must be STRING.');
  if (format !== 'AVRO') return;
  const fields = [
    ...(unwrapped ? [] : columns),
    ...parts.flatMap((type) => (type.kind === 'STRUCT' ? type.fields : [])),
  ];
  const invalid = fields.find(({ name }) => !/^[A-Za-z_]\w*$/.test(name));
  if (invalid)
    throw new ApiError(`Schema is not compatible with Avro, which cannot hold the name ${invalid.name}.`);
}

function checkHeaders(headers: Column[]): void {
  for (const column of headers) {
    const { name, type, headerKey } = column;
    const wanted = headerKey === undefined ? 'ARRAY<STRUCT<`KEY` STRING, `VALUE` BYTES>>' : 'BYTES';
    if (type.text !== wanted) throw new ApiError(`The header column ${name} must be ${wanted}.`);
    if (headers.some((other) => other !== column && (headerKey ?? other.headerKey) === other.headerKey))
      throw new ApiError(`Another column holds the same header as ${name}.`);
  }
}
