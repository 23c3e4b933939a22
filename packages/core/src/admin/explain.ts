import * as v from 'valibot';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { Sql, sql } from '../sql/tag.ts';
import { describeFields, fieldList, type FieldDescription } from './describe.ts';
import { listOf, optionalText } from './fields.ts';
import { readEntity } from './read.ts';

export interface QueryPlan {
  /** For SQL that is not running, an id made up for the plan. */
  id: string;
  /** `'PERSISTENT'` or `'PUSH'`. */
  type: string | undefined;
  sql: string;
  /** Only a running query has one. The server says `'RUNNING'` of a paused one too: ask `listQueries`. */
  state: string | undefined;
  fields: FieldDescription[];
  sources: string[];
  sinks: string[];
  /** ksqlDB's steps, as text. */
  executionPlan: string;
  /** The Kafka Streams topology, as text. */
  topology: string;
  /** The latest errors of a running query. */
  errors: string[];
}

const plan = v.object({
  queryDescription: v.object({
    id: v.string(),
    queryType: optionalText,
    statementText: v.string(),
    state: optionalText,
    fields: fieldList,
    sources: listOf(v.string()),
    sinks: listOf(v.string()),
    executionPlan: v.string(),
    topology: v.string(),
    queryErrors: listOf(v.object({ errorMessage: v.string() })),
  }),
});

export async function explain(
  session: Session,
  sqlOrId: string | Sql,
  options: StatementOptions,
): Promise<QueryPlan> {
  const subject = sqlOrId instanceof Sql ? sqlOrId : (/\s/.test(sqlOrId) ? sql.unsafe : sql.id)(sqlOrId);
  const reply = await readEntity(session, sql`EXPLAIN ${subject}`, plan, options);
  const { queryType, statementText, fields, queryErrors, ...rest } = reply.queryDescription;
  return {
    ...rest,
    type: queryType,
    sql: statementText,
    fields: describeFields(fields, session.limits.depth),
    errors: queryErrors.map((error) => error.errorMessage),
  };
}
