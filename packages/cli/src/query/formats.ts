// Rows as text: JSON Lines for a program, and a table for a person.
import type { Column, Row } from 'ksqlkit';
import { printable } from '../output.ts';

export interface Line {
  readonly row: Row;
  /** The row has left a table, and only its key is filled in. */
  readonly deleted?: boolean;
}

/** Gives the text for the next rows. */
export type Format = (lines: readonly Line[]) => string;

/** JSON with every digit. `JSON.stringify` throws on a bigint, and makes null of an infinity. */
function json(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (Object.is(value, -0)) return '-0.0';
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
  if (Array.isArray(value)) return `[${value.map(json).join()}]`;
  if (typeof value !== 'object' || value === null || value instanceof Date)
    return JSON.stringify(value ?? null);
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}:${json(item)}`)
    .join()}}`;
}

export const jsonLines: Format = (lines) =>
  lines
    .map(({ row, deleted }) => `${printable(json(deleted ? { ...row, '@deleted': true } : row))}\n`)
    .join('');

function cell(value: unknown): string {
  if (value == null) return 'NULL';
  if (value === 'NULL') return '"NULL"';
  return printable(typeof value === 'string' ? value : json(value).replace(/^"|"$/g, ''));
}

const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60]/gu;

/** The columns of the screen that a text takes, near enough. */
function width(text: string): number {
  return text
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(WIDE, '..')
    .replace(/[^]/gu, '.').length;
}

/**
 * The heading comes with the first rows, and fits them. Nothing is cut short: a longer value that
 * comes later widens its column from there on. `roomy` leaves space for values that have yet to come.
 */
export function table(columns: readonly Column[], roomy: boolean): Format {
  const layout = columns.map(({ name, type }) => ({
    name,
    isNumber: /^(INTEGER|BIGINT|DOUBLE|DECIMAL)/.test(type),
    size: Math.max(width(printable(name)), roomy ? (type === 'TIMESTAMP' ? 24 : 13) : 0),
  }));
  const render = (cells: string[]) =>
    layout
      .map(({ isNumber, size }, index) => {
        const text = cells[index] ?? '';
        const gap = ' '.repeat(size - width(text));
        return isNumber ? gap + text : text + gap;
      })
      .join('  ');
  let started = false;
  return (lines) => {
    const rows = lines.map(({ row }) =>
      layout.map((column) => {
        const text = cell(row[column.name]);
        column.size = Math.max(column.size, width(text));
        return text;
      }),
    );
    const heading = started
      ? []
      : [layout.map(({ name }) => printable(name)), layout.map(({ size }) => '─'.repeat(size))];
    started = true;
    const body = rows.map((cells, index) => render(cells) + (lines[index]?.deleted ? '  (deleted)' : ''));
    return [...heading.map(render), ...body].map((text) => `${text.trimEnd()}\n`).join('');
  };
}
