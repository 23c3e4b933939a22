import { KsqlError, messageOf } from '../base/errors.ts';
import type { StatementResult } from './statement.ts';

export interface ScriptResult extends StatementResult {
  /** The line, from 1, on which the statement starts. */
  line: number;
  sql: string;
}

/** A script stopped at a statement, or was refused before any ran. `cause` says why. */
export class ScriptError extends KsqlError {
  override name = 'ScriptError';
  /** The line, from 1, of the failed statement or of the invalid text. */
  readonly line: number;
  /** The statements that ran. After a time-out or a lost connection, the one at `line` may have too. */
  readonly results: readonly ScriptResult[];

  constructor(cause: unknown, line: number, results: readonly ScriptResult[]) {
    super(
      `The script stopped at line ${line}, after ${results.length} statement(s) ran: ${messageOf(cause)}`,
      {
        code: 'script_failed',
        retriable: cause instanceof KsqlError && cause.retriable,
        cause,
      },
    );
    this.line = line;
    this.results = results;
  }
}
