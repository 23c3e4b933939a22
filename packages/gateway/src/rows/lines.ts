// Reads and writes the lines of a /query-stream response. Values stay as JSON text and are never parsed and
// printed again, so BIGINT and DECIMAL values stay exact.
import {
  isRecord,
  lineBlocks,
  parseColumns,
  parseType,
  type Field,
  type ReadChunk,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

/** The JSON text of each of a row's values. */
export type Cells = readonly string[];

export type Line =
  | { readonly type: 'row' | 'delete'; readonly cells: Cells }
  | { readonly type: 'other'; readonly json: Readonly<Record<string, unknown>> }
  /** The closing bracket of the v1 format. */
  | { readonly type: 'end' };

/** A response whose header has been read. */
export interface QueryResult {
  /**
   * True for the `application/vnd.ksql.v1+json` format. False for the delimited format, which has no deletes
   * and no closing bracket.
   */
  readonly v1: boolean;
  readonly header: Readonly<Record<string, unknown>>;
  readonly fields: readonly Field[];
  /** Returns the next batch of lines, or `undefined` at the end of the body. */
  readonly read: () => Promise<Line[] | undefined>;
}

const MAX_LINE_BYTES = 16 * 2 ** 20;
const MAX_DEPTH = 64;
const ROW = /^[\s,]*\{\s*"row"\s*:\s*\{\s*"columns"\s*:\s*\[/;
const PLAIN_ROW = /^\s*\[/;

/** Reads a result's header. Throws a GatewayError if the body does not start with one. */
export async function openResult(read: ReadChunk): Promise<QueryResult> {
  const blocks = lineBlocks(read, MAX_LINE_BYTES);
  const next = async () => (await blocks.next()).value?.split('\n').filter((text) => /\S/.test(text));
  let pending: string[] | undefined = [];
  while (pending?.length === 0) pending = await next();
  const first = pending?.shift()?.trim() ?? '';
  const v1 = first.startsWith('[');
  const start: Line[] = [];
  readLine(v1 ? first.slice(1) : first, v1, start);
  const json = start[0]?.type === 'other' ? start.shift() : undefined;
  const element = json?.type === 'other' ? json.json : {};
  const header = v1 ? element.header : element;
  const fields = isRecord(header) ? fieldsOf(header) : undefined;
  if (!isRecord(header) || !fields) throw errorOf(element) ?? unreadable();
  return {
    v1,
    header,
    fields,
    async read() {
      const texts = pending ?? (await next());
      pending = undefined;
      if (!texts) return undefined;
      const lines = start.splice(0);
      for (const text of texts) readLine(text, v1, lines);
      return lines;
    },
  };
}

function fieldsOf({ schema, columnNames, columnTypes }: Record<string, unknown>): Field[] | undefined {
  if (typeof schema === 'string') return parseColumns(schema, MAX_DEPTH);
  if (!Array.isArray(columnNames) || !Array.isArray(columnTypes)) return undefined;
  return columnNames.map((name, at) => ({
    name: String(name),
    type: parseType(String(columnTypes[at]), MAX_DEPTH),
  }));
}

function readLine(text: string, v1: boolean, lines: Line[]): void {
  const open = (v1 ? ROW : PLAIN_ROW).exec(text);
  let rest;
  if (open) {
    const cells: string[] = [];
    rest = text.slice(splitCells(text, open[0].length, cells)).trimEnd();
    // A truncated line may have lost its `"tombstone": true`, and would then be read as a row.
    if (v1 && !/\}\s*\}[\s,\]]*$/.test(rest)) throw unreadable();
    lines.push({ type: /"tombstone"\s*:\s*true/.test(rest) ? 'delete' : 'row', cells });
  } else {
    rest = text.trimEnd();
    const element = rest.replace(/^[\s,]+/, '').replace(/[\s,]*\]?$/, '');
    if (element) lines.push({ type: 'other', json: parseObject(element) });
  }
  if (v1 && rest.endsWith(']')) lines.push({ type: 'end' });
}

/**
 * Appends the text of each item of a JSON array to `cells`. `from` is the index just after the opening bracket.
 * Returns the index just after the closing one.
 */
function splitCells(text: string, from: number, cells: string[]): number {
  for (let at = from, start = from, depth = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
    } else if (char === '[' || char === '{') {
      depth++;
    } else if (depth > 0) {
      if (char === ']' || char === '}') depth--;
    } else if (char === ',' || char === ']') {
      cells.push(text.slice(start, at).trim());
      start = at + 1;
      if (char === ']') return start;
    }
  }
  throw unreadable();
}

function parseObject(text: string): Record<string, unknown> {
  try {
    const json: unknown = JSON.parse(text);
    // A row in a form that `readLine` did not recognise is an error. Otherwise it would bypass the tenant
    // filter.
    if (isRecord(json) && !('row' in json)) return json;
  } catch {
    // The error below does not quote the text, which may be another tenant's row.
  }
  throw unreadable();
}

function unreadable(): GatewayError {
  return new GatewayError(502, 'The gateway got an answer from ksqlDB that is cut short or cannot be read.');
}

/** Returns the error that an element reports, if any. Its HTTP status is derived from ksqlDB's error code. */
export function errorOf(element: Readonly<Record<string, unknown>>): GatewayError | undefined {
  const { message, error_code: code } = isRecord(element.errorMessage) ? element.errorMessage : element;
  if (typeof message !== 'string') return undefined;
  const known = typeof code === 'number' && code >= 40_000 && code < 60_000 ? code : 50_000;
  return new GatewayError(Math.floor(known / 100), message, {
    code: known,
    reason: 'The query failed on ksqlDB.',
  });
}

const ROW_START = '{"row":{"columns":[';

// `join` copies the text into a new string. With `+`, V8 would keep the whole network chunk that the cells were
// sliced from in memory.
export const rowLine = (cells: Cells): string => [ROW_START, cells.join(), ']}},\n'].join('');
export const deleteLine = (cells: Cells): string =>
  [ROW_START, cells.join(), '],"tombstone":true}},\n'].join('');

/** Returns the cells of a line that `rowLine` made. */
export function cellsOf(line: string): Cells {
  const cells: string[] = [];
  splitCells(line, ROW_START.length, cells);
  return cells;
}

/** Makes a marker: an element that the gateway adds to a shared query's result. docs/tunnel.md lists them. */
export const markerLine = (gateway: object): string => `${JSON.stringify({ gateway })},\n`;

const encoder = new TextEncoder();
export const encode = (text: string): Uint8Array => encoder.encode(text);
