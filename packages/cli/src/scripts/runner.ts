// Runs a script's statements in order, and prints a line for each.
import { ScriptError, ServerError } from '@ksqlkit/core';
import { excerpt, keyword, classifyError, tokenize } from '@ksqlkit/core/internal';
import type { KsqlClient, ScriptResult } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../errors.ts';
import { printLine } from '../output.ts';
import { startsWith } from './inspect.ts';
import { isSetting, type Script, type Statement } from './script.ts';

const IF_NOT_EXISTS = /^CREATE( \w+){1,4} IF NOT EXISTS/;
const UNFINISHED = /\b(QUEUED|PARSING|EXECUTING)\b/;
const STATUS_POLL_MS = 500;
const STATUS_POLLS = 240;

/** The SQL to send for a statement, with a remark to print under it. Without `sql` the statement is skipped. */
export interface Prepared {
  readonly sql?: string;
  readonly remark?: string;
}

/** Sees each statement, other than SET and DEFINE, just before it is sent. Throwing stops the script. */
export type Prepare = (statement: Statement) => Prepared | Promise<Prepared>;

export interface RunOptions {
  readonly prepare?: Prepare;
  /** Gets the answer to a SHOW, DESCRIBE or EXPLAIN. */
  readonly onAnswer?: (answer: NonNullable<ScriptResult['answer']>) => void;
}

/** A script stopped at `statement`. All before it ran. */
export class StatementError extends Error {
  readonly statement: Statement;

  constructor(path: string, statement: Statement, reason: string) {
    super(`Stopped at ${path}, line ${statement.line}: ${reason}`);
    this.statement = statement;
  }
}

export async function runScript(ksql: KsqlClient, script: Script, options: RunOptions = {}): Promise<void> {
  const remaining = script.statements.values();
  const intercept = async (_: unknown, send: (sql: string) => Promise<ScriptResult>) => {
    const statement = remaining.next().value as Statement;
    let sent = false;
    try {
      const { prepare } = options;
      const { sql, remark }: Prepared =
        prepare && !isSetting(statement) ? await prepare(statement) : statement;
      if (sql === undefined) {
        report('skipped', script, statement, [remark]);
        return;
      }
      sent = true;
      const result = await send(sql);
      const { skipped, warnings } = await outcome(ksql, statement, result);
      report(skipped ? 'skipped' : 'ok', script, statement, [remark, ...warnings], result.queryId);
      if (result.answer) options.onAnswer?.(result.answer);
    } catch (error) {
      const doubt = sent && !isRefusal(error) && !isSetting(statement) ? ' The statement may have run.' : '';
      throw new StatementError(script.path, statement, withFileLine(error, script, statement) + doubt);
    }
  };
  await ksql.executeScript(script.text, { intercept }).catch((error: unknown) => {
    throw error instanceof ScriptError ? error.cause : error;
  });
}

/** Prints one statement's line, such as `ok  schema.sql:3  CREATE STREAM trades`, and any remarks under it. */
export function report(
  status: string,
  { path }: Script,
  { line, sql }: Statement,
  remarks: readonly (string | undefined)[] = [],
  queryId?: string,
): void {
  printLine(`${status}  ${path}:${line}  ${title(sql)}${queryId ? `  (started ${queryId})` : ''}`);
  for (const remark of remarks) if (remark) printLine(`    ${remark}`);
}

/** Finds out whether the statement did nothing. If the server has only queued it, waits until it has run. */
async function outcome(ksql: KsqlClient, { tokens }: Statement, { commandId, warnings }: ScriptResult) {
  const queued = warnings.some((warning) => UNFINISHED.test(warning));
  // For a type that exists, the server reports success, and only the command's status says more.
  if (commandId && (queued || startsWith(tokens, /^CREATE TYPE IF NOT EXISTS/))) {
    const message = await commandMessage(ksql, commandId);
    warnings = /already (exists|registered)/.test(message) ? [message] : [];
  }
  const existed = warnings.some((warning) => /already (exists|registered)/.test(warning));
  return { skipped: existed && startsWith(tokens, IF_NOT_EXISTS), warnings };
}

async function commandMessage(ksql: KsqlClient, commandId: string): Promise<string> {
  for (let poll = 0; poll < STATUS_POLLS; poll++) {
    const { status, message = '' } = await ksql.commandStatus(commandId).catch((cause: unknown) => {
      throw new Error(`Its status could not be read: ${errorMessage(cause)}`, { cause });
    });
    if (status === 'ERROR') throw new ServerError(message, { status: 200 });
    if (!UNFINISHED.test(status)) return message;
    await sleep(STATUS_POLL_MS);
  }
  throw new Error('The server has queued it, and not yet run it.');
}

/** True if the server turned the statement down or was never reached, so that it did not run. */
function isRefusal(error: unknown): boolean {
  return (error instanceof ServerError && error.status < 500) || classifyError(error).nothingRan === true;
}

/** A syntax error counts lines from the start of the request, which repeats the SET and DEFINE statements so far. */
function withFileLine(error: unknown, { statements }: Script, statement: Statement): string {
  const settings = statements.slice(0, statement.index).filter(isSetting);
  const linesBefore = settings.reduce((count, { sql }) => count + sql.split('\n').length - 1, 0);
  const message = errorMessage(error);
  const [position, line] = /^line (\d+):\d+: /.exec(message) ?? [];
  if (!position) return message;
  const offset = Number(line) - 1 - linesBefore;
  return message.slice(position.length) + (offset > 0 ? ` (on line ${statement.line + offset})` : '');
}

/** The first words of a statement. The rest is left out, because it may hold a password. */
function title(sql: string): string {
  const words = [];
  for (const token of tokenize(sql)) {
    if (!/^(word|quoted|variable)$/.test(token.kind) || /^(AS|WITH|VALUES|SELECT)$/.test(keyword(token)))
      break;
    words.push(token.text);
  }
  return excerpt(words.join(' '));
}
