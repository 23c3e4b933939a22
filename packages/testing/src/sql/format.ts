import { quoteName, quoteString } from '@ksqlkit/core/internal';
import type { SqlType } from '../values/types.ts';
import type { Column, Create, WithClause } from './ast.ts';
import { isPlainName } from './token-cursor.ts';

export const formatName = (name: string): string => (isPlainName(name) ? name : quoteName(name));

function formatType(type: SqlType): string {
  if (type.kind === 'ARRAY') return `ARRAY<${formatType(type.item)}>`;
  if (type.kind === 'MAP') return `MAP<${formatType(type.key)}, ${formatType(type.value)}>`;
  if (type.kind !== 'STRUCT') return type.text;
  return `STRUCT<${type.fields.map((field) => `${formatName(field.name)} ${formatType(field.type)}`).join(', ')}>`;
}

/** The statement as ksqlDB keeps it, except that a SELECT stays as it was written. */
export function formatCreate(
  { name, type, readOnly, orReplace, ifNotExists, columns, select }: Create,
  settings: WithClause,
): string {
  const formatColumn = (column: Column) => {
    const header = column.headerKey === undefined ? ' HEADERS' : ` HEADER(${quoteString(column.headerKey)})`;
    const role = { key: type === 'TABLE' ? ' PRIMARY KEY' : ' KEY', header, value: '' }[column.role];

    return `${formatName(column.name)} ${formatType(column.type)}${role}`;
  };
  const assignments = [...settings].map(
    ([key, value]) => `${key}=${typeof value === 'string' ? quoteString(value) : String(value)}`,
  );
  const parts = [
    'CREATE',
    orReplace && 'OR REPLACE',
    readOnly && 'SOURCE',
    type,
    ifNotExists && 'IF NOT EXISTS',
    formatName(name),
    !select && `(${columns.map(formatColumn).join(', ')})`,
    `WITH (${assignments.sort().join(', ')})`,
    select && `AS ${select.text}${select.push ? '' : '\nEMIT CHANGES'}`,
  ];
  return `${parts.filter(Boolean).join(' ')};`;
}
