import * as v from 'valibot';
import { Feed } from '../engine/feed.ts';
import { withRole } from '../engine/layout.ts';
import type { TopicRecord } from '../engine/topic.ts';
import { aboutStatement, Refusal, Unsupported } from '../refusal.ts';
import type { Print } from '../sql/ast.ts';
import { parseOne } from '../sql/script.ts';
import { toText } from '../values/convert.ts';
import { formatTimestamp } from '../values/time.ts';
import { structOf } from '../values/types.ts';
import { writeValue } from '../values/write-json.ts';
import { within } from '../wakeup.ts';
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
  if (!ksql.trim()) throw new Refusal('"ksql" field must be populated', 40000);
  const { statement, text } = aboutStatement(ksql, () =>
    parseOne(ksql, sessionVariables, exchange.catalog.findStub),
  );
  if (statement.kind === 'select') throw new Unsupported('SELECT on POST /query');
  if (statement.kind !== 'print')
    throw new Refusal('This type of statement is not supported for this resource', 40000);
  if (contentType === DELIMITED) return printDelimited(exchange, statement, text);
  const headers = { 'content-type': 'application/json' };
  if (!exchange.catalog.topics.has(statement.topic)) throw new Refusal(noTopic(statement), 40000);
  if (exchange.httpVersion === '2') return { status: 405, headers };
  return { headers, body: print(exchange, statement, text, true) };
}

/** PRINT on `/query-stream`. ksqlDB's loses records beyond 200 a poll, which this one does not. */
export function printDelimited(exchange: http.Exchange, statement: Print, sql: string): http.Reply {
  return { body: print(exchange, statement, sql, false) };
}

const noTopic = ({ topic }: Print) => `Could not find topic '${topic}'. Topic names are case-sensitive.`;

/** `plain` adds what only `/query` sends: the formats, and an empty line for each quiet second. */
function print({ catalog, signal }: http.Exchange, statement: Print, sql: string, plain: boolean) {
  const topic = catalog.topics.get(statement.topic);
  if (!topic) throw new Refusal(noTopic(statement));
  const feed = new Feed(catalog, { id: `print_${crypto.randomUUID()}`, sql, kind: 'print', signal }, topic);
  const history = statement.fromBeginning ? topic.read(0) : [];

  async function* lines(): AsyncGenerator<string, void> {
    let left = statement.limit;
    let announced = !plain;
    let records: TopicRecord[] | undefined = history;
    while (left > 0 && !feed.ended) {
      for (const record of records.slice(0, left)) {
        yield (announced ? '' : formats(record)) + format(record);
        announced = true;
        left--;
      }
      if (left === 0) break;
      const next = feed.next();
      while (!(records = await (plain ? within(IDLE_MS, next) : next))) yield '\n';
    }
    if (feed.error) yield `${plain ? feed.error.message : JSON.stringify(feed.error)}\n`;
  }
  return lines();
}

/** ksqlDB lists every format that could have given the bytes. These are the ones that did. */
function formats({ layout }: TopicRecord): string {
  const nameOf = (role: string, format: string) => {
    if (format === 'JSON') return 'JSON or KAFKA_STRING';
    const kind = layout.columns.find((column) => column.role === role)?.type.kind;
    if (!kind) return '¯\\_(ツ)_/¯ - no data processed';
    return format === 'KAFKA' ? `KAFKA_${kind === 'INTEGER' ? 'INT' : kind}` : format;
  };
  return `Key format: ${nameOf('key', layout.keyFormat)}\nValue format: ${nameOf('value', layout.valueFormat)}\n`;
}

function format({ row, layout, time, deleted, partition }: TopicRecord): string {
  const part = (role: 'key' | 'value') => {
    const [fields, format] = [withRole(layout, role), layout[`${role}Format`]];
    const values = row.filter((_, at) => layout.columns[at]?.role === role);
    const [[only], [value = null]] = [fields, values];
    if (role === 'value' ? deleted : values.every((key) => key === null)) return '<null>';
    if (!only || (role === 'key' ? fields.length > 1 : !layout.unwrapped))
      return writeValue(values, structOf(fields), 'topic');
    return only.type.kind === 'STRING' && format !== 'JSON'
      ? toText(value, only.type)
      : writeValue(value, only.type, 'topic');
  };
  const stamp = formatTimestamp(time).replaceAll('-', '/').replace('T', ' ');
  return `rowtime: ${stamp} Z, key: ${part('key')}, value: ${part('value')}, partition: ${partition}\n`;
}
