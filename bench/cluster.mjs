// Two real nodes under a steady load, of which one is killed and the other later stopped. It checks what was
// read and written against the topics, and fails if anything is wrong. KSQLDB_URL names both nodes, and NODE_CONTROL
// is a command of yours that takes `kill`, `stop` or `start` and then 1 or 2, and returns once that is done.
import { createClient, liveTable, sql } from 'ksqlkit';
import { exec } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual, promisify } from 'node:util';
import { eventually } from '../test/conformance/helpers.js';

const { KSQLDB_URL = '', NODE_CONTROL } = process.env;
const urls = KSQLDB_URL.split(',');
if (urls.length !== 2 || !NODE_CONTROL) throw new Error('Set KSQLDB_URL to two nodes, and NODE_CONTROL.');
const KEYS = 40;
const PHASE_MS = 30_000;

const started = Date.now();
const note = (text) => console.log(`  ${((Date.now() - started) / 1000).toFixed(0).padStart(4)} s  ${text}`);
const admin = createClient({ url: urls, timeoutMs: 120_000 });
const name = `KSQLKIT_CLUSTER_${started}`;
await admin.executeScript(`
  CREATE STREAM ${name} (k STRING KEY, n INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=4, VALUE_FORMAT='JSON');
  CREATE STREAM ${name}_COPY AS SELECT * FROM ${name};
  CREATE TABLE ${name}_LAST AS SELECT k, MAX(n) AS n FROM ${name} GROUP BY k;`);
const pull = (ksql, key) => ksql.executeQuery(sql`SELECT * FROM ${sql.id(`${name}_LAST`)} WHERE k = ${key}`);
const keyOf = (n) => `k${n % KEYS}`;
// The other clients know nothing of these statements, so they would not wait for a node that is behind.
for (const url of urls) {
  const ksql = createClient({ url, timeoutMs: 120_000 });
  await eventually(() => pull(ksql, keyOf(0)));
  await ksql.close();
}

let running = true;
let phase = 'healthy';
const acknowledged = new Set();
const inDoubt = new Set();
const counts = { pulls: 0, failedPulls: 0, refusedRows: 0 };
const longest = { pull: 0, insert: 0 };
let next = 0;

async function repeat(what, call) {
  for (; running; await sleep(200)) {
    const start = Date.now();
    await call();
    longest[what] = Math.max(longest[what], Date.now() - start);
  }
}

async function insert(ksql) {
  const rows = Array.from({ length: KEYS / 2 }, () => ({ k: keyOf(next), n: next++ }));
  const error = await ksql.insertInto(name, rows).catch((cause) => cause);
  if (error) note(`an insert failed: ${error.message}`);
  const written = error ? (error.acknowledged ?? 0) : rows.length;
  for (const { n } of rows.slice(0, written)) acknowledged.add(n);
  for (const { row } of error?.unconfirmed ?? []) inDoubt.add(row.n);
  counts.refusedRows += rows.length - written - (error?.unconfirmed?.length ?? 0);
}

async function read(ksql) {
  await pull(ksql, keyOf(counts.pulls++)).catch((error) => {
    counts.failedPulls++;
    note(`a pull failed: ${error.message}`);
  });
}

/** A client that starts on one of the nodes, with a live table and a resumed stream. */
async function viewer(url) {
  const ksql = createClient({ url });
  const table = liveTable(ksql, `SELECT * FROM ${name}_LAST EMIT CHANGES`);
  const stream = await ksql.streamQuery(`SELECT * FROM ${name}_COPY EMIT CHANGES`, { resume: true });
  const events = [];
  void (async () => {
    for await (const { type, row } of stream.changes()) events.push(type === 'gap' ? { gap: phase } : row.N);
  })().catch((error) => note(`a resumed stream failed: ${error.message}`));
  return { ksql, table, stream, events };
}

