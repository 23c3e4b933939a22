// Builds the request for a query that is given as SQL. A read client loads this file, and the lexer, on demand.
import { UsageError } from '../base/errors.ts';
import type { Properties } from '../base/properties.ts';
import type { Scope } from '../base/scope.ts';
import type { Session } from '../session/session.ts';
import { prepare, type Variables } from '../sql/prepare.ts';
import { isPushQuery, limitOf } from '../sql/statements.ts';
import type { Sql } from '../sql/tag.ts';
import type { Header } from './frames.ts';
import { checkNotSessionScan } from './session-scan.ts';

export function sqlRequest(
  session: Session,
  query: string | Sql,
  options: { properties: Properties; variables: Variables; limit: unknown },
) {
  const { properties, variables } = options;
  const { text, tokens, sessionVariables } = prepare(query, variables);
  const body = { sql: text, properties, sessionVariables };
  const limit = limitOf(tokens);
  if (limit === Infinity && typeof options.limit === 'number')
    throw new UsageError('A query has no option limit. Put a LIMIT in its SQL.');
  const push = isPushQuery(tokens);
  return {
    body,
    push,
    limit,
    sqlWithoutLimit: limit < Infinity ? `${text.slice(0, tokens.at(-2)?.start)};` : undefined,
    checkEmpty: push
      ? undefined
      : (header: Header, scope: Scope) => checkNotSessionScan(session, body, tokens, header, scope),
  };
}
