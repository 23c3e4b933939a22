// The network between the page and the gateway, as a TCP relay that can be cut.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream';

const OUTAGE_MS = 3000;

export interface Line {
  readonly url: string;
  /** Breaks every connection. For the next three seconds new ones get no answer. */
  cut(): void;
  close(): void;
}

export async function openLine(to: URL): Promise<Line> {
  const sockets = new Set<Socket>();
  let downUntil = 0;

  function join(near: Socket): void {
    if (near.destroyed) return;
    const far = connect({ host: to.hostname, port: Number(to.port), noDelay: true });
    pipeline(near, far, near, () => far.destroy());
  }

  const server = createServer({ noDelay: true }, (near) => {
    sockets.add(near);
    near.on('close', () => sockets.delete(near)).on('error', () => near.destroy());
    setTimeout(join, Math.max(downUntil - Date.now(), 0), near);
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
