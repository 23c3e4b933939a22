import { quoteName, tryParseJson } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Upstream } from '../upstream/upstream.ts';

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

/** Asks ksqlDB for a source's columns. They are in the order that `INSERT … VALUES` uses, with the keys first. */
export async function columnsOf(upstream: Upstream, call: Call, source: string): Promise<SourceColumn[]> {
  const body = JSON.stringify({ ksql: `DESCRIBE ${quoteName(source)};` });
  const request = {
    ...upstream.requestFor(call),
    path: '/ksql',
    accept: 'application/json',
    body,
    read: true,
  };
  const { status, text } = await upstream.text(request, call.scope);
  const json = tryParseJson(text);
  if (v.is(description, json)) {
    const { fields } = json[0].sourceDescription;
    const keysFirst = [
      ...fields.filter(({ type }) => type === 'KEY'),
      ...fields.filter(({ type }) => type !== 'KEY'),
    ];
    return keysFirst.map(({ name, schema }) => ({ name, kind: schema.type }));
  }
  if (status >= 400 && v.is(failure, json))
    throw new GatewayError(status, json.message, { code: json.error_code });
  throw new GatewayError(502, `ksqlDB did not describe ${source}.`);
}
