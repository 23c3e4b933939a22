import * as v from 'valibot';
import { ServerError } from '../replies/server-error.ts';
import { checkReply } from '../replies/shape.ts';
import { parseJson } from '../transport/body.ts';
import { requestReply } from './request-reply.ts';
import { recordCommand } from './own-ddl.ts';
import type { StatementOptions } from './options.ts';
import type { Session } from './session.ts';

export const entities = v.array(
  v.looseObject({
    '@type': v.nullish(v.string()),
    commandId: v.nullish(v.string()),
    commandSequenceNumber: v.nullish(v.number()),
    commandStatus: v.nullish(
      v.object({ status: v.string(), message: v.nullish(v.string()), queryId: v.nullish(v.string()) }),
    ),
    warnings: v.nullish(v.array(v.object({ message: v.string() }))),
  }),
);

/** One element of a reply from `/ksql`. */
export type Entity = v.InferOutput<typeof entities>[number];

/**
 * Posts SQL to `/ksql` unchanged. Only the last statement may be DDL or a connector statement, because the
 * request is sent again after a reply that can also come between two statements. See `midRequest`.
 */
export async function postKsql(
  session: Session,
  {
    text,
    sessionVariables,
    read,
  }: { text: string; sessionVariables?: Record<string, string>; read?: boolean },
  options: StatementOptions,
): Promise<Entity[]> {
  const body = () => session.statementBody(text, options, sessionVariables);
  const { text: json, node } = await requestReply(session, { path: '/ksql', body, read }, options);
  const reply = checkReply(entities, parseJson(json));
  for (const entity of reply) recordCommand(session.router, node, entity);
  // ksqlDB 7.2 and earlier report a failed connector statement with status 200.
  const failure = reply.find((entity) => entity['@type'] === 'error_entity');
  if (failure) throw new ServerError(String(failure.errorMessage), { status: 200 });
  return reply;
}
