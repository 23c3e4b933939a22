// The parameters of named queries: their types, their encoding on the wire, and their literals in SQL.
import {
  MAX_PARAMETER_DEPTH,
  InvalidValue,
  parseType,
  scalarLiteral,
  sqlText,
  valueWriter,
  type SqlType,
} from '@ksqlkit/core/internal';
import { rewriteTokens } from '../base/rewrite-tokens.ts';

/** Returns a value's SQL literal, or throws if the value does not fit the type. */
export type WriteLiteral = (value: unknown) => string;

const SYNONYMS: Partial<Record<string, string>> = { INT: 'INTEGER', VARCHAR: 'STRING', ',': ', ' };

/** Parses a type as people write it, by first converting it to the form that ksqlDB prints. */
export function declaredType(text: string): SqlType {
  const printed = rewriteTokens(text, Infinity, (token) =>
    token.kind === 'quoted' ? token.text : (SYNONYMS[token.text.toUpperCase()] ?? token.text.toUpperCase()),
  ).replace(/, +/g, ', ');
  try {
    const type = parseType(printed, MAX_PARAMETER_DEPTH);
    if (!JSON.stringify(type).includes('"kind":"UNKNOWN"')) return type;
  } catch {
    // Reported below.
  }
  throw new Error(`${text} is not a type such as STRING, DECIMAL(12, 2), ARRAY<INT> or STRUCT<\`A\` INT>.`);
}

export function literalWriter(type: SqlType): WriteLiteral {
  const write = valueWriter(type, { encoding: sqlText, names: 'exact' });
  // As in the `sql` tag, a BIGINT is bare digits, which are allowed in more places than a cast.
  return (value) => {
    const text = write(value);
    return type.kind === 'BIGINT' && value !== null ? scalarLiteral('BIGINT', value) : text;
  };
}

export function listWriter(item: SqlType): WriteLiteral {
  const write = literalWriter(item);
  return (value) => {
    if (!Array.isArray(value) || value.length === 0)
      throw new InvalidValue('expected an array of one item or more.');
    return value.map(write).join(', ');
  };
}

const SAMPLES: Partial<Record<SqlType['kind'], unknown>> = {
  BOOLEAN: true,
  BYTES: Uint8Array.of(0),
  DECIMAL: 0,
  DATE: '2000-01-01',
  TIME: '00:00:00',
};

/** Returns an arbitrary value of a type, so that a query can be explained before anyone has called it. */
export function sampleOf(type: SqlType, text: string): unknown {
  if (type.kind === 'STRING') return text;
  if (type.kind === 'ARRAY') return [sampleOf(type.item, text)];
  if (type.kind === 'MAP') return { a: sampleOf(type.value, text) };
  if (type.kind === 'STRUCT')
    return Object.fromEntries(type.fields.map((f) => [f.name, sampleOf(f.type, text)]));
  return SAMPLES[type.kind] ?? 1;
}
