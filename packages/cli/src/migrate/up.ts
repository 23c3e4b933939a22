// Applies the pending migrations, and records each attempt.
import { UsageError } from '@ksqlkit/core';
import { excerpt } from '@ksqlkit/core/internal';
import type { KsqlClient } from 'ksqlkit';
import type { Settings } from '../connect.ts';
import { errorMessage } from '../errors.ts';
import { printLine, warn } from '../output.ts';
import { warnOfMissedRows } from '../scripts/offset-warning.ts';
import { report, runScript, StatementError, type Prepare } from '../scripts/runner.ts';
import { parseScript, type Script, type Statement } from '../scripts/script.ts';
import { withTypedValues } from './insert-values.ts';
import { Lock } from './lock.ts';
import { readMigrations, type Migration } from './migration-files.ts';
import { changes, progressNote, resumable, splitReason } from './progress.ts';
import type { Project } from './project.ts';
import { CURRENT, finished, MigrationRecord, NO_ERROR, NO_VERSION, type Entry } from './record.ts';
import { latestEntries, statusOf, type RecordContents, type Status } from './status.ts';

const MAX_REASON_LENGTH = 2000;

export interface UpOptions {
  readonly settings: Settings;
  /** The last version to apply. */
  readonly to?: number;
  readonly dryRun?: boolean;
  /** Runs a failed migration from its first statement, even those that ran before. */
  readonly fromStart?: boolean;
  /** Stops the run before its next statement. */
  readonly signal?: AbortSignal;
  /** Has the last say on what is sent for each statement. */
  readonly prepare?: Prepare;
}

interface Pending {
  readonly file: Migration;
  readonly script: Script;
  /** The entry of an earlier attempt. */
  readonly failed: Entry | undefined;
}

export async function migrateUp(ksql: KsqlClient, project: Project, options: UpOptions): Promise<void> {
  const files = readMigrations(project.folder);
  const record = new MigrationRecord(ksql, project.config);
  const before = await record.read();
  const status = statusOf(files, before);
  if (status.busy) throw new Error(status.busy);
  const pending = pendingOf(status, options);
  for (const warning of status.warnings) warn(warning);
  await warnOfMissedRows(
    ksql,
    pending.map(({ script }) => script),
  );

  if (options.dryRun) return dryRun(ksql, pending, options);
  if (before.exists && pending.length === 0) {
    printLine(summary(0, status.latest));
    return;
  }
  if (!before.exists) await record.create();

  const lock = new Lock(record);
  try {
    const contents = await lock.acquire();
    if (!before.exists && latestEntries(contents).size > 0)
      warn(`${record.stream} is new, but its topic already held a record. That record is being used.`);
    await new Run(ksql, record, lock, options).applyAll(files, contents);
  } finally {
    await lock.release().catch((error: unknown) => {
      warn(`The lock could not be released, so run ksqlkit migrate unlock. ${errorMessage(error)}`);
    });
  }
}

/** The migrations to apply. Each is parsed now, so that a mistake in the last does not leave the job half done. */
function pendingOf({ versions, problems, latest }: Status, { settings, to }: UpOptions): Pending[] {
  if (problems.length > 0) throw new Error(`${problems.join('\n')}\nNothing was applied.`);
  if (to !== undefined && !versions.some(({ version, file }) => file && version === to))
    throw new UsageError(`--to names version ${to}, but there is no such migration.`);
  if (to !== undefined && to < latest)
    throw new Error(`The server is already at version ${latest}, and migrations cannot be undone.`);
  return versions.flatMap(({ version, file, entry }) =>
    file && version > latest && version <= (to ?? Infinity)
      ? { file, script: parseScript(file.path, file.bytes, settings), failed: entry }
      : [],
  );
}

async function dryRun(ksql: KsqlClient, pending: readonly Pending[], options: UpOptions): Promise<void> {
  for (const migration of pending) {
    const { script } = migration;
    const skipped = await statementsToSkip(ksql, migration, options);
    printLine(`Would apply ${script.path}`);
    for (const statement of script.statements)
      report(skipped.includes(statement) ? 'would skip' : 'would run', script, statement);
  }
  printLine(`This was a dry run, so nothing was changed. Migrations pending: ${pending.length}.`);
}

/** Decides where a migration that failed before starts again, and says so. */
async function statementsToSkip(
  ksql: KsqlClient,
  { script, failed }: Pending,
  { fromStart }: UpOptions,
): Promise<Statement[]> {
  if (!failed) return [];
  const { ran, obstacle } = fromStart
    ? { ran: [], obstacle: '--from-start is given' }
    : await resumable(ksql, script, failed.ERROR_REASON);
  const plan = obstacle
    ? `It runs again from its start, because ${obstacle}. Any statement that ran before will run twice.`
    : 'It resumes where it stopped.';
  warn(
    `${script.path} failed before. ${plan}\n  The failure was: ${splitReason(failed.ERROR_REASON).reason}`,
  );
  return ran;
}

