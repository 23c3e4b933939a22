import { UsageError } from '@ksqlkit/core';
import type { KsqlClient } from 'ksqlkit';
import { basename } from 'node:path';
import { command, stopRequested, wholeNumber } from '../command.ts';
import { ENVIRONMENT_NOTES, settingsOf, statementFlags } from '../connect.ts';
import { tableText } from '../display/table.ts';
import { printError, print, printLine, warn } from '../output.ts';
import { createMigration, MAX_VERSION, readMigrations } from './migration-files.ts';
import { splitReason } from './progress.ts';
import { connectProject, openProject, TIMEOUT_MS, type Project } from './project.ts';
import { MigrationRecord } from './record.ts';
import { statusOf, timeText } from './status.ts';
import { unlock } from './unlock.ts';
import { migrateUp } from './up.ts';

const upFlags = {
  to: { value: 'N', help: 'With up: stop after version N' },
  'dry-run': { help: 'With up: show what would run, and change nothing' },
  'from-start': { help: 'With up: run all of a failed migration again, instead of resuming it' },
  'skip-failed': { help: 'With up: resume after the statement that failed, because it did run' },
} as const;

export const migrate = command({
  summary: 'Apply each new migration file once, and record it in ksqlDB',
  operands: 'up | status | new NAME | unlock',
  flags: {
    dir: { value: 'FOLDER', help: 'The project, which holds migrations/. Default: the current folder' },
    ...upFlags,
    ...statementFlags,
    'timeout-ms': { value: 'N', help: `The time for a statement. Default ${TIMEOUT_MS}` },
  },
  notes: `  up        Apply each new migrations/V000001__Name.sql, in order
  status    List what is applied, pending and failed. Fail if an applied file has changed
  new NAME  Make the next file
  unlock    Clear a run that has died

It reads ksql-migrations.properties if the project has one, and keeps the same record as ksql-migrations.

${ENVIRONMENT_NOTES}`,

  async run(flags, [action = '', ...operands]) {
    if (!/^(up|status|new|unlock)$/.test(action) || (action !== 'new' && operands.length > 0))
      throw new UsageError('Say what to do: ksqlkit migrate up, status, new NAME or unlock.');
    const misplaced = Object.keys(upFlags).find((flag) => action !== 'up' && flag in flags);
    if (misplaced) throw new UsageError(`--${misplaced} goes only with migrate up.`);
    if (flags['from-start'] && flags['skip-failed'])
      throw new UsageError('Give either --from-start or --skip-failed, not both.');
    const to = wholeNumber('to', flags.to, 1, MAX_VERSION);
    const project = openProject(flags.dir ?? '.');
    if (action === 'new') {
      printLine(`Created ${createMigration(project.folder, operands.join(' '))}`);
      return;
    }

    const ksql = connectProject(project, flags);
    try {
      if (action === 'status') await showStatus(ksql, project);
      else if (action === 'unlock') await unlock(new MigrationRecord(ksql, project.config));
      else {
        const { 'dry-run': dryRun, 'from-start': fromStart, 'skip-failed': skipFailed } = flags;
        const signal = dryRun ? undefined : interruption();
        const settings = settingsOf(flags);
        await migrateUp(ksql, project, { settings, to, dryRun, fromStart, skipFailed, signal });
      }
    } finally {
      await ksql.close();
    }
  },
});

/** Ctrl-C lets the statement in flight finish, so that the record can say exactly what ran. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  void stopRequested().then(() => {
    controller.abort();
    printError('Stopping after this statement. Interrupt again to stop at once.');
  });
  return controller.signal;
}

async function showStatus(ksql: KsqlClient, { folder, config }: Project): Promise<void> {
  const files = readMigrations(folder);
  const { versions, problems, warnings, busy } = statusOf(
    files,
    await new MigrationRecord(ksql, config).read(),
  );
  const rows = versions.map(({ version, state, file, entry }) => ({
    Version: version,
    State: state,
    Finished: timeText(entry?.COMPLETED_ON ?? ''),
    File: file ? basename(file.path) : `(${entry?.NAME ?? ''})`,
  }));
  await print(rows.length > 0 ? tableText(rows) : `There are no migrations in ${folder}.\n`);
  for (const { version, state, entry } of versions) {
    if (state === 'failed' && entry)
      printLine(`Version ${version} failed. ${splitReason(entry.ERROR_REASON).reason.replace(/\s+/g, ' ')}`);
  }
  for (const warning of busy ? [...warnings, busy] : warnings) warn(warning);
  if (problems.length > 0) throw new Error(problems.join('\n'));
}
