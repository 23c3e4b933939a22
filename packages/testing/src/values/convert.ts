import { ApiError, UnsupportedError } from '../errors.ts';
import {
  fitsBits,
  fitsPrecision,
  formatDecimal,
  formatDouble,
  parseDecimal,
  power,
  rescale,
} from './numbers.ts';
import * as time from './time.ts';
import { isTemporal, NULL, rank, type SqlType, type Value } from './types.ts';

type Convert = (value: Value, from: SqlType, to: SqlType) => Value;

/** What `CAST` does: it may round or truncate. */
export const cast = throughContainers((value, from, to) => {
  if (to.kind === 'STRING') return toText(value, from);
  if (from.kind === 'STRING') return fromText((value as string).trim(), to);
  if (from.kind === 'TIMESTAMP' && to.kind === 'DATE') return Math.floor(Number(value) / time.DAY_MS);
  if (from.kind === 'TIMESTAMP' && to.kind === 'TIME') return time.timeOfDay(Number(value));
  if (from.kind === 'DATE' && to.kind === 'TIMESTAMP') return Number(value) * time.DAY_MS;
  if (rank(from) < 0 || rank(to) < 0) throw mismatch(from, to);
  if (to.kind === 'DOUBLE' || to.kind === 'DECIMAL') return fromText(toText(value, from), to);
  const bits = to.kind === 'INTEGER' ? 32 : 64;
  const whole =
    from.kind === 'DOUBLE'
      ? saturate(value as number, bits)
      : BigInt.asIntN(bits, BigInt(value as bigint | number) / power(scaleOf(from)));
  return bits === 32 ? Number(whole) : whole;
});

/** An implicit conversion, as in an insert. It only widens a number or parses a string. */
export const coerce = throughContainers((value, from, to) => {
  const widens = rank(from) >= 0 && rank(from) <= rank(to);
  const parses = from.kind === 'STRING' && (isTemporal(to) || to.kind === 'BYTES');
  if (!widens && !parses) throw mismatch(from, to);
  const result = cast(value, from, to);
  if (from.kind === 'DECIMAL' && to.kind === 'DECIMAL') {
    if (rescale(result as bigint, to.scale, from.scale) !== value) throw mismatch(from, to);
  }
  return result;
});

/** Whether `CAST` takes these types, whatever the value. */
export function canCast(from: SqlType, to: SqlType): boolean {
  if (from === NULL || from.text === to.text) return true;
  if (from.kind === 'ARRAY' && to.kind === 'ARRAY') return canCast(from.item, to.item);
  if (from.kind === 'MAP' && to.kind === 'MAP')
    return canCast(from.key, to.key) && canCast(from.value, to.value);
  if (from.kind === 'STRUCT' && to.kind === 'STRUCT') {
    return to.fields.every(({ name, type }) =>
      canCast(from.fields.find((f) => f.name === name)?.type ?? NULL, type),
    );
  }
  if (to.kind === 'STRING') {
    if (/^(ARRAY|MAP|STRUCT)$/.test(from.kind)) throw new UnsupportedError(`Casting ${from.kind} to STRING`);
    return from.kind !== 'BYTES';
  }
  if (from.kind === 'STRING')
    return rank(to) >= 0 || isTemporal(to) || to.kind === 'BOOLEAN' || to.kind === 'BYTES';
  if (from.kind === 'TIMESTAMP') return isTemporal(to);
  return (from.kind === 'DATE' && to.kind === 'TIMESTAMP') || (rank(from) >= 0 && rank(to) >= 0);
}

export function mismatch(from: SqlType, to: SqlType): ApiError {
  return new ApiError(`${from.text} does not convert to ${to.text}.`);
}

function throughContainers(convertScalar: Convert): Convert {
  return function convert(value, from, to): Value {
    if (value === null || from.text === to.text) return value;
    if (from.kind === 'ARRAY' && to.kind === 'ARRAY') {
      return (value as Value[]).map((item) => convert(item, from.item, to.item));
    }
    if (from.kind === 'MAP' && to.kind === 'MAP') {
      const entries = [...(value as Map<Value, Value>)];
      return new Map(
        entries.map(([k, v]) => [convert(k, from.key, to.key), convert(v, from.value, to.value)]),
      );
    }
    if (from.kind === 'STRUCT' && to.kind === 'STRUCT') {
      return to.fields.map(({ name, type }) => {
        const at = from.fields.findIndex((field) => field.name === name);
        return convert((value as Value[])[at] ?? null, from.fields[at]?.type ?? NULL, type);
      });
    }
    return convertScalar(value, from, to);
  };
}

const scaleOf = (type: SqlType) => (type.kind === 'DECIMAL' ? type.scale : 0);

function saturate(value: number, bits: number): bigint {
  const limit = 2 ** (bits - 1);
  return value >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(value, -limit)) || 0);
}

/** A scalar as text. */
export function toText(value: Value, type: SqlType): string {
  switch (type.kind) {
    case 'DECIMAL':
      return formatDecimal(value as bigint, type.scale);
    case 'DOUBLE':
      return formatDouble(value as number);
    case 'TIMESTAMP':
      return time.formatTimestamp(value as number);
    case 'DATE':
      return time.formatDate(value as number);
    case 'TIME':
      return time.formatTime(value as number);
    default:
      return typeof value === 'object' ? type.kind : String(value);
  }
}

function fromText(text: string, type: SqlType): Value {
  switch (type.kind) {
    case 'BYTES':
      return parseBase64(text);
    case 'BOOLEAN':
      return text !== '' && ['true', 'yes'].some((word) => word.startsWith(text.toLowerCase()));
    case 'TIMESTAMP':
      return time.parseTimestamp(text);
    case 'DATE':
      return time.parseDate(text);
    case 'TIME':
      return time.parseTime(text);
    case 'DECIMAL': {
      const digits = parseDecimal(text, type.scale);
      if (fitsPrecision(digits, type)) return digits;
      break;
    }
    case 'DOUBLE':
      if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text) && Number.isFinite(parseFloat(text)))
        return parseFloat(text);
      break;
    case 'INTEGER':
      if (/^[+-]?\d+$/.test(text) && fitsBits(BigInt(text), 32)) return Number(text) | 0;
      break;
    case 'BIGINT':
      if (/^[+-]?\d+$/.test(text) && fitsBits(BigInt(text), 64)) return BigInt(text);
  }
  throw new ApiError(`'${text}' is not a value of type ${type.text}.`);
}

export function parseBase64(text: string): string {
  try {
    return btoa(atob(text));
  } catch {
    throw new ApiError('The text is not base64.');
  }
}

/** Text is taken as UTF-8. */
export function toBase64(data: string | Uint8Array): string {
  const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data;
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
