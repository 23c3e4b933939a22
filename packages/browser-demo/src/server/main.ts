// Runs the demo until Ctrl-C:  page ─▶ line ─▶ gateway ─▶ ksqlDB ◀─ market
import { createClient, type KsqlClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../message.ts';
import { MAX_ADDED } from '../setup.ts';
import { Crowd } from './crowd.ts';
import { openLine } from './line.ts';
import { Market } from './market.ts';
import { listen, site } from './site.ts';
import { createSources, feed, removeSources } from './sources.ts';
import { chooseUpstream, type Upstream } from './upstream.ts';

const stop = new AbortController();
const { signal } = stop;
const stopped = once(signal, 'abort');
// npm passes Ctrl-C on, so it comes twice, and the second must not cut the clean-up short.
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stop.abort());
// Nor must a terminal or a pipe that has closed, or a fault in the demo itself.
for (const output of [process.stdout, process.stderr]) output.on('error', () => stop.abort());
process.on('uncaughtException', (error) => {
  fail(error);
  stop.abort();
});

async function serve(ksql: KsqlClient, { url, access, isReal, prefix, rates }: Upstream): Promise<void> {
  const server = await listen(process.env.PORT ? Number(process.env.PORT) : undefined);
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  // The added viewers all come from this machine, and so count as one caller.
  const most = 2 * MAX_ADDED;
  const limits = { queriesPerCaller: most, requestsPerCaller: most, requests: most };
  // The console runs any statement, so this gateway is for one page on this machine and nothing else.
  const core = createGateway({ upstream: url, ...access, origins: [origin], allow: 'all', limits });
  const gateway = await serveGateway(core);
  const crowd = new Crowd(gateway.url, prefix);
  const line = await openLine(new URL(gateway.url));
  const market = new Market(rates[0]);
  const upstream = isReal ? new URL(url).host : null;
  server.on(
    'request',
    site(origin, new URL('page/', import.meta.url), {
      setup: () => ({ gatewayUrl: line.url, upstream, prefix, rate: market.rate, rates }),
      counts() {
        const { viewers, queries } = core.stats();
        return { viewers, queries, added: crowd.size };
      },
      cut: () => line.cut(),
      addViewers: () => crowd.add(),
      removeViewers: () => crowd.remove(),
      setRate: (rate) => (market.rate = rate),
    }),
  );

  await createSources(ksql, prefix);
  const feeds = [
    feed(ksql, `${prefix}QUOTES`, () => market.quotes(signal), signal),
    feed(ksql, `${prefix}TRADES`, () => market.trades(signal), signal),
  ];
  if (!signal.aborted) console.log(`\nThe demo is at ${origin}\nCtrl-C stops it.`);

  await stopped;
  crowd.remove();
  line.close();
  await Promise.all([gateway.close(), ...feeds]);
}

async function cleanUp(ksql: KsqlClient, prefix: string): Promise<void> {
  console.log(`\nRemoving ${prefix}*…`);
  const failures = await removeSources(ksql, prefix).catch((error: unknown) => [messageOf(error)]);
  if (failures.length > 0)
    throw new Error(`Some of ${prefix}* is still on the server.\n${failures.join('\n')}`);
  console.log('Removed.');
}

async function main(): Promise<void> {
  const upstream = chooseUpstream(process.env);
  const { url, access, isReal, prefix } = upstream;
  const ksql = createClient({ url, ...access });
  const { version } = await ksql.serverInfo({ signal });
  console.log(
    isReal
      ? `Using ksqlDB ${version} at ${url}.\nCreating ${prefix}QUOTES, ${prefix}TRADES and ${prefix}POSITIONS, and removing them and their topics on Ctrl-C.`
      : 'Using the in-memory server. Set KSQLDB_URL to use a real ksqlDB.',
  );
  await serve(ksql, upstream).catch(fail);
  if (isReal) await cleanUp(ksql, prefix);
}

function fail(error: unknown): void {
  console.error(messageOf(error));
  process.exitCode = 1;
}

await main().catch(fail);
process.exit();
