import * as v from 'valibot';
import { ProtocolError } from '../base/errors.ts';

/** Validates a reply. A schema should list only the fields that we use, so that new fields do not break it. */
export function checkReply<Schema extends v.GenericSchema>(
  schema: Schema,
  reply: unknown,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, reply, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new ProtocolError(
    `The server's reply is unexpected at ${v.getDotPath(issue) ?? 'its top'}: ${issue.message}`,
  );
}
