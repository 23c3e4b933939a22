// ksqlDB cannot scan a table that has SESSION windows. It usually closes the response before it reports that
// failure, so the result looks like an empty table.
import { UsageError } from '../base/errors.ts';
import type { Properties } from '../base/properties.ts';
import type { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { Session } from '../session/session.ts';
import { keyword, type Token } from '../sql/lexer.ts';
import { V1 } from '../transport/headers.ts';
import type { Header } from './frames.ts';

/** The empty result is returned if the server takes longer than this to describe the table. */
const DESCRIBE_TIMEOUT_MS = 2000;

interface QueryBody {
  readonly sql: string;
  readonly properties: Properties;
  readonly sessionVariables: object;
}

/** Throws if the pull query that returned no rows was a scan of a table with SESSION windows. */
export async function checkNotSessionScan(
  session: Session,
  body: QueryBody,
  tokens: readonly Token[],
  { columns }: Header,
  scope: Scope,
): Promise<void> {
  const from = tokens.findIndex((token) => keyword(token) === 'FROM');
  const selectsAll = from === 2 && tokens[1]?.text === '*';
  if (from < 0 || (selectsAll && !columns.some(({ name }) => /^WINDOWSTART$/i.test(name)))) return;
  // A name with a variable in it, such as `${env}_visits`, is several tokens with no space between them.
  const parts = tokens.slice(from + 1);
  const end = parts.findIndex((token, at) => token.end !== parts[at + 1]?.start || token.kind === 'quoted');
  const table = body.sql.slice(parts[0]?.start, parts[end]?.end);

  const describe = JSON.stringify({ ksql: `DESCRIBE ${table};`, sessionVariables: body.sessionVariables });
  const hasSessions = await session.cache.getOrLoad(`source sessions ${describe}`, scope, ({ signal }) =>
    session.text({ path: '/ksql', body: describe }, { signal, timeoutMs: DESCRIBE_TIMEOUT_MS }).then(
      (reply) => /"windowType":\s*"SESSION"/.test(reply),
      () => false,
    ),
  );
  if (hasSessions && (await needsScan(session, body, tokens, scope))) {
    throw new UsageError(
      `ksqlDB cannot scan ${table}, because it has SESSION windows. Look rows up by key with = or IN, or use a push query.`,
    );
  }
}

/** The server decides which conditions are key look-ups. With scans turned off, it refuses all the others. */
async function needsScan(
  session: Session,
  body: QueryBody,
  tokens: readonly Token[],
  scope: Scope,
): Promise<boolean> {
  if (!tokens.some((token) => keyword(token) === 'WHERE')) return true;
  const properties = { ...body.properties, 'ksql.query.pull.table.scan.enabled': false };
  const request = { path: '/query-stream', body: JSON.stringify({ ...body, properties }), accept: V1 };
  try {
    await session.text(request, { signal: scope.signal, timeoutMs: Infinity });
    return false;
  } catch (error) {
    scope.throwIfEnded();
    return error instanceof ServerError && error.status === 400 && /table scans?\b/i.test(error.message);
  }
}
