// ksqlDB cannot roll a migration back. So the reason recorded for a failure ends with a note of how many
// statements had run, and a hash of them. The next attempt uses the note to skip those statements.
import type { KsqlClient } from 'ksqlkit';
import { sourceChange } from '../scripts/inspect.ts';
import { isSetting, type Script, type Statement } from '../scripts/script.ts';
import { listSources } from '../sources.ts';
import { md5 } from './migration-files.ts';

const NOTE = / \[statements run: (\d+), md5 ([\da-f]{32})\]$/;

export const INTERRUPTED = 'Interrupted.';
export const DIED_AT_START = 'The run died before it sent a statement.';

/** The statements that change the server. SET and DEFINE are run again on every attempt. */
export function serverStatements({ statements }: Script): Statement[] {
  return statements.filter((statement) => !isSetting(statement));
}

/** Comments and spacing do not count, but the values of variables do. */
function hash(statements: readonly Statement[]): string {
  return md5(JSON.stringify(statements.map(({ tokens }) => tokens.map(({ text }) => text))));
}

export function progressNote(ran: readonly Statement[]): string {
  return ` [statements run: ${ran.length}, md5 ${hash(ran)}]`;
}

export function splitReason(recorded: string): { reason: string; note: string } {
  return { reason: recorded.replace(NOTE, ''), note: NOTE.exec(recorded)?.[0] ?? '' };
}

/** True if the attempt is known to have stopped between two statements. */
export function wasNotSent(recorded: string): boolean {
  const { reason } = splitReason(recorded);
  return reason === DIED_AT_START || reason.endsWith(INTERRUPTED);
}

/** The statements that a failed attempt ran and that can be skipped, or else why the script must start again. */
export async function resumable(
  ksql: KsqlClient,
  script: Script,
  recorded: string,
  skipFailed = false,
): Promise<{ ran: Statement[]; restartReason?: string }> {
  const [note, count] = NOTE.exec(recorded) ?? [];
  if (!note) return { ran: [], restartReason: 'the record does not say which statements ran' };
  const all = serverStatements(script);
  const ran = all.slice(0, Number(count));
  if (progressNote(ran) !== note)
    return { ran: [], restartReason: 'a statement that ran, or a variable in it, has changed' };

  // The statement that failed may have run all the same, if only its answer was lost.
  const mayHaveRun = all.slice(0, ran.length + 1);
  const created = new Set<string>();
  for (const statement of mayHaveRun) {
    const change = sourceChange(statement.tokens);
    if (change?.verb === 'CREATE' && ran.includes(statement)) created.add(change.name);
    if (change?.verb === 'DROP') created.delete(change.name);
  }
  const sources = await listSources(ksql);
  const dropped = [...created].find((name) => !sources.has(name));
  if (dropped !== undefined) return { ran: [], restartReason: `${dropped} has been dropped since` };
  return { ran: skipFailed ? mayHaveRun : ran };
}
