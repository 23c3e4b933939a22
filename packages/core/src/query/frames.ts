// Parses the lines of a /query-stream response. The client asks for the v1 format. It also reads the
// delimited format, which is what ksqlDB sends when a proxy has dropped the Accept header.
import { isRecord } from '../base/checks.ts';
import { ConnectionError, KsqlError, ProtocolError } from '../base/errors.ts';
import { serverError } from '../replies/server-error.ts';
import { notKsql, parseJson } from '../transport/body.ts';
import { CLOSE_BRACKET, COMMA, Cursor } from '../values/cursor.ts';
import { withKeys } from '../values/names.ts';
import type { ValueOptions } from '../values/options.ts';
import type { Row } from '../values/read-row.ts';
import type { Read } from '../values/read-scalars.ts';
import { parseType, type Field } from '../values/types.ts';
import { parseSchema } from './schema-cache.ts';
import type { GatewayHeader, GatewayMarker } from './shared.ts';

export interface Column {
  /** The name of its property in a row. */
  readonly name: string;
  /** As ksqlDB prints it, such as `DECIMAL(10, 2)`. */
  readonly type: string;
}

export interface Header {
  readonly queryId: string | undefined;
  readonly columns: readonly Column[];
  /** The same columns, as the server names them. */
  readonly fields: readonly Field[];
  /** As it was sent. */
  readonly json: object;
  /** Only `'v1'` includes deleted rows, and marks the end of the response. */
  readonly format: 'v1' | 'delimited';
  readonly gateway?: GatewayHeader;
}

/** `D` is the type of a deleted row, which no schema has been applied to. */
export type QueryFrame<R = Row, D = Row> =
  | { readonly type: 'rows'; readonly rows: R[] }
  | { readonly type: 'delete'; readonly row: D }
  | { readonly type: 'token'; readonly token: string }
  | { readonly type: 'mark'; readonly mark: GatewayMarker };

