// Builds a reader for a row from its column types: one closure for each, and no generated code.
import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from './cursor.ts';
import { withKeys } from './names.ts';
import type { ValueOptions } from './options.ts';
import type { Read } from './read-scalars.ts';
import type { Field, SqlType } from './types.ts';
import * as scalars from './read-scalars.ts';

/** A row, keyed by column name. */
export type Row = Record<string, unknown>;

export interface ReadOptions extends Required<ValueOptions> {
  readonly maxDepth: number;
}

/** The last reader that was built for each array of columns. */
const readers = /* @__PURE__ */ new WeakMap<readonly Field[], { key: string; read: Read<Row> }>();

/** Reads `[value,…]` into an object. */
export function rowReader(columns: readonly Field[], options: ReadOptions): Read<Row> {
  const key = Object.values(options).join();
  let reader = readers.get(columns);
  if (reader?.key !== key) readers.set(columns, (reader = { key, read: buildRowReader(columns, options) }));
  return reader.read;
}

function buildRowReader(columns: readonly Field[], options: ReadOptions): Read<Row> {
  // The closure keeps all of `compiled`, so that its `template` is not garbage collected.
  const compiled = compileFields(columns, '', options);
  return (cursor) => {
    const row: Row = {};
    let before = OPEN_BRACKET;
    for (const { key, read } of compiled.fields) {
      cursor.expect(before);
      before = COMMA;
      put(row, key, cursor.takeNull() ? null : read(cursor));
    }
    cursor.expect(CLOSE_BRACKET);
    return row;
  };
}

function compileFields(source: readonly Field[], path: string, options: ReadOptions) {
  const fields = withKeys(source, options.names).map(({ name, key, type }) => ({
    name,
    key,
    label: `${JSON.stringify(name)}:`,
    read: valueReader(type, path + name, options),
  }));
  // While this object is alive, V8 reuses its hidden class for objects that get the same keys in the same order, so
  // wide rows stay fast. Copying it for each row would be slow once a program has more than a few kinds of row.
  const template: Row = Object.fromEntries(fields.map(({ key }) => [key, null]));
  return { fields, template };
}

function valueReader(type: SqlType, path: string, options: ReadOptions): Read {
  switch (type.kind) {
    case 'STRING':
      return scalars.readString;
    case 'BOOLEAN':
      return scalars.readBoolean;
    case 'INTEGER':
      return scalars.readInteger;
    case 'BIGINT':
      return scalars.bigintReader(options.bigint, path);
    case 'DOUBLE':
      return scalars.readDouble;
    case 'DECIMAL':
      return options.decimal === 'number' ? scalars.readDouble : scalars.decimalReader(type.scale);
    case 'BYTES':
      return scalars.readBytes;
    case 'TIMESTAMP':
      return scalars.timestampReader(options.timestamp, path);
    case 'DATE':
      return scalars.readDate;
    case 'TIME':
      return scalars.readTime;
    case 'ARRAY':
      return arrayReader(valueReader(type.item, `${path}[]`, options));
    case 'MAP':
      return mapReader(valueReader(type.value, `${path}[]`, options), options);
    case 'STRUCT':
      return structReader(type.fields, `${path}.`, options);
    case 'UNKNOWN':
      return (cursor) => cursor.json(options.maxDepth);
  }
}

function arrayReader<T>(readItem: Read<T>): Read<(T | null)[]> {
  return (cursor) => {
    const items: (T | null)[] = [];
    cursor.expect(OPEN_BRACKET);
    if (cursor.take(CLOSE_BRACKET)) return items;
    do items.push(cursor.takeNull() ? null : readItem(cursor));
    while (cursor.take(COMMA));
    cursor.expect(CLOSE_BRACKET);
    return items;
  };
}

function mapReader(readValue: Read, options: ReadOptions): Read<Row> {
  return (cursor) => {
    const map: Row = {};
    // Inside a struct, a map whose keys are not strings comes as a list of pairs.
    const pairs = cursor.take(OPEN_BRACKET);
    const close = pairs ? CLOSE_BRACKET : CLOSE_BRACE;
    if (!pairs) cursor.expect(OPEN_BRACE);
    if (cursor.take(close)) return map;
    do {
      if (pairs) cursor.expect(OPEN_BRACKET);
      const start = cursor.at;
      let key;
      if (pairs && cursor.peek() !== QUOTE) {
        cursor.json(options.maxDepth);
        key = cursor.text.slice(start, cursor.at);
      } else {
        key = cursor.string();
      }
      cursor.expect(pairs ? COMMA : COLON);
      put(map, key, cursor.takeNull() ? null : readValue(cursor));
      if (pairs) cursor.expect(CLOSE_BRACKET);
    } while (cursor.take(COMMA));
    cursor.expect(close);
    return map;
  };
}

function structReader(source: readonly Field[], path: string, options: ReadOptions): Read<Row> {
  const { fields, template } = compileFields(source, path, options);
  const byName = new Map(fields.map((field) => [field.name, field]));
  return (cursor) => {
    const struct: Row = {};
    cursor.expect(OPEN_BRACE);
    if (cursor.take(CLOSE_BRACE)) return { ...template };
    let inOrder = 0;
    do {
      // Fields come in the order of the type, which saves reading their names.
      let field = fields[inOrder];
      if (field && cursor.takeText(field.label)) {
        inOrder++;
      } else {
        const name = cursor.string();
        cursor.expect(COLON);
        field = byName.get(name);
        if (!field) put(struct, name, cursor.json(options.maxDepth));
      }
      if (field) put(struct, field.key, cursor.takeNull() ? null : field.read(cursor));
    } while (cursor.take(COMMA));
    cursor.expect(CLOSE_BRACE);
    return inOrder === fields.length ? struct : { ...template, ...struct };
  };
}

function put(target: Row, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}
