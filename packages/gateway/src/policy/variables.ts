// ksqlDB expands `${variables}` after it has parsed a statement, so they could add SQL that the policy never
// saw. The gateway therefore expands them itself, checks the result, and forwards no variables.
import { excerpt, quoteString, tokenize } from '@ksqlkit/core/internal';
import { GatewayError, tooManyParts } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { rewriteTokens } from '../base/rewrite-tokens.ts';

/** Inside a string literal: the escape `$${`, or `${name}` with an optional `:-fallback`. */
const IN_STRING = /\$\$\{|\$\{([^${}:]+)(?::-([^${}]*))?\}/g;
const NAME_OR_LITERAL = /^(word|quoted|string|number)$/;

/**
 * Returns the SQL with its variables expanded. Throws a GatewayError if they add more than `bodyBytes`
 * characters. ksqlDB ignores the case of variable names on /ksql (`anyCase`), but not on /query-stream.
 */
export function expandVariables(
  sql: string,
  variables: Record<string, unknown>,
  { bodyBytes, parts }: Limits,
  anyCase: boolean,
): string {
  const normalize = (name: string) => (anyCase ? name.toUpperCase() : name);
  const values = new Map(Object.entries(variables).map(([name, value]) => [normalize(name), String(value)]));
  if (values.size === 0) return sql;
  let growth = 0;
  let count = 0;
  const lookUp = (name: string) => {
    const value = values.get(normalize(name));
    if ((growth += value?.length ?? 0) > bodyBytes)
      throw new GatewayError(413, 'The variables make the SQL too long.');
    return value;
  };
  // `replace` would find and hold every match before the first could be counted.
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
  return rewriteTokens(sql, parts, ({ kind, text }) => {
    if (kind === 'string') return inString(text);
    const value = kind === 'variable' ? lookUp(text.slice(2, -1)) : undefined;
    if (value === undefined) return text;
    const unsigned = value.replace(/^-(?=[\d.])/, '');
    const [token] = tokenize(unsigned);
    if (token?.text !== unsigned || !NAME_OR_LITERAL.test(token.kind)) {
      throw new GatewayError(400, `The variable ${excerpt(text)} must hold one name or one literal.`);
    }
    // Add a space, because two minus signs in a row would start a comment.
    return unsigned === value ? value : ` ${value}`;
  });
}
