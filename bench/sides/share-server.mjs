// The two servers of the `share` benchmark. Each follows one push query, and passes its rows to WebSockets.
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Server } from 'socket.io';

export async function gateway({ upstream, heartbeatMs }) {
  const served = await serveGateway(
    createGateway({
      upstream,
      heartbeatMs,
      authorize: ({ headers }) => ({
        id: headers.get('authorization'),
        parameters: { account: headers.get('account') },
      }),
      queries: {
        trades: { sql: 'SELECT * FROM trades EMIT CHANGES' },
        scores: { sql: 'SELECT * FROM scores EMIT CHANGES' },
        positions: {
          sql: 'SELECT * FROM positions EMIT CHANGES',
          parameters: { account: 'STRING' },
          supplied: ['account'],
          match: { OWNER: 'account' },
        },
      },
    }),
  );
  return measures(served.url);
}

/** The limits are those of the production guide. */
export async function tenants({ upstream, table, small }) {
  const sql = `SELECT * FROM ${table} EMIT CHANGES`;
  const served = await serveGateway(
    createGateway({
      upstream: upstream.split(','),
      authorize: ({ headers }) => ({ id: headers.get('authorization') }),
      allow: { read: false, insert: [table] },
      limits: { queries: 40, queriesPerCaller: 10, sharedBytesPerCaller: 16 * 2 ** 20, startsPerCaller: 5 },
      queries: {
        rows: { sql, properties: { 'cache.max.bytes.buffering': 0 } },
        copyable: { sql },
        cached: {
          sql: `SELECT * FROM ${small} WHERE N > \${least}`,
          parameters: { least: 'INT' },
          cacheMs: 60_000,
        },
      },
    }),
  );
  return measures(served.url, served.close);
}

/** Does the least that an application could: it parses each row, and emits it to everyone. */
export async function socketIo({ upstream }) {
  const http = createServer();
  const io = new Server(http, { transports: ['websocket'], serveClient: false });
  // Its guide to saving memory advises this.
  io.engine.on('connection', (socket) => (socket.request = null));
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const [response] = await once(
    request(`${upstream}/query-stream`, { method: 'POST' }).end('trades'),
    'response',
  );
  createInterface(response).on('line', (line) => {
    if (line.startsWith('{"row"')) io.emit('row', JSON.parse(line.slice(0, -1)).row.columns);
  });
  return measures(`http://127.0.0.1:${http.address().port}`);
}

function measures(url, close) {
  const holds = monitorEventLoopDelay({ resolution: 1 });
  return async (what) => {
    if (what === 'url') return url;
    if (what === 'close') return close().then(() => null);
    if (what === 'watch the event loop') return (holds.reset(), holds.enable());
    if (what === 'longest hold') return holds.max / 1e6;
    const { user, system } = process.cpuUsage();
    if (what === 'cpu') return user + system;
    // Buffers are freed a moment after the collection that finds them.
    for (let pass = 0; pass < 3; pass++) await sleep(50, globalThis.gc());
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
}
