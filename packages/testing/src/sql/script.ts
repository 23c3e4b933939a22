import { splitStatements, tokenize, tokenValue, type Token } from '@ksqlkit/core/internal';
import { withStatementText, ApiError } from '../errors.ts';
import type { Statement } from './ast.ts';
import { parseStatement } from './parse-statement.ts';
import { parseStubbed, type FindStub } from './parse-stubbed.ts';
import { TokenCursor, syntaxError } from './token-cursor.ts';

export interface Parsed {
  /** The statement's text, with its variables expanded. */
  readonly text: string;
  readonly statement: Statement;
}

/** Parses statements one at a time, so that each sees the variables that those before it defined. */
export function* parseScript(
  sql: string,
  variables: ReadonlyMap<string, string>,
  findStub: FindStub,
): Generator<Parsed, void> {
  withStatementText(sql, () => rejectEmptyStatements(sql));
  for (const { tokens, terminator } of splitStatements(sql)) {
    const all = terminator ? [...tokens, terminator] : tokens;
    const written = sql.slice(all[0]?.start, all.at(-1)?.end);
    yield withStatementText(sql, () => {
      const text = variables.size > 0 ? expand(written, all, variables) : written;
      const reader = text === written ? new TokenCursor(sql, all) : new TokenCursor(text, codeOf(text));
      return { text, statement: parseStubbed(reader, findStub) ?? parseStatement(reader) };
    });
  }
}

export function parseOne(...script: Parameters<typeof parseScript>): Parsed {
  const statements = [...parseScript(...script)];
  const [first] = statements;
  if (first && statements.length === 1) return first;
  throw new ApiError(
    `Expected exactly one KSQL statement; found ${statements.length} instead\nStatement: ${script[0]}`,
  );
}

/** Parses a fragment of SQL, such as a type, and fails if any text is left over. */
export function parseAll<T>(text: string, parse: (reader: TokenCursor) => T): T {
  const reader = new TokenCursor(text, codeOf(text));
  return reader.followedBy('<EOF>', parse(reader));
}

const codeOf = (sql: string) => [...tokenize(sql)].filter(({ kind }) => kind !== 'comment');

function rejectEmptyStatements(sql: string): void {
  const stray = codeOf(sql).find(({ text }, at, all) => text === ';' && (all[at - 1]?.text ?? ';') === ';');
  if (stray) throw syntaxError(sql, stray.start, "Unknown statement ';'");
}

/** True for the variable in `t${n}` or `${env}_t`. */
function isPartOfName({ start, end }: Token, tokens: readonly Token[]): boolean {
  return tokens.some((other) => other.kind === 'word' && (other.start === end || other.end === start));
}

/** Expands variables. Like ksqlDB, it works on the text, so it also expands them in literals and quoted names. */
function expand(text: string, tokens: readonly Token[], variables: ReadonlyMap<string, string>): string {
  const used = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== 'string' && token.kind !== 'variable') continue;
    if (token.kind === 'variable' && isPartOfName(token, tokens))
      throw new ApiError(`Syntax error at or near '${token.text}'. A variable cannot be part of a name.`);
    const source = token.kind === 'string' ? tokenValue(token) : token.text;
    for (const [, name = ''] of source.matchAll(/(?<!\$)\$\{([^}]*?)(?::-[^}]*)?\}/g)) {
      const value = variables.get(name);
      if (value === undefined) continue;
      const quoted = /^'([^]*)'$/.exec(value)?.[1];
      if (token.kind === 'variable' && quoted === undefined && !/^([\w@.+-]+|`\w+`|"\w+")$/.test(value)) {
        throw new ApiError(`Illegal argument: the variable ${name} is neither a name nor a literal.`);
      }
      const escaped = (quoted ?? value).replaceAll("'", "''");
      used.set(name, quoted === undefined ? escaped : `'${escaped}'`);
    }
  }
  return text.replace(/\$\$\{|\$\{([^}]*?)(?::-([^}]*))?\}/g, (found, name?: string, fallback?: string) =>
    name === undefined ? '${' : (used.get(name) ?? fallback ?? found),
  );
}
