import * as v from 'valibot';
import { Consumer } from '../engine/consumer.ts';
import { keyColumns, withRole } from '../engine/physical-schema.ts';
import type { TopicRecord } from '../engine/topic.ts';
import { withStatementText, ApiError, UnsupportedError } from '../errors.ts';
import type { Print } from '../sql/ast.ts';
import { parseOne } from '../sql/script.ts';
import { toText } from '../values/convert.ts';
import { formatTimestamp } from '../values/time.ts';
import { structOf } from '../values/types.ts';
import { writeValue } from '../values/write-json.ts';
import { within } from '../waiting.ts';
import * as http from './exchange.ts';
import { DELIMITED, V1 } from './formats.ts';

const requestSchema = v.object({ ksql: v.nullish(v.string(), ''), sessionVariables: http.variablesSchema });

/** How long `/query` waits for records before it sends an empty line. */
const IDLE_MS = 1000;

/** `POST /query`, for PRINT alone. */
export async function printPlain(exchange: http.Exchange): Promise<http.Reply> {
  const contentType = http.negotiate(exchange.headers, [V1, 'application/json', DELIMITED]);
  if (!contentType) return http.NOT_FOUND;
  const { ksql, sessionVariables } = await http.readJson(exchange, requestSchema);
  if (!ksql.trim()) throw new ApiError('"ksql" field must be populated', 40000);
  const { statement, text } = withStatementText(ksql, () =>
    parseOne(ksql, sessionVariables, exchange.catalog.findStub),
  );
  if (statement.kind === 'select') throw new UnsupportedError('SELECT on POST /query');
  if (statement.kind !== 'print')
    throw new ApiError('This type of statement is not supported for this resource', 40000);
  if (contentType === DELIMITED) return printDelimited(exchange, statement, text);
  const headers = { 'content-type': 'application/json' };
  if (!exchange.catalog.topics.has(statement.topic)) throw new ApiError(noTopic(statement), 40000);
  if (exchange.httpVersion === '2') return { status: 405, headers };
  return { headers, body: print(exchange, statement, text, true) };
}

/** PRINT on `/query-stream`. Unlike ksqlDB, this does not drop the records beyond the 200th of a poll. */
export function printDelimited(exchange: http.Exchange, statement: Print, sql: string): http.Reply {
  return { body: print(exchange, statement, sql, false) };
}

const noTopic = ({ topic }: Print) => `Could not find topic '${topic}'. Topic names are case-sensitive.`;

/** `plain` adds what only `/query` sends: the formats, and an empty line for each quiet second. */
function print({ catalog, signal }: http.Exchange, statement: Print, sql: string, plain: boolean) {
  const topic = catalog.topics.get(statement.topic);
  if (!topic) throw new ApiError(noTopic(statement));
  const consumer = new Consumer(
    catalog,
    { id: `print_${crypto.randomUUID()}`, sql, kind: 'print', signal },
    topic,
  );
  const history = statement.fromBeginning ? topic.read(0) : [];

  async function* lines(): AsyncGenerator<string, void> {
    let left = statement.limit;
    let announced = !plain;
    let records: TopicRecord[] | undefined = history;
    while (left > 0 && !consumer.ended) {
      for (const record of records.slice(0, left)) {
        yield (announced ? '' : formats(record)) + format(record);
        announced = true;
        left--;
      }
      if (left === 0) break;
      const next = consumer.next();
      while (!(records = await (plain ? within(IDLE_MS, next) : next))) yield '\n';
    }
    if (consumer.error) yield `${plain ? consumer.error.message : JSON.stringify(consumer.error)}\n`;
  }
  return lines();
}

/** ksqlDB guesses the formats from a record's bytes, and lists all that fit. This lists the real ones. */
function formats({ schema }: TopicRecord): string {
  const nameOf = (role: string, format: string) => {
    if (format === 'JSON') return 'JSON or KAFKA_STRING';
    const kind = schema.columns.find((column) => column.role === role)?.type.kind;
    if (!kind) return '¯\\_(ツ)_/¯ - no data processed';
    return format === 'KAFKA' ? `KAFKA_${kind === 'INTEGER' ? 'INT' : kind}` : format;
  };
  return `Key format: ${nameOf('key', schema.keyFormat)}\nValue format: ${nameOf('value', schema.valueFormat)}\n`;
}

function format({ row, schema, time, deleted, partition }: TopicRecord): string {
  const part = (role: 'key' | 'value') => {
    const [fields, format] = [
      role === 'key' ? keyColumns(schema) : withRole(schema, role),
      schema[`${role}Format`],
    ];
    const values = fields.map((field) => row[schema.columns.indexOf(field)] ?? null);
    const [[only], [value = null]] = [fields, values];
    if (role === 'value' ? deleted : values.every((key) => key === null)) return '<null>';
    if (!only || (role === 'key' ? fields.length > 1 : !schema.unwrapped))
      return writeValue(values, structOf(fields), 'topic');
    return only.type.kind === 'STRING' && format !== 'JSON'
      ? toText(value, only.type)
      : writeValue(value, only.type, 'topic');
  };
  // The key of a time window holds only its start.
  const key = schema.window ? `[${part('key')}@${Number(row[keyColumns(schema).length])}/-]` : part('key');
  const stamp = formatTimestamp(time).replaceAll('-', '/').replace('T', ' ');
  return `rowtime: ${stamp} Z, key: ${key}, value: ${part('value')}, partition: ${partition}\n`;
}
