// A gateway on Deno, WebSockets included:
//   KSQLDB_URL=http://localhost:8088 deno run --allow-net --allow-env examples/gateway-deno.mjs
// Deno warns once about `request.signal`, which is harmless. `--unstable-no-legacy-abort` turns that off.
/* global Deno */
import { createGateway } from 'ksqlkit/gateway';

const gateway = createGateway({
  upstream: Deno.env.get('KSQLDB_URL') ?? 'http://localhost:8088',
  origins: ['http://localhost:5173'],
  allow: { insert: [Deno.env.get('INSERT_INTO') ?? 'TRADES'] },
});

Deno.serve(
  { hostname: '127.0.0.1', port: Number(Deno.env.get('PORT') ?? 8080) },
  (request, { remoteAddr }) => {
    const peer = { address: remoteAddr.hostname };
    if (request.headers.get('upgrade')?.toLowerCase() !== 'websocket') return gateway.fetch(request, peer);

    const tunnel = gateway.websocket(request, peer);
    if (tunnel instanceof Response) return tunnel;
    const { socket, response } = Deno.upgradeWebSocket(request);
    tunnel.open(socket);
    return response;
  },
);
