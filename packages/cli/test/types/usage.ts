// Compiled by types.test.ts, beside the two files that it generates.
import { createClient, liveTable, type KsqlClient } from 'ksqlkit';
import type { Schema as Camel, TradesRow as CamelTrade } from './camel.ts';
import type { ByMinuteRow, Schema, Trades2Row, TradesRow, UsersRow } from './exact.ts';
import { same } from './same.ts';

same<TradesRow['ACCOUNT'], string | null>(true);
same<TradesRow['TRADE_ID'], bigint | null>(true);
same<TradesRow['PRICE'], string | null>(true);
same<TradesRow['SHIP_TO'], { SENT_AT: Date | null; TAGS: (Uint8Array | null)[] | null } | null>(true);
same<TradesRow['odd "name"'], Record<string, boolean | null> | null>(true);
same<Trades2Row, { N: number | null }>(true);
same<UsersRow, { ID: number; NAME: string | null }>(true);
same<ByMinuteRow, { PAGE: string; N: bigint | null; WINDOWSTART: bigint; WINDOWEND: bigint }>(true);
same<CamelTrade['tradeId'], number | null>(true);
same<CamelTrade['price'], number | null>(true);
same<NonNullable<CamelTrade['shipTo']>['sentAt'], string | null>(true);

const ksql = createClient<Schema>({ url: '' });
await ksql.insertInto('TRADES', { ACCOUNT: 'a', TRADE_ID: 1n, SHIP_TO: { TAGS: [null] }, ROWTIME: 5 });
await ksql.insertInto('users', [{ ID: 1, NAME: null }]);
await ksql.insertInto('trades', { N: 1 });
await ksql.streamInserts('USERS', new ReadableStream<UsersRow>());

// @ts-expect-error No such target.
await ksql.insertInto('NOPE', {});
// @ts-expect-error A windowed table takes no inserts.
await ksql.insertInto('BY_MINUTE', { PAGE: 'a' });
// @ts-expect-error Nor does a read-only stream.
await ksql.insertInto('FIXED', { N: 1 });
// @ts-expect-error The exact name wins, and that stream has no such column.
await ksql.insertInto('trades', { ACCOUNT: 'a' });
// @ts-expect-error The key is missing.
await ksql.insertInto('USERS', { NAME: 'a' });
// @ts-expect-error The key is null.
await ksql.insertInto('TRADES', { ACCOUNT: null });
// @ts-expect-error No such column.
await ksql.insertInto('USERS', { ID: 1, NMAE: 'a' });
// @ts-expect-error Headers cannot be written.
await ksql.insertInto('TRADES', { ACCOUNT: 'a', H: [] });
// @ts-expect-error A nested value has the wrong type.
await ksql.streamInserts('TRADES', [{ ACCOUNT: 'a', SHIP_TO: { SENT_AT: true } }]);

await ksql.deleteFrom('USERS', { ID: 1 });
await ksql.deleteFrom('users', [{ ID: 1 }]);
// @ts-expect-error A stream has no rows to delete.
await ksql.deleteFrom('TRADES', { ACCOUNT: 'a' });
// @ts-expect-error A windowed table takes no deletes.
await ksql.deleteFrom('BY_MINUTE', { PAGE: 'a', WINDOWSTART: 0n, WINDOWEND: 1n });
// @ts-expect-error The key is missing.
await ksql.deleteFrom('USERS', {});
// @ts-expect-error The key has the wrong type.
await ksql.deleteFrom('USERS', { ID: 'a' });
// @ts-expect-error NAME is not in the key.
await ksql.deleteFrom('USERS', { ID: 1, NAME: 'a' });

const values = { bigint: 'number', decimal: 'number', timestamp: 'string', names: 'camelCase' } as const;
await createClient<Camel>({ url: '', values }).insertInto('TRADES', { account: 'a', tradeId: 1 });
// @ts-expect-error These types need those values.
createClient<Camel>({ url: '' });
// @ts-expect-error And these need the defaults.
createClient<Schema>({ url: '', values });

// A typed client goes wherever a client does, and one with no schema takes anything.
const plain: KsqlClient = ksql;
await plain.insertInto('anything', { at: 'all' });
await plain.deleteFrom('anything', { at: 'all' });
liveTable(ksql, 'SELECT * FROM users EMIT CHANGES', { key: 'ID' });
