// Whether one caller who asks for all that it can get harms the viewers of a large table, on a real server.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, range } from '../test/conformance/helpers.js';
import { inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { percentile } from './support/stopwatch.mjs';
import { tablesOn } from './support/tables.mjs';
import { connectAll, GatewayViewer } from './support/viewers.mjs';

const ROWS = 100_000;
const VIEWERS = 200;
const ROUND_MS = 30_000;

export default async function tenants({ url: upstream, defer }) {
  const { ksql, withHistory, scannable } = tablesOn(upstream, defer);
  const table = await withHistory(ROWS, ROWS);
  const small = await scannable(await withHistory(100, 100), 100, 100);
  const server = await inProcess('share-server', 'tenants', { upstream, table, small });
  // The server must have ended the gateway's queries before their tables can be dropped.
  defer(() => server.round('close').then(server.close));
  const url = await server.round('url');
  const greedy = await inProcess('share-clients', 'greedy', { url, table });
  defer(greedy.close);

  const sentAt = [];
  let delays;
  const onRow = (number) => delays.push(performance.now() - sentAt[number]);
  const viewers = range(
    VIEWERS,
    (n) => new GatewayViewer(url, onRow, { id: `viewer ${n}`, name: 'rows', isTable: true }),
  );
  await connectAll(viewers);

  // A reader that bypasses the gateway shows how much of the delay is ksqlDB's own.
  const direct = { alone: [], beside: [] };
  let directDelays = [];
  const properties = { 'auto.offset.reset': 'latest', 'cache.max.bytes.buffering': 0 };
  const stream = await ksql.streamQuery(`SELECT NOTE FROM ${table} EMIT CHANGES`, { properties });
  const reading = (async () => {
    for await (const { NOTE } of stream) directDelays.push(performance.now() - sentAt[NOTE.slice(1)]);
  })();

  // ksqlDB takes a few seconds to start that query.
  await sleep(5000);

  async function* changes() {
    for (const until = performance.now() + ROUND_MS; performance.now() < until; await sleep(50))
      yield { K: 0, N: 0, NOTE: `#${sentAt.push(performance.now()) - 1}` };
  }
  const all = { alone: [], beside: [] };
  const replies = {};
  for (const side of ['alone', 'beside', 'beside', 'alone']) {
    [delays, directDelays] = [all[side], direct[side]];
    const asked = side === 'beside' && greedy.round(ROUND_MS);
    await (await ksql.streamInserts(table, changes())).done();
    await eventually(() => {
      if (viewers.some(({ last }) => last !== sentAt.length - 1)) throw new Error('A viewer is behind.');
    });
    for (const [reply, count] of Object.entries(await asked)) replies[reply] = (replies[reply] ?? 0) + count;
    // What the greedy caller leaves behind runs on for a while.
    if (asked) await sleep(10_000);
  }
  const harmed = viewers.filter(({ gaps, isLive }) => gaps > 0 || !isLive).length;
  for (const viewer of viewers) viewer.cut();
  await Promise.all([stream.close(), reading]);
  console.log(`  Replies to the greedy caller: ${JSON.stringify(replies)}`);
  console.log(`  Viewers who failed or missed one of ${sentAt.length} changes: ${harmed}`);
  const [beside, alone] = [all.beside, all.alone].map((each) => percentile(each, 0.99));
  const what = 'Delay of 200 viewers beside a greedy caller, 99th percentile';
  compare(what, 'ms', beside, ['without it', alone], { most: 2 });
  const [busy, idle] = [direct.beside, direct.alone].map((each) => percentile(each, 0.99));
  compare('The same for a reader of ksqlDB itself', 'ms', busy, ['without it', idle]);
  if (harmed > 0) throw new Error('No viewer may fail or miss a change.');
}
