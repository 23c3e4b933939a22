// Many viewers of one query, beside Socket.IO's broadcast of the same rows. The upstream is a stand-in.
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../test/conformance/helpers.js';
import { inProcess } from './support/contest.mjs';
import { compare, state } from './support/report.mjs';
import { listen } from './support/servers.mjs';
import { flat, formats } from './support/shapes.mjs';
import { median } from './support/stopwatch.mjs';
import { GatewayViewer, HttpViewer, SocketIoViewer } from './support/viewers.mjs';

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
    const delay = side.delays.sort((a, b) => a - b)[Math.floor(side.delays.length * 0.99)];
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

/** One process plays them all. With more handshakes under way than this, it would be too slow to finish any. */
async function connectAll(viewers) {
  const waiting = viewers.values();
  const connectEach = async () => {
    for (const viewer of waiting) await viewer.connect();
  };
  await Promise.all(range(1000, connectEach));
}

/** A table of 10,000 rows, with one viewer for each account, so that each change goes to one viewer. */
export async function match() {
  const sides = [];
  for (const accounts of [CROWD, 100]) sides.push(await start('gateway', accounts, accounts));
  const [many, few] = await inTurns(sides, 4, async (side) => (await side.send(2000, 1000)) / 2000);
  compare('CPU for a change with match, 10,000 accounts', 'µs', many, ['100 accounts', few], { most: 1.5 });
  for (const side of sides) await side.close();
}

/** The median of each side's rounds, after one to warm up. */
async function inTurns(sides, rounds, round) {
  const results = sides.map(() => []);
  for (let turn = 0; turn <= rounds; turn++)
    for (const [at, side] of sides.entries()) results[at].push(await round(side));
  return results.map((each) => median(each.slice(1)));
}

/** A server with its upstream and its viewers. With `accounts`, they watch a table by `match`. */
async function start(name, count, accounts) {
  const upstream = await standIn(accounts);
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
    const began = performance.now();
    for (let row = 0; row < rows; row++) {
      const waitMs = began + (row * 1000) / rate - performance.now();
      if (waitMs > 0) await sleep(waitMs);
      upstream.write();
    }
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

/** Answers as much of ksqlDB's API as sharing asks for. Its table has 10,000 rows; its stream starts empty. */
async function standIn(accounts) {
  const { head, row } = formats.v1;
  const line = (n) => row(`[${n % CROWD},"a${n % (accounts ?? 1)}","#${n}",${flat.wire(n).slice(1)}`);
  const fields = [{ name: 'K', type: 'KEY' }];
  const offsets = { topicPartitionEntity: { topic: 't', partition: 0 }, endOffset: 0, committedOffset: 1 };
  const tasksMetadata = [{ taskId: '0_0', topicOffsets: [offsets] }];
  const header = head({ K: 'INTEGER', ACCOUNT: 'STRING', NUMBER: 'STRING', ...flat.columns });
  const { queryId: id } = JSON.parse(header.slice(1, -2)).header;
  const sourceDescription = { type: accounts ? 'TABLE' : 'STREAM', fields };
  const upstream = { opened: 0, sentAt: [] };
  let query;
  let next = 0;
  const server = await listen(async (request, response) => {
    await text(request);
    if (request.url === '/ksql')
      return response.end(
        JSON.stringify([{ sourceDescription, queryDescriptions: [{ id, tasksMetadata }] }]),
      );
    upstream.opened++;
    (query = response).write(header + (accounts ? range(CROWD, () => line(next++)).join('') : ''));
  });
  const write = () => {
    upstream.sentAt[next] = performance.now();
    query.write(line(next++));
  };
  return Object.assign(upstream, server, { write });
}
