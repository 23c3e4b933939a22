import * as v from 'valibot';
import { listOf, optionalText } from './fields.ts';

export interface QueryInfo {
  id: string;
  /** `'PERSISTENT'` or `'PUSH'`. */
  type: string;
  sql: string;
  /** Such as `'RUNNING'`, `'PAUSED'` or `'ERROR'`. */
  state: string | undefined;
  /** The stream or table that it writes to. A push query and a source table's query have none. */
  sink: string | undefined;
  sinkTopic: string | undefined;
}

export const queryInfo = v.pipe(
  v.object({
    id: v.string(),
    queryType: v.string(),
    queryString: v.string(),
    state: optionalText,
    statusCount: v.nullish(v.record(v.string(), v.number()), {}),
    sinks: listOf(v.string()),
    sinkKafkaTopics: listOf(v.string()),
  }),
  v.transform((query): QueryInfo => ({
    id: query.id,
    type: query.queryType,
    sql: query.queryString,
    // The server's `state` is RUNNING for a paused query too. Only `statusCount` shows that it is paused.
    state: query.statusCount.PAUSED && query.state !== 'ERROR' ? 'PAUSED' : query.state,
    sink: query.sinks[0],
    sinkTopic: query.sinkKafkaTopics[0],
  })),
);
