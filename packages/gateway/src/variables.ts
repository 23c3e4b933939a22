// The server expands variables after it has parsed a statement, into text that no policy has seen.
// So the gateway expands them itself, checks the result, and sends no variables on.
import { excerpt, quoteString, tokenize, type Token } from '@ksqlkit/core/internal';
import type { Limits } from './limits.ts';
import { Refusal, tooManyParts } from './refusal.ts';

const IN_STRING = /\$\$\{|\$\{([^${}:]+)(?::-([^${}]*))?\}/g;
const NAME_OR_LITERAL = /^(word|quoted|string|number)$/;

/**
 * The SQL with its variables written in. Throws a Refusal once it has grown by `bodyBytes` characters.
 * The server matches names in `anyCase` on /ksql, and exactly on /query-stream.
 */
export function expandVariables(
  sql: string,
  variables: Record<string, unknown>,
  { bodyBytes, parts }: Limits,
  anyCase: boolean,
): string {
  const fold = (name: string) => (anyCase ? name.toUpperCase() : name);
  const values = new Map(Object.entries(variables).map(([name, value]) => [fold(name), String(value)]));
  if (values.size === 0) return sql;
  let growth = 0;
  let count = 0;
  const lookUp = (name: string) => {
    const value = values.get(fold(name));
    if ((growth += value?.length ?? 0) > bodyBytes)
      throw new Refusal(413, 'The variables make the SQL too long.');
    return value;
  };
  // Not `replace`, which would find every match before the first could be counted.
  const inString = (text: string) => {
    let expanded = '';
    let at = 0;
    for (const { 0: match, 1: name, 2: fallback, index } of text.matchAll(IN_STRING)) {
      if (++count > parts) throw tooManyParts('The SQL');
      const value = name === undefined ? '${' : lookUp(name);
      expanded +=
        text.slice(at, index) + (value === undefined ? (fallback ?? match) : quoteString(value).slice(1, -1));
      at = index + match.length;
    }
    return expanded + text.slice(at);
  };
  return rewrite(sql, parts, ({ kind, text }) => {
    if (kind === 'string') return inString(text);
    const value = kind === 'variable' ? lookUp(text.slice(2, -1)) : undefined;
    if (value === undefined) return text;
    const unsigned = value.replace(/^-(?=[\d.])/, '');
    const [token] = tokenize(unsigned);
    if (token?.text !== unsigned || !NAME_OR_LITERAL.test(token.kind)) {
      throw new Refusal(400, `The variable ${excerpt(text)} must hold one name or one literal.`);
    }
    // Two minus signs would start a comment.
    return unsigned === value ? value : ` ${value}`;
  });
}

/** Replaces each token, and keeps the white space between them. Throws a Refusal past `maxTokens`. */
export function rewrite(sql: string, maxTokens: number, replace: (token: Token) => string): string {
  let text = '';
  let at = 0;
  let count = 0;
  for (const token of tokenize(sql)) {
    if (++count > maxTokens) throw tooManyParts('The SQL');
    const replacement = replace(token);
    if (replacement === token.text) continue;
    text += sql.slice(at, token.start) + replacement;
    at = token.end;
  }
  return text + sql.slice(at);
}
