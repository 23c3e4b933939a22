import { toText } from './convert.ts';
import { formatDouble } from './numbers.ts';
import { formatRowTimestamp } from './time.ts';
import type { Field, SqlType, Value } from './types.ts';

/** Where a value is written. Inside a STRUCT and in a topic, times are plain numbers. */
type JsonContext = 'row' | 'struct' | 'topic';

/** Like `JSON.stringify`, but it escapes every surrogate and writes hex digits in upper case, as ksqlDB does. */
export function stringify(value: unknown): string {
  return JSON.stringify(value).replace(/\\u[\da-f]{4}|\\.|[\ud800-\udfff]/g, (found) => {
    if (found.length === 2) return found;
    return `\\u${(found.slice(2) || found.charCodeAt(0).toString(16)).toUpperCase()}`;
  });
}

export function writeRow(row: readonly Value[], columns: readonly Field[]): string {
  return `[${columns.map(({ type }, at) => writeValue(row[at] ?? null, type, 'row')).join()}]`;
}

export function writeValue(value: Value, type: SqlType, context: JsonContext): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'STRING':
    case 'BYTES':
      return stringify(value);
    case 'DOUBLE':
      return Number.isFinite(value) ? toText(value, type) : `"${toText(value, type)}"`;
    case 'DECIMAL':
      return context === 'struct' ? formatDouble(Number(toText(value, type))) : toText(value, type);
    case 'TIMESTAMP':
      return context === 'row' ? `"${formatRowTimestamp(value as number)}"` : JSON.stringify(value);
    case 'DATE':
    case 'TIME':
      return context === 'row' ? `"${toText(value, type)}"` : JSON.stringify(value);
    case 'ARRAY':
      return `[${(value as Value[]).map((item) => writeValue(item, type.item, context)).join()}]`;
    case 'MAP': {
      const entries = [...(value as Map<Value, Value>)];
      return `{${entries.map(([k, v]) => `${stringify(toText(k, type.key))}:${writeValue(v, type.value, context)}`).join()}}`;
    }
    case 'STRUCT': {
      const inner = context === 'row' ? 'struct' : context;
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
