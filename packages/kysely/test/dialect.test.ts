import { createClient, liveTable, ServerError, UsageError } from 'ksqlkit';
import { decimal, ksqlDialect, toPushQuery, toQuery } from 'ksqlkit/kysely';
import { createTestServer } from 'ksqlkit/testing';
import { CompiledQuery, Kysely, sql } from 'kysely';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { EARLIEST } from '../../../test/conformance/helpers.js';

const server = createTestServer();
const connect = (options) => createClient({ url: 'http://in-memory', fetch: server.fetch, ...options });
const ksql = connect(EARLIEST);
const db = new Kysely({ dialect: ksqlDialect(ksql) });
afterAll(() => server.close());

await ksql.executeScript(`
  CREATE STREAM trades (account STRING KEY, trade_id BIGINT, price DECIMAL(20, 2), tags ARRAY<STRING>)
    WITH (KAFKA_TOPIC='trades', PARTITIONS=1, VALUE_FORMAT='JSON');
  CREATE TABLE counts AS SELECT account, COUNT(*) AS n FROM trades GROUP BY account;`);
const awkward = "'; DROP STREAM trades; -- ${x}";
const inserted = await db
  .insertInto('TRADES')
  .values([
    { ACCOUNT: awkward, TRADE_ID: 9007199254740993n, PRICE: '12345678901234567.89', TAGS: [] },
    { ACCOUNT: 'b', PRICE: '1.00' },
  ])
  .executeTakeFirst();

const trades = db.selectFrom('TRADES').select('ACCOUNT');

describe('on a server', () => {
  test('what is inserted comes back exactly, and a value stays a value', async () => {
    expect(inserted.numInsertedOrUpdatedRows).toBe(2n);
    const query = db.selectFrom('TRADES').selectAll().where('ACCOUNT', '=', awkward);
    const rows = [{ ACCOUNT: awkward, TRADE_ID: 9007199254740993n, PRICE: '12345678901234567.89', TAGS: [] }];
    expect(await query.execute()).toEqual(rows);
    expect((await ksql.executeQuery(toQuery(query), { variables: { x: 'oops' } })).rows).toEqual(rows);
    expect(await trades.where('PRICE', '<', decimal('12345678901234567.89')).execute()).toEqual([
      { ACCOUNT: 'b' },
    ]);
  });

  test('a row that does not fit is refused by the client', async () => {
    const insert = db.insertInto('TRADES').values({ ACCOUNT: 'c', PRICE: '1.999' });
    await expect(insert.execute()).rejects.toThrow(/PRICE/);
  });

  test('a push query serves a live table', async () => {
    const table = liveTable(ksql, toPushQuery(db.selectFrom('COUNTS').selectAll()));
    await vi.waitFor(() => expect(table.get('b')).toEqual({ ACCOUNT: 'b', N: 1n }), 20_000);
    table.close();
  });

  test('leaving stream() ends its query', async () => {
    for await (const row of trades.modifyEnd(sql`EMIT CHANGES`).stream()) {
      expect(row).toEqual({ ACCOUNT: awkward });
      break;
    }
    await vi.waitFor(
      async () => expect((await ksql.listQueries()).map(({ type }) => type)).toEqual(['PERSISTENT']),
      20_000,
    );
  });

  test("Kysely's own tag runs a SELECT", async () => {
    expect((await sql`SELECT n FROM counts WHERE account = ${'b'}`.execute(db)).rows).toEqual([{ N: 1n }]);
  });

  test('a client with camelCase names is queried in them', async () => {
    const camel = new Kysely({
      dialect: ksqlDialect(connect({ values: { names: 'camelCase' } })),
    }).selectFrom('TRADES');
    expect(await camel.select(['tradeId', 'price as unitPrice']).where('tradeId', '>', 0n).execute()).toEqual(
      [{ tradeId: 9007199254740993n, unitPrice: '12345678901234567.89' }],
    );
    expect(() => toQuery(camel.select('TRADE_ID'))).toThrow('write tradeId');
    expect(() => toQuery(camel.select('price as unit_price'))).toThrow('write unitPrice');
  });

  test("a negated LIKE on a table gives the rows that do not match, though the server's own NOT LIKE would not", async () => {
    const counts = db.selectFrom('COUNTS').select('ACCOUNT');
    for (const query of [
      counts.where('ACCOUNT', 'not like', '%DROP%'),
      counts.where((eb) => eb.not(eb('ACCOUNT', 'like', '%DROP%'))),
    ]) {
      expect(toQuery(query).text).not.toMatch(/\bnot\b/);
      expect(await query.execute()).toEqual([{ ACCOUNT: 'b' }]);
    }
  });
});

