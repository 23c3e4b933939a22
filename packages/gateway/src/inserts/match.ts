// Enforces the `match` of an entry in `allow.insert`: a caller may write only rows whose matched columns equal
// its parameters.
import { ProtocolError, UsageError } from '@ksqlkit/core';
import {
  InvalidValue,
  lineBlocks,
  parseType,
  sqlText,
  tokenValue,
  tryParseJson,
  valueWriter,
  type ReadChunk,
  type Token,
} from '@ksqlkit/core/internal';
import { suppliedValue, type Caller } from '../base/caller.ts';
import { GatewayError } from '../base/gateway-error.ts';
import { eachMember } from '../base/json.ts';
import type { InsertRule } from '../policy/policy.ts';
import type { SourceColumn } from './columns.ts';

/** The value that a matched column must have. Only spellings that are known to mean that value are accepted. */
interface RequiredValue {
  /** Tests the JSON text of a value in a row of `/inserts-stream`. */
  readonly json: (text: string) => boolean;
  /** The accepted SQL literals, with no spaces between tokens and with keywords in upper case. */
  readonly sql: readonly string[];
}

/** Throws a GatewayError unless `authorize` gave this caller every parameter that the rule needs. */
export function checkSupplied({ match }: InsertRule, source: string, { parameters }: Caller): void {
  const missing = Object.values(match).find((name) => suppliedValue(parameters, name) == null);
  if (missing)
    throw new GatewayError(
      403,
      `Inserts into ${source} need ${missing} from the gateway's authorize, which gave none.`,
    );
}

export class InsertMatch {
  readonly #source: string;
  readonly #columns: readonly SourceColumn[];
  readonly #required = new Map<string, RequiredValue>();

  /** Throws a UsageError if the rule does not fit the source's columns. */
  constructor(
    { match }: InsertRule,
    source: string,
    columns: readonly SourceColumn[],
    { parameters }: Caller,
  ) {
    this.#source = source;
    this.#columns = columns;
    for (const [name, parameter] of Object.entries(match)) {
      const column = matchColumn(columns, name, source);
      try {
        this.#required.set(column.name, required(column, suppliedValue(parameters, parameter)));
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        // This message is logged, so it does not include the value.
        throw new UsageError(
          `What authorize supplies as ${parameter} does not fit ${source}.${column.name}.`,
        );
      }
    }
  }

