// What each format can hold.
import { Refusal, Unsupported } from '../refusal.ts';
import type { Column } from '../sql/ast.ts';
import { partsOf, type SqlType } from '../values/types.ts';

/** How a source lays its rows out in a topic. */
export interface Layout {
  /** Keys first, and headers last. */
  readonly columns: readonly Column[];
  readonly keyFormat: string;
  readonly valueFormat: string;
  /** The one value column is the whole of a record's value, so a NULL there is a tombstone. */
  readonly unwrapped: boolean;
}

export const withRole = ({ columns }: Pick<Layout, 'columns'>, role: Column['role']): Column[] =>
  columns.filter((column) => column.role === role);

export const usesRegistry = (format: string): boolean => format === 'AVRO' || format === 'JSON_SR';

export function refuseMapKeys(keys: readonly { type: SqlType }[]): void {
  if (keys.some(({ type }) => partsOf(type).some(({ kind }) => kind === 'MAP')))
    throw new Refusal('A key cannot hold a MAP.');
}

export function checkLayout(layout: Layout): void {
  const [keys, values] = [withRole(layout, 'key'), withRole(layout, 'value')];
  checkFormat(layout.keyFormat, keys, 'key', keys.length === 1);
  checkFormat(layout.valueFormat, values, 'value', layout.unwrapped);
  refuseMapKeys(keys);
  checkHeaders(withRole(layout, 'header'));
}

function checkFormat(format: string, columns: Column[], role: string, unwrapped: boolean): void {
  if (!/^(KAFKA|NONE|JSON|JSON_SR|AVRO)$/.test(format)) throw new Unsupported(`The format ${format}`);
  const parts = columns.flatMap(({ type }) => partsOf(type));
  const isPlain =
    parts.length <= 1 && parts.every(({ kind }) => /^(INTEGER|BIGINT|DOUBLE|STRING|BYTES)$/.test(kind));
  if ((format === 'KAFKA' && !isPlain) || (format === 'NONE' && parts.length > 0)) {
    throw new Refusal(
      `The '${format}' format cannot hold this ${role}. Set ${role.toUpperCase()}_FORMAT='JSON'.`,
    );
  }
  if (parts.some((type) => type.kind === 'MAP' && type.key.kind !== 'STRING'))
    throw new Refusal('The keys of a stored MAP must be STRING.');
  if (format !== 'AVRO') return;
  const fields = [
    ...(unwrapped ? [] : columns),
    ...parts.flatMap((type) => (type.kind === 'STRUCT' ? type.fields : [])),
  ];
  const odd = fields.find(({ name }) => !/^[A-Za-z_]\w*$/.test(name));
  if (odd) throw new Refusal(`Schema is not compatible with Avro, which cannot hold the name ${odd.name}.`);
}

function checkHeaders(headers: Column[]): void {
  for (const column of headers) {
    const { name, type, headerKey } = column;
    const wanted = headerKey === undefined ? 'ARRAY<STRUCT<`KEY` STRING, `VALUE` BYTES>>' : 'BYTES';
    if (type.text !== wanted) throw new Refusal(`The header column ${name} must be ${wanted}.`);
    if (headers.some((other) => other !== column && (headerKey ?? other.headerKey) === other.headerKey))
      throw new Refusal(`Another column holds the same header as ${name}.`);
  }
}
