// Sorted and filtered views of a shared table. The upstream is a stand-in.
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, range } from '../test/conformance/helpers.js';
import { inProcess, inTurns } from './support/contest.mjs';
import { compare, state } from './support/report.mjs';
import { flat, scatter } from './support/shapes.mjs';
import { standIn } from './support/stand-in.mjs';
import { percentile } from './support/stopwatch.mjs';
import { when } from './support/tables.mjs';
import { connectAll, GatewayViewer } from './support/viewers.mjs';

const ROWS = 100_000;
const TOP_TEN = { orderBy: { SCORE: 'desc' }, limit: 10 };
const COLUMNS = { K: 'INTEGER', PLAYER: 'STRING', NUMBER: 'STRING', SCORE: 'INTEGER', ...flat.columns };
const { CASES = '' } = process.env;

export default async function views({ defer }) {
  const large = await start(ROWS, defer);
  for (const [name, run] of Object.entries({ reload, load, change, crowd, typing }))
    if (new RegExp(CASES).test(name)) await run(large, defer);
}

/** The stand-in gives every row a new value on its second connection. */
async function reload(_, defer) {
  const { upstream, server, keeper } = await start(ROWS, defer, true);
  state('Longest hold of the event loop while 100,000 rows load', 'ms', await server.round('longest hold'), {
    most: 50,
  });
  await server.round('watch the event loop');
  upstream.cut();
  await eventually(() => {
    if (keeper.highest !== 2 * ROWS - 1) throw new Error('The table was not reloaded.');
  });
  state('The same while they reload', 'ms', await server.round('longest hold'), { most: 50 });
  await server.close();
}

/** The table is on the gateway already. A view that nobody has open must be sorted first. */
async function load({ url }) {
  let turn = 0;
  async function open(view) {
    let bytes = 0;
    const counted = async (input, init) => {
      const response = await fetch(input, init);
      const transform = (chunk, controller) => ((bytes += chunk.length), controller.enqueue(chunk));
      return new Response(response.body.pipeThrough(new TransformStream({ transform })), response);
    };
    const ksql = createClient({ url, fetch: counted, headers: { authorization: `reader ${turn}` } });
    const began = performance.now();
    const table = liveTable(ksql, namedQuery('scores')(), { view, maxRows: Infinity });
    await when(table, ({ loaded }) => loaded);
    const ms = performance.now() - began;
    if (table.rows.length !== (view?.limit ?? ROWS)) throw new Error(`It had ${table.rows.length} rows.`);
    await ksql.close();
    return { ms, bytes };
  }
  const unseen = () => ({ ...TOP_TEN, where: { SCORE: { gte: -++turn } } });
  const sides = [() => undefined, () => TOP_TEN, unseen];
  const [whole, shared, first] = await inTurns(sides, 5, async (view) => (await open(view())).ms);
  state('A top ten of 100,000 rows, until it is loaded', 'kB', (await open(TOP_TEN)).bytes / 1000, {
    most: 5,
  });
  state('The whole table', 'kB', (await open()).bytes / 1000);
  compare('Loading a top ten', 'ms', shared, ['the whole table', whole], { most: 0.05 });
  compare('The same for its first viewer', 'ms', first, ['the whole table', whole], { most: 0.05 });
}

async function change(large, defer) {
  const sides = [large, await start(1000, defer)];
  const groups = await Promise.all(sides.map((side) => side.watch(1, TOP_TEN)));
  const [many, few] = await inTurns(groups, 5, async (group) => (await group.send(10_000, 5000)) / 10_000);
  compare('CPU for a change to a top ten of 100,000 rows', 'µs', many, ['1,000 rows', few], { most: 2 });
  for (const group of groups) group.close();
}

/** The viewers with no view say that they have the rows already, since sending 100,000 to each would take minutes. */
async function crowd(large) {
  const [ours, whole] = await inTurns([TOP_TEN, undefined], 2, async (view) => {
    const group = await large.watch(1000, view);
    const cpu = await group.send(5000, 5000);
    group.close();
    return cpu / 1000;
  });
  const what = 'CPU for 1,000 viewers of a top ten, in a second of 5,000 changes';
  compare(what, 'ms', ours, ['no view', whole], { most: 0.25 });
}

async function typing(large, defer) {
  const typists = await inProcess('share-clients', 'typists', { url: large.url, count: 200 });
  defer(typists.close);
  const group = await large.watch(200);
  // A warm-up, so that the gateway has compiled the code for a change of view.
  await typists.round(1000);
  const answers = [];
  const delays = { quiet: [], typing: [] };
  for (const side of range(3, () => Object.keys(delays)).flat()) {
    const typed = side === 'typing' && typists.round(5000);
    await group.send(250, 50);
    delays[side].push(...group.delays.splice(0));
    if (typed) answers.push(await typed);
  }
  for (const share of [0.5, 0.99]) {
    const [beside, alone] = [delays.typing, delays.quiet].map((each) => percentile(each, share));
    const what = `Delay of 200 viewers beside 200 who type filters, ${100 * share}th percentile`;
    compare(what, 'ms', beside, ['with nobody typing', alone], { most: 2 });
  }
  state('After they stop, all 200 have their rows in', 's', Math.max(...answers) / 1000);
  group.close();
}

async function start(rows, defer, timesHolds = false) {
  const cells = (n, score = scatter(n, 1e6)) =>
    `[${n % rows},"player ${scatter(n % rows, 1e8).toString(36)}","#${n}",${score},${flat.wire(n).slice(1)}`;
  const upstream = await standIn(COLUMNS, cells, rows);
  defer(upstream.close);
  const server = await inProcess('share-server', 'gateway', { upstream: upstream.url, heartbeatMs: 600_000 });
  defer(server.close);
  const url = await server.round('url');
  if (timesHolds) await server.round('watch the event loop');
  const keeper = new GatewayViewer(url, () => undefined, { id: 'keeper', name: 'scores' });
  await keeper.connect();
  defer(() => keeper.cut());

  async function watch(count, view) {
    const delays = [];
    const onRow = (number) => delays.length < 1e6 && delays.push(performance.now() - upstream.sentAt[number]);
    const viewers = range(
      count,
      (n) => new GatewayViewer(url, onRow, { id: `viewer ${n}`, name: 'scores', view }),
    );
    if (!view) for (const viewer of viewers) viewer.share = { ...keeper.share, viewer: undefined };
    await connectAll(viewers);

    /** Gives the gateway's CPU time, in microseconds, until every viewer has the last change, which is a best score. */
    async function send(changes, rate) {
      const before = await server.round('cpu');
      await upstream.write(changes - 1, rate);
      const last = upstream.next;
      await upstream.write(1, rate, (n) => cells(n, 1e6 + n));
      await eventually(() => {
        if (viewers.some((viewer) => viewer.highest !== last))
          throw new Error('A viewer lacks the last change.');
      });
      const cpu = (await server.round('cpu')) - before;
      await sleep(200);
      return cpu;
    }
    return { send, delays, close: () => viewers.forEach((viewer) => viewer.cut()) };
  }
  return { url, upstream, server, keeper, watch };
}
