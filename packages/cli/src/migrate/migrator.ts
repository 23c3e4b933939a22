// Applies migrations while the lock is held, and records each attempt.
import { excerpt } from '@ksqlkit/core/internal';
import type { KsqlClient } from 'ksqlkit';
import { errorMessage } from '../errors.ts';
import { printLine, warn } from '../output.ts';
import { runScript, StatementError, type Prepare } from '../scripts/runner.ts';
import type { Statement } from '../scripts/script.ts';
import { withTypedValues } from './insert-values.ts';
import type { Lock } from './lock.ts';
import type { Migration } from './migration-files.ts';
import { pendingOf, statementsToSkip, type Pending, type UpOptions } from './plan.ts';
import { DIED_AT_START, INTERRUPTED, progressNote, serverStatements, splitReason } from './progress.ts';
import { finished, NO_ERROR, NO_VERSION, type Entry, type MigrationRecord } from './record.ts';
import { halfWrittenEntry, statusOf, type RecordContents } from './status.ts';

const MAX_REASON_LENGTH = 2000;

export class Migrator {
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
    let last = halfWrittenEntry(contents);
    if (last) await this.#record.save(last);

    let { latest } = status;
    for (const migration of pending) {
      if (this.#options.signal?.aborted) throw new Error(`Interrupted before ${migration.file.path}.`);
      last = await this.#apply(migration, latest);
      latest = migration.file.version;
    }
    if (last) await this.#record.waitForEntry(last);
    printLine(summary(pending.length, latest));
  }

  async #apply(migration: Pending, previous: number): Promise<Entry> {
    const { file, script, failed } = migration;
    const all = serverStatements(script);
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
      if (this.#options.signal?.aborted) throw new Error(INTERRUPTED);
      const sql = await withTypedValues(this.#ksql, statement);
      const reason = `The run died at ${script.path}, line ${statement.line}. That statement may have run.`;
      await this.#lock.checkpoint(running, reason + noteOf(ranBefore(statement)));
      return this.#options.prepare?.({ ...statement, sql }) ?? { sql };
    };

    printLine(`Applying ${script.path}`);
    if (all.length === 0) warn(`${script.path} changes nothing. It is recorded as applied all the same.`);
    await this.#lock.checkpoint(running, DIED_AT_START + noteOf(skipped));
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
      throw new Error(
        `All of ${script.path} ran, but that may not be recorded. ${errorMessage(cause)}\n` +
          'If ksqlkit migrate status shows it as running, run migrate unlock and then migrate up --skip-failed.',
        { cause },
      );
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

export function summary(count: number, latest: number): string {
  const applied = count === 0 ? 'Nothing to apply' : `Applied ${count} migration${count === 1 ? '' : 's'}`;
  return latest === 0 ? `${applied}.` : `${applied}. The schema is at version ${latest}.`;
}
