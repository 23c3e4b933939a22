// Prints TypeScript for the streams and tables of a server.
import {
  camelCase,
  isReadOnly,
  parseType,
  resolveValues,
  withKeys,
  type Field,
  type SqlType,
} from '@ksqlkit/core/internal';
import type { SourceDescription, ValueOptions } from 'ksqlkit';

type Values = Required<ValueOptions>;
type Direction = 'read' | 'write';

const BIGINT: SqlType = { kind: 'BIGINT', text: 'BIGINT' };

export function declarations(sources: readonly SourceDescription[], values: Values): string {
  const taken = new Set<string>();
  const entries: string[] = [];
  const tables: string[] = [];
  const blocks: string[] = [];
  // A fixed order, whatever the locale, lets `--check` compare text.
  for (const source of sources.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const base = typeName(source.name, taken);
    const writable = !isReadOnly(source) && !source.windowType;
    blocks.push(`export interface ${base}Row ${block(rowMembers(source, values))}`);
    if (writable) blocks.push(`export interface ${base}Insert ${block(insertMembers(source, values))}`);
    tables.push(`${property(source.name)}: ${base}Row`);
    entries.push(`${property(source.name)}: { row: ${base}Row${writable ? `; insert: ${base}Insert` : ''} }`);
  }
  const schema = block([`options: ${requiredOptions(values)}`, `sources: ${block(entries)}`]);
  const header = '// Written by `ksqlkit types`. Run it again instead of editing this file.';
  return `${[header, ...blocks, `/** For \`createClient<Schema>\`. */\nexport interface Schema ${schema}`, `/** For \`new Kysely<Tables>\`. */\nexport interface Tables ${block(tables)}`].join('\n\n')}\n`;
}

function columnsOf({ fields }: SourceDescription) {
  return fields.map((field) => ({ ...field, type: parseType(field.type, Infinity) }));
}

/** What `SELECT *` gives. Only a table's key and a window's bounds are never null. */
function rowMembers(source: SourceDescription, values: Values): string[] {
  const bounds = source.windowType ? ['WINDOWSTART', 'WINDOWEND'] : [];
  const columns = [
    ...columnsOf(source).map((column) => ({ ...column, certain: column.isKey && source.type === 'TABLE' })),
    ...bounds.map((name) => ({ name, type: BIGINT, certain: true })),
  ];
  return withKeys<Field & { certain: boolean }>(columns, values.names).map(
    ({ key, type, certain }) =>
      `${property(key)}: ${typeText(type, values, 'read')}${certain ? '' : ' | null'}`,
  );
}

function insertMembers(source: SourceDescription, values: Values): string[] {
  const columns = [
    ...columnsOf(source).filter(({ isHeader }) => !isHeader),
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
  // Writing takes the form that a read gives, and the other obvious ones.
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

function block(members: readonly string[]): string {
  if (members.length === 0) return '{}';
  return `{\n${members.map((member) => `  ${member.replaceAll('\n', '\n  ')};\n`).join('')}}`;
}

function property(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
}

/** `PAGE_VIEWS` gives `PageViews`, and a second source that would get the same name `PageViews2`. */
function typeName(source: string, taken: Set<string>): string {
  const plain = camelCase(source.replace(/\W+/g, '_')).replace(/^[a-z]/, (first) => first.toUpperCase());
  const base = /^\d/.test(plain) ? `_${plain}` : plain;
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}${copy}`;
  taken.add(name);
  return name;
}
