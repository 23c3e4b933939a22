import { toText } from './convert.ts';
import { formatDouble } from './numbers.ts';
import { formatRowTimestamp } from './time.ts';
import type { Field, SqlType, Value } from './types.ts';

/** Where a value stands decides its form: inside a STRUCT, and in a topic, times are plain numbers. */
type Place = 'row' | 'struct' | 'topic';

/** `JSON.stringify`, but escaping surrogates too, and in upper case. */
export function stringify(value: unknown): string {
  return JSON.stringify(value).replace(/\\u[\da-f]{4}|\\.|[\ud800-\udfff]/g, (found) => {
    if (found.length === 2) return found;
    return `\\u${(found.slice(2) || found.charCodeAt(0).toString(16)).toUpperCase()}`;
  });
}

export function writeRow(row: readonly Value[], columns: readonly Field[]): string {
  return `[${columns.map(({ type }, at) => writeValue(row[at] ?? null, type, 'row')).join()}]`;
}

export function writeValue(value: Value, type: SqlType, place: Place): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'STRING':
    case 'BYTES':
      return stringify(value);
    case 'DOUBLE':
      return Number.isFinite(value) ? toText(value, type) : `"${toText(value, type)}"`;
    case 'DECIMAL':
      return place === 'struct' ? formatDouble(Number(toText(value, type))) : toText(value, type);
    case 'TIMESTAMP':
      return place === 'row' ? `"${formatRowTimestamp(value as number)}"` : JSON.stringify(value);
    case 'DATE':
    case 'TIME':
      return place === 'row' ? `"${toText(value, type)}"` : JSON.stringify(value);
    case 'ARRAY':
      return `[${(value as Value[]).map((item) => writeValue(item, type.item, place)).join()}]`;
    case 'MAP': {
      const entries = [...(value as Map<Value, Value>)];
      return `{${entries.map(([k, v]) => `${stringify(toText(k, type.key))}:${writeValue(v, type.value, place)}`).join()}}`;
    }
    case 'STRUCT': {
      const inner = place === 'row' ? 'struct' : place;
      const members = type.fields.map(
        (field, at) =>
          `${stringify(field.name)}:${writeValue((value as Value[])[at] ?? null, field.type, inner)}`,
      );
      return `{${members.join()}}`;
    }
    default:
      return toText(value, type);
  }
}
