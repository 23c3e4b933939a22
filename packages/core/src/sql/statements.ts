import { UsageError } from '../base/errors.ts';
import { keyword, tokenize, type Token } from './lexer.ts';

export interface Statement {
  /** Without comments or the closing `;`. Never empty. */
  readonly tokens: readonly Token[];
  /** The closing `;`, which only the last statement can lack. */
  readonly terminator: Token | undefined;
}

/** The statements that the server would find in a text. */
export function splitStatements(sql: string, all: Iterable<Token> = tokenize(sql)): Statement[] {
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  for (const token of all) {
    if (token.text === ';') {
      if (tokens.length > 0) statements.push({ tokens, terminator: token });
      tokens = [];
    } else if (token.kind !== 'comment') {
      tokens.push(token);
    }
  }
  if (tokens.length > 0) statements.push({ tokens, terminator: undefined });
  return statements;
}

/** The number, from 1, of the line that contains an offset. */
export function lineAt(sql: string, offset: number): number {
  return sql.slice(0, offset).split(/\r\n?|\n/).length;
}

/** Checks that a text is exactly one statement, and returns it with its `;`. */
export function singleStatement(sql: string): { text: string; tokens: readonly Token[] } {
  const all = [...tokenize(sql)];
  for (const { kind, text, start } of all) {
    if (kind === 'unterminated') {
      throw new UsageError(`The quote or comment that opens on line ${lineAt(sql, start)} is never closed.`);
    }
    // As the last thing in the text, `--` is not a comment to the server.
    if (text === '-' && sql.startsWith('--', start))
      throw new UsageError('The SQL ends with a bare --. Remove it.');
    if (kind === 'comment' && /^--\n\s*(?!--)\S/.test(text)) {
      throw new UsageError(
        `ksqlDB would skip the line after the bare -- on line ${lineAt(sql, start)}. Put a space after it.`,
      );
    }
  }
  const statements = splitStatements(sql, all);
  const [statement] = statements;
  if (!statement || statements.length > 1) {
    throw new UsageError(
      `Expected one SQL statement but found ${statements.length}. Use executeScript to run several.`,
    );
  }
  const { tokens, terminator } = statement;
  // The `;` goes before any trailing comment, or it would become part of the comment.
  const end = tokens.at(-1)?.end;
  return { text: terminator ? sql : `${sql.slice(0, end)};${sql.slice(end)}`, tokens };
}

/** Whether a query has `EMIT CHANGES` or `EMIT FINAL`, and so runs until it is stopped. */
export function isPushQuery(tokens: readonly Token[]): boolean {
  const words = tokens.slice(-4).map(keyword);
  if (words.at(-2) === 'LIMIT') words.length -= 2;
  return words.at(-2) === 'EMIT' && /^(CHANGES|FINAL)$/.test(words.at(-1) ?? '');
}

/** A query's `LIMIT`, or Infinity. */
export function limitOf(tokens: readonly Token[]): number {
  return keyword(tokens.at(-2)) === 'LIMIT' ? Number(tokens.at(-1)?.text) : Infinity;
}

/** Whether running a statement twice does no harm. */
export function isRead(tokens: readonly Token[]): boolean {
  return /^(SELECT|SHOW|LIST|DESCRIBE|EXPLAIN|PRINT|ASSERT)$/.test(keyword(tokens[0]));
}
