// The two encodings of a checked value: JSON for /inserts-stream, and SQL.
import { quoteName, quoteString } from './quote.ts';
import type { Field, SqlType } from './types.ts';

/** Each method is called once for a type, and returns the function that encodes values of that type. */
export interface Encoding {
  null(type: SqlType): string;
  scalar(type: SqlType): (text: string) => string;
  array(item: SqlType): (items: string[]) => string;
  map(value: SqlType): (entries: [key: string, value: string][]) => string;
  /** `values` lines up with `fields`, and has holes for those not given. */
  struct(fields: readonly Field[]): (values: (string | undefined)[]) => string;
}

const asIs = (text: string) => text;

export const json: Encoding = {
  null: () => 'null',
  scalar({ kind }) {
    if (kind === 'STRING') return (text) => JSON.stringify(text);
    // A DECIMAL is exact only as a string.
    return /^(BOOLEAN|INTEGER|BIGINT|DOUBLE)$/.test(kind) ? asIs : (text) => `"${text}"`;
  },
  array: () => (items) => `[${items.join()}]`,
  map: () => (entries) => `{${entries.map(([key, value]) => `${JSON.stringify(key)}:${value}`).join()}}`,
  struct(fields) {
    // Without backticks the server upper-cases a name, and drops the value if that matches nothing.
    const labels = fields.map(({ name }) => `${JSON.stringify(quoteName(name))}:`);
    return (values) => {
      let text = '';
      labels.forEach((label, index) => {
        const value = values[index];
        if (value !== undefined) text += (text && ',') + label + value;
      });
      return `{${text}}`;
    };
  },
};

/** Separate from `sqlText`, so that a bundle with only the `sql` tag can leave the rest out. */
export function sqlScalar(type: SqlType): (text: string) => string {
  if (type.kind === 'STRING') return quoteString;
  if (type.kind === 'BYTES') return (text) => `TO_BYTES('${text}', 'base64')`;
  // SQL refuses a literal that overflows.
  if (type.kind === 'DOUBLE')
    return (text) => (text.endsWith('e999') ? `(${text.slice(0, -3)}0 / 0e0)` : text);
  return /^(BOOLEAN|INTEGER)$/.test(type.kind) ? asIs : (text) => `CAST('${text}' AS ${type.text})`;
}

/** Every part is given its exact type, since the server will not mix types in an array or map. */
export const sqlText: Encoding = {
  null: (type) => `CAST(NULL AS ${typeName(type)})`,
  scalar: sqlScalar,
  // `ARRAY[]` and `MAP()` are refused, so the empty ones are computed.
  array: (item) => (items) =>
    items.length > 0
      ? `ARRAY[${items.join(', ')}]`
      : `ARRAY_REMOVE(ARRAY[${sqlText.null(item)}], ${sqlText.null(item)})`,
  map: (value) => (entries) =>
    entries.length > 0
      ? `MAP(${entries.map(([key, text]) => `${quoteString(key)} := ${text}`).join(', ')})`
      : `AS_MAP(ARRAY_REMOVE(ARRAY[''], ''), ARRAY[${sqlText.null(value)}])`,
  struct: (fields) => (values) =>
    `STRUCT(${fields.map(({ name, type }, index) => `${quoteName(name)} := ${values[index] ?? sqlText.null(type)}`).join(', ')})`,
};

/** A type as SQL. `type.text` cannot be used, because the server does not escape backticks in field names. */
export function typeName(type: SqlType): string {
  switch (type.kind) {
    case 'ARRAY':
      return `ARRAY<${typeName(type.item)}>`;
    case 'MAP':
      return `MAP<${typeName(type.key)}, ${typeName(type.value)}>`;
    case 'STRUCT':
      // Without the space, an empty struct would end in the operator `<>`.
      return `STRUCT<${type.fields.map((field) => `${quoteName(field.name)} ${typeName(field.type)}`).join(', ') || ' '}>`;
    default:
      return type.text;
  }
}
