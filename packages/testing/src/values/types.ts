import type { Field, ScalarKind, SqlType } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';

export type { Field, SqlType };
export type DecimalType = Extract<SqlType, { kind: 'DECIMAL' }>;

/**
 * A stored value. Its meaning depends on its SQL type. DECIMAL is its digits as a bigint, at the type's scale; TIMESTAMP
 * and TIME are milliseconds; DATE is days; BYTES is base64; a STRUCT is an array in the order of its fields.
 */
export type Value = null | boolean | number | bigint | string | Value[] | Map<Value, Value>;

export const scalar = (kind: ScalarKind): SqlType => ({ kind, text: kind });

export const BOOLEAN = scalar('BOOLEAN');
export const INTEGER = scalar('INTEGER');
export const BIGINT = scalar('BIGINT');
export const DOUBLE = scalar('DOUBLE');
export const STRING = scalar('STRING');
/** The type of a bare NULL. */
export const NULL: SqlType = { kind: 'UNKNOWN', text: 'NULL' };

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'DECIMAL', text: `DECIMAL(${precision}, ${scale})`, precision, scale };
}

export function arrayOf(item: SqlType): SqlType {
  return { kind: 'ARRAY', text: `ARRAY<${item.text}>`, item };
}

export function mapOf(key: SqlType, value: SqlType): SqlType {
  return { kind: 'MAP', text: `MAP<${key.text}, ${value.text}>`, key, value };
}

export function rejectDuplicates(fields: readonly { name: string }[], noun = 'column'): void {
  const duplicate = fields.find(({ name }, at) => fields.findIndex((other) => other.name === name) < at);
  if (duplicate) throw new ApiError(`Duplicate ${noun} name \`${duplicate.name}\`.`);
}

export function structOf(fields: readonly Field[]): SqlType {
  rejectDuplicates(fields, 'field');
  return { kind: 'STRUCT', text: `STRUCT<${fields.map(fieldText).join(', ') || ' '}>`, fields };
}

/** ksqlDB does not escape a backtick here. */
export function fieldText({ name, type }: Field): string {
  return `\`${name}\` ${type.text}`;
}

const NUMERIC = ['INTEGER', 'BIGINT', 'DECIMAL', 'DOUBLE'];

/** A number converts implicitly to any type of a higher rank. Other types have rank -1. */
export const rank = (type: SqlType): number => NUMERIC.indexOf(type.kind);

export const isTemporal = ({ kind }: SqlType): boolean => /^(TIMESTAMP|DATE|TIME)$/.test(kind);

export function asDecimal(type: SqlType): DecimalType {
  return type.kind === 'DECIMAL' ? type : decimal(type.kind === 'INTEGER' ? 10 : 19, 0);
}

/** The type itself, and every type nested in it. */
export function partsOf(type: SqlType): SqlType[] {
  if (type.kind === 'ARRAY') return [type, ...partsOf(type.item)];
  if (type.kind === 'MAP') return [type, ...partsOf(type.value)];
  return [type, ...(type.kind === 'STRUCT' ? type.fields.flatMap((field) => partsOf(field.type)) : [])];
}

/** The type that holds the values of both, if there is one. */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.text === b.text || b === NULL) return a;
  if (a === NULL) return b;
  if (rank(a) >= 0 && rank(b) >= 0) {
    const wider = rank(a) > rank(b) ? a : b;
    if (wider.kind !== 'DECIMAL') return wider;
    const [x, y] = [asDecimal(a), asDecimal(b)];
    const scale = Math.max(x.scale, y.scale);
    return decimal(Math.max(x.precision - x.scale, y.precision - y.scale) + scale, scale);
  }
  // ksqlDB converts some such mixes, by rules that differ for each type.
  if (a.kind === 'STRING' || b.kind === 'STRING')
    throw new UnsupportedError('A list that mixes strings with other values');
  if (a.kind === 'ARRAY' && b.kind === 'ARRAY') {
    const item = commonType(a.item, b.item);
    return item && arrayOf(item);
  }
  if (a.kind === 'MAP' && b.kind === 'MAP') {
    const [key, value] = [commonType(a.key, b.key), commonType(a.value, b.value)];
    return key && value && mapOf(key, value);
  }
  if (a.kind !== 'STRUCT' || b.kind !== 'STRUCT') return undefined;
  const fields = new Map<string, Field>();
  for (const field of [...a.fields, ...b.fields]) {
    const type = commonType(fields.get(field.name)?.type ?? NULL, field.type);
    if (!type) return undefined;
    fields.set(field.name, { name: field.name, type });
  }
  return structOf([...fields.values()].sort((x, y) => (x.name < y.name ? -1 : 1)));
}

/** A string that is equal for two values of one type if and only if the values are equal. */
export function equalityKey(value: Value): string {
  if (value instanceof Map) return `{${[...value].map(equalityKey).sort().join()}}`;
  if (Array.isArray(value)) return `[${value.map(equalityKey).join()}]`;
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
