export { ksqlDialect } from './dialect.ts';
export { decimal, toPushQuery, toQuery } from './queries.ts';
export type { PushQueryClauses } from './clauses.ts';
