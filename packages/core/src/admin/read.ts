import type * as v from 'valibot';
import { checkReply } from '../replies/shape.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { Sql } from '../sql/tag.ts';
import { runStatement } from './statement.ts';

/** Runs a statement that answers with one entity, and checks that entity. */
export async function readEntity<Schema extends v.GenericSchema>(
  session: Session,
  statement: Sql,
  schema: Schema,
  options: StatementOptions,
): Promise<v.InferOutput<Schema>> {
  const [entity] = await runStatement(session, statement, options);
  return checkReply(schema, entity);
}
