import * as v from 'valibot';
import { ServerError } from '../replies/server-error.ts';
import { checkReply } from '../replies/shape.ts';
import { parseJson } from '../transport/body.ts';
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

const COMMAND_NEVER_APPLIED = 50301;

/** Posts SQL to `/ksql` as it is. */
export async function postKsql(
  session: Session,
  request: { text: string; sessionVariables?: Record<string, string>; read?: boolean },
  options: StatementOptions,
): Promise<Entity[]> {
  const body = JSON.stringify({
    ksql: request.text,
    streamsProperties: session.settings(options).properties,
    sessionVariables: request.sessionVariables,
    commandSequenceNumber: session.commandSequenceNumber,
  });
  try {
    const { text } = await session.text({ path: '/ksql', body, read: request.read }, options);
    const reply = checkReply(entities, parseJson(text));
    for (const { commandSequenceNumber: number } of reply) {
      if (number != null && number > (session.commandSequenceNumber ?? -1))
        session.commandSequenceNumber = number;
    }
    return reply;
  } catch (error) {
    // A cluster that was rebuilt will never reach the number, and would refuse this client for good.
    if (error instanceof ServerError && error.errorCode === COMMAND_NEVER_APPLIED)
      session.commandSequenceNumber = undefined;
    throw error;
  }
}
