// Reads the outline of a SELECT: enough to find its key and to add columns to it.
import { keyword, tokenize, tokenValue, type Token } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';
import { columnNamer } from './column-names.ts';

export interface Expression {
  /** The same for two ways of writing one expression. */
  readonly text: string;
  /** As it is written. */
  readonly sql: string;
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
  /** From the word FROM up to any WHERE, as it is written. */
  readonly from: string;
  readonly where: Expression | undefined;
  readonly groupBy: readonly Expression[] | undefined;
  /** The words of its clauses, such as `WINDOW` and `FULL`. */
  readonly words: readonly string[];
  /** The names of the functions that its items call. */
  readonly functions: readonly string[];
  /** Whether it calls a function that reads the clock or draws a random value. */
  readonly isVolatile: boolean;
  /** Whether one of its items does. */
  readonly hasVolatileItem: boolean;
}

/** A word that an operand follows, so that the name after it is no alias. */
const OPERATOR = /^(AND|OR|NOT|IS|LIKE|BETWEEN|FROM|ESCAPE)$/;
const AFTER_SOURCE =
  /^(WINDOW|WHERE|GROUP|PARTITION|HAVING|EMIT|LIMIT|INNER|LEFT|RIGHT|FULL|JOIN|WITHIN|ON)$/;

/** With an argument, the first two convert a value and do not read the clock. */
const VOLATILE = /^(UNIX_TIMESTAMP|UNIX_DATE|RANDOM|UUID)$/;

/** Undefined unless it is a SELECT whose sources are plain names. The names of its items depend on `sourceColumns`. */
export function readSelect(sql: string, sourceColumns: readonly string[] = []): Select | undefined {
  const tokens = splitStatements(sql)[0]?.tokens ?? [];
  // PARTITION and EMIT can also be the names of columns.
  const words = tokens
    .map(keyword)
    .map((word, at, all) =>
      /^(PARTITION|EMIT)$/.test(word) && !/^(BY|CHANGES|FINAL)$/.test(all[at + 1] ?? '') ? '' : word,
    );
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

  const nameOf = columnNamer(sourceColumns);
  const items = split(tokens.slice(1, from)).map((item): Item => {
    const [before, last] = [item.at(-2), item.at(-1)];
    const follows = before && (before.kind !== 'symbol' || /[)\]]/.test(before.text));
    const aliased = !!follows && isName(last) && keyword(last) !== 'END' && !OPERATOR.test(keyword(before));
    const value = expression(sql, aliased ? item.slice(0, keyword(before) === 'AS' ? -2 : -1) : item);
    if (last && (aliased || value.column !== undefined)) return { ...value, aliased, name: tokenValue(last) };
    return { ...value, aliased, name: nameOf(fieldName(unwrap(item))) };
  });

  /** The tokens from one position up to the next clause. */
  const clause = (start: number) => {
    const end = words.findIndex(
      (word, at) => at >= start && /^(WHERE|GROUP|PARTITION|HAVING|EMIT)$/.test(word),
    );
    return tokens.slice(start, end < 0 ? undefined : end);
  };
  const [where, group] = [words.indexOf('WHERE', from), words.indexOf('GROUP', from)];
  const calls = (at: number) => tokens[at + 1]?.text === '(';
  const firstVolatile = words.findIndex(
    (word, at) => VOLATILE.test(word) && calls(at) && tokens[at + 2]?.text === ')',
  );
  return {
    sql,
    items,
    itemsEnd: tokens[from - 1]?.end ?? 0,
    sources,
    from: expression(sql, clause(from)).sql,
    where: where < 0 ? undefined : expression(sql, clause(where + 1)),
    groupBy: group < 0 ? undefined : split(unwrap(clause(group + 2))).map((each) => expression(sql, each)),
    words: [...new Set(words.slice(from))],
    functions: words.filter((word, at) => word && at > 0 && at < from && calls(at)),
    isVolatile: firstVolatile >= 0,
    hasVolatileItem: firstVolatile >= 0 && firstVolatile < from,
  };
}

/** Replaces each variable that holds a name, so that the planner reads the same sources and columns as the server. */
export function withNamesExpanded(sql: string, variables: Readonly<Record<string, string>> = {}): string {
  if (Object.keys(variables).length === 0) return sql;
  for (const { kind, text, start, end } of [...tokenize(sql)].reverse()) {
    const name = text.slice(2, -1);
    const value = kind === 'variable' && Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value && /^([a-z_]\w*|`\w+`)$/i.test(value)) sql = sql.slice(0, start) + value + sql.slice(end);
  }
  return sql;
}

const depthChange = ({ kind, text }: Token) =>
  kind === 'symbol' ? Number('(['.includes(text)) - Number(')]'.includes(text)) : 0;

/** Takes off brackets that enclose all of the tokens, as in `GROUP BY (a, b)`. */
function unwrap(tokens: readonly Token[]): readonly Token[] {
  let depth = 0;
  const close = tokens.findIndex((token) => (depth += depthChange(token)) === 0);
  return close > 0 && close === tokens.length - 1 ? tokens.slice(1, -1) : tokens;
}

/** The last name of `a->b` or `f(a + 1)->b`. Undefined for any other expression, such as `1 + a->b`. */
function fieldName(tokens: readonly Token[]): string | undefined {
  let depth = 0;
  const outer = tokens.filter((token) => (depth += depthChange(token)) === 0 && depthChange(token) === 0);
  const isPath = outer.every(
    (token, at) => /^(->|\.)$/.test(token.text) || (isName(token) && !isName(outer[at - 1])),
  );
  const last = tokens.at(-1);
  return isPath && last && tokens.at(-2)?.text === '->' ? tokenValue(last) : undefined;
}

/** Splits at the commas that are outside brackets. */
function split(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += depthChange(token);
    if (token.text === ',' && depth === 0) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

function expression(sql: string, tokens: readonly Token[]): Expression {
  const values = tokens.map((token) => (token.kind === 'string' ? token.text : tokenValue(token)));
  const last = tokens.at(-1);
  const qualified = tokens.length === 3 && values[1] === '.';
  const plain =
    (qualified || tokens.length === 1) &&
    (last?.text === '*' || (isName(last) && !/^(TRUE|FALSE|NULL)$/.test(keyword(last))));
  const any = { text: values.join(' '), sql: sql.slice(tokens[0]?.start ?? 0, last?.end ?? 0) };
  return plain ? { ...any, column: values.at(-1), qualifier: qualified ? values[0] : undefined } : any;
}

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted';
}
