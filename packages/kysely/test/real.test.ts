// Joins and windows, which only a real ksqlDB runs.
import * as api from 'ksqlkit';
import { decimal, ksqlDialect, toPushQuery } from 'ksqlkit/kysely';
import { Kysely, sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { eventually, UNCACHED } from '../../../test/conformance/helpers.js';
import { runCase } from '../../../test/conformance/suite.js';

const url = process.env.KSQLDB_URL;
const MINUTE = 60_000;
const START = Math.floor(Date.now() / MINUTE) * MINUTE - 10 * MINUTE;

const check = (name, run) =>
  test(name, () =>
    runCase(
      {
        async run({ ksql, createStream, ...context }) {
          const db = new Kysely({ dialect: ksqlDialect(ksql) });
          const trades = await createStream(
            'account STRING KEY, id BIGINT, price DECIMAL(20, 2), sent TIMESTAMP, ship STRUCT<tags ARRAY<STRING>>',
          );
          await db
            .insertInto(trades)
            .values(
              [
                {
                  ACCOUNT: "a'",
                  ID: 9007199254740993n,
                  PRICE: '12345678901234567.89',
                  SENT: new Date(5),
                  SHIP: { TAGS: ['x', 'y'] },
                },
                { ACCOUNT: "a'", ID: 2n, PRICE: '0.10' },
                { ACCOUNT: 'b', ID: 3n },
              ].map((row, index) => ({ ...row, ROWTIME: START + [0, 1000, 3 * MINUTE][index] })),
            )
            .execute();
          const push = async (builder, clauses) =>
            (await ksql.executeQuery(toPushQuery(builder, clauses), { ...UNCACHED, timeoutMs: 120_000 }))
              .rows;
          await run({ ...context, ksql, createStream, db, trades, push });
        },
      },
      { api, options: { url }, real: true },
    ),
  );

describe.skipIf(!url)('Kysely on ksqlDB', () => {
  check('filters and expressions', async ({ db, trades }) => {
    const rows = await db
      .selectFrom(`${trades} as t`)
      .select((eb) => [
        't.ID',
        eb.ref('SHIP', '->').key('TAGS').at(0).as('first'),
        eb.ref('SHIP', '->').key('TAGS').at(-1).as('last'),
        eb.case().when('ID', '>', 2n).then('big').else('small').end().as('size'),
        eb.fn('ucase', ['ACCOUNT']).as('upper'),
        eb.cast('ID', 'varchar').as('text'),
      ])
      .where('ACCOUNT', 'in', ["a'", 'c'])
      .where('ACCOUNT', 'like', 'a%')
      .where('PRICE', '>', decimal('12345678901234567.88'))
      .where('SENT', '=', new Date(5))
      .where('SHIP', 'is not', null)
      .where((eb) => eb.or([eb.between('ID', 0, 1), eb.not(eb('ID', '=', 9007199254740992n))]))
      .limit(5)
      .execute();
    expect(rows).toEqual([
      { ID: 9007199254740993n, first: 'x', last: 'y', size: 'big', upper: "A'", text: '9007199254740993' },
    ]);
  });

  check(
    'NOT gives the same rows from a table as from a stream',
    async ({ ksql, db, create, createStream }) => {
      const columns = 'name STRING, tags ARRAY<STRING>';
      const stream = await createStream(`id STRING KEY, ${columns}`);
      await ksql.insertInto(stream, [
        { ID: 'a', NAME: 'ann', TAGS: ['x'] },
        { ID: 'b', NAME: 'bob', TAGS: ['y'] },
        { ID: 'c', NAME: 'cy', TAGS: ['x'] },
      ]);
      const table = await create(
        'SOURCE TABLE',
        () => `(id STRING PRIMARY KEY, ${columns}) WITH (KAFKA_TOPIC='${stream}', VALUE_FORMAT='JSON')`,
      );
      const ids = async (source, where) =>
        (await db.selectFrom(source).select('ID').where(where).execute())
          .map(({ ID }) => ID)
          .sort()
          .join('');
      await eventually(async () => expect(await ids(table, (eb) => eb('ID', '>', ''))).toBe('abc'));
      const tagged = (eb) => eb.fn('array_contains', ['TAGS', eb.val('x')]);
      for (const [where, expected] of [
        [(eb) => eb('NAME', 'not like', 'a%'), 'bc'],
        [(eb) => eb.not(eb('NAME', 'like', 'a%')), 'bc'],
        [(eb) => eb.not(eb('NAME', 'not like', 'a%')), 'a'],
        [(eb) => eb.and([eb('ID', '=', 'b'), eb('NAME', 'not like', 'a%')]), 'b'],
        [(eb) => eb.not(eb.or([eb('NAME', 'not like', '%b'), eb('ID', 'in', ['a', 'z'])])), 'b'],
        [
          (eb) =>
            eb(
              eb
                .case()
                .when(eb.not(tagged(eb)))
                .then(1)
                .else(0)
                .end(),
              '=',
              1,
            ),
          'b',
        ],
      ])
        expect([await ids(table, where), await ids(stream, where)], String(where)).toEqual([
          expected,
          expected,
        ]);
    },
  );

  check('camelCase names that the usual spelling misses', async ({ connect, createStream }) => {
    const name = await createStream('line_1 STRING, `openNow` BOOLEAN, room STRUCT<door_1 INT>');
    const db = new Kysely({ dialect: ksqlDialect(connect({ values: { names: 'camelCase' } })) });
    await db
      .insertInto(name)
      .values({ line1: 'a', openNow: true, room: { door1: 9 } })
      .execute();
    const query = db
      .selectFrom(name)
      .select((eb) => ['line1', 'openNow', eb.ref('room', '->').key('door1').as('door')]);
    expect(await query.execute()).toEqual([{ line1: 'a', openNow: true, door: 9 }]);
  });

  check('aggregates', async ({ db, trades, push }) => {
    const totals = db
      .selectFrom(trades)
      .select(({ fn }) => [
        'ACCOUNT',
        fn.countAll().as('n'),
        fn.sum('PRICE').as('total'),
        fn.min('ID').as('least'),
      ])
      .groupBy('ACCOUNT')
      .having(({ fn }) => fn.countAll(), '>', 1);
    expect(await push(totals.limit(1))).toEqual([
      { ACCOUNT: "a'", n: 2n, total: '12345678901234567.99', least: 2n },
    ]);
  });

  check('windows', async ({ ksql, db, trades, push }) => {
    const counts = db
      .selectFrom(trades)
      .select(({ fn }) => [
        'ACCOUNT',
        sql`WINDOWSTART`.as('WINDOWSTART'),
        sql`WINDOWEND`.as('WINDOWEND'),
        fn.countAll().as('N'),
      ])
      .where('ID', '>', 0)
      .groupBy('ACCOUNT');
    const window = (ACCOUNT, start, length, N) => ({
      ACCOUNT,
      WINDOWSTART: BigInt(START + start),
      WINDOWEND: BigInt(START + start + length),
      N,
    });

    const table = api.liveTable(ksql, toPushQuery(counts, { window: 'TUMBLING (SIZE 1 MINUTE)' }));
    await eventually(() =>
      expect(table.rows).toEqual([window("a'", 0, MINUTE, 2n), window('b', 3 * MINUTE, MINUTE, 1n)]),
    );
    table.close();
    const hopping = await push(counts.limit(2), { window: 'HOPPING (SIZE 2 MINUTES, ADVANCE BY 1 MINUTE)' });
    expect(hopping).toEqual([window("a'", -MINUTE, 2 * MINUTE, 1n), window("a'", 0, 2 * MINUTE, 1n)]);
    expect(await push(counts.limit(1), { window: 'SESSION (30 SECONDS)' })).toEqual([window("a'", 0, 0, 1n)]);
  });

  check('EMIT FINAL', async ({ ksql, db, trades }) => {
    const counts = db
      .selectFrom(trades)
      .select(({ fn }) => ['ACCOUNT', fn.countAll().as('N')])
      .groupBy('ACCOUNT');
    const query = toPushQuery(counts, {
      window: 'TUMBLING (SIZE 1 MINUTE, RETENTION 1 HOUR, GRACE PERIOD 0 SECONDS)',
      emit: 'final',
    });
    const stream = await ksql.streamQuery(query, UNCACHED);
    // A closed window is let out only when a later row comes.
    const row = await eventually(async () => {
      await db.insertInto(trades).values({ ACCOUNT: 'late' }).execute();
      return (await stream.poll(2000)) ?? expect.unreachable();
    });
    expect(row).toEqual({ ACCOUNT: "a'", N: 2n });
  });

  check(
    'joins keep the names that the types promise',
    async ({ db, trades, push, createStream, createTable }) => {
      const users = await createTable('account STRING PRIMARY KEY, id INT');
      const fills = await createStream('account STRING KEY, id INT');
      await db
        .insertInto(users)
        .values({ ACCOUNT: 'b', ID: 7, ROWTIME: START - 1 })
        .execute();
      await db
        .insertInto(fills)
        .values({ ACCOUNT: 'b', ID: 8, ROWTIME: START + 4 * MINUTE })
        .execute();
      const query = db
        .selectFrom(`${trades} as t`)
        .innerJoin(`${fills} as f`, 't.ACCOUNT', 'f.ACCOUNT')
        .leftJoin(`${users} as u`, 't.ACCOUNT', 'u.ACCOUNT')
        .select(['t.ACCOUNT', 't.ID', 'PRICE', 'f.ID as fill', 'u.ID as user'])
        .limit(1);
      expect(await push(query, { within: { f: '1 HOUR GRACE PERIOD 1 DAY' } })).toEqual([
        { ACCOUNT: 'b', ID: 3n, PRICE: null, fill: 8, user: 7 },
      ]);
    },
  );
});
