import { tokenize, type Token } from '@ksqlkit/core/internal';
import { tooManyParts } from './gateway-error.ts';

/** Replaces each token, and keeps the white space between them. Throws a GatewayError past `maxTokens`. */
export function rewriteTokens(sql: string, maxTokens: number, replace: (token: Token) => string): string {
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
