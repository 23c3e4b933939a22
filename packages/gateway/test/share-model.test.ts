// Random writes, viewers and faults. Whatever happens, each table ends as the server's, each stream has every
// row once or a gap, and no byte of one account's rows goes down another's connection.
import fc from 'fast-check';
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createRelay } from '../../../test/support/relay.js';
import { authorize, named, ownQuery, QUICK } from './share-support.ts';
import { TRANSPORTS, until } from './support.ts';

const ACCOUNTS = ['ann', 'bob', 'cy'];
/** A JavaScript number would change every one of these. */
const BASE = 2n ** 53n + 1n;
/** Makes rows large enough for a stalled viewer to fall off the log. */
const PADDING = 'é"\\'.repeat(1000);

const account = fc.constantFrom(...ACCOUNTS);
const slot = fc.nat(3);
const action = (weight, name, ...values) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...values) });
const step = fc.oneof(
  action(6, 'write', account, fc.array(slot, { minLength: 1, maxLength: 12 })),
  action(2, 'remove', account, slot),
  action(4, 'move', fc.nat(1), fc.option(account)),
  action(2, 'missMuch', account, slot),
  action(3, 'compare'),
  action(3, 'join', account, fc.constantFrom(...TRANSPORTS), fc.boolean()),
  action(1, 'leave', fc.nat()),
  action(2, 'cut', account, fc.nat(20_000)),
  action(2, 'away', account),
  action(1, 'dawdle', fc.nat()),
  action(3, 'pause', fc.nat(60)),
  action(1, 'loseUpstream', fc.nat(3000), fc.boolean()),
  action(1, 'loseGateway'),
);
const scenario = fc.record({
  steps: fc.array(step, { minLength: 30, maxLength: 50 }),
  sharedBytes: fc.constantFrom(2 ** 28, 400_000),
});

