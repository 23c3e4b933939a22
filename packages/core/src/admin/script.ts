import { postKsql } from '../session/ksql.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { withVariables } from '../sql/prepare.ts';
import { ScriptError, type ScriptResult } from './script-error.ts';
import { scriptStatements } from './script-text.ts';
import { statementResult } from './statement.ts';

export interface ScriptOptions extends StatementOptions {
  /** @internal Runs nothing, but refuses a script that is sure to fail. */
  checkOnly?: boolean;
  /** @internal Hears of each statement once it has run. */
  onResult?: (result: ScriptResult) => void;
}

/** Sends a request for each statement, so that it is known which ones ran. */
export async function executeScript(
  session: Session,
  script: string,
  options: ScriptOptions,
): Promise<ScriptResult[]> {
  const statements = scriptStatements(script);
  if (options.checkOnly) return [];
  const { sessionVariables } = withVariables('', session.settings(options).variables);
  const results: ScriptResult[] = [];
  // The server forgets SET and DEFINE after a request, so each request repeats those so far. That
  // leaves their meaning, variables inside values included, to the server.
  let settings = '';
  let settingsEntities = 0;
  for (const { line, sql, verb } of statements) {
    try {
      const text = settings + sql;
      const reply = await postKsql(session, { text, sessionVariables }, options);
      const result = { line, sql, ...statementResult(reply.slice(settingsEntities), verb) };
      results.push(result);
      options.onResult?.(result);
      if (/^(UN)?(SET|DEFINE)$/.test(verb)) [settings, settingsEntities] = [text, reply.length];
    } catch (error) {
      options.signal?.throwIfAborted();
      throw new ScriptError(error, line, results);
    }
  }
  return results;
}
