import * as v from 'valibot';
import { ServerError, UsageError } from '../base/errors.ts';
import { parseJson } from '../transport/body.ts';
import { checkReply } from '../session/reply.ts';
import type { Session } from '../session/session.ts';
import type { StatementOptions } from '../session/options.ts';
import { keyword } from '../sql/lexer.ts';
import { prepare } from '../sql/prepare.ts';
import { isRead } from '../sql/statements.ts';
import type { Sql } from '../sql/tag.ts';

export interface StatementResult {
  /** The persistent query that the statement started, if it did. */
  queryId?: string;
  /** For `commandStatus`. Only a statement that changes streams, tables, types or queries has one. */
  commandId?: string;
  /** Such as that `IF NOT EXISTS` found the source already there. */
  warnings: string[];
}

export const entities = v.array(
  v.looseObject({
    '@type': v.nullish(v.string()),
    commandId: v.nullish(v.string()),
    commandSequenceNumber: v.nullish(v.number()),
    commandStatus: v.nullish(
      v.object({ status: v.string(), message: v.nullish(v.string()), queryId: v.nullish(v.string()) }),
    ),
    warnings: v.nullish(v.array(v.object({ message: v.string() }))),
  }),
);

/** One element of a reply from `/ksql`. */
export type Entity = v.InferOutput<typeof entities>[number];

const COMMAND_NEVER_APPLIED = 50301;

/** Posts SQL to `/ksql` as it is. */
export async function postKsql(
  session: Session,
  request: { text: string; sessionVariables?: Record<string, string>; read?: boolean },
  options: StatementOptions,
): Promise<Entity[]> {
  const body = JSON.stringify({
    ksql: request.text,
    streamsProperties: session.settings(options).properties,
    sessionVariables: request.sessionVariables,
    commandSequenceNumber: session.commandSequenceNumber,
  });
  try {
    const { text } = await session.text({ path: '/ksql', body, read: request.read }, options);
    const reply = checkReply(entities, parseJson(text));
    for (const { commandSequenceNumber: number } of reply) {
      if (number != null && number > (session.commandSequenceNumber ?? -1))
        session.commandSequenceNumber = number;
    }
    return reply;
  } catch (error) {
    // A cluster that was rebuilt will never reach the number, and would refuse this client for good.
    if (error instanceof ServerError && error.errorCode === COMMAND_NEVER_APPLIED)
      session.commandSequenceNumber = undefined;
    throw error;
  }
}

/** Runs exactly one statement, with the client's variables, and retries it if it only reads. */
export function runStatement(
  session: Session,
  input: string | Sql,
  options: StatementOptions,
): Promise<Entity[]> {
  const prepared = prepare(input, session.settings(options).variables);
  return postKsql(session, { ...prepared, read: isRead(prepared.tokens) }, options);
}

/** Statements that would succeed here and have no effect, or whose result would be thrown away. */
const BETTER: Partial<Record<string, string>> = {
  SELECT: 'executeQuery or streamQuery',
  PRINT: 'printTopic',
  SET: 'the properties option',
  UNSET: 'the properties option',
  DEFINE: 'define',
  UNDEFINE: 'undefine',
};

export async function executeStatement(
  session: Session,
  input: string | Sql,
  options: StatementOptions,
): Promise<StatementResult> {
  const prepared = prepare(input, session.settings(options).variables);
  const verb = keyword(prepared.tokens[0]);
  const better = BETTER[verb];
  if (better) throw new UsageError(`executeStatement cannot run ${verb}. Use ${better}.`);
  return statementResult(await postKsql(session, { ...prepared, read: isRead(prepared.tokens) }, options));
}

export function statementResult(reply: readonly Entity[]): StatementResult {
  const result: StatementResult = { warnings: [] };
  for (const { '@type': type, commandId, commandStatus, warnings, message } of reply) {
    if (commandStatus?.status === 'ERROR') {
      throw new ServerError(commandStatus.message ?? 'The statement failed.', { status: 200 });
    }
    // A server that is slow to apply a command answers before it knows the outcome.
    if (commandStatus && /^(QUEUED|PARSING|EXECUTING)$/.test(commandStatus.status))
      result.warnings.push(`The statement is still ${commandStatus.status}. Follow it with commandStatus.`);
    if (commandId) result.commandId = commandId;
    if (commandStatus?.queryId) result.queryId = commandStatus.queryId;
    if (type === 'warning_entity') result.warnings.push(String(message));
    for (const warning of warnings ?? []) result.warnings.push(warning.message);
  }
  return result;
}
