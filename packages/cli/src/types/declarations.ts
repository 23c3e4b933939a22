// Prints TypeScript for the streams and tables of a server, and the named queries of a gateway.
import {
  camelCase,
  isReadOnly,
  parseType,
  resolveValues,
  withKeys,
  type SqlType,
} from '@ksqlkit/core/internal';
import type { SourceDescription, ValueOptions } from 'ksqlkit';

type Values = Required<ValueOptions>;
type Direction = 'read' | 'write';

const BIGINT: SqlType = { kind: 'BIGINT', text: 'BIGINT' };

interface Column {
  readonly name: string;
  readonly type: string;
  readonly neverNull: boolean;
}

export interface QueryDescription {
  readonly name: string;
  /** The parameters that a caller passes, without those that `authorize` supplies. */
  readonly parameters: readonly (readonly [name: string, type: SqlType])[];
  readonly columns: readonly Column[];
}

/** Without `queries` the file holds only types, and imports nothing. */
export function declarations(
  sources: readonly SourceDescription[],
  values: Values,
  queries?: readonly QueryDescription[],
): string {
  const taken = new Set<string>();
  const entries: string[] = [];
  const tables: string[] = [];
  const blocks = ['// Written by `ksqlkit types`. Run it again instead of editing this file.'];
  if (queries?.length) blocks.push("import { namedQuery } from 'ksqlkit';");
  for (const source of sorted(sources)) {
    const base = typeName(source.name, taken);
    const writable = !isReadOnly(source) && !source.windowType;
    blocks.push(`export interface ${base}Row ${block(rowMembers(starColumns(source), values))}`);
    if (writable) blocks.push(`export interface ${base}Insert ${block(insertMembers(source, values))}`);
    tables.push(`${property(source.name)}: ${base}Row`);
    entries.push(`${property(source.name)}: { row: ${base}Row${writable ? `; insert: ${base}Insert` : ''} }`);
  }
  const schema = block([`options: ${requiredOptions(values)}`, `sources: ${block(entries)}`]);
  blocks.push(`/** For \`createClient<Schema>\`. */\nexport interface Schema ${schema}`);
  blocks.push(`${TABLES_COMMENT}export interface Tables ${block(tables)}`);
  if (queries) blocks.push(...queryBlocks(queries, values, taken));
  return `${blocks.join('\n\n')}\n`;
}

const TABLES_COMMENT = '/** For `new Kysely<Tables>`. */\n';

/** The file without `Tables`, as version 0.1.0 wrote it. Such a file is still correct, so `--check` accepts it. */
export function withoutTables(text: string): string {
  return text.includes('\nexport const queries') ? text : text.slice(0, text.lastIndexOf(TABLES_COMMENT) - 1);
}

