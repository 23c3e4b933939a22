// The types of rows, from where a query is made to where they are read. Compiled by types.test.ts.
import { createClient, createReadClient, liveTable, sql, type Query, type Row } from 'ksqlkit';
import { decimal, ksqlDialect, toPushQuery, toQuery } from 'ksqlkit/kysely';
import { KsqlProvider, useKsql, useLiveTable, usePullQuery, usePushQuery } from 'ksqlkit/react';
import { Kysely } from 'kysely';
import * as v from 'valibot';
import { queries, type Tables as CamelTables } from './camel.ts';
import type { Schema, Tables, UsersRow } from './exact.ts';
import type { Schema as Released } from './released.ts';
import { typeOf } from './same.ts';

const ksql = createClient<Schema>({ url: '' });
const rowOf = async <R = Row>(query: Query<R>) => (await ksql.executeQuery(query)).rows[0]!;

// The sql tag.
const typed = sql<UsersRow>`SELECT * FROM users`;
const plain = sql`SELECT * FROM users`;
const [user, anything] = [await rowOf(typed), await rowOf(plain)];
typeOf(user).is<UsersRow>(true);
typeOf(anything).is<Row>(true);
await ksql.executeQuery<{ N: number }>(plain);
await ksql.explain(sql`${typed} LIMIT 1`);
const checked = await ksql.executeQuery(plain, { schema: v.object({ N: v.number() }) });
typeOf(checked.rows).is<{ N: number }[]>(true);
// @ts-expect-error The query says otherwise.
await ksql.executeQuery<{ N: number }>(typed);

// Named queries.
const trade = await rowOf(queries.tradesOf({ least: '1.00', ids: [1n, 2] }));
typeOf({ ...trade }).is<{ tradeId: number | null; paid: number | null }>(true);
const table = liveTable(ksql, queries.users());
typeOf(table.rows[0]!.id).is<number>(true);
for await (const row of await ksql.streamQuery(queries['all-trades']()))
  typeOf(row.account).is<string | null>(true);
// @ts-expect-error A parameter is missing.
queries.tradesOf({ ids: [1] });
// @ts-expect-error The gateway supplies this one.
queries.tradesOf({ least: 1, ids: [1], account: 'a' });
// @ts-expect-error A parameter is never null.
queries.tradesOf({ least: null, ids: [1] });
// @ts-expect-error It has none.
queries.users({ id: 1 });

// Kysely.
const db = new Kysely<Tables>({ dialect: ksqlDialect(ksql) });
const pulled = await db.selectFrom('TRADES').select('TRADE_ID').where('PRICE', '>', decimal('1.5')).execute();
typeOf(pulled).is<{ TRADE_ID: bigint | null }[]>(true);
const joined = await rowOf(
  toPushQuery(
    db
      .selectFrom('TRADES as t')
      .leftJoin('USERS as u', 't.ACCOUNT', 'u.NAME')
      .select(['t.PRICE', 'u.ID as user']),
  ),
);
typeOf(joined).is<{ PRICE: string | null; user: number | null }>(true);
const counts = db
  .selectFrom('TRADES')
  .select(['ACCOUNT', db.fn.countAll<bigint>().as('N')])
  .groupBy('ACCOUNT');
const count = await rowOf(toPushQuery(counts, { window: 'SESSION (1 HOUR)' }));
typeOf(count).is<{ ACCOUNT: string | null; N: bigint }>(true);
const bounds = await rowOf(toQuery(db.selectFrom('BY_MINUTE').select('WINDOWSTART')));
typeOf(bounds).is<{ WINDOWSTART: bigint }>(true);
new Kysely<CamelTables>({ dialect: ksqlDialect(createReadClient({ url: '' })) })
  .selectFrom('TRADES')
  .select('tradeId')
  .where('price', '>', decimal(1.5));
// @ts-expect-error No such source.
db.selectFrom('NOPE');
// @ts-expect-error No such column.
db.selectFrom('USERS').select('NMAE');
// @ts-expect-error The column is a number.
db.selectFrom('USERS').where('ID', '=', 'one');

// The hooks.
KsqlProvider({ client: ksql });
KsqlProvider({ client: createReadClient({ url: '' }) });
const results = [useLiveTable(typed, { initialRows: [user] }), usePullQuery(typed), usePushQuery(typed)];
typeOf(results[0]!.rows).is<readonly UsersRow[]>(true);
typeOf(results[0]!.error).is<Error | undefined>(true);
// @ts-expect-error These are another query's rows.
useLiveTable(typed, { initialRows: [count] });
await useKsql<Schema>().insertInto('USERS', { ID: 1 });
// @ts-expect-error The key is missing.
await useKsql<Schema>().insertInto('USERS', { NAME: 'a' });
await useKsql().insertInto('anything', { at: 'all' });

// A file that version 0.1.0 wrote.
await createClient<Released>({ url: '' }).insertInto('USERS', { ID: 1 });
// @ts-expect-error The key is missing.
await createClient<Released>({ url: '' }).insertInto('USERS', { NAME: 'a' });
