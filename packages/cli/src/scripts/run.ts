import { UsageError } from '@ksqlkit/core';
import { command } from '../command.ts';
import { connect, ENVIRONMENT_NOTES, statementFlags } from '../connect.ts';
import { runScripts } from './runner.ts';

export const run = command({
  summary: 'Run the statements of .sql files, in order',
  operands: 'FILE…',
  flags: statementFlags,
  notes: `It stops at the first statement that fails. SET and DEFINE hold to the end of their file.

${ENVIRONMENT_NOTES}`,

  async run(flags, paths) {
    if (paths.length === 0) throw new UsageError('Name a file: ksqlkit run schema.sql.');
    const ksql = connect(flags);
    await runScripts(ksql, paths).finally(() => ksql.close());
  },
});