describe('with camelCase names, the name that a row gives a column selects it', async () => {
  await ksql.executeScript(`
    CREATE STREAM shops (address_line_1 STRING, address_line2 STRING, \`openNow\` BOOLEAN, \`2_FA\` INT,
      floors ARRAY<STRUCT<room_1 STRUCT<\`door_width\` INT>>>) WITH (KAFKA_TOPIC='shops', PARTITIONS=1, VALUE_FORMAT='JSON');`);
  const requests = [];
  const fetch = (url, init) => (requests.push(new URL(url).pathname), server.fetch(url, init));
  const client = connect({ fetch, values: { names: 'camelCase' } });
  const shop = {
    addressLine1: 'a',
    addressLine2: 'b',
    openNow: true,
    '2Fa': 2,
    floors: [{ room1: { doorWidth: 9 } }],
  };
  await client.insertInto('shops', shop);
  const newDb = () => new Kysely({ dialect: ksqlDialect(client) });
  const select = (db) =>
    db
      .selectFrom('SHOPS as s')
      .select(Object.keys(shop))
      .where('s.addressLine1', '=', 'a')
      .where((eb) => eb(eb.ref('floors', '->').at(0).key('room1').key('doorWidth'), '=', 9));

  test('in execute(), which reads the schema only once', async () => {
    const db = newDb();
    expect(await select(db).execute()).toEqual([shop]);
    requests.length = 0;
    expect(await select(db).execute()).toEqual([shop]);
    expect(requests).toEqual(['/query-stream']);
  });

  test('in stream()', async () => {
    expect((await select(newDb()).stream().next()).value).toEqual(shop);
  });

  test('in toPushQuery, after getTables()', async () => {
    const db = newDb();
    expect(await db.introspection.getTables()).toContainEqual({
      name: 'COUNTS',
      isView: false,
      isForeign: false,
      columns: [
        expect.objectContaining({ name: 'ACCOUNT', dataType: 'STRING', isNullable: false }),
        expect.objectContaining({ name: 'N', dataType: 'BIGINT', isNullable: true }),
      ],
    });
    const query = toPushQuery(select(db).limit(1));
    expect((await client.executeQuery(query, EARLIEST)).rows).toEqual([shop]);
  });

  test("and a column or source that does not exist gets the server's error", async () => {
    await expect(newDb().selectFrom('SHOPS').select('addressLine3').execute()).rejects.toThrow(
      'ADDRESS_LINE3',
    );
    await expect(newDb().selectFrom('NOPE').select('a').execute()).rejects.toThrow(ServerError);
  });
});

