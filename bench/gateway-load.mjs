// Does a gateway keep serving, in bounded memory, under callers that never read or that vanish?
//   npm run bench -- gateway-load, or after a build: node bench/gateway-load.mjs [callers] [seconds]
// The gateway runs in a process of its own, in front of an upstream whose queries never run dry.
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { fork } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';

const PUSH = 'SELECT * FROM s EMIT CHANGES';
const MIB = 2 ** 20;
/** The gateway's live memory in the second half of the run, as a multiple of that in the first. */
const MAX_GROWTH = 1.25;

if (process.send) await runGateway(process.argv[2]);
else await runCallers(Number(process.argv[2] ?? 200), Number(process.argv[3] ?? 30));

async function runGateway(upstream) {
  const authorize = ({ headers }) => ({ id: headers.get('authorization') });
  // Sockets are counted by address, and all of these come from one.
  const limits = { requestsPerCaller: 2000 };
  const { url } = await serveGateway(createGateway({ upstream, authorize, limits }));
  process.on('disconnect', () => process.exit());
  process.on('message', async () => {
    // Buffers are freed a moment after the collection that finds them.
    globalThis.gc();
    await sleep(10);
    globalThis.gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    process.send({ live: (heapUsed + external) / MIB, rss: rss / MIB });
  });
  process.send(url);
}

async function endlessUpstream() {
  const rows = `{"row":{"columns":["${'x'.repeat(1000)}"]}},\n`.repeat(32);
  const open = new Set();
  const server = createServer((request, response) => {
    open.add(response.on('close', () => open.delete(response)));
    const fill = () => response.destroyed || response.write(rows, () => setTimeout(fill, 20));
    request.resume();
    response.write('[{"header":{"queryId":"q","schema":"`T` STRING"}},\n');
    fill();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    open,
    close: () => server.close().closeAllConnections(),
  };
}

async function runCallers(callers, seconds) {
  const upstream = await endlessUpstream();
  const child = fork(new URL(import.meta.url), [upstream.url], { execArgv: ['--expose-gc'] });
  const [url] = await once(child, 'message');
  const memory = async () => (await once(child.send('') && child, 'message'))[0];
  const idle = await memory();

  // A socket that is closed here vanishes, with no goodbye.
  globalThis.WebSocket = class extends WebSocket {
    close = () => this.terminate();
  };
  const stop = new AbortController();
  const counts = { rows: 0, vanished: 0, failed: 0 };
  const behaviours = [
    function neverRead() {
      return stop.signal.aborted || once(stop.signal, 'abort');
    },
    async function vanish(stream) {
      await stream.poll();
      await sleep(Math.random() * 200);
      counts.vanished++;
    },
    async function readSlowly(stream) {
      for await (const batch of stream.batches()) {
        counts.rows += batch.length;
        await sleep(500);
        if (stop.signal.aborted) break;
      }
    },
  ];
  setMaxListeners(callers, stop.signal);
  const running = Array.from({ length: callers }, async (_, caller) => {
    const options = { url, transport: caller % 2 ? 'http' : 'websocket', auth: { token: `c${caller}` } };
    await sleep(caller * 20);
    while (!stop.signal.aborted) {
      const ksql = createClient({ ...options, retry: false });
      await ksql
        .streamQuery(PUSH)
        .then(behaviours[caller % behaviours.length])
        .catch((error) => counts.failed++ || console.error(error));
      await ksql.close();
      await sleep(2000);
    }
  });

  // Time for every caller to start, and for the buffers of those that never read to fill.
  await sleep(callers * 20 + 10_000);
  const samples = [];
  for (let sample = 0; sample < 10; sample++) {
    await sleep(seconds * 100);
    samples.push(await memory());
  }
  const start = performance.now();
  const oversized = await fetch(`${url}/ksql`, {
    method: 'POST',
    headers: { authorization: 'large' },
    body: 'x'.repeat(4 * MIB),
  });
  const refusalMs = performance.now() - start;
  stop.abort();
  await Promise.all(running);
  for (let waited = 0; upstream.open.size > 0 && waited < 100; waited++) await sleep(100);
  const after = await memory();
  const left = upstream.open.size;
  child.disconnect();
  upstream.close();

  const peak = (some, kind) => Math.max(...some.map((sample) => sample[kind]));
  const growth = peak(samples.slice(5), 'live') / peak(samples.slice(0, 5), 'live');
  const mib = (size) => `${size.toFixed(0)} MiB`;
  console.log(`${callers} callers for ${seconds} s: ${counts.rows} rows read, ${counts.vanished} vanished, ${counts.failed} failed
live memory: ${mib(idle.live)} idle, ${mib(peak(samples, 'live'))} at most, ${mib(after.live)} afterwards; resident ${mib(peak(samples, 'rss'))} at most
second half over first: ${growth.toFixed(2)} (at most ${MAX_GROWTH})
an oversized body under load: ${oversized.status} in ${refusalMs.toFixed(0)} ms
queries left upstream: ${left}`);
  if (growth > MAX_GROWTH || counts.failed > 0 || left > 0 || oversized.status !== 413) process.exitCode = 1;
}
