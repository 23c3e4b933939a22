type TokenKind =
  | 'word'
  | 'number'
  | 'string'
  /** A name in backticks or double quotes. */
  | 'quoted'
  /** `${name}` outside quotes. */
  | 'variable'
  | 'symbol'
  | 'comment'
  /** A quote or block comment that never closes, through to the end of the text. */
  | 'unterminated';

export interface Token {
  readonly kind: TokenKind;
  /** As written, quotes included. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

// The server's lexer upper-cases its input, so it reads ı and ſ as the letters I and S.
const PLAIN = new RegExp(
  [
    String.raw`([ \t\r\n]+)`,
    // `--` takes the next character whatever it is, so a bare one hides the whole next line.
    String.raw`(--[^][^\r\n]*)`,
    String.raw`((?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]\d+|\d+(?:[eE]\d+)?(?![\w@ıſ]))`,
    String.raw`([\wıſ][\w@ıſ]*)`,
    String.raw`(\$\{[A-Za-z_ıſ][\w@ıſ]*\})`,
    String.raw`<>|[!<>:]=|\|\||[-=]>|[^]`,
  ].join('|'),
  'y',
);

/** Splits SQL where ksqlDB's own lexer does. It never throws, and it skips white space. */
export function* tokenize(sql: string): Generator<Token, void> {
  for (let start = 0; start < sql.length;) {
    const [kind, end] = scan(sql, start);
    if (kind) yield { kind, text: sql.slice(start, end), start, end };
    start = end;
  }
}

function scan(sql: string, start: number): [kind: TokenKind | undefined, end: number] {
  const first = sql.charAt(start);
  if (first === "'" || first === '`' || first === '"') {
    let close = sql.indexOf(first, start + 1);
    while (close >= 0 && sql[close + 1] === first) close = sql.indexOf(first, close + 2);
    return close < 0 ? ['unterminated', sql.length] : [first === "'" ? 'string' : 'quoted', close + 1];
  }
  if (sql.startsWith('/*', start)) {
    const close = sql.indexOf('*/', start + 2);
    return close < 0 ? ['unterminated', sql.length] : ['comment', close + 2];
  }
  PLAIN.lastIndex = start;
  const [, space, comment, number, word, variable] = PLAIN.exec(sql) ?? [];
  const kind = comment ? 'comment' : number ? 'number' : word ? 'word' : variable ? 'variable' : 'symbol';
  return [space ? undefined : kind, PLAIN.lastIndex];
}

/** The upper-case text of an unquoted word, and '' for any other token. */
export function keyword(token: Token | undefined): string {
  return token?.kind === 'word' ? token.text.toUpperCase() : '';
}

/** The value of a string or a name: quotes are removed, and an unquoted name is upper-cased. */
export function tokenValue({ kind, text }: Token): string {
  if (kind !== 'string' && kind !== 'quoted') return text.toUpperCase();
  const quote = text.charAt(0);
  return text
    .slice(1, -1)
    .split(quote + quote)
    .join(quote);
}
