// What a caller who may only write to a source is told of it, and what the gateway asks about it for itself.
import { isRecord, keyword, quoteName, tokenize } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from './call.ts';
import { Refusal } from './refusal.ts';
import type { Upstream } from './upstream.ts';

export interface SourceColumn {
  readonly name: string;
  /** Such as `STRING` or `ARRAY`. */
  readonly kind: string;
}

const field = v.object({
  name: v.string(),
  schema: v.object({ type: v.string() }),
  type: v.nullish(v.string()),
});
const description = v.tuple([v.object({ sourceDescription: v.object({ fields: v.array(field) }) })]);
const failure = v.object({ message: v.string(), error_code: v.optional(v.number()) });

/** A source's columns, in the order of `INSERT … VALUES`: the keys first. */
export async function columnsOf(upstream: Upstream, call: Call, source: string): Promise<SourceColumn[]> {
  const body = JSON.stringify({ ksql: `DESCRIBE ${quoteName(source)};` });
  const request = { ...upstream.for(call), path: '/ksql', accept: 'application/json', body, read: true };
  const { status, text } = await upstream.text(request, call.scope);
  const json = parse(text);
  if (v.is(description, json)) {
    const { fields } = json[0].sourceDescription;
    const keysFirst = [
      ...fields.filter(({ type }) => type === 'KEY'),
      ...fields.filter(({ type }) => type !== 'KEY'),
    ];
    return keysFirst.map(({ name, schema }) => ({ name, kind: schema.type }));
  }
  if (status >= 400 && v.is(failure, json))
    throw new Refusal(status, json.message, { code: json.error_code });
  throw new Refusal(502, `ksqlDB did not describe ${source}.`);
}

/** A reply from `/ksql`, less the queries that use the sources which it describes. Those are other people's. */
export function withoutQueries(text: string): string {
  const json = parse(text);
  if (json === undefined) throw new Refusal(502, "ksqlDB's answer is not JSON.");
  // An error holds the answers of the statements that came before it.
  const entities: unknown = isRecord(json) ? json.entities : json;
  for (const entity of Array.isArray(entities) ? (entities as unknown[]) : []) {
    const source = isRecord(entity) && entity.sourceDescription;
    if (!isRecord(source)) continue;
    const statement = withoutSelect(String(source.statement));
    Object.assign(source, { statement, readQueries: [], writeQueries: [], sourceConstraints: [] });
  }
  return JSON.stringify(json);
}

/** A client needs the start of `CREATE … WITH (…) AS SELECT …`, which says how rows are stored. */
function withoutSelect(statement: string): string {
  let previous;
  for (const token of tokenize(statement)) {
    if (previous && keyword(token) === 'SELECT') return `${statement.slice(0, previous.start).trimEnd()};`;
    previous = token;
  }
  return statement;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
