import { ApiError } from '../errors.ts';
import { coerce } from './convert.ts';
import { fitsBits, fitsPrecision, parseDecimal } from './numbers.ts';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, STRING, type SqlType, type Value } from './types.ts';

/** Parsed JSON that keeps every digit: a number becomes `n` plus its text, and a string or key gets an `s` in front. */
export type Tagged = null | boolean | string | Tagged[] | TaggedObject;
export interface TaggedObject {
  [key: string]: Tagged;
}

/** ksqlDB's reply to an unexpected exception while it inserts a row. */
export const processingError = (): ApiError =>
  new ApiError('Error in processing inserts. Check server logs for details.', 50000);

const isObject = (json: unknown): json is TaggedObject =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

/** Parses one object, keeping how its numbers were written. Undefined if the line is anything else. */
export function parseObject(line: string): TaggedObject | undefined {
  const tagged = line.replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?!\s*:)/g,
    (token) => (token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`),
  );
  try {
    const json: unknown = JSON.parse(tagged);
    return isObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** A name as `/inserts-stream` reads it: upper-cased, unless it is in quotes. */
export function readName(text: string): string {
  const quote = text.charAt(0);
  if (quote !== '`' && quote !== '"') return text.toUpperCase();
  const inner = text.slice(1, -1);
  if (text.length < 2 || !text.endsWith(quote) || inner.replaceAll(quote + quote, '').includes(quote)) {
    throw new ApiError(`The quotes in the name ${text} do not match.`, 40000);
  }
  return inner.replaceAll(quote + quote, quote);
}

export function byName(object: TaggedObject): Map<string, Tagged> {
  const members = new Map<string, Tagged>();
  for (const [key, json] of Object.entries(object)) {
    const name = readName(key.slice(1));
    if (members.has(name)) throw new ApiError(`The name ${name} is given twice.`, 40000);
    members.set(name, json);
  }
  return members;
}

/** Reads a column of an inserted row. For a DECIMAL beyond its precision, it calls `overflowed` and does not throw. */
export function readColumn(json: Tagged, type: SqlType, overflowed: () => void): Value {
  const read = (json: Tagged, type: SqlType): Value => {
    if (json === null) return null;
    if (typeof json !== 'object') {
      const [value, from] = scalarOf(json);
      if (type.kind !== 'DECIMAL' || (from !== STRING && from !== DOUBLE)) return coerce(value, from, type);
      try {
        const digits = parseDecimal(String(value), type.scale);
        if (!fitsPrecision(digits, type)) overflowed();
        return digits;
      } catch {
        throw processingError();
      }
    }
    if (Array.isArray(json)) {
      if (type.kind === 'ARRAY') return json.map((item) => read(item, type.item));
    } else if (type.kind === 'MAP') {
      return new Map(
        Object.entries(json).map(([key, value]) => [read(key, type.key), read(value, type.value)]),
      );
    } else if (type.kind === 'STRUCT') {
      const members = byName(json);
      return type.fields.map((field) => read(members.get(field.name) ?? null, field.type));
    }
    throw new ApiError('The shapes differ.');
  };

  try {
    return read(json, type);
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== 40001) throw error;
    if (type.kind === 'BYTES') throw processingError();
    throw new ApiError(`Can't coerce a field of type class ${javaClass(json)} into type ${type.text}`, 40000);
  }
}

function scalarOf(json: string | boolean): [value: string | boolean | number | bigint, type: SqlType] {
  if (typeof json === 'boolean') return [json, BOOLEAN];
  const text = json.slice(1);
  if (json.startsWith('s')) return [text, STRING];
  if (/[.e]/i.test(text)) return [Number(text), DOUBLE];
  const whole = BigInt(text);
  if (!fitsBits(whole, 64)) throw processingError();
  return fitsBits(whole, 32) ? [Number(whole), INTEGER] : [whole, BIGINT];
}

function javaClass(json: Tagged): string {
  if (typeof json === 'object') return `io.vertx.core.json.Json${Array.isArray(json) ? 'Array' : 'Object'}`;
  const { kind } = scalarOf(json)[1];
  return `java.lang.${kind === 'BIGINT' ? 'Long' : kind.charAt(0) + kind.slice(1).toLowerCase()}`;
}
