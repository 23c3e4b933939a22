import { UsageError } from '@ksqlkit/core';
import { command } from '../command.ts';
import { connect, ENVIRONMENT_NOTES, settingsOf, statementFlags } from '../connect.ts';
import { answerText } from '../display/answers.ts';
import { warnOfMissedRows } from './offset-warning.ts';
import { runScript } from './runner.ts';
import { readScript } from './script.ts';

export const run = command({
  summary: 'Run the statements of .sql files, in order',
  operands: 'FILE…',
  flags: statementFlags,
  notes: `The file - is standard input. It stops at the first statement that fails. SET and DEFINE hold to the end of their file. To apply each file only once, see ksqlkit migrate.

${ENVIRONMENT_NOTES}`,

  async run(flags, paths) {
    if (paths.length === 0) throw new UsageError('Name a file: ksqlkit run schema.sql.');
    const ksql = connect(flags);
    try {
      // Every file is read first, so that a mistake in the last does not leave the job half done.
      const scripts = [];
      for (const path of paths) scripts.push(await readScript(path, settingsOf(flags)));
      await warnOfMissedRows(ksql, scripts);
      for (const script of scripts)
        await runScript(ksql, script, { onAnswer: (answer) => process.stdout.write(answerText(answer)) });
    } finally {
      await ksql.close();
    }
  },
});
