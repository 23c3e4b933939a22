import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay to a clear-text server, which can break its connections as a network does. `overhear` gets all that the server sends. */
export async function createRelay(target, overhear) {
  const { hostname, port } = new URL(target);
  const links = new Set();
  let down = false;

  const server = createServer({ noDelay: true }, (near) => {
    if (down) return near.destroy();
    const far = connect({ host: hostname, port: Number(port), noDelay: true });
    const link = {
      budget: Infinity,
      frozen: false,
      dropsReplies: false,
      drop() {
        links.delete(link);
        near.destroy();
        far.destroy();
      },
    };
    links.add(link);
    near.on('data', (chunk) => link.frozen || far.write(chunk));
    far.on('data', (chunk) => {
      overhear?.(chunk);
      if (link.frozen || link.dropsReplies) return;
      const part = chunk.subarray(0, link.budget);
      if ((link.budget -= chunk.length) > 0) return near.write(part);
      link.frozen = true;
      near.write(part, link.drop);
    });
    near.on('error', () => {}).on('close', () => link.frozen || link.drop());
    far.on('error', () => {}).on('close', () => link.frozen || near.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => links.forEach((link) => link.drop());
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    cut,
    /** Breaks each open connection once the server has sent it so many more bytes. */
    cutAfter: (bytes) => links.forEach((link) => (link.budget = Math.min(link.budget, bytes))),
    /** Open connections still pass what the client sends, but nothing that the server sends. */
    dropReplies: () => links.forEach((link) => (link.dropsReplies = true)),
    /** Open connections pass nothing more, not even a hang-up. */
    freeze: () => links.forEach((link) => (link.frozen = true)),
    /** Cuts, and refuses connections until `up`. */
    down() {
      down = true;
      cut();
    },
    up: () => void (down = false),
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
