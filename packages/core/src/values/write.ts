// Builds a function that checks a value against a type and encodes it as JSON or SQL.
import { isRecord, show } from '../base/checks.ts';
import { excerpt, ValueError } from '../base/errors.ts';
import { CHECKS, decimalCheck } from './check.ts';
import { entriesOf } from './entries.ts';
import type { Encoding } from './encodings.ts';
import { withKeys } from './names.ts';
import type { ValueOptions } from './options.ts';
import type { Field, SqlType } from './types.ts';

/**
 * Called once for a type and for each type nested in it. Returns an extra check for the values at that position,
 * if they need one. The check gets a value's encoded text, and throws to refuse it.
 */
export type CheckFactory = (
  type: SqlType,
  parent?: SqlType['kind'],
) => ((text: string, value: unknown) => void) | undefined;

interface WriteOptions {
  readonly encoding: Encoding;
  readonly names: ValueOptions['names'];
  readonly extraCheck?: CheckFactory | undefined;
}

/** A value that its type cannot store. `path` is built as the error propagates, so valid values cost nothing extra. */
export class InvalidValue extends Error {
  path = '';

  /** `subject` says whose value it was, as in "Row 3". */
  toValueError(subject: string): ValueError {
    const column = this.path.replace(/^\./, '') || undefined;
    return new ValueError(`${subject}${column ? `, ${excerpt(column, 200)}` : ''}: ${this.message}`, {
      column,
    });
  }
}

export function prependPath(step: string, error: unknown): unknown {
  if (error instanceof InvalidValue) error.path = step + error.path;
  return error;
}

function invalid(value: unknown, type: string, expected: string): never {
  throw new InvalidValue(`${show(value)} does not fit ${excerpt(type)}; expected ${expected}.`);
}

/** Returns a function that encodes a value, or throws an InvalidValue. */
export function valueWriter(
  type: SqlType,
  options: WriteOptions,
  parent?: SqlType['kind'],
): (value: unknown) => string {
  const write = nonNullWriter(type, options);
  const nullText = options.encoding.null(type);
  const check = options.extraCheck?.(type, parent);
  return (value) => {
    const text = value === null ? nullText : write(value);
    check?.(text, value);
    return text;
  };
}

function nonNullWriter(type: SqlType, options: WriteOptions): (value: unknown) => string {
  const { encoding } = options;
  switch (type.kind) {
    case 'ARRAY': {
      const writeItem = valueWriter(type.item, options, type.kind);
      const encode = encoding.array(type.item);
      return (value) => {
        if (!Array.isArray(value)) return invalid(value, type.text, 'an array');
        const items: string[] = [];
        try {
          for (const item of value) items.push(writeItem(item));
        } catch (error) {
          throw prependPath(`[${items.length}]`, error);
        }
        return encode(items);
      };
    }
    case 'MAP': {
      const writeValue = valueWriter(type.value, options, type.kind);
      const encode = encoding.map(type.value);
      const writeEntry = ([key, value]: [unknown, unknown]): [string, string] => {
        try {
          return [
            CHECKS.STRING.text(key) ?? invalid(key, 'a key', CHECKS.STRING.expected),
            writeValue(value),
          ];
        } catch (error) {
          throw prependPath(`[${show(key)}]`, error);
        }
      };
      return (value) =>
        encode((entriesOf(value) ?? invalid(value, type.text, 'an object or a Map')).map(writeEntry));
    }
    case 'STRUCT': {
      const writeFields = fieldsWriter(type.fields, options, type.kind);
      const encode = encoding.struct(type.fields);
      return (value) => encode(writeFields(value));
    }
    case 'UNKNOWN':
      return (value) => invalid(value, type.text, 'null, as this client cannot check that type');
    default: {
      const check = type.kind === 'DECIMAL' ? decimalCheck(type.precision, type.scale) : CHECKS[type.kind];
      const encode = encoding.scalar(type);
      return (value) => encode(check.text(value) ?? invalid(value, type.text, check.expected));
    }
  }
}

/** Matches an object's properties to fields. The result lines up with `declared`, with holes for those absent. */
export function fieldsWriter(
  declared: readonly (Field & { extraCheck?: CheckFactory | undefined })[],
  options: WriteOptions,
  parent?: 'STRUCT',
): (value: unknown) => (string | undefined)[] {
  const fields = withKeys(declared, options.names).map(
    ({ name, key, type, extraCheck = options.extraCheck }, index) => ({
      name,
      key,
      index,
      write: valueWriter(type, { ...options, extraCheck }, parent),
    }),
  );
  const byName = new Map(
    fields.flatMap((field) => [[field.name, field] as const, [field.key, field] as const]),
  );
  const known = excerpt(fields.map(({ key }) => key).join(', '), 300);
  return (record) => {
    if (!isRecord(record)) return invalid(record, 'a row or struct', 'an object');
    const values = new Array<string | undefined>(fields.length);
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (value === undefined) continue;
      const field = byName.get(key) ?? byName.get(key.toUpperCase());
      try {
        if (!field) throw new InvalidValue(`there is no such column or field. There are: ${known}.`);
        if (values[field.index] !== undefined) throw new InvalidValue(`it is given twice, once as ${key}.`);
        values[field.index] = field.write(value);
      } catch (error) {
        throw prependPath(`.${field?.name ?? key}`, error);
      }
    }
    return values;
  };
}
