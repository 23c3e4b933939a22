import { fromBase64 } from '../base/bytes.ts';
import { isRecord } from '../base/checks.ts';
import { MAX_PARAMETER_DEPTH } from './encode-parameter.ts';
import { InvalidValue } from './write.ts';

/** Undoes `encodeParameter`. */
export function decodeParameter(value: unknown, depth = 0): unknown {
  if (depth > MAX_PARAMETER_DEPTH) throw new InvalidValue(`it nests more than ${MAX_PARAMETER_DEPTH} deep.`);
  if (Array.isArray(value)) return value.map((item) => decodeParameter(item, depth + 1));
  if (!isRecord(value)) return value;
  const { number, bigint, date, bytes, entries } =
    Object.keys(value).length === 1 ? value : ({} as Record<string, unknown>);
  if (matches(number, /^(-0|-?Infinity|NaN)$/)) return Number(number);
  if (matches(bigint, /^-?\d{1,1000}$/)) return BigInt(bigint);
  if (matches(date, /^(-?\d+|NaN)$/)) return new Date(Number(date));
  if (matches(bytes, /^[A-Za-z\d+/]*={0,2}$/) && bytes.length % 4 === 0) return fromBase64(bytes);
  if (Array.isArray(entries) && entries.every(isEntry))
    return Object.fromEntries(entries.map(([key, item]) => [key, decodeParameter(item, depth + 1)]));
  throw new InvalidValue('it is not encoded as namedQuery does it.');
}

function matches(value: unknown, pattern: RegExp): value is string {
  return typeof value === 'string' && pattern.test(value);
}

function isEntry(entry: unknown): entry is [string, unknown] {
  return Array.isArray(entry) && entry.length === 2 && typeof entry[0] === 'string';
}