/** A fixed order, whatever the locale, lets `--check` compare text. */
function sorted<T extends { name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

function queryBlocks(queries: readonly QueryDescription[], values: Values, taken: Set<string>): string[] {
  const rows: string[] = [];
  const calls = sorted(queries).map(({ name, parameters, columns }) => {
    const row = `${typeName(name, taken, 'Query')}Row`;
    rows.push(`export interface ${row} ${block(rowMembers(columns, values))}`);
    // The gateway reads parameters, and it never renames a struct's fields.
    const members = parameters.map(
      ([key, type]) => `${property(key)}: ${typeText(type, { ...values, names: 'exact' }, 'write')}`,
    );
    const given = members.length > 0 ? block(members) : 'Record<string, undefined>';
    // As a plain key, `__proto__` would set the object's prototype.
    const key = name === '__proto__' ? '["__proto__"]' : property(name);
    return `${key}: /* @__PURE__ */ namedQuery<${given}, ${row}>(${JSON.stringify(name)})`;
  });
  return [...rows, `/** The gateway's named queries. */\nexport const queries = ${block(calls, ',')};`];
}

function parsed<T extends { type: string }>(columns: readonly T[]) {
  return columns.map((column) => ({ ...column, type: parseType(column.type, Infinity) }));
}

/** What `SELECT *` gives. Only a table's key and a window's bounds are never null. */
function starColumns({ fields, type, windowType }: SourceDescription): Column[] {
  return [
    ...fields.map((field) => ({ ...field, neverNull: field.isKey && type === 'TABLE' })),
    ...(windowType ? ['WINDOWSTART', 'WINDOWEND'] : []).map((name) => ({
      name,
      type: 'BIGINT',
      neverNull: true,
    })),
  ];
}

function rowMembers(columns: readonly Column[], values: Values): string[] {
  return withKeys(parsed(columns), values.names).map(
    ({ key, type, neverNull }) =>
      `${property(key)}: ${typeText(type, values, 'read')}${neverNull ? '' : ' | null'}`,
  );
}

function insertMembers(source: SourceDescription, values: Values): string[] {
  const columns = [
    ...parsed(source.fields).filter(({ isHeader }) => !isHeader),
    { name: 'ROWTIME', type: BIGINT, isKey: false },
  ];
  return withKeys(columns, values.names).map(({ key, type, isKey }) => {
    const text = typeText(type, values, 'write');
    return isKey ? `${property(key)}: ${text}` : `${property(key)}?: ${text} | null`;
  });
}

function typeText(type: SqlType, values: Values, direction: Direction): string {
  const writing = direction === 'write';
  const nullable = (member: SqlType) => `${typeText(member, values, direction)} | null`;
  // An insert accepts the type that a read returns, and also the types in `others`.
  const forms = (read: string, ...others: string[]) =>
    writing ? [...new Set([read, ...others])].join(' | ') : read;
  switch (type.kind) {
    case 'BOOLEAN':
      return 'boolean';
    case 'INTEGER':
    case 'DOUBLE':
      return 'number';
    case 'STRING':
    case 'DATE':
    case 'TIME':
      return 'string';
    case 'BYTES':
      return 'Uint8Array';
    case 'BIGINT':
      return forms(values.bigint, 'bigint', 'number');
    case 'DECIMAL':
      return forms(values.decimal, 'string', 'number');
    case 'TIMESTAMP':
      return forms(values.timestamp === 'date' ? 'Date' : values.timestamp, 'Date');
    case 'ARRAY':
      return `${writing ? 'readonly ' : ''}(${nullable(type.item)})[]`;
    case 'MAP':
      return `Record<string, ${nullable(type.value)}>`;
    case 'STRUCT':
      return block(
        withKeys(type.fields, values.names).map(
          (field) => `${property(field.key)}${writing ? '?' : ''}: ${nullable(field.type)}`,
        ),
      );
    case 'UNKNOWN':
      return writing ? 'never' : 'unknown';
  }
}

/** Makes a client whose `values` differ from those of these types a compile error. */
function requiredOptions(values: Values): string {
  const defaults: Record<string, string> = resolveValues();
  const members = Object.entries(values).map(
    ([name, form]) => `${name}${form === defaults[name] ? '?' : ''}: '${form}'`,
  );
  return `{ values${members.every((member) => member.includes('?')) ? '?' : ''}: { ${members.join('; ')} } }`;
}

function block(members: readonly string[], end = ';'): string {
  if (members.length === 0) return '{}';
  return `{\n${members.map((member) => `  ${member.replaceAll('\n', '\n  ')}${end}\n`).join('')}}`;
}

function property(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
}

/** `PAGE_VIEWS` gives `PageViews`, and a second source that would get the same name `PageViews2`. */
function typeName(source: string, taken: Set<string>, suffix = ''): string {
  const plain = camelCase(source.replace(/\W+/g, '_')).replace(/^[a-z]/, (first) => first.toUpperCase());
  const base = (/^\d/.test(plain) ? `_${plain}` : plain) + suffix;
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}${copy}`;
  taken.add(name);
  return name;
}
