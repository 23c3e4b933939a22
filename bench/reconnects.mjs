// Cuts a live table's connection 1,000 times, and checks that nothing is left behind on either side.
// Run it by `npm run bench -- reconnects`. With KSQLDB_URL it runs on that server.
import { createClient, liveTable } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ddl, eventually, range, sleep } from '../test/conformance/helpers.js';
import { createRelay } from '../test/support/relay.js';

const RECONNECTS = 1000;
const WARM_UP = 200;
/** Above the noise of a heap measurement, and far below one leaked connection. */
const MAX_BYTES_EACH = 300;

// Optimised code grows for thousands of reconnects, and would hide a leak.
for (const flag of ['--expose-gc', '--no-opt', '--no-sparkplug']) setFlagsFromString(flag);
const gc = runInNewContext('gc');

const memory = process.env.KSQLDB_URL ? undefined : createTestServer();
const url = process.env.KSQLDB_URL ?? (await memory.listen()).url;
const relay = await createRelay(url);
const [admin, ksql] = [createClient({ url }), createClient({ url: relay.url })];
const name = `KSQLKIT_BENCH_${Date.now()}`;
const { signal } = new AbortController();
let warnings = 0;
process.on('warning', () => warnings++);

const until = (table, state) =>
  new Promise((resolve, reject) => {
    const stop = table.subscribe(() => {
      if (table.state === 'failed') reject(table.error);
      if (table.state === state) resolve(stop());
    });
  });

async function measure() {
  const onServer = async () => (await admin.listQueries()).filter(({ id }) => id.includes(name)).length;
  await eventually(async () => assert.equal(await onServer(), 1), 180_000);
  // Idle connections close, and finalizers run.
  await sleep(5000);
  for (let pass = 0; pass < 3; pass++) await sleep(50).then(() => gc());
  return {
    heapBytes: process.memoryUsage().heapUsed,
    listeners: getEventListeners(signal, 'abort').length,
    socketsAndTimers: process.getActiveResourcesInfo().length,
    queriesOnServer: await onServer(),
  };
}

await ddl(
  admin,
  `CREATE TABLE ${name} (K INT PRIMARY KEY, N INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
);
try {
  await admin.insertInto(
    name,
    range(100, (K) => ({ K, N: 0 })),
  );
  const table = liveTable(ksql, `SELECT * FROM ${name} EMIT CHANGES`, {
    signal,
    settleMs: 10,
    // The wait outlasts a batch of notifications, so that each state is seen.
    reconnect: { initialDelayMs: 50, maxDelayMs: 50 },
    properties: { 'cache.max.bytes.buffering': 0 },
  });
  await until(table, 'open');
  const after = {};
  for (const count of [WARM_UP, RECONNECTS]) {
    for (let left = count; left > 0; left--) {
      relay.cut();
      await until(table, 'reconnecting');
      await until(table, 'open');
    }
    await admin.insertInto(name, { K: 0, N: count });
    await eventually(() => assert.deepEqual([table.rows.length, table.get(0)?.N], [100, count]));
    after[count] = await measure();
  }
  const [before, end] = [after[WARM_UP], after[RECONNECTS]];
  const bytesEach = Math.round((end.heapBytes - before.heapBytes) / RECONNECTS);
  console.table({ before, [`after ${RECONNECTS} reconnects`]: end });
  console.log(`Heap growth: ${bytesEach} bytes a reconnect`);
  assert(bytesEach < MAX_BYTES_EACH && end.socketsAndTimers <= before.socketsAndTimers);
  assert.deepEqual([end.listeners, warnings], [before.listeners, 0]);
} finally {
  await ksql.close();
  await relay.close();
  await eventually(() => ddl(admin, `DROP TABLE ${name} DELETE TOPIC`));
  await admin.close();
  await memory?.close();
}
