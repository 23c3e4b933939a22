// Views on the named queries of views.mjs. Compiled by types.test.ts.
import { createClient, liveTable, sql, type View } from 'ksqlkit';
import * as react from 'ksqlkit/react';
import * as svelte from 'ksqlkit/svelte';
import * as vue from 'ksqlkit/vue';
import { typeOf } from './same.ts';
import { queries as camel, type TradesInsert as CamelInsert } from './views-camel.ts';
import { queries, type TradesInsert, type UsersInsert } from './views-exact.ts';

const ksql = createClient({ url: '' });
const [trades, users] = [queries.trades(), queries.users()];
const table = liveTable(ksql, trades);
const camelTable = liveTable(ksql, camel.trades());

// Each column takes every value that an insert takes.
declare const { ACCOUNT, TRADE_ID, PRICE }: TradesInsert;
declare const { ID, NAME }: UsersInsert;
declare const { account, tradeId, price }: CamelInsert;
await table.setView({ where: { ACCOUNT, TRADE_ID, PRICE } });
await table.setView({ where: { TRADE_ID: { in: [1n, 2, null], not: null }, PRICE: { gte: '1.00', lt: 5 } } });
liveTable(ksql, users, {
  view: { where: { ID, NAME }, orderBy: [{ NAME: 'asc' }, { ID: 'desc' }], limit: 10 },
});
await camelTable.setView({ where: { account, tradeId }, orderBy: { tradeId: 'desc' } });
// A column that is read as a number may be an INT, so its text must look like a number.
await camelTable.setView({ where: { price: typeof price === 'string' ? '1.00' : price } });
await camelTable.setView({ where: { account: { contains: 'a' } } });
await table.setView(undefined);
export const times: [View<{ AT: Date }>, View<{ AT: string }>, View<{ AT: number }>] = [
  { where: { AT: { gt: new Date() } } },
  { where: { AT: { gt: new Date() } } },
  { where: { AT: { gt: new Date() } } },
];

// A view changes neither the type of the rows nor that of `total`.
const view = { where: { ACCOUNT: { contains: 'a' } }, orderBy: { PRICE: 'desc' }, limit: 10 } as const;
const page = await ksql.executeQuery(trades, { view });
typeOf(page.total).is<number>(true);
typeOf(page.rows[0]!.TRADE_ID).is<bigint | null>(true);
typeOf((await ksql.executeQuery(trades)).total).is<number | undefined>(true);
typeOf(liveTable(ksql, trades, { view }).total).is<number>(true);
typeOf(react.useLiveTable(trades, { view }).total).is<number>(true);
typeOf(react.usePullQuery(trades, { view }).total).is<number>(true);
typeOf(vue.useLiveTable(trades, { view }).total.value).is<number>(true);
typeOf(vue.usePullQuery(trades, { view }).total.value).is<number>(true);
typeOf(svelte.useLiveTable(trades, () => ({ view })).total).is<number>(true);
typeOf(svelte.usePullQuery(trades, { view }).total).is<number>(true);

// A query with no row type takes any view.
const any = {
  where: { A: 1, b: { contains: 'x', gt: 1n, in: [new Date(), true, null] }, C: new Uint8Array() },
  orderBy: [{ whatever: 'desc' }],
} as const;
await liveTable(ksql, 'SELECT * FROM t EMIT CHANGES', { view: any }).setView(any);
typeOf((await ksql.executeQuery(sql`SELECT * FROM t`, { view: any })).total).is<number>(true);
react.useLiveTable({ name: 't', parameters: {} }, { view: any });
vue.useLiveTable('SELECT * FROM t EMIT CHANGES', { view: any });
svelte.useLiveTable('SELECT * FROM t EMIT CHANGES', { view: any });

// liveTable.
// @ts-expect-error No such column.
liveTable(ksql, trades, { view: { where: { ACCOUNT: 'a', NOPE: 1 } } });
// @ts-expect-error A struct is not a scalar.
liveTable(ksql, trades, { view: { orderBy: { SHIP_TO: 'asc' } } });
// @ts-expect-error The column is a number.
liveTable(ksql, users, { view: { where: { ID: 'one' } } });
// @ts-expect-error Only text has contains.
liveTable(ksql, users, { view: { where: { ID: { contains: '1' } } } });

