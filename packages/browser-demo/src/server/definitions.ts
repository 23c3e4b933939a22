import type { QueryDefinition } from 'ksqlkit/gateway';
import type { queries } from '../queries.ts';

/**
 * The gateway's named queries. Both tables change all day, so a scan of their rows is quicker than a replay of their
 * topics. They are kept warm so that the first visitor does not wait for that either.
 */
export function definitions(prefix: string): Record<keyof typeof queries, QueryDefinition> {
  return {
    positions: { sql: `SELECT * FROM ${prefix}POSITIONS EMIT CHANGES`, load: 'scan', warm: true },
    customers: { sql: `SELECT * FROM ${prefix}CUSTOMERS EMIT CHANGES`, load: 'scan', warm: true },
  };
}
