// Builds a function that checks a value against a type and spells it in a dialect.
import { isRecord, show } from '../base/checks.ts';
import { excerpt, ValueError } from '../base/errors.ts';
import { CHECKS, decimalCheck, entriesOf } from './check.ts';
import type { Dialect } from './dialects.ts';
import { withKeys } from './names.ts';
import type { ValueOptions } from './options.ts';
import type { Field, SqlType } from './types.ts';

/**
 * Asked once for each place in a type, with the kind of what holds it. Gives a further check for the values
 * there, if they need one.
 */
export type Guard = (
  type: SqlType,
  parent?: SqlType['kind'],
) => ((text: string, value: unknown) => void) | undefined;

export interface WriteOptions {
  readonly dialect: Dialect;
  readonly names: ValueOptions['names'];
  readonly guard?: Guard | undefined;
}

/** A value that does not fit. It gathers its path on the way out, so a good value pays nothing for it. */
export class Misfit extends Error {
  path = '';

  /** `subject` says whose value it was, as in "Row 3". */
  toValueError(subject: string): ValueError {
    const column = this.path.replace(/^\./, '') || undefined;
    return new ValueError(`${subject}${column ? `, ${excerpt(column, 200)}` : ''}: ${this.message}`, {
      column,
    });
  }
}

export function within(step: string, error: unknown): unknown {
  if (error instanceof Misfit) error.path = step + error.path;
  return error;
}

function misfit(value: unknown, type: string, expected: string): never {
  throw new Misfit(`${show(value)} does not fit ${excerpt(type)}; expected ${expected}.`);
}

/** Gives a function that throws a Misfit, or gives the value's text. */
export function valueWriter(
  type: SqlType,
  options: WriteOptions,
  parent?: SqlType['kind'],
): (value: unknown) => string {
  const write = presentWriter(type, options);
  const nothing = options.dialect.null(type);
  const check = options.guard?.(type, parent);
  return (value) => {
    const text = value === null ? nothing : write(value);
    check?.(text, value);
    return text;
  };
}

function presentWriter(type: SqlType, options: WriteOptions): (value: unknown) => string {
  const { dialect } = options;
  switch (type.kind) {
    case 'ARRAY': {
      const writeItem = valueWriter(type.item, options, type.kind);
      const spell = dialect.array(type.item);
      return (value) => {
        if (!Array.isArray(value)) return misfit(value, type.text, 'an array');
        const items: string[] = [];
        try {
          for (const item of value) items.push(writeItem(item));
        } catch (error) {
          throw within(`[${items.length}]`, error);
        }
        return spell(items);
      };
    }
    case 'MAP': {
      const writeValue = valueWriter(type.value, options, type.kind);
      const spell = dialect.map(type.value);
      const writeEntry = ([key, value]: [unknown, unknown]): [string, string] => {
        try {
          return [CHECKS.STRING.text(key) ?? misfit(key, 'a key', CHECKS.STRING.expected), writeValue(value)];
        } catch (error) {
          throw within(`[${show(key)}]`, error);
        }
      };
      return (value) =>
        spell((entriesOf(value) ?? misfit(value, type.text, 'an object or a Map')).map(writeEntry));
    }
    case 'STRUCT': {
      const writeFields = fieldsWriter(type.fields, options, type.kind);
      const spell = dialect.struct(type.fields);
      return (value) => spell(writeFields(value));
    }
    case 'UNKNOWN':
      return (value) => misfit(value, type.text, 'null, as this client cannot check that type');
    default: {
      const check = type.kind === 'DECIMAL' ? decimalCheck(type.precision, type.scale) : CHECKS[type.kind];
      const spell = dialect.scalar(type);
      return (value) => spell(check.text(value) ?? misfit(value, type.text, check.expected));
    }
  }
}

/** Matches an object's properties to fields. The result lines up with `source`, with holes for those absent. */
export function fieldsWriter(
  source: readonly (Field & { guard?: Guard | undefined })[],
  options: WriteOptions,
  parent?: 'STRUCT',
): (value: unknown) => (string | undefined)[] {
  const fields = withKeys(source, options.names).map(({ name, key, type, guard = options.guard }, index) => ({
    name,
    key,
    index,
    write: valueWriter(type, { ...options, guard }, parent),
  }));
  const byName = new Map(
    fields.flatMap((field) => [[field.name, field] as const, [field.key, field] as const]),
  );
  const known = excerpt(fields.map(({ key }) => key).join(', '), 300);
  return (record) => {
    if (!isRecord(record)) return misfit(record, 'a row or struct', 'an object');
    const values = new Array<string | undefined>(fields.length);
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (value === undefined) continue;
      const field = byName.get(key) ?? byName.get(key.toUpperCase());
      try {
        if (!field) throw new Misfit(`there is no such column or field. There are: ${known}.`);
        if (values[field.index] !== undefined) throw new Misfit(`it is given twice, once as ${key}.`);
        values[field.index] = field.write(value);
      } catch (error) {
        throw within(`.${field?.name ?? key}`, error);
      }
    }
    return values;
  };
}
