// Random writes and faults. Whatever happens, a live table ends as the model, and a resumed stream is what was written.
import fc from 'fast-check';
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { contents, COPY, createSources, QUICK, TABLE, until, watch } from './live-support.ts';

vi.stubGlobal('WebSocket', globalThis.WebSocket ?? WebSocket);

const key = fc.constantFrom(...'abcdef');
const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('write'), fc.array(key, { minLength: 1, maxLength: 8 })) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('delete'), key) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('pause'), fc.nat(15)) },
  fc.tuple(fc.constantFrom('cut', 'cutNext'), fc.nat(400)),
  fc.tuple(fc.constant('restart'), fc.nat(10)),
  fc.tuple(fc.constantFrom('stall', 'unavailable')),
);
const scenario = fc.record({ steps: fc.array(step, { minLength: 10, maxLength: 30 }), cached: fc.boolean() });

async function run({ steps, cached }, transport) {
  const server = createTestServer();
  const direct = { url: 'http://127.0.0.1:8088', fetch: server.fetch };
  const queries = { table: { sql: TABLE }, copy: { sql: COPY } };
  const gateway =
    transport && (await serveGateway(createGateway({ upstream: direct.url, fetch: server.fetch, queries })));
  const admin = createClient(direct);
  const ksql = createClient(gateway ? { url: gateway.url, transport } : direct);
  try {
    const { write, put } = await createSources(admin);
    const options = { reconnect: QUICK, idleTimeoutMs: 200 };
    const table = liveTable(ksql, gateway ? namedQuery('table')() : TABLE, {
      ...options,
      key: 'K',
      settleMs: 20,
      properties: cached ? {} : { 'cache.max.bytes.buffering': 0 },
    });
    // The first place in the stream, as a saved token, so that the promise holds from the first row.
    const resume = btoa('{"s":{"o":[0]},"e":{"o":[0]},"v":0}');
    const { seen } = watch(
      await ksql.streamQuery(gateway ? namedQuery('copy')() : COPY, { ...options, resume }),
    );
    await until(() => expect(table.state).not.toBe('connecting'));

    const model = {};
    const written = [];
    const path = '/query-stream';
    const actions = {
      async write(keys) {
        for (const K of keys) {
          const N = written.push(written.length) - 1;
          await Promise.all([write(N), put({ [K]: (model[K] = N % 3) })]);
        }
      },
      delete(K) {
        delete model[K];
        server.tombstone('T', { K });
      },
      pause: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
      cut: (afterBytes) => server.cut({ afterBytes }),
      cutNext: (afterBytes) => (server.cutNext({ path, afterBytes }), server.cut()),
      restart: (downMs) => server.restart({ downMs }),
      stall: server.stall,
      unavailable: () => (server.failNext(503, { path }), server.cut()),
    };
    for (const [name, value] of steps) await actions[name](value);

    await until(() => expect([table.state, contents(table)]).toEqual(['open', model]));
    await until(() => expect(seen.length).toBeGreaterThanOrEqual(written.length));
    expect(seen).toEqual(written);
    await ksql.close();
    await until(() => expect(server.openQueries()).toEqual([]));
  } finally {
    await Promise.all([ksql.close(), admin.close(), gateway?.close()]);
    await server.close();
  }
}

const runs = Number(process.env.MODEL_RUNS ?? 0);

test.each([
  ['directly', undefined, 25],
  ['by named queries through a gateway', 'http', 8],
  ['by named queries through the tunnel', 'websocket', 8],
])(
  'converges and resumes exactly, %s',
  (_, transport, numRuns) =>
    fc.assert(
      fc.asyncProperty(scenario, (each) => run(each, transport)),
      { seed: 6, numRuns: runs || numRuns, endOnFailure: true },
    ),
  600_000,
);