describe('the SQL', () => {
  const joined = db.selectFrom('A as a').innerJoin('B', 'a.K', 'B.K').leftJoin('C as c', 'a.K', 'c.K');

  test.each([
    [
      toPushQuery(
        trades
          .where('N', 'in', [1, 2n])
          .groupBy('ACCOUNT')
          .having(sql`count(*)`, '>', -1)
          .limit(5),
        {
          window: 'HOPPING (SIZE 1 HOUR, ADVANCE BY 5 MINUTES, GRACE PERIOD 0 SECONDS)',
          emit: 'final',
        },
      ),
      'select `ACCOUNT` from `TRADES` window HOPPING (SIZE 1 HOUR, ADVANCE BY 5 MINUTES, GRACE PERIOD 0 SECONDS) ' +
        'where `N` in (1, 2) group by `ACCOUNT` having count(*) > -1 emit final limit 5',
    ],
    [
      toPushQuery(
        trades
          .limit(1)
          .where('N', 'is', null)
          .modifyEnd(sql`EMIT FINAL`)
          .modifyEnd(sql`WINDOW SESSION (1 DAY)`),
      ),
      'select `ACCOUNT` from `TRADES` WINDOW SESSION (1 DAY) where `N` is NULL EMIT FINAL limit 1',
    ],
    [
      toPushQuery(joined.select(['a.X', 'B.X as Y']), { within: { B: '(1 SECOND, 2 SECONDS)' } }),
      'select `a`.`X` as `X`, `B`.`X` as `Y` from `A` as `a` inner join `B` within (1 SECOND, 2 SECONDS) on `a`.`K` = `B`.`K` ' +
        'left join `C` as `c` on `a`.`K` = `c`.`K` emit changes',
    ],
    [
      toQuery(db.selectFrom('a`b').select((eb) => eb.ref('S', '->').key('x`y').at(0).as('z'))),
      'select `S`->`x``y`[1] as `z` from `a``b`',
    ],
  ])('%#', (query, text) => expect(query.text).toBe(text));

  test.each([
    ['transactions', () => db.transaction().execute(() => trades.execute())],
    ['transactions', () => db.startTransaction().execute()],
    ['UPDATE', () => db.updateTable('TRADES').set({ PRICE: 1 }).execute()],
    ['deleteFrom', () => db.deleteFrom('TRADES').execute()],
    ['executeStatement', () => db.schema.dropTable('COUNTS').execute()],
    ['executeStatement', () => sql`DROP TABLE counts`.execute(db)],
    ['executeStatement', () => db.insertInto('TRADES').expression(trades).execute()],
    [
      'ON CONFLICT',
      () =>
        db
          .insertInto('TRADES')
          .values({ ACCOUNT: 'c' })
          .onConflict((c) => c.doNothing())
          .execute(),
    ],
    ['RETURNING', () => db.insertInto('TRADES').values({ ACCOUNT: 'c' }).returningAll().execute()],
    [
      'plain values',
      () =>
        db
          .insertInto('TRADES')
          .values({ ACCOUNT: sql`'c'` })
          .execute(),
    ],
    ['placeholders', () => db.executeQuery(CompiledQuery.raw('SELECT * FROM trades WHERE price = ?', [1]))],
    ['ORDER BY. Use a view', () => trades.orderBy('ACCOUNT').execute()],
    ['OFFSET. Use a view', () => trades.offset(1).execute()],
    ['FETCH', () => trades.fetch(1).execute()],
    ['TOP', () => trades.top(1).execute()],
    ['DISTINCT', () => trades.distinct().execute()],
    ['DISTINCT', () => trades.distinctOn('ACCOUNT').execute()],
    ['UNION', () => trades.union(trades).execute()],
    [
      'WITH',
      () =>
        db
          .with('T', () => trades)
          .selectFrom('T')
          .selectAll()
          .execute(),
    ],
    ['subqueries', () => trades.where('ACCOUNT', 'in', trades).execute()],
    ['locks', () => trades.forUpdate().execute()],
    ['EXPLAIN', () => trades.explain()],
    ['schemas', () => db.withSchema('s').selectFrom('TRADES').selectAll().execute()],
    ['one source', () => db.selectFrom(['A', 'B']).selectAll().execute()],
    ['selects nothing', () => db.selectFrom('A').execute()],
    ['CrossJoin', () => trades.crossJoin('B').execute()],
    ['ilike', () => trades.where('ACCOUNT', 'ilike', 'a').execute()],
    ['OVER', () => trades.select(db.fn.countAll().over().as('N')).execute()],
    ['COUNT_DISTINCT', () => trades.select(db.fn.count('N').distinct().as('N')).execute()],
    ['List them', () => toPushQuery(joined.selectAll())],
    ['List them', () => toPushQuery(joined.selectAll('a'))],
    ['joins B, c', () => toPushQuery(joined.select('X'), { within: { C: '1 HOUR' } })],
    ['joins nothing', () => toPushQuery(trades, { within: '1 HOUR' })],
    ['within must be', () => toPushQuery(joined.select('X'), { within: '1 HOUR ON true' })],
    ['window must be', () => toPushQuery(trades, { window: 'TUMBLING (SIZE 1 MINUTE) WHERE (true)' })],
    ['emit must be', () => toPushQuery(trades, { emit: 'all' })],
    ['not windows', () => toPushQuery(trades, { windows: 'SESSION (1 DAY)' })],
    ['selectFrom', () => toQuery('SELECT 1')],
    ['takes a client', () => ksqlDialect({ url: 'http://in-memory' })],
  ])('is refused, with "%s"', async (words, run) => {
    const error = await (async () => run())().catch((error) => error);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toContain(words);
  });

  test.each([undefined, NaN, []])('cannot hold %j', (value) => {
    expect(() => toQuery(trades.where('N', Array.isArray(value) ? 'in' : '=', value))).toThrow(
      /cannot write/,
    );
  });
});
