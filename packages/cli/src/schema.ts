// Prints a server's streams and tables as statements that the in-memory server can load.
import { ServerError } from '@ksqlkit/core';
import {
  isReadOnly,
  keyword,
  parseType,
  quoteName,
  quoteString,
  splitStatements,
  tokenValue,
  typeName,
  type Token,
} from '@ksqlkit/core/internal';
import { createClient, type FieldDescription, type KsqlClient, type SourceDescription } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { command } from './command.ts';
import { connect, ENVIRONMENT_NOTES, serverFlags } from './connect.ts';
import { print, printable } from './output.ts';
import { sourceChange, withProperty } from './scripts/inspect.ts';
import { describeSources, listSources, sourceFlag } from './sources.ts';

type Properties = Readonly<Record<string, string | undefined>>;

const HEADING = '-- Written by `ksqlkit schema`, for `ksqlkit dev` and tests. It has no queries.\n';

export const schema = command({
  summary: "Print a ksqlDB's streams and tables as plain CREATE statements, for dev and tests",
  flags: { ...serverFlags, ...sourceFlag },
  notes: `Each source keeps its columns, key, topic and window, but no query fills it. A format or property that the in-memory server lacks is replaced or left out, with a comment.

${ENVIRONMENT_NOTES}`,

  async run(flags) {
    const ksql = connect(flags);
    const server = createTestServer();
    const inMemory = createClient({ url: 'http://in-memory', fetch: server.fetch });
    try {
      const names = [...(await listSources(ksql)).keys()];
      const sources = await describeSources(ksql, names, flags.source);
      const blocks = [HEADING];
      for (const source of sources.sort((a, b) => (a.name < b.name ? -1 : 1)))
        blocks.push(await loadable(inMemory, source, await windowSize(ksql, source)));
      await print(blocks.join('\n'));
    } finally {
      await Promise.all([ksql.close(), inMemory.close(), server.close()]);
    }
  },
});

/** The statement closest to the source that the in-memory server accepts. Asking it saves repeating its rules here. */
async function loadable(inMemory: KsqlClient, source: SourceDescription, size: string | undefined) {
  const tokens = tokensOf(source);
  const property = (name: string) => withProperty(tokens, name)?.text;
  const actual: Properties = {
    KAFKA_TOPIC: quoteString(source.topic),
    PARTITIONS: '1',
    KEY_FORMAT: quoteString(source.keyFormat),
    VALUE_FORMAT: quoteString(source.valueFormat),
    WINDOW_TYPE: source.windowType && quoteString(source.windowType),
    WINDOW_SIZE: size && quoteString(size),
    WRAP_SINGLE_VALUE: property('WRAP_SINGLE_VALUE'),
    TIMESTAMP: source.timestampColumn && quoteString(quoteName(source.timestampColumn)),
    TIMESTAMP_FORMAT: property('TIMESTAMP_FORMAT'),
  };
  const plainKey = { KEY_FORMAT: "'JSON'" };
  const plainValue = { VALUE_FORMAT: "'JSON'" };
  const formats = [{}, plainKey, plainValue, { ...plainKey, ...plainValue }];
  const noTimestamp = { TIMESTAMP: undefined, TIMESTAMP_FORMAT: undefined };
  const others = [{}, noTimestamp, { ...noTimestamp, WRAP_SINGLE_VALUE: undefined }];

  let refusal = '';
  for (const changes of others.flatMap((other) =>
    formats.map((format): Properties => ({ ...format, ...other })),
  )) {
    const statement = createStatement(source, { ...actual, ...changes });
    try {
      await inMemory.executeStatement(statement);
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      refusal = error.message;
      continue;
    }
    const changed = Object.keys(changes).filter((name) => changes[name] !== actual[name]);
    const comments = [
      ...(source.writeQueries.length > 0 ? ['On the server, a query writes to this.'] : []),
      ...changed.map((name) => `On the server, ${name}=${actual[name] ?? ''}.`),
    ];
    return `${comments.map((comment) => `-- ${printable(comment)}\n`).join('')}${statement}\n`;
  }
  throw new Error(`The in-memory server cannot hold ${source.name}. Leave it out with --source. ${refusal}`);
}

function createStatement(source: SourceDescription, properties: Properties): string {
  const columns = source.fields.map(
    (field) =>
      `  ${quoteName(field.name)} ${typeName(parseType(field.type, Infinity))}${constraint(source, field)}`,
  );
  const assignments = Object.entries(properties).flatMap(([name, value]) =>
    value ? `  ${name}=${value}` : [],
  );
  const kind = `${isReadOnly(source) ? 'SOURCE ' : ''}${source.type}`;
  return `CREATE ${kind} ${quoteName(source.name)} (\n${columns.join(',\n')}\n) WITH (\n${assignments.join(',\n')}\n);`;
}

function constraint(source: SourceDescription, { name, type, isKey, isHeader }: FieldDescription): string {
  if (isKey) return source.type === 'TABLE' ? ' PRIMARY KEY' : ' KEY';
  if (!isHeader) return '';
  if (type !== 'BYTES') return ' HEADERS';
  // The statement has `name BYTES HEADER('key')`.
  const tokens = tokensOf(source);
  const at = tokens.findIndex(
    (token, index) => tokenValue(token) === name && keyword(tokens[index + 2]) === 'HEADER',
  );
  return ` HEADER(${(at < 0 ? undefined : tokens[at + 4]?.text) ?? quoteString(name)})`;
}

/** DESCRIBE has no field for this. It is in the source's statement, or in that of a windowed source that it reads. */
async function windowSize(ksql: KsqlClient, source: SourceDescription): Promise<string | undefined> {
  if (!source.windowType || source.windowType === 'SESSION') return undefined;
  const tokens = tokensOf(source);
  const declared = withProperty(tokens, 'WINDOW_SIZE');
  if (declared) return tokenValue(declared);
  const at = tokens.findIndex(
    (token, index) => keyword(token) === 'SIZE' && tokens[index + 1]?.kind === 'number',
  );
  if (at >= 0) return `${tokens[at + 1]?.text ?? ''} ${keyword(tokens[at + 2])}`;
  const [input] = sourceChange(tokens)?.inputs ?? [];
  return input === undefined ? undefined : windowSize(ksql, await ksql.describeSource(input));
}

function tokensOf({ sqlStatement }: SourceDescription): readonly Token[] {
  return splitStatements(sqlStatement)[0]?.tokens ?? [];
}
