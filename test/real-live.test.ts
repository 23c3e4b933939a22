// What only a real ksqlDB can show of live tables: joins, windows, and how far a query has read.
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { ddl, eventually, range } from './conformance/helpers.js';

const url = process.env.KSQLDB_URL;
const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 });
const prefix = `KSQLKIT_LIVE_${Date.now()}`;
const [CREW, BUNKS, DECKS, VISITS, COUNTS, HOLDINGS] = [
  'CREW',
  'BUNKS',
  'DECKS',
  'VISITS',
  'COUNTS',
  'HOLDINGS',
].map((name) => `${prefix}_${name}`);
const SOURCES = [
  ['TABLE', CREW, 'id INT PRIMARY KEY, deck STRING, aboard BOOLEAN'],
  ['TABLE', BUNKS, 'who INT PRIMARY KEY, bunk INT'],
  ['TABLE', DECKS, 'name STRING PRIMARY KEY, level INT'],
  ['TABLE', COUNTS, 'id INT PRIMARY KEY, n INT'],
  ['TABLE', HOLDINGS, 'id INT PRIMARY KEY, account STRING, n INT'],
  ['STREAM', VISITS, 'who STRING KEY, ms BIGINT', ", TIMESTAMP='ms'"],
];
const UNCACHED = { 'cache.max.bytes.buffering': 0 };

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

  /** The same query directly, and by name through a gateway, shared and not. */
  async function everyWay(sql, { key, properties = UNCACHED } = {}) {
    const queries = { it: { sql, properties, ...(key && { key }) } };
    const gateway = await serveGateway(createGateway({ upstream: url, queries }));
    const viewer = createClient({ url: gateway.url, timeoutMs: 90_000 });
    const tables = [
      liveTable(ksql, sql, { key, properties }),
      ...[true, false].map((share) => liveTable(viewer, namedQuery('it')(), { share })),
    ];
    onTestFinished(async () => {
      await Promise.all(tables.map((table) => table.close()));
      await viewer.close();
      await gateway.close();
    });
    const all = (rows) =>
      until(() => expect(tables.map((table) => table.error ?? table.rows)).toEqual([rows, rows, rows]));
    return { tables, all };
  }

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
    ['on', {}],
    ['off', UNCACHED],
  ])('loaded waits for the whole of a long history, with the cache %s', async (_, properties) => {
    await ksql.insertInto(
      COUNTS,
      range(40_000, (n) => ({ id: n % 10, n })),
    );
    const { tables } = await everyWay(`SELECT * FROM ${COUNTS} EMIT CHANGES`, { properties });
    // The third has a gateway that does not let it ask.
    const seen = tables
      .slice(0, 2)
      .map(
        (table) =>
          new Promise((resolve) =>
            table.subscribe(() => table.loaded && resolve(table.rows.map(({ N }) => N).sort())),
          ),
      );
    expect(await Promise.all(seen)).toEqual(Array(2).fill(range(10, (n) => 39_990 + n)));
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
