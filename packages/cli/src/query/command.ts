import { UsageError } from '@ksqlkit/core';
import { isPushQuery, keyword, splitStatements, tokenValue, type Token } from '@ksqlkit/core/internal';
import type { KsqlClient, QueryStream, Row, ValueOptions } from 'ksqlkit';
import { command, stopRequested } from '../command.ts';
import { connect, ENVIRONMENT_NOTES, statementFlags } from '../connect.ts';
import { jsonLines, table, type Format, type Line } from './formats.ts';
import { note, print } from '../output.ts';

/** How many rows of a pull query are held back, so that a table's columns can fit them. */
const SAMPLE_ROWS = 1000;
/** The status with which a shell reports Ctrl-C. */
const INTERRUPTED = 130;

export const query = command({
  summary: 'Run a query and print its rows',
  operands: 'SQL',
  flags: {
    ...statementFlags,
    format: { value: 'FORM', help: 'table (the default on a terminal) or json, which is one object a line' },
    bigint: {
      value: 'FORM',
      help: 'string puts a BIGINT in quotes, for a reader of JSON that would round it',
    },
  },
  notes: `It takes a SELECT, SHOW STREAMS, TABLES, TOPICS, QUERIES or CONNECTORS, or DESCRIBE NAME.
A push query runs until Ctrl-C. In JSON, a row that has left a table has "@deleted":true.

${ENVIRONMENT_NOTES}`,

  async run(flags, [sql = '', ...more]) {
    const [statement, ...others] = splitStatements(sql);
    if (!statement || more.length + others.length > 0)
      throw new UsageError('Give one query, in quotes: ksqlkit query "SELECT * FROM trades".');
    const { format = process.stdout.isTTY ? 'table' : 'json' } = flags;
    if (format !== 'table' && format !== 'json')
      throw new UsageError(`--format takes table or json, not ${format}.`);
    // The client is never closed. After Ctrl-C it holds on until the server has answered, or else the query would run for good.
    const ksql = connect(flags, { values: { bigint: flags.bigint as ValueOptions['bigint'] } });

    if (keyword(statement.tokens[0]) !== 'SELECT') {
      const rows = (await list(ksql, statement.tokens)) as Row[];
      const columns = Object.keys(rows[0] ?? {}).map((name) => ({ name, type: 'STRING' }));
      if (rows.length > 0)
        await print((format === 'json' ? jsonLines : table(columns, false))(rows.map((row) => ({ row }))));
      else if (format === 'table') note('There are none.');
      return;
    }

    const push = isPushQuery(statement.tokens);
    const stop = new AbortController();
    void stopRequested().then(() => stop.abort());
    try {
      const stream = await ksql.streamQuery(sql, { signal: stop.signal });
      if (format === 'json') await printRows(stream, jsonLines, 0);
      else await printRows(stream, table(stream.columns, push), push ? 0 : SAMPLE_ROWS);
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      // Ctrl-C is how a push query ends, but it leaves the answer to a pull query incomplete.
      if (!push) process.exitCode = INTERRUPTED;
    }
  },
});

/** Prints until the rows end or their reader goes. Nothing is printed until `sample` rows have come, or all. */
async function printRows(stream: QueryStream, format: Format, sample: number): Promise<void> {
  const held: Line[] = [];
  const flush = async () => {
    sample = 0;
    if (!(await print(format(held.splice(0))))) await stream.close();
  };
  try {
    if (sample === 0) await flush();
    for await (const change of stream.changes()) {
      if (change.type !== 'gap') held.push({ row: change.row, deleted: change.type === 'delete' });
      if (held.length > sample) await flush();
    }
  } finally {
    await stream.close();
    // The rows that came before an error are printed too.
    if (sample > 0) await flush();
  }
}

async function list(ksql: KsqlClient, tokens: readonly Token[]): Promise<object[]> {
  const [verb, subject] = tokens;
  if (subject && tokens.length === 2) {
    if (keyword(verb) === 'DESCRIBE') return (await ksql.describeSource(tokenValue(subject))).fields;
    const listings: Partial<Record<string, () => Promise<object[]>>> = {
      STREAMS: () => ksql.listStreams(),
      TABLES: () => ksql.listTables(),
      TOPICS: () => ksql.listTopics(),
      QUERIES: () => ksql.listQueries(),
      CONNECTORS: () => ksql.listConnectors(),
    };
    const listing = listings[keyword(subject)];
    if (listing && /^(SHOW|LIST)$/.test(keyword(verb))) return listing();
  }
  throw new UsageError(
    'query takes a SELECT, a plain SHOW or DESCRIBE NAME. Put other statements in a file for ksqlkit run.',
  );
}
