// A gateway on Bun, WebSockets included:
//   KSQLDB_URL=http://localhost:8088 bun examples/gateway-bun.mjs
/* global Bun */
import { createGateway } from 'ksqlkit/gateway';

const gateway = createGateway({
  upstream: process.env.KSQLDB_URL ?? 'http://localhost:8088',
  origins: ['http://localhost:5173'],
  allow: { insert: [process.env.INSERT_INTO ?? 'TRADES'] },
});

const { url } = Bun.serve({
  hostname: '127.0.0.1',
  port: Number(process.env.PORT ?? 8080),
  // Bun's defaults would end a quiet query after 10 s, and an insert after 128 MB.
  idleTimeout: 60,
  maxRequestBodySize: Number.MAX_SAFE_INTEGER,
  fetch(request, server) {
    const peer = { address: server.requestIP(request)?.address };
    if (request.headers.get('upgrade')?.toLowerCase() !== 'websocket') return gateway.fetch(request, peer);

    const tunnel = gateway.websocket(request, peer);
    if (tunnel instanceof Response) return tunnel;
    if (!server.upgrade(request, { data: tunnel })) return new Response(null, { status: 400 });
  },
  websocket: {
    maxPayloadLength: 128 * 1024,
    open: (socket) => socket.data.open(socket),
    message: (socket, data) => socket.data.message(data),
    close: (socket) => socket.data.close(),
  },
});
console.log(`Listening on ${url}`);
