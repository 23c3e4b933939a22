// Runs the demo until Ctrl-C:  page ─▶ proxy ─▶ gateway ─▶ ksqlDB ◀─ invented data
import { createClient, type KsqlClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../message.ts';
import { MAX_ADDED_VIEWERS } from '../setup.ts';
import { definitions } from './definitions.ts';
import { Market } from './market.ts';
import { firstOrders, laterOrders } from './orders.ts';
import { startProxy } from './proxy.ts';
import { SimulatedViewers } from './simulated-viewers.ts';
import { listen, site } from './site.ts';
import { createSources, removeSources, writeRows } from './sources.ts';
import { chooseUpstream, type Upstream } from './upstream.ts';

const stop = new AbortController();
const { signal } = stop;
const stopped = once(signal, 'abort');
// npm forwards Ctrl-C, so the signal arrives twice. The second one must not interrupt the clean-up.
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stop.abort());
// The clean-up also runs if the terminal or pipe closes, or if the demo itself throws.
for (const output of [process.stdout, process.stderr]) output.on('error', () => stop.abort());
process.on('uncaughtException', (error) => {
  fail(error);
  stop.abort();
});

async function serve(ksql: KsqlClient, { urls, access, isReal, prefix, rates }: Upstream): Promise<void> {
  // The tables must exist before the gateway starts its warm queries.
  await createSources(ksql, prefix);
  await ksql.insertInto(`${prefix}ORDERS`, firstOrders(), { signal });

  const server = await listen(process.env.PORT ? Number(process.env.PORT) : undefined);
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  // The simulated viewers all come from this machine, and so count as one caller.
  const limit = 2 * MAX_ADDED_VIEWERS;
  const limits = { queriesPerCaller: limit, requestsPerCaller: limit, requests: limit };
  // The console runs any statement, so this gateway is for one page on this machine and nothing else.
  const core = createGateway({
    upstream: urls,
    ...access,
    origins: [origin],
    allow: 'all',
    queries: definitions(prefix),
    limits,
  });
  const gateway = await serveGateway(core);
  const simulated = new SimulatedViewers(gateway.url);
  const proxy = await startProxy(new URL(gateway.url));
  const market = new Market(rates[0]);
  const upstream = isReal ? urls.map((url) => new URL(url).host).join(', ') : null;
  server.on(
    'request',
    site(origin, new URL('page/', import.meta.url), {
      setup: () => ({ gatewayUrl: proxy.url, upstream, prefix, rate: market.rate, rates }),
      counts() {
        const { viewers, queries } = core.stats();
        return { viewers, queries, added: simulated.size };
      },
      cut: () => proxy.cut(),
      addViewers: () => simulated.add(),
      removeViewers: () => simulated.remove(),
      setRate: (rate) => (market.rate = rate),
    }),
  );

  const writers = [
    writeRows(ksql, `${prefix}ORDERS`, () => laterOrders(signal), signal),
    writeRows(ksql, `${prefix}QUOTES`, () => market.quotes(signal), signal),
    writeRows(ksql, `${prefix}TRADES`, () => market.trades(signal), signal),
  ];
  if (!signal.aborted) console.log(`\nThe demo is at ${origin}\nCtrl-C stops it.`);

  await stopped;
  simulated.remove();
  proxy.close();
  await Promise.all([gateway.close(), ...writers]);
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
  const { urls, access, isReal, prefix } = upstream;
  const ksql = createClient({ url: urls, ...access });
  const { version } = await ksql.serverInfo({ signal });
  console.log(
    isReal
      ? `Using ksqlDB ${version} at ${urls.join(', ')}.\nCreating streams and tables named ${prefix}*. Ctrl-C removes them and their topics.`
      : 'Using the in-memory server. Set KSQLDB_URL to use a real ksqlDB.',
  );
  await serve(ksql, upstream).catch((error: unknown) => error === signal.reason || fail(error));
  if (isReal) await cleanUp(ksql, prefix);
}

function fail(error: unknown): void {
  console.error(messageOf(error));
  process.exitCode = 1;
}

await main().catch(fail);
process.exit();