async function run({ steps, sharedBytes }) {
  const memory = createTestServer();
  const admin = createClient({ url: 'http://ksql', fetch: memory.fetch });
  const source = (name, key) =>
    `${name} (id STRING ${key}, account STRING, n BIGINT, d DECIMAL(30, 2), note STRING) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, FORMAT='JSON');`;
  await admin.executeScript(`CREATE TABLE ${source('t', 'PRIMARY KEY')} CREATE STREAM ${source('s', 'KEY')}`);
  const queries = {
    table: ownQuery('SELECT * FROM t EMIT CHANGES', { properties: { 'cache.max.bytes.buffering': 0 } }),
    stream: ownQuery('SELECT * FROM s EMIT CHANGES'),
  };
  const options = {
    upstream: 'http://ksql',
    fetch: memory.fetch,
    authorize,
    queries,
    limits: { sharedBytes },
  };
  let gateway = await serveGateway(createGateway(options));
  const relays = {};
  const received = {};
  for (const name of ACCOUNTS)
    relays[name] = await createRelay(
      gateway.url,
      (chunk) => (received[name] = (received[name] ?? '') + chunk.toString('latin1')),
    );

  const model = new Map();
  const written = Object.fromEntries(ACCOUNTS.map((name) => [name, []]));
  let count = 0n;
  const rowOf = (ID, ACCOUNT) => ({
    ID,
    ACCOUNT,
    N: BASE + 2n * count++,
    D: `${BASE + count}.10`,
    NOTE: `of-${ACCOUNT}${PADDING}`,
  });
  const put = (row) => admin.insertInto('T', model.set(row.ID, row).get(row.ID));
  const trade = (name) =>
    admin.insertInto('S', written[name][written[name].push(rowOf(`of-${name}`, name)) - 1]);
  const viewers = [];

  const actions = {
    async write(name, slots) {
      for (const at of slots) await Promise.all([put(rowOf(`of-${name}-${at}`, name)), trade(name)]);
    },
    remove(name, at) {
      model.delete(`of-${name}-${at}`);
      memory.tombstone('T', { ID: `of-${name}-${at}` });
    },
    move: (at, name) => put(rowOf(`roving-${at}`, name)),
    async join(name, transport, share) {
      const ksql = createClient({ url: relays[name].url, transport, auth: { token: name } });
      const viewer = { name, ksql, seen: [] };
      viewers.push(viewer);
      relays[name].up();
      // A slow schema makes a slow table.
      const schema = { '~standard': { validate: async (value) => (await viewer.stalled, { value }) } };
      viewer.table = liveTable(ksql, named('table'), { reconnect: QUICK, schema, share, settleMs: 50 });
      const stream = await until(() => ksql.streamQuery(named('stream'), { reconnect: QUICK }));
      viewer.from = written[name].length;
      (async () => {
        for await (const { type, row } of stream.changes())
          viewer.seen.push((await viewer.stalled) ?? row ?? type);
      })().catch((error) => viewer.seen.push(error));
    },
    leave: (at) => viewers.splice(at % viewers.length, 1)[0]?.ksql.close(),
    cut: (name, bytes) => relays[name].cutAfter(bytes),
    away: (name) => relays[name].down(),
    /** So much that a small log no longer has the delete. */
    async missMuch(name, at) {
      await actions.write(name, [at]);
      await actions.compare();
      actions.away(name);
      actions.remove(name, at);
      await actions.write(name, Array(30).fill((at + 1) % 4));
      await actions.compare();
    },
    /** On the way too, since fresh rows after a later loss would hide a mistake. */
    async compare() {
      for (const name of ACCOUNTS) relays[name].up();
      for (const viewer of viewers) viewer.stalled = viewer.goOn?.();
      await tablesAgree();
    },
    dawdle(at) {
      const viewer = viewers[at % viewers.length];
      if (viewer) viewer.stalled ??= new Promise((resolve) => (viewer.goOn = resolve));
    },
    pause: (ms) => sleep(ms),
    loseUpstream: (afterBytes, restarts) =>
      restarts ? memory.restart({ downMs: 5 }) : memory.cut({ afterBytes }),
    async loseGateway() {
      await gateway.close();
      gateway = await serveGateway(createGateway(options), { port: Number(new URL(gateway.url).port) });
    },
  };

  const byId = (rows) => rows.toSorted((a, b) => a.ID.localeCompare(b.ID));
  const tablesAgree = () =>
    until(() => {
      for (const { name, table } of viewers) {
        expect([table.state, table.loaded]).toEqual(['open', true]);
        expect(byId(table.rows)).toEqual(byId([...model.values()].filter(({ ACCOUNT }) => ACCOUNT === name)));
      }
    });
  try {
    // Most steps should meet a table that has loaded.
    await put(rowOf('first', null));
    for (const [at, name] of ACCOUNTS.entries()) await actions.join(name, TRANSPORTS[at % 2], true);
    await tablesAgree();
    for (const [name, ...values] of steps) await actions[name](...values);

    await actions.compare();
    // Once a new row reaches a viewer, all before it must be accounted for.
    for (const { name, seen } of viewers) {
      const before = written[name].length;
      await until(async () => {
        await sleep(20, await trade(name));
        expect(seen.findLast((row) => row !== 'gap')?.N).toBeGreaterThanOrEqual(written[name][before].N);
      });
    }
    await tablesAgree();
    for (const { name, seen, from } of viewers) checkStream(seen, written[name], from);
    for (const name of ACCOUNTS)
      expect(new Set(received[name].match(/of-(ann|bob|cy|null)/g) ?? [`of-${name}`])).toEqual(
        new Set([`of-${name}`]),
      );
  } finally {
    await Promise.all(viewers.map(({ ksql }) => ksql.close()));
    await Promise.all([
      admin.close(),
      gateway.close(),
      ...Object.values(relays).map((relay) => relay.close()),
    ]);
  }
  await until(() => expect(memory.openQueries()).toEqual([]));
  await memory.close();
}

/** Rows come in order, unchanged and never twice, and from the `from`th on, only a gap may stand for any. */
function checkStream(seen, written, from) {
  let last = -1;
  let excused = false;
  for (const row of seen) {
    if (row === 'gap') {
      excused = true;
      continue;
    }
    const at = written.findIndex(({ N }) => N === row.N);
    expect(row).toEqual(written[at]);
    expect(at).toBeGreaterThan(last);
    if (!excused) expect(at).toBeLessThanOrEqual(Math.max(last + 1, from));
    [last, excused] = [at, false];
  }
}

const { MODEL_RUNS, MODEL_SEED } = process.env;

test(
  'every viewer ends with its own rows, and only those',
  () =>
    fc.assert(fc.asyncProperty(scenario, run), {
      seed: Number(MODEL_SEED ?? 15),
      numRuns: Number(MODEL_RUNS ?? 8),
      endOnFailure: true,
    }),
  600_000,
);
