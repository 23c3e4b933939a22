// Opens tables while they are written to, in every way, on a server with a real one's delays. A table must have all of
// its history when it says `loaded`, and must end as the model does. KSQLDB_URL runs this on a real server or cluster.
import fc from 'fast-check';
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { expect, test, vi } from 'vitest';
import { ddl, eventually, range, sleep } from './conformance/helpers.js';

const { KSQLDB_URL, MODEL_RUNS, MODEL_SEED } = process.env;
const real = KSQLDB_URL?.split(',');
/** The server's commit interval. */
const TICK_MS = real ? 2000 : 20;
const until = (check) => vi.waitFor(check, { timeout: real ? 240_000 : 25_000, interval: 5 });

/** A row's N is its key's number plus a thousand times its version, and a negative N deletes it. */
const COLD = 40;
const HOT = 8;
const keyOf = (N) => N % 1000;

const QUERIES = [
  { select: 'SELECT *', where: '', passes: () => true },
  { select: 'SELECT N', where: '', passes: () => true },
  { select: 'SELECT K AS ID, N', where: 'WHERE N % 3 > 0', passes: (N) => N % 3 > 0 },
  { select: 'SELECT N', where: 'WHERE N % 3 > 0 AND K IS NOT NULL', passes: (N) => N % 3 > 0 },
];

const scenario = fc.record({
  seed: fc.nat(),
  query: fc.constantFrom(...QUERIES),
  history: fc.integer({ min: 2, max: 12 }),
  isBusy: fc.constantFrom(true, true, false),
  properties: fc.constantFrom({}, { 'cache.max.bytes.buffering': 0 }),
  faults: fc.array(fc.constantFrom('pause', 'pause', 'cut', 'peer'), { maxLength: 3 }),
});

/** A `fetch` whose open responses can be cut. */
function cuttable(fetch) {
  let controller = new AbortController();
  return {
    fetch: (url, init) => fetch(url, { ...init, signal: AbortSignal.any([init.signal, controller.signal]) }),
    cut() {
      controller.abort(new Error('cut'));
      controller = new AbortController();
    },
  };
}

async function run({ seed, query, history, isBusy, properties, faults }) {
  const memory = real ? undefined : createTestServer({ timing: { seed, commitMs: TICK_MS, lateRowsMs: 2 } });
  const url = real ?? 'http://ksql';
  const admin = createClient({ url, fetch: memory?.fetch, timeoutMs: 90_000 });
  const [S, T] = ['S', 'T'].map((name) => `KSQLKIT_MODEL_${Date.now()}_${name}`);
  await ddl(
    admin,
    `CREATE STREAM ${S} (K INT KEY, N INT) WITH (KAFKA_TOPIC='${S}', PARTITIONS=4, FORMAT='JSON')`,
  );
  await ddl(
    admin,
    `CREATE TABLE ${T} AS SELECT K, LATEST_BY_OFFSET(N) AS N FROM ${S} GROUP BY K HAVING LATEST_BY_OFFSET(N) >= 0`,
    {
      properties: { 'auto.offset.reset': 'earliest' },
    },
  );

  const model = new Map();
  const random = fc.sample(fc.nat(), { seed, numRuns: 997 });
  let [version, draws] = [0, 0];
  const draw = (limit) => random[draws++ % random.length] % limit;
  const write = (keys) => {
    const rows = keys.map((K) => ({ K, N: draw(4) === 0 ? -1 : 1000 * ++version + K }));
    for (const { K, N } of rows) model.set(K, N);
    return admin.insertInto(S, rows);
  };
  const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
  const expected = () => sorted([...model.values()].filter((N) => N >= 0 && query.passes(N)));
  const numbers = ({ rows }) => sorted(rows.map(({ N }) => N));
  const isCold = (N) => keyOf(N) < COLD;

  const network = cuttable(memory?.fetch ?? fetch);
  const sql = `${query.select} FROM ${T} ${query.where} EMIT CHANGES`;
  const queries = { replay: { sql, properties }, scan: { sql, load: 'scan' } };
  const gateway = createGateway({ upstream: url, fetch: network.fetch, queries });
  const direct = createClient({ url, fetch: network.fetch, timeoutMs: 90_000 });
  const viewer = createClient({
    url: 'http://localhost',
    timeoutMs: 90_000,
    fetch: (input, init) => gateway.fetch(new Request(input, init)),
  });
  let isWriting = isBusy;
  let writer;
  try {
    // One commit for each round keeps the cache from folding the history.
    for (let round = 0; round < (real ? 2 : history); round++)
      await sleep(TICK_MS, await write(range(COLD + HOT)));
    await write(range(COLD));
    await sleep(2 * TICK_MS);
    await eventually(async () =>
      expect(numbers(await admin.executeQuery(`SELECT * FROM ${T}`)).filter(query.passes)).toEqual(
        expected(),
      ),
    );
    await sleep(2 * TICK_MS);
    const cold = expected().filter(isCold);

    writer = (async () => {
      while (isWriting) {
        await write(range(3, () => COLD + draw(HOT)));
        await sleep(TICK_MS / 4);
      }
    })();
    const reconnect = { initialDelayMs: TICK_MS / 10, maxDelayMs: TICK_MS };
    const tables = Object.entries(queries).flatMap(([load, definition]) => [
      [`${load}, directly`, liveTable(direct, sql, { load, reconnect, properties: definition.properties })],
      [`${load}, shared`, liveTable(viewer, namedQuery(load)(), { reconnect })],
      [`${load}, not shared`, liveTable(viewer, namedQuery(load)(), { reconnect, share: false })],
    ]);
    const wrong = [];
    for (const [name, table] of tables)
      table.subscribe(
        () => table.loaded && String(numbers(table).filter(isCold)) !== String(cold) && wrong.push(name),
      );

    for (const fault of faults) {
      if (fault === 'peer') memory?.setPeer('down');
      await sleep(draw(fault === 'peer' ? 12 * TICK_MS : 4 * TICK_MS));
      if (fault === 'cut') network.cut();
      memory?.setPeer('up');
    }
    const states = (more) =>
      tables.map(([name, table]) => [name, table.error?.message, table.state, table.loaded, more?.(table)]);
    const allOpen = (more) => tables.map(([name]) => [name, undefined, 'open', true, more]);
    await until(() => expect(states()).toEqual(allOpen()));
    isWriting = false;
    await writer;
    await until(() => expect(states(numbers)).toEqual(allOpen(expected())));
    expect(wrong).toEqual([]);
  } finally {
    isWriting = false;
    await Promise.all([writer, direct.close(), viewer.close(), gateway.close()]);
    await eventually(async () =>
      expect((await admin.listQueries()).filter(({ id }) => id.startsWith(`transient_${T}`))).toEqual([]),
    );
    await eventually(() => ddl(admin, `DROP TABLE ${T} DELETE TOPIC`));
    await eventually(() => ddl(admin, `DROP STREAM ${S} DELETE TOPIC`));
    await admin.close();
    await memory?.close();
  }
}

test(
  'a table has all of its history when it is loaded, and ends as the model does',
  () =>
    fc.assert(fc.asyncProperty(scenario, run), {
      seed: Number(MODEL_SEED ?? 23),
      numRuns: Number(MODEL_RUNS ?? (real ? 4 : 10)),
      endOnFailure: true,
    }),
  3_600_000,
);
