// Rows as a table, for a person to read. No value is ever cut short.
import type { Column, Row } from 'ksqlkit';
import { printable } from '../output.ts';
import { exactJson, type RowChange } from './json.ts';
import { labelled, pad, screenWidth, textWidth, wrap } from './wrap.ts';

/** Gives the text for the next rows. */
export type Format = (changes: readonly RowChange[]) => string;

const GAP = '  ';
const DELETED = '(deleted)';
/** A column is never wrapped to less than this. */
const MIN_WRAPPED = 20;
const TIMESTAMP_WIDTH = 24;
/** The width that a push query's columns start with. It fits a time in epoch milliseconds. */
const RESERVED = 13;

export function cell(value: unknown): string {
  if (value == null) return 'NULL';
  if (value === 'NULL') return '"NULL"';
  return printable(typeof value === 'string' ? value : exactJson(value).replace(/^"|"$/g, ''));
}

/**
 * The heading is printed with the first rows, and fits them. If a later value widens a column, it is printed again.
 * Long values are wrapped to fit `width`. If that is not enough, each row becomes a block with a line for each column.
 */
export function table(columns: readonly Column[], width: number, isPush = false): Format {
  const names = columns.map(({ name }) => printable(name));
  const isNumber = columns.map(({ type }) => /^(INTEGER|BIGINT|DOUBLE|DECIMAL)/.test(type));
  const canWrap = columns.map(({ type }, at) => !isNumber[at] && type !== 'TIMESTAMP');
  let needed = names.map(textWidth);
  if (isPush) needed = withRoom(needed, columns, width);
  let count = 0;
  let headingSizes = '';

  function tableLines(cells: readonly string[], sizes: readonly number[]): string[] {
    const wrapped = cells.map((text, at) => wrap(text, sizes[at] ?? 0));
    const height = Math.max(1, ...wrapped.map((lines) => lines.length));
    return Array.from({ length: height }, (_, line) =>
      wrapped.map((lines, at) => pad(lines[line] ?? '', sizes[at] ?? 0, isNumber[at])).join(GAP),
    );
  }

  return (changes) => {
    const rows = changes.map(({ row }) => columns.map(({ name }) => cell(row[name])));
    for (const cells of rows) needed = needed.map((size, at) => Math.max(size, textWidth(cells[at] ?? '')));
    const sizes = fit(needed, canWrap, width);
    const lines = [];
    if (sizes && sizes.join() !== headingSizes) {
      if (headingSizes) lines.push('');
      headingSizes = sizes.join();
      const rule = sizes.map((size) => '─'.repeat(size));
      lines.push(...tableLines(names, sizes), rule.join(GAP));
    }
    for (const [at, cells] of rows.entries()) {
      const deleted = changes[at]?.deleted;
      count++;
      if (sizes) {
        const [first = '', ...rest] = tableLines(cells, sizes);
        const fits = totalWidth([...sizes, DELETED.length]) <= width;
        lines.push(deleted && fits ? first + GAP + DELETED : first, ...rest);
        if (deleted && !fits) lines.push(GAP + DELETED);
      } else {
        const pairs = cells.map((text, column) => [names[column] ?? '', text] as const);
        lines.push(
          `── ${count} ${deleted ? `${DELETED} ` : ''}`.padEnd(width, '─'),
          ...labelled(pairs, width),
        );
      }
    }
    return lines.map((line) => `${line.trimEnd()}\n`).join('');
  };
}

/** A whole table of plain objects, whose properties are its columns. */
export function tableText(rows: readonly Row[], width = screenWidth()): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))].map((name) => ({
    name,
    type: rows.every((row) => typeof row[name] === 'number') ? 'DOUBLE' : 'STRING',
  }));
  return table(columns, width)(rows.map((row) => ({ row })));
}

/** Widens columns for values that have yet to come, as far as the screen allows. */
function withRoom(needed: number[], columns: readonly Column[], width: number): number[] {
  for (let room = RESERVED; room > 0; room--) {
    const sizes = needed.map((size, at) =>
      Math.max(size, columns[at]?.type === 'TIMESTAMP' ? TIMESTAMP_WIDTH : room),
    );
    if (totalWidth(sizes) <= width) return sizes;
  }
  return needed;
}

function totalWidth(sizes: readonly number[]): number {
  return sizes.reduce((sum, size) => sum + size + GAP.length, -GAP.length);
}

/** Narrows the widest column, or failing that several, until the table fits. Gives undefined if it cannot. */
function fit(needed: readonly number[], canWrap: readonly boolean[], width: number): number[] | undefined {
  const excess = totalWidth(needed) - width;
  if (excess <= 0) return [...needed];
  const widest = Math.max(0, ...needed.filter((_, at) => canWrap[at]));
  const column = needed.findIndex((size, at) => canWrap[at] && size === widest);
  if (widest - excess >= MIN_WRAPPED) return needed.with(column, widest - excess);
  for (let most = Math.min(width, widest); most >= MIN_WRAPPED; most--) {
    const sizes = needed.map((size, at) => (canWrap[at] ? Math.min(size, most) : size));
    if (totalWidth(sizes) <= width) return sizes;
  }
  return undefined;
}
