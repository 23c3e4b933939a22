// What only a real ksqlDB can show of live tables: joins, windows, and how far a query has read.
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ddl, eventually, range } from './conformance/helpers.js';
import { everyWay, UNCACHED, until, url } from './support/every-way.ts';

const prefix = `KSQLKIT_LIVE_${Date.now()}`;
const [CREW, BUNKS, DECKS, VISITS, COUNTS, HOLDINGS, PLAIN] = [
  'CREW',
  'BUNKS',
  'DECKS',
  'VISITS',
  'COUNTS',
  'HOLDINGS',
  'PLAIN',
].map((name) => `${prefix}_${name}`);
const PAIR = 'ARRAY[STRUCT(id := n), STRUCT(id := id)]';
const SOURCES = [
  ['TABLE', CREW, 'id INT PRIMARY KEY, deck STRING, aboard BOOLEAN'],
  ['TABLE', BUNKS, 'who INT PRIMARY KEY, bunk INT'],
  ['TABLE', DECKS, 'name STRING PRIMARY KEY, level INT'],
  ['TABLE', COUNTS, 'id INT PRIMARY KEY, n INT'],
  ['TABLE', PLAIN, 'id INT PRIMARY KEY, n INT'],
  ['TABLE', HOLDINGS, 'id INT PRIMARY KEY, account STRING, n INT'],
  ['STREAM', VISITS, 'who STRING KEY, ms BIGINT', ", TIMESTAMP='ms'"],
];

