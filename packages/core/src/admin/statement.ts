import { UsageError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';
import { postKsql, type Entity } from '../session/ksql.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { keyword } from '../sql/lexer.ts';
import { prepare } from '../sql/prepare.ts';
import { isRead } from '../sql/statements.ts';
import type { Sql } from '../sql/tag.ts';

export interface StatementResult {
  /** The persistent query that the statement started, if it did. */
  queryId?: string;
  /** For `commandStatus`. Only a statement that changes streams, tables, types or queries has one. */
  commandId?: string;
  /** For example, that `IF NOT EXISTS` found an existing source. */
  warnings: string[];
  /**
   * The server's JSON reply to SHOW, LIST, DESCRIBE or EXPLAIN. Methods such as `listStreams` return typed
   * results.
   */
  answer?: Readonly<Record<string, unknown>>;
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

/** Statements that would have no effect here, or whose result would be lost, and what to use instead. */
const ALTERNATIVES: Partial<Record<string, string>> = {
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
  const alternative = ALTERNATIVES[verb];
  if (alternative) throw new UsageError(`executeStatement cannot run ${verb}. Use ${alternative}.`);
  return statementResult(
    await postKsql(session, { ...prepared, read: isRead(prepared.tokens) }, options),
    verb,
  );
}

export function statementResult(reply: readonly Entity[], verb = ''): StatementResult {
  const result: StatementResult = { warnings: [] };
  for (const entity of reply) {
    const { '@type': type, commandId, commandStatus, warnings, message } = entity;
    if (commandStatus?.status === 'ERROR') {
      throw new ServerError(commandStatus.message ?? 'The statement failed.', { status: 200 });
    }
    // A server that is slow to apply a command answers before it knows the outcome.
    if (commandStatus && /^(QUEUED|PARSING|EXECUTING)$/.test(commandStatus.status))
      result.warnings.push(`The statement is still ${commandStatus.status}. Follow it with commandStatus.`);
    if (commandId) result.commandId = commandId;
    if (commandStatus?.queryId) result.queryId = commandStatus.queryId;
    if (type === 'warning_entity') result.warnings.push(String(message));
    else if (/^(SHOW|LIST|DESCRIBE|EXPLAIN)$/.test(verb)) result.answer = entity;
    for (const warning of warnings ?? []) result.warnings.push(warning.message);
  }
  return result;
}