const viewers = await Promise.all([urls, urls.toReversed()].map(viewer));
const load = viewers.flatMap(({ ksql }) => [
  repeat('insert', () => insert(ksql)),
  repeat('pull', () => read(ksql)),
]);
// The promise of `resume` starts once every partition has been heard from.
const hasAllKeys = ({ events }) => new Set(events.map(keyOf)).size >= KEYS;
while (!viewers.every(hasAllKeys)) await sleep(500);
const promisedFrom = next;

for (const step of ['', 'kill 1', 'start 1', 'stop 2', 'start 2']) {
  note((phase = step || phase));
  if (step) await promisify(exec)(`${NODE_CONTROL} ${step}`);
  // Kafka takes 45 s to drop a dead node.
  await sleep(step === 'kill 1' ? 2 * PHASE_MS : PHASE_MS);
}
running = false;
await Promise.all(load);
await sleep(PHASE_MS);

function tally(numbers) {
  const times = new Map();
  for (const n of numbers) times.set(n, (times.get(n) ?? 0) + 1);
  return times;
}
const all = async (source) =>
  (await admin.executeQuery(`SELECT * FROM ${source}`, { maxRows: Infinity })).rows;
const stored = tally((await all(name)).map(({ N }) => N));
// A persistent query that was killed writes some rows again, which is no repeat of the client's.
const copied = tally((await all(`${name}_COPY`)).map(({ N }) => N));
const byKey = (rows) => Object.fromEntries(rows.map(({ K, N }) => [K, N]));
const latest = byKey(await all(`${name}_LAST`));

const faults = {
  'failed pulls': counts.failedPulls,
  'acknowledged rows missing': [...acknowledged].filter((n) => !stored.has(n)).length,
  'rows written twice': [...stored.values()].filter((times) => times > 1).length,
  'rows written unreported': [...stored.keys()].filter((n) => !acknowledged.has(n) && !inDoubt.has(n)).length,
  'live tables that differ': viewers.filter(({ table }) => !isDeepStrictEqual(byKey(table.rows), latest))
    .length,
};
for (const [at, { events }] of viewers.entries()) {
  const seen = new Map();
  const gaps = [];
  let [repeats, unmarked] = [0, 0];
  for (const event of events) {
    if (event.gap) gaps.push(event.gap);
    if (event.gap) continue;
    const { times, gapsBefore } = seen.get(event) ?? { times: 0 };
    if (times >= copied.get(event)) repeats++;
    if (times >= copied.get(event) && gapsBefore === gaps.length) unmarked++;
    seen.set(event, { times: times + 1, gapsBefore: gapsBefore ?? gaps.length });
  }
  console.log(
    `  resumed stream ${at + 1}: ${seen.size} rows, ${repeats} repeats, gaps at: ${gaps.join(', ') || 'none'}`,
  );
  faults[`stream ${at + 1}, rows lost`] = [...copied.keys()].filter(
    (n) => n >= promisedFrom && !seen.has(n),
  ).length;
  faults[`stream ${at + 1}, repeats with no gap`] = unmarked;
  faults[`stream ${at + 1}, gaps while healthy`] = gaps.filter((when) => when === 'healthy').length;
}
console.log(`  pulls: ${counts.pulls}, the longest ${longest.pull} ms`);
console.log(
  `  rows: ${acknowledged.size} acknowledged, ${inDoubt.size} in doubt, ${counts.refusedRows} not sent; the longest insert ${longest.insert} ms`,
);
for (const [what, count] of Object.entries(faults)) console.log(`  ${what}: ${count}`);

await Promise.all(viewers.map(({ ksql }) => ksql.close()));
for (const source of [`TABLE ${name}_LAST`, `STREAM ${name}_COPY`, `STREAM ${name}`])
  await eventually(() => admin.executeStatement(`DROP ${source} DELETE TOPIC`));
await admin.close();
process.exitCode = Object.values(faults).some(Boolean) ? 1 : 0;
