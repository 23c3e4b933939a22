// `migrate up`: checks the files against the record, takes the lock, and applies what is pending.
import type { KsqlClient } from 'ksqlkit';
import { errorMessage } from '../errors.ts';
import { printLine, warn } from '../output.ts';
import { warnOfMissedRows } from '../scripts/offset-warning.ts';
import { report } from '../scripts/runner.ts';
import { Lock } from './lock.ts';
import { readMigrations } from './migration-files.ts';
import { Migrator, summary } from './migrator.ts';
import { pendingOf, statementsToSkip, type Pending, type UpOptions } from './plan.ts';
import type { Project } from './project.ts';
import { MigrationRecord, type Entry } from './record.ts';
import { halfWrittenEntry, statusOf } from './status.ts';

export async function migrateUp(ksql: KsqlClient, project: Project, options: UpOptions): Promise<void> {
  const startedOn = Date.now();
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
  if (before.exists && pending.length === 0 && !halfWrittenEntry(before)) {
    printLine(summary(0, status.latest));
    return;
  }
  if (!before.exists) await record.createStream();

  const lock = new Lock(record);
  try {
    const events = await lock.acquire();
    if (!before.exists) await record.createTable();
    const contents = { rows: await lock.readTable(), events };
    const isFromEarlierRun = ({ STATE, COMPLETED_ON }: Entry) =>
      STATE === 'MIGRATED' && Number(COMPLETED_ON) < startedOn;
    if (!before.exists && before.events.length === 0 && events.some(isFromEarlierRun))
      warn(`${record.stream} is new, but its topic already held a record. That record is being used.`);
    await new Migrator(ksql, record, lock, options).applyAll(files, contents);
  } finally {
    await lock.release().catch((error: unknown) => {
      warn(`The lock could not be released, so run ksqlkit migrate unlock. ${errorMessage(error)}`);
    });
  }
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