/** The text around a row's values. `between` matches one row's `close` and the next row's `open` together. */
const V1_ROW = { open: /\{"row":\{"columns":/y, close: '}},\n', between: /\}\},\n\{"row":\{"columns":/y };
const DELIMITED_ROW = { open: /(?=\[)/y, close: '\n', between: /\n(?=\[)/y };

export class FrameReader<R> {
  header: Header | undefined;
  /** `Limit Reached` or `Query Completed`. */
  finalMessage: string | undefined;
  /** Whether the v1 format's closing bracket has arrived. */
  closed = false;
  rowCount = 0;

  readonly #rowReader: (fields: readonly Field[]) => Read<R>;
  readonly #names: ValueOptions['names'];
  readonly #maxDepth: number;
  #readRow: Read<R> | undefined;
  #v1 = false;

  /** `rowReader` makes the function that reads a row's values, once the header has given their types. */
  constructor(
    rowReader: (fields: readonly Field[]) => Read<R>,
    names: ValueOptions['names'],
    maxDepth: number,
  ) {
    this.#rowReader = rowReader;
    this.#names = names;
    this.#maxDepth = maxDepth;
  }

  /** Parses a block from `lineBlocks` into `frames`. If it throws, the frames before the error have been added. */
  read(block: string, frames: QueryFrame<R, R>[]): void {
    const cursor = new Cursor(block);
    while (cursor.at < block.length) {
      const start = this.#readRows(cursor, frames);
      const newline = block.indexOf('\n', start);
      cursor.at = newline < 0 ? block.length : newline + 1;
      this.#readLine(block.slice(start, cursor.at), frames);
    }
  }

  /**
   * The fast path, for consecutive rows in the exact form that ksqlDB writes. Returns the offset of the next
   * line.
   */
  #readRows(cursor: Cursor, frames: QueryFrame<R, R>[]): number {
    const readRow = this.#readRow;
    let start = cursor.at;
    const { open, close, between } = this.#v1 ? V1_ROW : DELIMITED_ROW;
    if (!readRow || !cursor.takeMatch(open)) return start;
    const rows: R[] = [];
    try {
      for (let more = true; more;) {
        const row = readRow(cursor);
        const end = cursor.at + close.length;
        more = cursor.takeMatch(between);
        // A pull query's last row is followed by the closing bracket, which the slow path then reads.
        const isLast = !more && this.#v1 && cursor.takeText('}}]');
        if (!more && !isLast && !cursor.takeText(close)) break;
        rows.push(row);
        start = isLast ? cursor.at - 1 : end;
      }
    } catch (error) {
      // The line may be valid but formatted differently. The slow path reads it again, and reports any real
      // error.
      if (!(error instanceof KsqlError && error.code === 'bad_response')) throw error;
    } finally {
      this.#addRows(rows, frames);
    }
    return start;
  }

  #readLine(line: string, frames: QueryFrame<R, R>[]): void {
    let text = line.trim();
    if (!text) return; // A gateway's heartbeat.
    if (this.closed) throw notKsql(text);
    const first = !this.header;
    if (first) this.#v1 = text.startsWith('[');
    if (!/^[[{\],]/.test(text)) throw notKsql(text);

    let closes = false;
    if (this.#v1) {
      if (first || text.charCodeAt(0) === COMMA) text = text.slice(1);
      closes = text.charCodeAt(text.length - 1) === CLOSE_BRACKET;
      text = (closes ? text.slice(0, -1) : text).trimEnd().replace(/,$/, '');
    }
    const whole = line.endsWith('\n');
    if (!whole && !this.#v1) throw cutShort();
    if (text) {
      let json;
      try {
        json = parseJson(text);
      } catch (error) {
        throw whole ? error : cutShort();
      }
      this.#readElement(json, text, frames);
    }
    this.closed = closes;
  }

  #readElement(json: unknown, text: string, frames: QueryFrame<R, R>[]): void {
    const element = Object(json) as Partial<Record<string, unknown>>;
    const error = serverError(element.errorMessage ?? element, 200);
    if (error) throw error;

    const { row, continuationToken, finalMessage, gateway } = element;
    const token = isRecord(continuationToken) ? continuationToken.continuationToken : continuationToken;
    if (!this.#readRow) {
      this.#readHeader(this.#v1 ? element.header : element, text);
    } else if (row !== undefined || Array.isArray(json)) {
      // `JSON.parse` has rounded the numbers, so the values come from the text.
      const cursor = new Cursor(compact(text));
      if (row !== undefined) cursor.at = cursor.text.indexOf('"columns":') + '"columns":'.length;
      const values = this.#readRow(cursor);
      if (isRecord(row) && row.tombstone === true) frames.push({ type: 'delete', row: values });
      else this.#addRows([values], frames);
    } else if (typeof token === 'string') {
      frames.push({ type: 'token', token });
    } else if (isRecord(gateway)) {
      frames.push({ type: 'mark', mark: gateway });
    } else if (typeof finalMessage === 'string') {
      this.finalMessage = finalMessage;
    } else if (element.errorMessage !== undefined || !isRecord(json)) {
      throw notKsql(text);
    }
    // Any other element is from a newer server, and holds no row.
  }

  #readHeader(header: unknown, text: string): void {
    const {
      queryId,
      schema,
      gateway,
      columnNames: names,
      columnTypes: types,
    } = Object(header) as Partial<Record<string, unknown>>;
    const maxDepth = this.#maxDepth;
    let fields: Field[];
    if (typeof schema === 'string') {
      fields = parseSchema(schema, maxDepth);
    } else if (isStrings(names) && isStrings(types)) {
      fields = names.map((name, index) => ({ name, type: parseType(types[index] ?? '', maxDepth) }));
    } else {
      throw notKsql(text);
    }
    if (fields.length === 0) throw new ProtocolError('The server described a query with no columns.');
    this.#readRow = this.#rowReader(fields);
    this.header = {
      queryId: typeof queryId === 'string' ? queryId : undefined,
      columns: withKeys(fields, this.#names).map(({ key, type }) => ({ name: key, type: type.text })),
      fields,
      json: Object(header) as object,
      format: this.#v1 ? 'v1' : 'delimited',
      ...(isRecord(gateway) && { gateway }),
    };
  }

  #addRows(rows: R[], frames: QueryFrame<R, R>[]): void {
    if (rows.length === 0) return;
    this.rowCount += rows.length;
    frames.push({ type: 'rows', rows });
  }
}

export function cutShort(): ConnectionError {
  return new ConnectionError('The response stopped before its end, so rows may be missing.');
}

/** JSON with no white space outside its strings, as the row readers expect. */
function compact(json: string): string {
  let inString = false;
  return json.replace(/\\.|"|\s+/g, (match) => {
    if (match === '"') inString = !inString;
    return inString || match === '"' ? match : '';
  });
}

function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}
