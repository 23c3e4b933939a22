// A TCP proxy between the page and the gateway. It can simulate a network outage.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream';

const OUTAGE_MS = 3000;

export interface TcpProxy {
  readonly url: string;
  /** Breaks every connection. For the next three seconds new ones get no answer. */
  cut(): void;
  close(): void;
}

export async function startProxy(target: URL): Promise<TcpProxy> {
  const sockets = new Set<Socket>();
  let downUntil = 0;

  function forward(client: Socket): void {
    if (client.destroyed) return;
    const upstream = connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    pipeline(client, upstream, client, () => upstream.destroy());
  }

  const server = createServer({ noDelay: true }, (client) => {
    sockets.add(client);
    client.on('close', () => sockets.delete(client)).on('error', () => client.destroy());
    setTimeout(forward, Math.max(downUntil - Date.now(), 0), client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const dropAll = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut() {
      downUntil = Date.now() + OUTAGE_MS;
      dropAll();
    },
    close() {
      server.close();
      dropAll();
    },
  };
}
