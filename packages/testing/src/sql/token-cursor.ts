import { keyword, lineAt, tokenValue, type Token } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';

/** These words can be used as names only in quotes. */
const RESERVED = new Set(
  `ADVANCE ALL AND AS AT BEGINNING BETWEEN BY CASE CAST CATALOG CONNECTOR CONNECTORS CREATE DAYS DECIMAL DELETE
  DESCRIBE DISTINCT DROP ELSE END EXISTS EXPORT EXTENDED FALSE FROM FULL GROUP HAVING HOPPING HOURS IN INNER INSERT
  INTO IS JOIN LEFT LIKE LIMIT LIST LOAD MATERIALIZED MILLISECOND MILLISECONDS MINUTES MONTHS NAMESPACE NOT NULL ON
  OR OUTER PAUSE PRINT PROPERTIES QUERIES QUERY RENAME RESUME RETENTION RIGHT RUN SAMPLE SCRIPT SECONDS SELECT SIZE
  STREAM STREAMS TABLE TERMINATE THEN TO TOPIC TOPICS TRUE TUMBLING UNSET VALUES VIEW WHEN WHERE WINDOW WITH WITHIN
  YEARS`.split(/\s+/),
);

export function isPlainName(name: string): boolean {
  return /^[A-Z_][A-Z\d_]*$/.test(name) && !RESERVED.has(name);
}

function position(sql: string, offset: number): string {
  const lineStart = offset === 0 ? 0 : sql.lastIndexOf('\n', offset - 1) + 1;
  return `line ${lineAt(sql, offset)}:${offset - lineStart + 1}`;
}

export function syntaxError(sql: string, offset: number, detail: string): ApiError {
  return new ApiError(`${position(sql, offset)}: Syntax Error\n${detail}`);
}

/** A cursor over the tokens of one statement, the last of which is its `;`. */
export class TokenCursor {
  readonly #sql: string;
  readonly #tokens: readonly Token[];
  #at = 0;

  constructor(sql: string, tokens: readonly Token[]) {
    this.#sql = sql;
    this.#tokens = tokens;
  }

  peek(ahead = 0): Token {
    const end = this.#sql.length;
    return this.#tokens[this.#at + ahead] ?? { kind: 'symbol', text: '<EOF>', start: end, end };
  }

  next(): Token {
    const token = this.peek();
    this.#at++;
    return token;
  }

  /** The text from an earlier token up to here. */
  since(token: Token): string {
    return this.#sql.slice(token.start, this.peek(-1).end);
  }

  /** The text from a token ahead to the end of the statement. */
  rest(ahead: number): string {
    return this.#sql.slice(this.peek(ahead).start, this.#tokens.at(-1)?.end);
  }

  /** Whether these keywords or symbols come next. */
  sees(...words: string[]): boolean {
    return words.every((word, ahead) => (keyword(this.peek(ahead)) || this.peek(ahead).text) === word);
  }

  take(...words: string[]): boolean {
    const found = this.sees(...words);
    if (found) this.#at += words.length;
    return found;
  }

  takeOneOf<T extends string>(words: readonly T[]): T | undefined {
    return words.find((word) => this.take(word));
  }

  expect(...words: string[]): void {
    for (const word of words) if (!this.take(word)) this.fail(`Expecting '${word}'`);
  }

  /** Throws if one of these phrases comes next. They are valid in ksqlDB, but not implemented here. */
  rejectUnsupported(...phrases: string[]): void {
    const phrase = phrases.find((words) => this.sees(...words.split(' ')));
    if (phrase) throw new UnsupportedError(phrase);
  }

  seesName(): boolean {
    const token = this.peek();
    return token.kind === 'quoted' || (token.kind === 'word' && !RESERVED.has(keyword(token)));
  }

  name(): string {
    if (this.seesName()) {
      const name = tokenValue(this.next());
      if (name === '' || /^[\0- ]|[\0- ]$/.test(name))
        throw new ApiError(`The name '${name}' is empty, or has a space at an end.`);
      return name;
    }
    const { kind, text } = this.peek();
    if (kind === 'variable') throw new ApiError(`${this.position()}: The variable ${text} is not defined.`);
    return this.fail(
      kind === 'word' ? `"${text}" is a reserved word. Put it in backticks to use it as a name.` : undefined,
    );
  }

  /** Reads a string or a name. Unlike other names, an unquoted one is not upper-cased. */
  topicName(): string {
    const token = this.peek();
    if (token.kind === 'string') return this.string();
    const name = this.name();
    return token.kind === 'word' ? token.text : name;
  }

  string(): string {
    return this.peek().kind === 'string' ? tokenValue(this.next()) : this.fail();
  }

  integer(): number {
    if (/^\d+$/.test(this.peek().text)) return Number(this.next().text);
    if (this.peek().kind === 'number')
      throw new UnsupportedError(`${this.peek().text} in place of a whole number`);
    return this.fail();
  }

  /** Reads one or more items separated by commas. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  /** Reads any number of items separated by commas, and then the closing symbol. */
  listUntil<T>(close: string, item: () => T): T[] {
    return this.followedBy(close, this.sees(close) ? [] : this.list(item));
  }

  /** Expects `close` next, and returns `result`, which the caller has just parsed. */
  followedBy<T>(close: string, result: T): T {
    this.expect(close);
    return result;
  }

  position(token = this.peek()): string {
    return position(this.#sql, token.start);
  }

  fail(detail = `Syntax error at or near '${this.peek().text}' at ${this.position()}`): never {
    throw syntaxError(this.#sql, this.peek().start, detail);
  }
}
