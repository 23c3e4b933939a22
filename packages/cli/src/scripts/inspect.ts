// Picks a few facts out of a statement's tokens. It checks nothing: that is left to the server.
import { keyword, tokenValue, type Token } from '@ksqlkit/core/internal';

export interface SourceChange {
  readonly verb: 'CREATE' | 'DROP' | 'INSERT';
  /** The stream or table that is created, dropped or written to. */
  readonly name: string;
  readonly type: 'STREAM' | 'TABLE';
  /** The sources that its persistent query reads. Empty if it starts none. */
  readonly inputs: readonly string[];
}

const HEAD =
  /^(?:(CREATE) (?:OR REPLACE )?(?:SOURCE )?(STREAM|TABLE) (?:IF NOT EXISTS )?|(DROP) (STREAM|TABLE) (?:IF EXISTS )?|INSERT INTO )/;

/** What a statement does to a stream or table, if it creates, drops or writes to one. */
export function sourceChange(tokens: readonly Token[]): SourceChange | undefined {
  const words = tokens.map(keyword);
  const [head, create, type, drop] = HEAD.exec(words.slice(0, 10).join(' ')) ?? [];
  const name = head && tokens[head.split(' ').length - 1];
  if (!name) return undefined;
  const isInput = (_: Token, at: number) =>
    /^(FROM|JOIN)$/.test(words[at - 1] ?? '') && words[at - 2] !== 'DISTINCT';
  return {
    verb: create ? 'CREATE' : drop ? 'DROP' : 'INSERT',
    name: tokenValue(name),
    type: type === 'TABLE' ? 'TABLE' : 'STREAM',
    inputs: [...new Set(tokens.filter(isInput).map(tokenValue))],
  };
}

/** The value of one property in a statement's WITH clause. */
export function withProperty(tokens: readonly Token[], name: string): Token | undefined {
  const start = tokens.findIndex((token, at) => keyword(token) === 'WITH' && tokens[at + 1]?.text === '(');
  if (start < 0) return undefined;
  const end = tokens.findIndex((token, at) => at > start && token.text === ')');
  const clause = tokens.slice(start, end);
  return clause.find((_, at) => {
    const label = clause[at - 2];
    return clause[at - 1]?.text === '=' && label !== undefined && tokenValue(label).toUpperCase() === name;
  });
}

/** Whether a statement's first words match a pattern, such as `/^CREATE TYPE/`. */
export function startsWith(tokens: readonly Token[], pattern: RegExp): boolean {
  return pattern.test(tokens.slice(0, 10).map(keyword).join(' '));
}
