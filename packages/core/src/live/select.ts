// Reads the outline of a SELECT: enough to tell which of its columns hold the key, and no more.
import { keyword, tokenValue, type Token } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';

export interface Expression {
  /** The same for two ways of writing one expression. */
  readonly text: string;
  /** Set for a plain column, or `*`. */
  readonly column?: string;
  /** The `t` of `t.column`. */
  readonly qualifier?: string;
}

export interface Item extends Expression {
  /** Its column in the result. In a join, the server may put its source's alias in front of a plain column's. */
  readonly name: string;
  readonly aliased: boolean;
}

export interface Select {
  readonly sql: string;
  readonly items: readonly Item[];
  /** Where in `sql` the last item ends. */
  readonly itemsEnd: number;
  readonly sources: readonly { readonly name: string; readonly alias: string }[];
  readonly groupBy: readonly Expression[] | undefined;
  /** The words of its clauses, such as `WINDOW` and `FULL`. */
  readonly words: readonly string[];
}

/** A word that an operand follows, so that the name after it is no alias. */
const OPERATOR = /^(AND|OR|NOT|IS|LIKE|BETWEEN|FROM|ESCAPE)$/;
const AFTER_SOURCE =
  /^(WINDOW|WHERE|GROUP|PARTITION|HAVING|EMIT|LIMIT|INNER|LEFT|RIGHT|FULL|JOIN|WITHIN|ON)$/;

/** Undefined unless it is a SELECT whose sources are plain names. */
export function readSelect(sql: string): Select | undefined {
  const tokens = splitStatements(sql)[0]?.tokens ?? [];
  const words = tokens.map(keyword);
  // `IS DISTINCT FROM` has the word too.
  const from = words.findIndex((word, at) => word === 'FROM' && words[at - 1] !== 'DISTINCT');
  if (words[0] !== 'SELECT' || from < 0) return undefined;

  const sources = [];
  for (let at = from; at >= 0; at = words.indexOf('JOIN', at + 1)) {
    const source = tokens[at + 1];
    if (!isName(source)) return undefined;
    const next = tokens[at + (words[at + 2] === 'AS' ? 3 : 2)];
    const alias = isName(next) && !AFTER_SOURCE.test(keyword(next)) ? next : source;
    sources.push({ name: tokenValue(source), alias: tokenValue(alias) });
  }

  let unnamed = 0;
  const items = split(tokens.slice(1, from)).map((item): Item => {
    const [before, last] = [item.at(-2), item.at(-1)];
    const follows = before && (before.kind !== 'symbol' || /[)\]]/.test(before.text));
    const aliased = !!follows && isName(last) && keyword(last) !== 'END' && !OPERATOR.test(keyword(before));
    const value = expression(aliased ? item.slice(0, keyword(before) === 'AS' ? -2 : -1) : item);
    const named = last && (aliased || value.column !== undefined || before?.text === '->');
    return { ...value, aliased, name: named ? tokenValue(last) : `KSQL_COL_${unnamed++}` };
  });

  const group = words.indexOf('GROUP', from);
  const groupEnd = words.findIndex((word, at) => at > group && (word === 'HAVING' || word === 'EMIT'));
  const groupBy = group < 0 ? undefined : split(tokens.slice(group + 2, groupEnd)).map(expression);
  return {
    sql,
    items,
    itemsEnd: tokens[from - 1]?.end ?? 0,
    sources,
    groupBy,
    words: [...new Set(words.slice(from))],
  };
}

/** Splits at the commas that are outside brackets. */
function split(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.kind === 'symbol')
      depth += Number('(['.includes(token.text)) - Number(')]'.includes(token.text));
    if (token.text === ',' && depth === 0) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

function expression(tokens: readonly Token[]): Expression {
  const values = tokens.map((token) => (token.kind === 'string' ? token.text : tokenValue(token)));
  const last = tokens.at(-1);
  const qualified = tokens.length === 3 && values[1] === '.';
  const plain =
    (qualified || tokens.length === 1) &&
    (last?.text === '*' || (isName(last) && !/^(TRUE|FALSE|NULL)$/.test(keyword(last))));
  const text = values.join(' ');
  return plain ? { text, column: values.at(-1), qualifier: qualified ? values[0] : undefined } : { text };
}

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted';
}
