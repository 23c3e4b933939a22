// Rows as JSON Lines, for a program to read.
import type { Row } from 'ksqlkit';
import { printable } from '../output.ts';

export interface RowChange {
  readonly row: Row;
  /** The row has left a table, and only its key is filled in. */
  readonly deleted?: boolean;
}

/** JSON with every digit. `JSON.stringify` would throw on a bigint, and write an infinity as null. */
export function exactJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (Object.is(value, -0)) return '-0.0';
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
  if (Array.isArray(value)) return `[${value.map(exactJson).join()}]`;
  if (typeof value !== 'object' || value === null || value instanceof Date)
    return JSON.stringify(value ?? null);
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}:${exactJson(item)}`)
    .join()}}`;
}

export function jsonLines(changes: readonly RowChange[]): string {
  return changes
    .map(({ row, deleted }) => `${printable(exactJson(deleted ? { ...row, '@deleted': true } : row))}\n`)
    .join('');
}
