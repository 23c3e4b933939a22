import { sql, UsageError, type TypedSql } from '@ksqlkit/core';
import * as k from 'kysely';
import { checkClauses, type PushQueryClauses } from './clauses.ts';
import type { Compiled } from './dialect.ts';

/**
 * A select as a pull query, for any method of the client or any hook.
 *
 * @example
 * const { rows } = await ksql.executeQuery(toQuery(db.selectFrom('TRADES').selectAll()), { maxRows: 100 });
 */
export function toQuery<R>(builder: k.Compilable<R>): TypedSql<R> {
  return build(builder);
}

/**
 * A select with `EMIT CHANGES`, for `streamQuery`, a live table or a hook.
 *
 * @example
 * const counts = db.selectFrom('TRADES').select((eb) => ['ACCOUNT', eb.fn.countAll<bigint>().as('N')]).groupBy('ACCOUNT');
 * const stream = await ksql.streamQuery(toPushQuery(counts, { window: 'TUMBLING (SIZE 1 MINUTE)' }));
 */
export function toPushQuery<R>(builder: k.Compilable<R>, clauses: PushQueryClauses = {}): TypedSql<R> {
  checkClauses(clauses);
  return build(builder, clauses);
}

function build<R>(builder: k.Compilable<R>, push?: PushQueryClauses): TypedSql<R> {
  const compiled: Compiled | undefined = k.isCompilable(builder) ? builder.compile() : undefined;
  if (!compiled?.toSql || !k.SelectQueryNode.is(compiled.query))
    throw new UsageError('Expected db.selectFrom(…), on a Kysely that has ksqlDialect(client).');
  return compiled.toSql(push);
}

/** An exact DECIMAL to compare a column with. ksqlDB does not compare a DECIMAL with a string. */
export function decimal<T extends string | number>(digits: T): k.Expression<T> {
  return k.sql<T>`${sql.decimal(digits)}`;
}
