// A caller that may only insert into a source still has to DESCRIBE it, to learn how to write its rows.
// This removes the rest from that reply: other people's queries, message counts and the addresses of nodes.
import { isRecord, keyword, tokenize, tryParseJson } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

/** The fields that only repeat the source's definition. Any other, such as one that a later ksqlDB adds, is dropped. */
// prettier-ignore
const KEPT = [
  'name', 'type', 'fields', 'windowType', 'timestamp', 'keyFormat', 'valueFormat', 'topic', 'partitions',
  'replication', 'extended',
];
/** These are emptied rather than dropped, because clients expect them. */
const EMPTIED = {
  readQueries: [],
  writeQueries: [],
  sourceConstraints: [],
  statistics: '',
  errorStats: '',
  clusterStatistics: [],
  clusterErrorStats: [],
  queryOffsetSummaries: [],
};

/** Takes and returns the text of a reply from `/ksql`. */
export function redactDescriptions(text: string): string {
  const json = tryParseJson(text);
  if (json === undefined) throw new GatewayError(502, "ksqlDB's answer is not JSON.");
  // An error contains the results of the statements that ran before it.
  const entities: unknown = isRecord(json) ? json.entities : json;
  for (const entity of Array.isArray(entities) ? (entities as unknown[]) : []) {
    if (!isRecord(entity) || !isRecord(entity.sourceDescription)) continue;
    const source = entity.sourceDescription;
    entity.sourceDescription = {
      ...Object.fromEntries(KEPT.map((name) => [name, source[name]])),
      ...EMPTIED,
      statement: withoutSelect(String(source.statement)),
    };
    // A warning quotes an error from Kafka, which may name a broker.
    entity.warnings = [];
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
