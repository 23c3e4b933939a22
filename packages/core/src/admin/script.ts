import { postKsql } from '../session/ksql.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { withVariables } from '../sql/prepare.ts';
import { ScriptError, type ScriptResult } from './script-error.ts';
import { scriptStatements, type ScriptStatement } from './script-text.ts';
import { statementResult } from './statement.ts';

export interface ScriptOptions extends StatementOptions {
  /** @internal Takes charge of each statement. It may send it, send other SQL in its place, or leave it out. */
  intercept?: (statement: ScriptStatement, send: (sql: string) => Promise<ScriptResult>) => Promise<void>;
}

/** Sends a request for each statement, so that it is known which ones ran. */
export async function executeScript(
  session: Session,
  script: string,
  options: ScriptOptions,
): Promise<ScriptResult[]> {
  const statements = scriptStatements(script);
  const { sessionVariables } = withVariables('', session.settings(options).variables);
  const results: ScriptResult[] = [];
  // The server forgets SET and DEFINE after each request, so every request repeats the ones so far. The
  // server then interprets them, including any variables in their values.
  let settings = '';
  let settingsEntities = 0;
  for (const statement of statements) {
    const { line, verb } = statement;
    const send = async (sql: string) => {
      const text = settings + sql;
      const reply = await postKsql(session, { text, sessionVariables }, options);
      const result = { line, sql, ...statementResult(reply.slice(settingsEntities), verb) };
      results.push(result);
      if (/^(UN)?(SET|DEFINE)$/.test(verb)) [settings, settingsEntities] = [text, reply.length];
      return result;
    };
    try {
      await (options.intercept ? options.intercept(statement, send) : send(statement.sql));
    } catch (error) {
      options.signal?.throwIfAborted();
      throw new ScriptError(error, line, results);
    }
  }
  return results;
}
