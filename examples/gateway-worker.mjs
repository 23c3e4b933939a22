// A gateway as a Worker, WebSockets included. Set the variable KSQLDB_URL, and bundle it:
//   npx esbuild gateway-worker.mjs --bundle --format=esm --outfile=dist/worker.js
/* global WebSocketPair */
import { createGateway } from 'ksqlkit/gateway';

export default {
  fetch(request, env) {
    // A Worker may be stopped without notice, so a gateway that outlived one request would miscount.
    const gateway = createGateway({
      upstream: env.KSQLDB_URL,
      origins: ['http://localhost:5173'],
      hosts: ['ksql.example.com'],
      allow: { insert: [env.INSERT_INTO ?? 'TRADES'] },
      // workerd finds that an HTTP caller has gone only when it next writes.
      heartbeatMs: 5000,
    });
    if (request.headers.get('upgrade')?.toLowerCase() !== 'websocket') return gateway.fetch(request);

    const tunnel = gateway.websocket(request);
    if (tunnel instanceof Response) return tunnel;
    const { 0: client, 1: server } = new WebSocketPair();
    server.accept();
    tunnel.open(server);
    return new Response(null, { status: 101, webSocket: client });
  },
};
