import { Feed } from '../engine/feed.ts';
import type { TopicRecord } from '../engine/topic.ts';
import { Refusal } from '../refusal.ts';
import type { Print } from '../sql/ast.ts';
import { toText } from '../values/convert.ts';
import { formatTimestamp } from '../values/time.ts';
import { structOf } from '../values/types.ts';
import { writeValue } from '../values/write-json.ts';
import type { Exchange, Reply } from './exchange.ts';

export function print({ catalog, signal }: Exchange, statement: Print, sql: string): Reply {
  const topic = catalog.topics.get(statement.topic);
  if (!topic) throw new Refusal(`The topic '${statement.topic}' does not exist. Letter case matters.`);
  const feed = new Feed(catalog, { id: `print_${crypto.randomUUID()}`, sql, kind: 'print', signal }, topic);
  const history = statement.fromBeginning ? topic.read(0) : [];

  async function* lines(): AsyncGenerator<string, void> {
    let left = statement.limit;
    for (let records = history; left > 0 && !feed.ended; records = left > 0 ? await feed.next() : []) {
      for (const record of records) if (left-- > 0) yield format(record);
    }
    if (feed.error) yield `${JSON.stringify(feed.error)}\n`;
  }
  return { body: lines() };
}

function format({ row, columns, time, deleted, partition }: TopicRecord): string {
  const part = (role: string) => {
    const fields = columns.filter((column) => column.role === role);
    const values = row.filter((_, at) => columns[at]?.role === role);
    const [[only], [value = null]] = [fields, values];
    if (role === 'value' ? deleted : values.every((key) => key === null)) return '<null>';
    if (role === 'value' || !only || fields.length > 1) return writeValue(values, structOf(fields), 'topic');
    return only.type.kind === 'STRING' ? toText(value, only.type) : writeValue(value, only.type, 'topic');
  };
  const stamp = formatTimestamp(time).replaceAll('-', '/').replace('T', ' ');
  return `rowtime: ${stamp} Z, key: ${part('key')}, value: ${part('value')}, partition: ${partition}\n`;
}
