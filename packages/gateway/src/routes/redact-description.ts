// What a caller who may only write to a source is told of it, and what the gateway asks about it for itself.
import { isRecord, keyword, tokenize } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { tryParse } from '../base/json.ts';

/** A reply from `/ksql`, less the queries that use the sources which it describes. Those are other people's. */
export function withoutQueries(text: string): string {
  const json = tryParse(text);
  if (json === undefined) throw new GatewayError(502, "ksqlDB's answer is not JSON.");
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