// setView.
// @ts-expect-error No such column.
await liveTable(ksql, trades).setView({ where: { ACCOUNT: 'a', NOPE: 1 } });
// @ts-expect-error A struct is not a scalar.
await liveTable(ksql, trades).setView({ orderBy: { SHIP_TO: 'asc' } });
// @ts-expect-error The column is a number.
await liveTable(ksql, users).setView({ where: { ID: 'one' } });
// @ts-expect-error Only text has contains.
await liveTable(ksql, users).setView({ where: { ID: { contains: '1' } } });

// executeQuery.
// @ts-expect-error No such column.
await ksql.executeQuery(trades, { view: { where: { ACCOUNT: 'a', NOPE: 1 } } });
// @ts-expect-error A struct is not a scalar.
await ksql.executeQuery(trades, { view: { orderBy: { SHIP_TO: 'asc' } } });
// @ts-expect-error The column is a number.
await ksql.executeQuery(users, { view: { where: { ID: 'one' } } });
// @ts-expect-error Only text has contains.
await ksql.executeQuery(users, { view: { where: { ID: { contains: '1' } } } });

// The hooks of React.
// @ts-expect-error No such column.
react.useLiveTable(trades, { view: { where: { ACCOUNT: 'a', NOPE: 1 } } });
// @ts-expect-error A struct is not a scalar.
react.usePullQuery(trades, { view: { orderBy: { SHIP_TO: 'asc' } } });
// @ts-expect-error The column is a number.
react.useLiveTable(users, { view: { where: { ID: 'one' } } });
// @ts-expect-error Only text has contains.
react.useLiveTable(users, { view: { where: { ID: { contains: '1' } } } });

// The hooks of Vue.
// @ts-expect-error No such column.
vue.useLiveTable(trades, { view: { where: { ACCOUNT: 'a', NOPE: 1 } } });
// @ts-expect-error A struct is not a scalar.
vue.usePullQuery(trades, { view: { orderBy: { SHIP_TO: 'asc' } } });
// @ts-expect-error The column is a number.
vue.useLiveTable(users, { view: { where: { ID: 'one' } } });
// @ts-expect-error Only text has contains.
vue.useLiveTable(users, { view: { where: { ID: { contains: '1' } } } });

// The hooks of Svelte.
// @ts-expect-error No such column.
svelte.useLiveTable(trades, { view: { where: { ACCOUNT: 'a', NOPE: 1 } } });
// @ts-expect-error A struct is not a scalar.
svelte.usePullQuery(trades, { view: { orderBy: { SHIP_TO: 'asc' } } });
// @ts-expect-error The column is a number.
svelte.useLiveTable(users, { view: { where: { ID: 'one' } } });
// @ts-expect-error Only text has contains.
svelte.useLiveTable(users, { view: { where: { ID: { contains: '1' } } } });

// The other places for a column, and the other types.
// @ts-expect-error No such column.
await table.setView({ orderBy: [{ PRICE: 'asc' }, { NOPE: 'asc' }] });
// @ts-expect-error An array is not a scalar.
await table.setView({ where: { H: null } });
// @ts-expect-error Nor is a map.
await table.setView({ where: { 'odd "name"': null } });
// @ts-expect-error No such direction.
await table.setView({ orderBy: { PRICE: 'up' } });
// @ts-expect-error No such comparison.
await table.setView({ where: { ACCOUNT: { like: 'a%' } } });
// @ts-expect-error The column is text.
await table.setView({ where: { ACCOUNT: true } });
// @ts-expect-error The column is a BIGINT.
await table.setView({ where: { TRADE_ID: { in: ['one'] } } });
// @ts-expect-error A BIGINT is not text.
await table.setView({ where: { TRADE_ID: { contains: '1' } } });
// @ts-expect-error A bound is never null.
await table.setView({ where: { PRICE: { gt: null } } });
// @ts-expect-error A TIMESTAMP is not text.
export const year: View<{ AT: Date }> = { where: { AT: { contains: '2026' } } };

// Under camelCase.
// @ts-expect-error The rows call it tradeId.
await camelTable.setView({ orderBy: { TRADE_ID: 'asc' } });
// @ts-expect-error A struct is not a scalar.
await camelTable.setView({ where: { shipTo: null } });
// @ts-expect-error The column is a number.
await camelTable.setView({ where: { tradeId: 'one' } });
// @ts-expect-error Only text has contains.
await camelTable.setView({ where: { price: { contains: '1' } } });
