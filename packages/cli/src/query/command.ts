import { UsageError } from '@ksqlkit/core';
import { isPushQuery, keyword, splitStatements, tokenValue, type Token } from '@ksqlkit/core/internal';
import type { KsqlClient, PrintTopicOptions, QueryStream, Row, ValueOptions } from 'ksqlkit';
import { command, stopRequested } from '../command.ts';
import { connect, ENVIRONMENT_NOTES, settingsOf, statementFlags } from '../connect.ts';
import { answerItems, answerText } from '../display/answers.ts';
import { jsonLines, type RowChange } from '../display/json.ts';
import { table, type Format } from '../display/table.ts';
import { indented, screenWidth } from '../display/wrap.ts';
import { readStandardInput, STANDARD_INPUT } from '../files.ts';
import { printError, print, printable, warn } from '../output.ts';
import { decodeSql, expandVariables } from '../scripts/script.ts';

/** How many rows of a pull query are held back, so that a table's columns can be sized to fit them. */
const SAMPLE_ROWS = 1000;
/** The status with which a shell reports Ctrl-C. */
const INTERRUPTED = 130;

export const query = command({
  summary: 'Run a query, or a SHOW, DESCRIBE, EXPLAIN or PRINT, and print the answer',
  operands: 'SQL',
  flags: {
    ...statementFlags,
    format: { value: 'FORM', help: 'table (the default on a terminal) or json, which is one object a line' },
    bigint: {
      value: 'FORM',
      help: 'string puts a BIGINT in quotes, for a reader of JSON that would round it',
    },
  },
  notes: `The SQL - is standard input. A push query or PRINT runs until its LIMIT, or Ctrl-C. In JSON, a row that has left a table has "@deleted":true.

${ENVIRONMENT_NOTES}`,

  async run(flags, [given = '', ...more]) {
    const sql = given === '-' ? decodeSql(STANDARD_INPUT, await readStandardInput()) : given;
    const [statement, ...others] = splitStatements(expandVariables(sql, settingsOf(flags).variables));
    if (!statement || more.length > 0)
      throw new UsageError('Give one query, in quotes: ksqlkit query "SELECT * FROM trades".');
    if (others.length > 0)
      throw new UsageError('Give one query. For SET use --property, and for DEFINE use --define.');
    const { format = process.stdout.isTTY ? 'table' : 'json' } = flags;
    if (format !== 'table' && format !== 'json')
      throw new UsageError(`--format takes table or json, not ${format}.`);
    const { tokens } = statement;
    const verb = keyword(tokens[0]);
    if (!/^(SELECT|PRINT|SHOW|LIST|DESCRIBE|EXPLAIN)$/.test(verb)) {
      throw new UsageError(
        'query takes a SELECT, SHOW, DESCRIBE, EXPLAIN or PRINT. Use ksqlkit run for other statements.',
      );
    }
    // The client is never closed. If it hung up before the server had answered, a push query would run for good.
    const ksql = connect(flags, { values: { bigint: flags.bigint as ValueOptions['bigint'] } });
    const asJson = format === 'json';
    if (verb !== 'SELECT' && verb !== 'PRINT') return printAnswer(ksql, sql, tokens, asJson);

    const isPush = verb === 'PRINT' || isPushQuery(tokens);
    // In a pipe each row stays on one line, for tools such as grep.
    const width = screenWidth(Infinity);
    const stop = new AbortController();
    const { signal } = stop;
    void stopRequested().then(() => stop.abort());
    try {
      if (verb === 'PRINT') {
        const { topic, ...options } = parsePrint(tokens);
        const fromBeginning = options.fromBeginning || flags['from-beginning'];
        await printLines(ksql.printTopic(topic, { ...options, fromBeginning, signal }), asJson, width);
        return;
      }
      const stream = await ksql.streamQuery(sql, { signal });
      const formatRows = asJson ? jsonLines : table(stream.columns, width, isPush);
      await printRows(stream, formatRows, asJson || isPush ? 0 : SAMPLE_ROWS);
    } catch (error) {
      if (!signal.aborted) throw error;
      // Ctrl-C is how a push query ends, but it leaves the answer to a pull query incomplete.
      if (!isPush) process.exitCode = INTERRUPTED;
    }
  },
});

/** Prints until the rows end or their reader goes. Nothing is printed until `sample` rows have come, or all. */
async function printRows(stream: QueryStream, format: Format, sample: number): Promise<void> {
  const held: RowChange[] = [];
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

async function printLines(lines: AsyncIterable<string>, asJson: boolean, width: number): Promise<void> {
  for await (const line of lines) {
    const text = asJson ? jsonLines([{ row: { line } }]) : `${indented(printable(line), width).join('\n')}\n`;
    if (!(await print(text))) return;
  }
}

async function printAnswer(ksql: KsqlClient, sql: string, tokens: readonly Token[], asJson: boolean) {
  const typed = asJson ? await typedListing(ksql, tokens) : undefined;
  const { answer = {}, warnings = [] } = typed ? {} : await ksql.executeStatement(sql);
  const text = asJson
    ? jsonLines((typed ?? answerItems(answer)).map((row) => ({ row: row as Row })))
    : answerText(answer);
  if (text === '' && !asJson) printError('There are none.');
  await print(text);
  for (const warning of warnings) warn(warning);
}

/** In JSON, the answers that the client has a method for are given in that method's form. */
function typedListing(ksql: KsqlClient, tokens: readonly Token[]): Promise<object[]> | undefined {
  const [verb, subject] = tokens;
  if (!subject || tokens.length > 2 || keyword(verb) === 'EXPLAIN') return undefined;
  if (keyword(verb) === 'DESCRIBE') {
    if (/^(STREAMS|TABLES)$/.test(keyword(subject))) return undefined;
    return ksql.describeSource(tokenValue(subject)).then(({ fields }) => fields);
  }
  const listings: Partial<Record<string, () => Promise<object[]>>> = {
    STREAMS: () => ksql.listStreams(),
    TABLES: () => ksql.listTables(),
    TOPICS: () => ksql.listTopics(),
    QUERIES: () => ksql.listQueries(),
    CONNECTORS: () => ksql.listConnectors(),
  };
  return listings[keyword(subject)]?.();
}

function parsePrint([, topic, ...rest]: readonly Token[]): PrintTopicOptions & { topic: string } {
  const clauses = rest.map(({ text }) => ` ${text}`).join('');
  const match = /^( FROM BEGINNING)?(?: (?:INTERVAL|SAMPLE) (\d+))?(?: LIMIT (\d+))?$/i.exec(clauses);
  if (!match || !topic || !/^(word|string|quoted)$/.test(topic.kind))
    throw new UsageError("Write PRINT 'topic' [FROM BEGINNING] [INTERVAL n] [LIMIT n].");
  const [, fromBeginning, interval, limit] = match;
  return {
    // Unlike other names, a topic's keeps its case without quotes.
    topic: topic.kind === 'word' ? topic.text : tokenValue(topic),
    fromBeginning: Boolean(fromBeginning),
    interval: interval === undefined ? undefined : Number(interval),
    limit: limit === undefined ? undefined : Number(limit),
  };
}
