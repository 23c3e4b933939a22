// Rows kept as the server's own text. No value is parsed and printed again, so all stay exact.
import { CLOSE_BRACKET, COMMA, Cursor, OPEN_BRACKET } from './cursor.ts';
import type { Read } from './read-scalars.ts';
import type { Field } from './types.ts';

/** The JSON text of each of a row's values. */
export type Cells = readonly string[];

/** One version of a table's row. */
export interface TextRow {
  readonly key: string;
  /** From `rowLine`. */
  readonly line: string;
  /** A cache of the values that views have parsed for sorting and filtering, by column index. */
  sortKeys?: (string | number | bigint | null | undefined)[] | undefined;
}

const ROW_START = '{"row":{"columns":[';

/** Reads `[value,…]` without parsing the values. */
export function cellsReader({ length }: readonly Field[]): Read<Cells> {
  return (cursor) => {
    const cells = readCells(cursor, length);
    cursor.expect(CLOSE_BRACKET);
    return cells;
  };
}

function readCells(cursor: Cursor, count: number): Cells {
  const cells: string[] = [];
  while (cells.length < count) {
    cursor.expect(cells.length === 0 ? OPEN_BRACKET : COMMA);
    const start = cursor.at;
    cursor.skip(Infinity);
    cells.push(cursor.text.slice(start, cursor.at).trim() || cursor.fail());
  }
  return cells;
}

/** A row as a line of the v1 format. `join` makes a new string, where `+` would keep the cells' network chunk in memory. */
export const rowLine = (cells: Cells): string => [ROW_START, cells.join(), ']}},\n'].join('');

export const deleteLine = (cells: Cells): string =>
  [ROW_START, cells.join(), '],"tombstone":true}},\n'].join('');

/** A cursor at the values of a line from `rowLine`. */
export function cursorOf(line: string): Cursor {
  const cursor = new Cursor(line);
  cursor.at = ROW_START.length - 1;
  return cursor;
}

/** The first `count` cells of a line from `rowLine`. */
export const cellsOf = (line: string, count: number): Cells => readCells(cursorOf(line), count);
