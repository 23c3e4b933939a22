// ksqlDB has no DELETE. A table's row is deleted by a tombstone: a Kafka record with the row's key and a null value.
// An insert can write one only through a stream on the table's topic, which by convention is named <TABLE>_DELETES.
import { describeSource, type SourceDescription } from '../admin/describe.ts';
import { UsageError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { typeName } from '../values/encodings.ts';
import { quoteName, quoteString } from '../values/quote.ts';
import { parseType } from '../values/types.ts';
import { isDerived, isReadOnly, propertiesOf } from './source-statement.ts';
import { REGISTRY_FORMATS, Target } from './target.ts';

export const DELETES_SUFFIX = '_DELETES';

/** The properties that change how a key is serialized, apart from its format. */
const KEY_PROPERTIES = ['KEY_DELIMITER', 'KEY_PROTOBUF_NULLABLE_REPRESENTATION', 'KEY_SCHEMA_FULL_NAME'];

/** Checks a table and its stream for deletes, and returns a target whose rows are keys of the table. */
export async function loadDeleteTarget(
  session: Session,
  name: string,
  options: CallOptions,
): Promise<Target> {
  const table = await describeSource(session, name, options);
  checkDeletable(table);
  const streamName = table.name + DELETES_SUFFIX;
  const create = createStatement(table, streamName, session);
  const stream = await describeSource(session, streamName, options).catch((error: unknown) => {
    if (!(error instanceof ServerError)) throw error;
    if (error.status === 403)
      error.message += ` To delete through a gateway, add ${streamName} to allow.insert.`;
    if (error.status !== 400) throw error;
    throw new UsageError(
      `Deleting from ${table.name} needs the stream ${streamName}. Create it with: ${create}`,
      {
        cause: error,
      },
    );
  });
  const problem = mismatch(table, stream);
  if (problem)
    throw new UsageError(
      `${stream.name} cannot delete from ${table.name}: ${problem}. Drop it without DELETE TOPIC, and run: ${create}`,
    );
  // Leaving the value column out makes it null. The type is TABLE so that keys are checked as a table's are.
  const target = new Target({ ...stream, type: 'TABLE', fields: keysOf(stream) }, session);
  // A key from Schema Registry starts with its schema's id. /inserts-stream may register a new schema for the
  // stream, and that tombstone would miss the row. `INSERT … VALUES` uses the id that the topic already has.
  if (REGISTRY_FORMATS.test(table.keyFormat)) target.requiredRoute = 'sql';
  return target;
}

function checkDeletable(source: SourceDescription): void {
  const { name, timestampColumn } = source;
  if (source.type !== 'TABLE')
    throw new UsageError(`${name} is a stream. Only a table's rows can be deleted.`);
  if (source.writeQueries.length > 0 || isDerived(source))
    throw new UsageError(
      `A query writes ${name}, and its state would keep the row. Delete from the table that the query reads.`,
    );
  if (source.windowType) throw new UsageError(`${name} is windowed, and ksqlDB cannot write a windowed key.`);
  if (timestampColumn && !keysOf(source).some((key) => key.name === timestampColumn))
    throw new UsageError(
      `${name} takes its time from the value column ${timestampColumn}, and ksqlDB ignores deletes on such a table.`,
    );
}

/** Returns the reason why this stream cannot delete from the table, or undefined if it can. */
function mismatch(table: SourceDescription, stream: SourceDescription): string | undefined {
  if (stream.type !== 'STREAM' || stream.windowType) return 'it is not a stream with no window';
  if (isReadOnly(stream)) return 'it is read-only';
  if (stream.valueFormat !== 'KAFKA') return `its VALUE_FORMAT is ${stream.valueFormat}, not KAFKA`;
  const [wanted, found] = [keyLayout(table), keyLayout(stream)];
  const part = Object.keys(wanted).find((each) => wanted[each] !== found[each]);
  return (
    part && `its ${part} is ${found[part] ?? 'not set'}, and the table's is ${wanted[part] ?? 'not set'}`
  );
}

/** Everything that decides where a key is written, and with which bytes. */
function keyLayout(source: SourceDescription): Record<string, string | undefined> {
  const properties = propertiesOf(source);
  return {
    KAFKA_TOPIC: source.topic,
    KEY_FORMAT: source.keyFormat,
    ...Object.fromEntries(KEY_PROPERTIES.map((name) => [name, properties.get(name)])),
    key: `(${keysOf(source)
      .map(({ name, type }) => `${name} ${type}`)
      .join(', ')})`,
  };
}

/** The stream has no value column, so it can write nothing but tombstones. */
function createStatement(table: SourceDescription, streamName: string, { limits }: Session): string {
  const columns = keysOf(table).map(
    ({ name, type }) => `${quoteName(name)} ${typeName(parseType(type, limits.depth))} KEY`,
  );
  const properties = Object.entries({ ...keyLayout(table), key: undefined, VALUE_FORMAT: 'KAFKA' }).flatMap(
    ([name, value]) => (value === undefined ? [] : [`${name}=${quoteString(value)}`]),
  );
  return `CREATE STREAM ${quoteName(streamName)} (${columns.join(', ')}) WITH (${properties.join(', ')});`;
}

function keysOf({ fields }: SourceDescription) {
  return fields.filter(({ isKey }) => isKey);
}