function summary(count: number, latest: number): string {
  const applied = count === 0 ? 'Nothing to apply' : `Applied ${count} migration${count === 1 ? '' : 's'}`;
  return latest === 0 ? `${applied}.` : `${applied}. The schema is at version ${latest}.`;
}

/** The part of `migrate up` that holds the lock. */
class Run {
  readonly #ksql: KsqlClient;
  readonly #record: MigrationRecord;
  readonly #lock: Lock;
  readonly #options: UpOptions;

  constructor(ksql: KsqlClient, record: MigrationRecord, lock: Lock, options: UpOptions) {
    this.#ksql = ksql;
    this.#record = record;
    this.#lock = lock;
    this.#options = options;
  }

  async applyAll(files: readonly Migration[], contents: RecordContents): Promise<void> {
    // Another run may have finished, or ksql-migrations may have started, since the record was first read.
    const status = statusOf(files, contents);
    if (status.versions.some(({ state }) => state === 'running'))
      throw new Error('ksql-migrations has started a run at the same time. This one applied nothing.');
    const pending = pendingOf(status, this.#options);
    await this.#repairLastEntry(contents);

    let { latest } = status;
    let last: Entry | undefined;
    for (const migration of pending) {
      if (this.#options.signal?.aborted) throw new Error(`Interrupted before ${migration.file.path}.`);
      last = await this.#apply(migration, latest);
      latest = migration.file.version;
    }
    if (last) await this.#record.waitForEntry(last);
    printLine(summary(pending.length, latest));
  }

  /** A run that died between an entry's two rows left only CURRENT, which the next entry would overwrite. */
  async #repairLastEntry({ rows, events }: RecordContents): Promise<void> {
    const find = (key: string) => [...rows, ...events].findLast(({ VERSION_KEY }) => VERSION_KEY === key);
    const current = find(CURRENT);
    if (current && find(current.VERSION)?.STATE !== current.STATE) await this.#record.save(current);
  }

  async #apply(migration: Pending, previous: number): Promise<Entry> {
    const { file, script, failed } = migration;
    const all = changes(script);
    const skipped = await statementsToSkip(this.#ksql, migration, this.#options);
    const ranBefore = (statement: Statement) =>
      all.filter((each) => skipped.includes(each) || each.index < statement.index);
    // If this attempt runs nothing, the note of the earlier one is still true.
    const noteOf = (ran: Statement[]) =>
      ran.length === 0 && failed ? splitReason(failed.ERROR_REASON).note : progressNote(ran);
    const running: Entry = {
      VERSION: String(file.version),
      NAME: file.name,
      STATE: 'RUNNING',
      CHECKSUM: file.checksum,
      STARTED_ON: String(Date.now()),
      COMPLETED_ON: '',
      PREVIOUS: previous === 0 ? NO_VERSION : String(previous),
      ERROR_REASON: NO_ERROR,
    };
    const prepare: Prepare = async (statement) => {
      if (skipped.includes(statement)) return { remark: 'It ran in an earlier attempt.' };
      if (this.#options.signal?.aborted) throw new Error('Interrupted.');
      const sql = await withTypedValues(this.#ksql, statement);
      const reason = `The run died at ${script.path}, line ${statement.line}. That statement may have run.`;
      await this.#lock.checkpoint({
        VERSION: running.VERSION,
        ERROR_REASON: reason + noteOf(ranBefore(statement)),
      });
      return this.#options.prepare?.({ ...statement, sql }) ?? { sql };
    };

    printLine(`Applying ${script.path}`);
    if (all.length === 0) warn(`${script.path} changes nothing. It is recorded as applied all the same.`);
    await this.#record.save(running);
    try {
      await runScript(this.#ksql, script, { prepare });
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      const ran = ranBefore(error.statement);
      const reason = excerpt(error.message, MAX_REASON_LENGTH) + noteOf(ran);
      const recorded = await this.#recordFailure({ ...finished(running, 'ERROR'), ERROR_REASON: reason });
      throw new Error(`${error.message}\n${whatRan(ran)} ${recorded}`, { cause: error });
    }
    const done = finished(running, 'MIGRATED');
    await this.#record.save(done).catch((cause: unknown) => {
      throw new Error(`All of ${script.path} ran, but that may not be recorded. ${errorMessage(cause)}`, {
        cause,
      });
    });
    return done;
  }

  /** Gives the sentence that tells the user what to do next. */
  async #recordFailure(entry: Entry): Promise<string> {
    try {
      await this.#record.save(entry);
      await this.#record.waitForEntry(entry);
      return 'The failure is recorded. Fix the cause and run ksqlkit migrate up again, which continues from there.';
    } catch (error) {
      return `The failure may not be recorded. ${errorMessage(error)}`;
    }
  }
}

function whatRan(ran: readonly Statement[]): string {
  if (ran.length === 0) return 'No statement before it ran.';
  const lines = excerpt([...new Set(ran.map(({ line }) => line))].join(', '), 200);
  return ran.length === 1
    ? `The statement on line ${lines} ran, and is not undone.`
    : `The ${ran.length} statements before it ran (lines ${lines}), and are not undone.`;
}
