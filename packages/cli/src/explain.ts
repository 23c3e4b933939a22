// Asks ksqlDB for the plan of a gateway's named query, without a caller to give its parameters.
import { ServerError } from '@ksqlkit/core';
import type { NamedQuery } from '@ksqlkit/gateway/named/named-query.ts';
import type { KsqlClient, QueryPlan } from 'ksqlkit';

/** ksqlDB reads a string as the type that it is compared with. This one can be text, a number, a date or a time. */
const SAMPLE = '2000';
/** Enough for every combination of six parameters. */
const MAX_ATTEMPTS = 64;

export async function explainNamed(ksql: KsqlClient, query: NamedQuery): Promise<QueryPlan> {
  const names = [...query.types].filter(([, type]) => type.text.includes('STRING')).map(([name]) => name);
  const attempts = Math.min(2 ** names.length, MAX_ATTEMPTS);
  for (let attempt = 0; ; attempt++) {
    // A string in an IN list may have to be a boolean. Each bit of `attempt` sets one parameter to 'true'.
    const stringFor = (name: string) => ((attempt >> names.indexOf(name)) & 1 ? 'true' : SAMPLE);
    try {
      return await ksql.explain(query.sampleSql(stringFor), { properties: query.properties });
    } catch (error) {
      const blamesSample =
        error instanceof ServerError && /invalid input syntax|Failed to parse/i.test(error.message);
      if (!blamesSample || attempt + 1 === attempts) throw error;
    }
  }
}
