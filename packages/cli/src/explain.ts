// Asks ksqlDB for the plan of a gateway's named query, without a caller to give its parameters.
import { ServerError } from '@ksqlkit/core';
import type { NamedQuery } from '@ksqlkit/gateway/named/named-query.ts';
import type { KsqlClient, QueryPlan } from 'ksqlkit';

/**
 * ksqlDB reads a string as the type that it is compared with, so a made-up one must suit that type. The first
 * suits text, numbers, dates and timestamps, and the others a TIME and a BOOLEAN.
 */
const SAMPLE_STRINGS = ['2000', '00:00:00', 'true'];
/** Enough for every combination of four parameters. */
const MAX_ATTEMPTS = SAMPLE_STRINGS.length ** 4;

export async function explainNamed(ksql: KsqlClient, query: NamedQuery): Promise<QueryPlan> {
  const names = [...query.types].filter(([, type]) => type.text.includes('STRING')).map(([name]) => name);
  const attempts = Math.min(SAMPLE_STRINGS.length ** names.length, MAX_ATTEMPTS);
  let firstError: unknown;
  for (let attempt = 0; attempt < attempts; attempt++) {
    // Each parameter takes one digit of the attempt's number, in base 3.
    const stringFor = (name: string) => {
      const digit = Math.floor(attempt / SAMPLE_STRINGS.length ** Math.max(0, names.indexOf(name)));
      return SAMPLE_STRINGS[digit % SAMPLE_STRINGS.length] ?? '';
    };
    try {
      return await ksql.explain(query.sampleSql(stringFor), { properties: query.properties });
    } catch (error) {
      firstError ??= error;
      if (!(error instanceof ServerError)) throw error;
      // If the reason quotes no sample, other samples will not help.
      const [reason = ''] = error.message.split(/\sStatement: /);
      if (!SAMPLE_STRINGS.some((sample) => reason.includes(sample))) throw error;
    }
  }
  throw firstError;
}