describe.skipIf(!url)('ksqlDB', () => {
  const ksql = url && createClient({ url, timeoutMs: 90_000 });
  beforeAll(async () => {
    for (const [kind, name, columns, more = ''] of SOURCES)
      await ddl(
        ksql,
        `CREATE ${kind} ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=2, FORMAT='JSON'${more})`,
      );
    await ksql.insertInto(BUNKS, { who: 1, bunk: 7 });
    await ksql.insertInto(DECKS, { name: 'main', level: 0 });
  });
  afterAll(async () => {
    for (const [kind, name] of SOURCES)
      await eventually(() => ddl(ksql, `DROP ${kind} ${name} DELETE TOPIC`));
    await ksql.close();
  });

  test.each([
    ['an alias', `id AS sailor, deck FROM ${CREW}`, { SAILOR: 1, DECK: 'main' }],
    ['a join', `c.id, bunk FROM ${CREW} c JOIN ${BUNKS} b ON c.id = b.who`, { ID: 1, BUNK: 7 }],
    [
      'the right side of a join',
      `who AS w, bunk FROM ${CREW} c JOIN ${BUNKS} b ON c.id = b.who`,
      { W: 1, BUNK: 7 },
      'W',
    ],
    [
      'a foreign-key join',
      `id, level FROM ${CREW} c JOIN ${DECKS} d ON c.deck = d.name`,
      { ID: 1, LEVEL: 0 },
    ],
  ])('a delete reaches a live table through %s', async (_, select, row, key) => {
    await ksql.insertInto(CREW, { id: 1, deck: 'main', aboard: true });
    const { all } = await everyWay(`SELECT ${select} WHERE aboard EMIT CHANGES`, { key });
    await all([row]);
    await ksql.insertInto(CREW, { id: 1, deck: 'main', aboard: false });
    await all([]);
  });

  test('sessions that merge leave one row, though their bounds have aliases', async () => {
    const now = Date.now();
    await ksql.insertInto(
      VISITS,
      range(3, (n) => ({ who: 'ann', ms: now + 1000 * n })),
    );
    const { all } = await everyWay(
      `SELECT who AS visitor, WINDOWSTART AS began, WINDOWEND AS ended, COUNT(*) AS n FROM ${VISITS} WINDOW SESSION (1 MINUTE) GROUP BY who EMIT CHANGES`,
    );
    await all([{ VISITOR: 'ann', BEGAN: BigInt(now), ENDED: BigInt(now + 2000), N: 3n }]);
  });

  test.each([
    ['a key that is not selected', `n FROM ${PLAIN}`, [{ N: 1 }, { N: 1 }], [{ N: 1 }, { N: 2 }]],
    ['a total', `SUM(n) AS n FROM ${PLAIN}`, [{ N: 2 }], [{ N: 3 }]],
    [
      'groups that are not selected',
      `COUNT(*) AS c FROM ${PLAIN} GROUP BY n HAVING COUNT(*) > 0`,
      [{ C: 2n }],
      [{ C: 1n }, { C: 1n }],
    ],
    [
      'two struct fields with one name',
      `${PAIR}[1]->id, ${PAIR}[2]->id, 1 + ${PAIR}[1]->id, COUNT(*) AS c FROM ${PLAIN}
        GROUP BY ${PAIR}[1]->id, ${PAIR}[2]->id, 1 + ${PAIR}[1]->id HAVING COUNT(*) > 0`,
      range(2, (ID_2) => ({ ID_1: 1, ID_2, KSQL_COL_0: 2, C: 1n })),
      range(2, (ID_2) => ({ ID_1: ID_2 + 1, ID_2, KSQL_COL_0: ID_2 + 2, C: 1n })),
    ],
    [
      'GROUP BY (a, b)',
      `id, n, COUNT(*) AS c FROM ${PLAIN} GROUP BY (id, n) HAVING COUNT(*) > 0`,
      range(2, (ID) => ({ ID, N: 1, C: 1n })),
      range(2, (ID) => ({ ID, N: ID + 1, C: 1n })),
    ],
  ])('%s works as it is written', async (_, select, before, after) => {
    await ksql.insertInto(
      PLAIN,
      range(2, (id) => ({ id, n: 1 })),
    );
    const { all } = await everyWay(`SELECT ${select} EMIT CHANGES`);
    await all(before);
    await ksql.insertInto(PLAIN, { id: 1, n: 2 });
    await all(after);
  });

  test('windows whose bounds are formatted stay apart, and retainMs drops sessions by their end', async () => {
    const minute = 60_000;
    const start = Math.floor(Date.now() / (60 * minute)) * 60 * minute;
    const visit = (who, ...minutes) =>
      ksql.insertInto(
        VISITS,
        minutes.map((m) => ({ who, ms: start + m * minute })),
      );
    await visit('bob', 0, 1);
    await visit('cy', 0, 2, 4, 6, 8);
    const from = (window, who) =>
      `FROM ${VISITS} WINDOW ${window} WHERE who IN (${who}) GROUP BY who EMIT CHANGES`;
    const era = "FORMAT_TIMESTAMP(FROM_UNIXTIME(WINDOWSTART), 'G') AS era";
    const formatted = await everyWay(
      `SELECT ${era}, COUNT(*) AS n ${from('TUMBLING (SIZE 1 MINUTE)', "'bob'")}`,
    );
    await formatted.all(Array(2).fill({ ERA: 'AD', N: 1n }));
    const select = `SELECT who, COUNT(*) AS n ${from('SESSION (3 MINUTES)', "'bob', 'cy'")}`;
    await (await everyWay(select, { retainMs: 5 * minute })).all([{ WHO: 'cy', N: 5n }]);
  });

  test.each([
    ['on', {}],
    ['off', UNCACHED],
  ])('loaded waits for the whole of a long history, with the cache %s', async (_, properties) => {
    await ksql.insertInto(
      COUNTS,
      range(40_000, (n) => ({ id: n % 10, n })),
    );
    const { tables } = await everyWay(`SELECT * FROM ${COUNTS} EMIT CHANGES`, { properties });
    const seen = tables.map(
      (table) =>
        new Promise((resolve) =>
          table.subscribe(() => table.loaded && resolve(table.rows.map(({ N }) => N).sort())),
        ),
    );
    expect(await Promise.all(seen)).toEqual(Array(3).fill(range(10, (n) => 39_990 + n)));
  });

  test('1,000 live tables of 50 accounts use one query, and a late one has its rows at once', async () => {
    const holdings = (n) => range(200, (id) => ({ ID: id, ACCOUNT: `a${id % 50}`, N: n }));
    await ksql.insertInto(HOLDINGS, holdings(1));
    const sql = `SELECT * FROM ${HOLDINGS} EMIT CHANGES`;
    const gateway = await serveGateway(
      createGateway({
        upstream: url,
        queries: {
          own: {
            sql,
            parameters: { account: 'STRING' },
            supplied: ['account'],
            match: { ACCOUNT: 'account' },
          },
        },
        authorize: ({ headers }) => ({
          id: headers.get('account'),
          parameters: { account: headers.get('account') },
        }),
      }),
    );
    const clients = range(50, (n) =>
      createClient({ url: gateway.url, headers: { account: `a${n}` }, timeoutMs: 90_000 }),
    );
    onTestFinished(() => Promise.all(clients.map((client) => client.close())).then(gateway.close));
    const open = (n) => liveTable(clients[n % 50], namedQuery('own')());
    const tables = range(1000, open);
    const own = (n, value) => holdings(value).filter(({ ACCOUNT }) => ACCOUNT === `a${n % 50}`);
    const rowsOf = (table) => table.rows.toSorted((a, b) => a.ID - b.ID);

    await until(() => expect(tables.every(({ loaded }) => loaded)).toBe(true));
    expect(tables.map(rowsOf)).toEqual(range(1000, (n) => own(n, 1)));
    expect((await ksql.listQueries()).filter((query) => query.sql.includes(HOLDINGS))).toHaveLength(1);
    await ksql.insertInto(HOLDINGS, holdings(2));
    await until(() => expect(tables.every(({ rows }) => rows.every(({ N }) => N === 2))).toBe(true));

    const start = performance.now();
    const late = open(7);
    await new Promise((resolve) => late.subscribe(() => late.loaded && resolve()));
    console.log(`A late viewer had its rows after ${Math.round(performance.now() - start)} ms.`);
    expect(rowsOf(late)).toEqual(own(7, 2));
  });
});
