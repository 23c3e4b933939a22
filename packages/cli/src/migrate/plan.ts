// Decides which migrations `migrate up` applies, and where each starts.
import { UsageError } from '@ksqlkit/core';
import type { KsqlClient } from 'ksqlkit';
import type { Settings } from '../connect.ts';
import { warn } from '../output.ts';
import type { Prepare } from '../scripts/runner.ts';
import { parseScript, type Script, type Statement } from '../scripts/script.ts';
import type { Migration } from './migration-files.ts';
import { resumable, splitReason, wasNotSent } from './progress.ts';
import type { Entry } from './record.ts';
import type { Status } from './status.ts';

export interface UpOptions {
  readonly settings: Settings;
  /** The last version to apply. */
  readonly to?: number;
  readonly dryRun?: boolean;
  /** Runs a failed migration from its first statement, even those that ran before. */
  readonly fromStart?: boolean;
  /** Counts the statement at which a migration failed as having run. */
  readonly skipFailed?: boolean;
  /** Stops the run before its next statement. */
  readonly signal?: AbortSignal;
  /** May change or skip each statement just before it is sent. */
  readonly prepare?: Prepare;
}

export interface Pending {
  readonly file: Migration;
  readonly script: Script;
  /** The entry of an earlier attempt. */
  readonly failed: Entry | undefined;
}

/** The migrations to apply. Each is parsed now, so that a mistake in the last does not leave the job half done. */
export function pendingOf({ versions, problems, latest }: Status, { settings, to }: UpOptions): Pending[] {
  if (problems.length > 0) throw new Error(`${problems.join('\n')}\nNothing was applied.`);
  if (to !== undefined && !versions.some(({ version, file }) => file && version === to))
    throw new UsageError(`--to names version ${to}, but there is no such migration.`);
  if (to !== undefined && to < latest)
    throw new Error(`The server is already at version ${latest}, and migrations cannot be undone.`);
  return versions.flatMap(({ version, file, failed }) =>
    file && version > latest && version <= (to ?? Infinity)
      ? { file, script: parseScript(file.path, file.bytes, settings), failed }
      : [],
  );
}

/** Decides where a migration that failed before starts again, and says so. It throws if rows could be written twice. */
export async function statementsToSkip(
  ksql: KsqlClient,
  { script, failed }: Pending,
  { fromStart, skipFailed }: UpOptions,
): Promise<Statement[]> {
  if (!failed) return [];
  if (skipFailed && wasNotSent(failed.ERROR_REASON))
    throw new Error(`${script.path} stopped before it sent its next statement, so leave out --skip-failed.`);
  const { ran, restartReason } = fromStart
    ? { ran: [], restartReason: '--from-start is given' }
    : await resumable(ksql, script, failed.ERROR_REASON, skipFailed);
  const failure = `\n  The failure was: ${splitReason(failed.ERROR_REASON).reason}`;
  if (restartReason && !fromStart && (skipFailed || script.statements.some(({ verb }) => verb === 'INSERT')))
    throw new Error(
      `${script.path} failed before, and cannot resume because ${restartReason}. ` +
        `To run all of it again, even the inserts that already ran, give --from-start.${failure}`,
    );
  const plan = restartReason
    ? `It runs again from its start, because ${restartReason}. Any statement that ran before will run twice.`
    : 'It resumes where it stopped.';
  warn(`${script.path} failed before. ${plan}${failure}`);
  return ran;
}
