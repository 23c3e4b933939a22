import * as v from 'valibot';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { listOf, optionalText } from './fields.ts';
import { queryInfo, type QueryInfo } from './query-info.ts';
import { readEntity } from './read.ts';

/** A stream or a table in a listing. */
export interface SourceInfo {
  name: string;
  topic: string;
  keyFormat: string | undefined;
  valueFormat: string | undefined;
  isWindowed: boolean;
}

export interface TopicInfo {
  name: string;
  partitions: number;
  replicasPerPartition: number[];
}

const source = v.object({
  name: v.string(),
  topic: v.string(),
  keyFormat: optionalText,
  valueFormat: optionalText,
  isWindowed: v.nullish(v.boolean(), false),
});

const topic = v.pipe(
  v.object({ name: v.string(), replicaInfo: listOf(v.number()) }),
  v.transform(({ name, replicaInfo }) => ({
    name,
    partitions: replicaInfo.length,
    replicasPerPartition: replicaInfo,
  })),
);

/** Builds the call for `SHOW <what>`. The reply lists its items in a field named `<what>`. */
export function listing<Item>(what: string, item: v.GenericSchema<unknown, Item>) {
  return async (session: Session, options: CallOptions): Promise<Item[]> => {
    const statement = sql.unsafe(`SHOW ${what.toUpperCase()};`);
    const reply = await readEntity(session, statement, v.object({ [what]: v.array(item) }), options);
    return reply[what] as Item[];
  };
}

export const listStreams = listing<SourceInfo>('streams', source);
export const listTables = listing<SourceInfo>('tables', source);
export const listTopics = listing<TopicInfo>('topics', topic);
export const listQueries = listing<QueryInfo>('queries', queryInfo);
