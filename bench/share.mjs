// Many viewers of one query, beside Socket.IO's broadcast of the same rows. The upstream is a stand-in.
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../test/conformance/helpers.js';
import { inProcess, inTurns } from './support/contest.mjs';
import { compare, state } from './support/report.mjs';
import { flat } from './support/shapes.mjs';
import { standIn } from './support/stand-in.mjs';
import { percentile } from './support/stopwatch.mjs';
import { connectAll, GatewayViewer, HttpViewer, SocketIoViewer } from './support/viewers.mjs';

const VIEWERS = { gateway: GatewayViewer, http: HttpViewer, socketIo: SocketIoViewer };
const CROWD = 10_000;

export async function cpu() {
  const sides = [await start('gateway', 1000), await start('http', 1000), await start('socketIo', 1000)];
  for (const [rate, rows, most] of [
    [10, 20, 1],
    [1000, 100, 0.25],
  ]) {
    const [ours, http, theirs] = await inTurns(
      sides,
      4,
      async (side) => (await side.send(rows, rate)) / rows / 1000,
    );
    const what = `CPU for a delivered row; 1,000 viewers, ${rate} rows a second`;
    compare(what, 'µs', ours, ['Socket.IO', theirs], { most });
    compare('The same by plain HTTP', 'µs', http, ['Socket.IO', theirs]);
  }
  for (const side of sides) await side.close();
}

/** One side at a time, since a process may be allowed no more than 20,000 sockets. */
export async function crowd() {
  const results = {};
  for (const name of ['gateway', 'socketIo']) {
    const side = await start(name, CROWD);
    // This also collects the garbage of connecting, which would otherwise decide the worst round.
    const memory = ((await side.ask('memory')) - side.idleMemory) / CROWD / 1000;
    await side.send(2, 1);
    side.delays.length = 0;
    // Long enough to take in each server's heartbeats.
    await side.send(25, 1);
    const delay = percentile(side.delays, 0.99);
    results[name] = { delay, memory, ...(name === 'gateway' && (await reconnectAll(side))) };
    await side.close();
  }
  const { gateway: ours, socketIo: theirs } = results;
  const what = '10,000 sockets, 1 row a second: delay at the 99th percentile';
  compare(what, 'ms', ours.delay, ['Socket.IO', theirs.delay], { most: 1.5 });
  state('Memory for a viewer', 'kB', ours.memory, { most: 25 });
  state('The same for Socket.IO', 'kB', theirs.memory);
  state('All 10,000 reconnect at once, in', 's', ours.seconds);
  console.log(`  New queries upstream: ${ours.queries}; gaps: ${ours.gaps}`);
  if (ours.queries > 0 || ours.gaps > 0) throw new Error('Reconnecting must cost no query and leave no gap.');
}

async function reconnectAll({ viewers, upstream, send }) {
  const [opened, began] = [upstream.opened, performance.now()];
  for (const viewer of viewers) viewer.cut();
  // These rows are written while the viewers are away, and are waited for until all have them.
  const sent = send(3, 1);
  await connectAll(viewers);
  const seconds = (performance.now() - began) / 1000;
  await sent;
  return {
    seconds,
    queries: upstream.opened - opened,
    gaps: viewers.reduce((sum, { gaps }) => sum + gaps, 0),
  };
}

/** A table of 10,000 rows, with one viewer for each account, so that each change goes to one viewer. */
export async function match() {
  const sides = [];
  for (const accounts of [CROWD, 100]) sides.push(await start('gateway', accounts, accounts));
  const [many, few] = await inTurns(sides, 4, async (side) => (await side.send(2000, 1000)) / 2000);
  compare('CPU for a change with match, 10,000 accounts', 'µs', many, ['100 accounts', few], { most: 1.5 });
  for (const side of sides) await side.close();
}

/** A server with its upstream and its viewers. With `accounts`, they watch a table by `match`. */
async function start(name, count, accounts) {
  const columns = { K: 'INTEGER', OWNER: 'STRING', NUMBER: 'STRING', ...flat.columns };
  const cells = (n) => `[${n % CROWD},"a${n % (accounts ?? 1)}","#${n}",${flat.wire(n).slice(1)}`;
  const upstream = await standIn(columns, cells, accounts && CROWD);
  // Heartbeats are a cost of viewers, and would blur that of a change.
  const parameters = { upstream: upstream.url, heartbeatMs: accounts && 600_000 };
  const server = await inProcess('share-server', name === 'http' ? 'gateway' : name, parameters);
  const url = await server.round('url');
  const idleMemory = await server.round('memory');

  const delays = [];
  let missing = 0;
  const onRow = (number) => {
    missing--;
    if (count === CROWD && !accounts) delays.push(performance.now() - upstream.sentAt[number]);
  };
  const viewers = range(count, (n) => {
    const watches = accounts ? { name: 'positions', account: `a${n}` } : {};
    return new VIEWERS[name](url, onRow, { id: `viewer ${n}`, ...watches });
  });
  await viewers[0].connect();
  await connectAll(viewers.slice(1));

  /** Gives the server's CPU time, in microseconds, until every viewer has its rows. */
  async function send(rows, rate) {
    missing = rows * (accounts ? 1 : count);
    const before = await server.round('cpu');
    await upstream.write(rows, rate);
    for (let waited = 0; missing > 0; waited += 20) {
      if (waited > 120_000) throw new Error(`${missing} rows did not reach the viewers of ${name}.`);
      await sleep(20);
    }
    return (await server.round('cpu')) - before;
  }
  async function close() {
    await server.close();
    for (const viewer of viewers) viewer.cut();
    upstream.close();
  }
  return { viewers, upstream, delays, idleMemory, send, ask: server.round, close };
}