  /** Checks `INSERT INTO name [(columns)] VALUES (…)`, or throws a GatewayError. */
  checkStatement(tokens: readonly Token[]): void {
    const named = tokens[3]?.text === '(';
    const [first = [], second, ...more] = listsOf(tokens.slice(3));
    const names = named ? first.map(nameOf) : this.#columns.map(({ name }) => name);
    const values = (named ? second : first) ?? [];
    const seen = new Set<string>();
    names.forEach((name, at) => {
      if (this.#required.get(name)?.sql.includes(joined(values[at] ?? [])) === false) throw this.#mismatch();
      if (this.#required.has(name)) seen.add(name);
    });
    const isOneRow = names.length === values.length && more.length === 0 && named === Boolean(second);
    if (!isOneRow || seen.size < this.#required.size) throw this.#mismatch();
  }

  /**
   * Forwards the rows of `/inserts-stream` up to the first that does not match, and ends the upload there.
   * ksqlDB still acknowledges the earlier rows. `onMismatch` gets the error and the row's number, to report
   * after those acks.
   */
  filterRows(
    read: ReadChunk,
    maxRowBytes: number,
    onMismatch: (mismatch: GatewayError, seq: number) => void,
  ): ReadChunk {
    const blocks = lineBlocks(withLastNewline(read), maxRowBytes);
    let seq = 0;
    let stopped = false;
    return async () => {
      const block = stopped ? undefined : await blocks.next().catch(notText);
      if (!block || block.done) return undefined;
      const text = block.value;
      let start = 0;
      for (let end; !stopped && (end = text.indexOf('\n', start)) >= 0;) {
        if (this.#matches(text.slice(start, end))) [start, seq] = [end + 1, seq + 1];
        else stopped = true;
      }
      if (stopped) onMismatch(this.#mismatch(), seq);
      return start > 0 ? new TextEncoder().encode(text.slice(0, start)) : undefined;
    };
  }

  /** A row may name a column twice, in different spellings. Every occurrence must then match. */
  #matches(line: string): boolean {
    const seen = new Set<string>();
    const wrong = new Set<string>();
    const isObject = eachMember(line, (key, value) => {
      const name = columnNamed(jsonString(key) ?? '');
      const fits = this.#required.get(name)?.json(value);
      if (fits !== undefined) (fits ? seen : wrong).add(name);
    });
    return isObject && wrong.size === 0 && seen.size === this.#required.size;
  }

  #mismatch(): GatewayError {
    const columns = [...this.#required.keys()].join(' and ');
    return new GatewayError(
      403,
      `The gateway takes a row for ${this.#source} only with this caller's own ${columns}.`,
    );
  }
}

/**
 * Finds the column that an entry of `match` names. Throws a UsageError if it is missing or its type cannot be
 * matched.
 */
export function matchColumn<C extends SourceColumn>(columns: readonly C[], name: string, source: string): C {
  const column =
    columns.find((it) => it.name === name) ?? columns.find((it) => it.name === name.toUpperCase());
  if (!column) throw new UsageError(`allow.insert matches on ${name}, but ${source} has no such column.`);
  if (/^(STRING|INTEGER|BIGINT|BOOLEAN)$/.test(column.kind)) return column;
  throw new UsageError(
    `allow.insert can match on a STRING, INTEGER, BIGINT or BOOLEAN. ${name} is a ${column.kind}.`,
  );
}

function required({ kind }: SourceColumn, value: unknown): RequiredValue {
  // Claims in a JWT are often strings, so a string of digits is accepted for an INTEGER.
  const isDigits = kind === 'INTEGER' && typeof value === 'string' && /^-?(0|[1-9]\d*)$/.test(value);
  const literal = valueWriter(parseType(kind, 1), { encoding: sqlText, names: 'exact' })(
    isDigits ? Number(value) : value,
  );
  if (kind === 'STRING') return { json: (text) => jsonString(text) === value, sql: [literal] };
  const plain = /-?\d+|true|false/.exec(literal)?.[0] ?? literal;
  return {
    json: (text) => text === plain,
    sql: [plain, literal].map((it) => it.replaceAll(' ', '').toUpperCase()),
  };
}

function jsonString(text: string): string | undefined {
  return text.startsWith('"') ? (tryParseJson(text) as string | undefined) : undefined;
}

/** Resolves a JSON key to a column name as ksqlDB does: a quoted name is exact, and any other is upper-cased. */
function columnNamed(key: string): string {
  return tokenValue({ kind: /^[`"]/.test(key) ? 'quoted' : 'word', text: key, start: 0, end: 0 });
}

function nameOf([token, ...more]: readonly Token[]): string {
  return token && more.length === 0 ? tokenValue(token) : '';
}

function joined(tokens: readonly Token[]): string {
  // Spaces can be dropped safely, because ksqlDB rejects two numbers or words in a row.
  return tokens.map(({ kind, text }) => (kind === 'word' ? text.toUpperCase() : text)).join('');
}

/** Splits each outermost pair of parentheses into its comma-separated items. */
function listsOf(tokens: readonly Token[]): Token[][][] {
  const lists: Token[][][] = [];
  let depth = 0;
  for (const token of tokens) {
    if (/^[)\]]$/.test(token.text)) depth--;
    if (depth === 0 && token.text === '(') lists.push([[]]);
    else if (depth === 1 && token.text === ',') lists.at(-1)?.push([]);
    else if (depth > 0) lists.at(-1)?.at(-1)?.push(token);
    if (/^[([]$/.test(token.text)) depth++;
  }
  return lists;
}

/**
 * Adds a newline at the end if there is none. ksqlDB accepts a last row without one, so that row must be
 * checked too.
 */
function withLastNewline(read: ReadChunk): ReadChunk {
  let open = false;
  return async () => {
    const chunk = (await read()) ?? (open ? Uint8Array.of(10) : undefined);
    if (chunk?.length) open = chunk.at(-1) !== 10;
    return chunk;
  };
}

function notText(error: unknown): never {
  throw error instanceof ProtocolError ? new GatewayError(400, 'A row is not UTF-8 text.') : error;
}
