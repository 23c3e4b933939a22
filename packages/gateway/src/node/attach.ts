import { UsageError } from '@ksqlkit/core';
import { requestListener, type Incoming, type Outgoing } from '@ksqlkit/node/respond.ts';
import { asksForWebSocket, declineUpgrade } from '@ksqlkit/node/upgrade.ts';
import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Gateway } from '../api.ts';
import { CLOSE_GRACE_MS } from '../base/limits.ts';
import { upgradeListener } from './websocket-upgrade.ts';

/** A server of `node:http`, `node:https` or `node:http2`. */
export interface NodeServer {
  readonly listening: boolean;
  close(): unknown;
}

/**
 * Routes a Node server's requests and WebSockets under the gateway's `basePath` to the gateway. The server's
 * own handlers and middleware never see them. Returns a function that detaches the gateway.
 *
 * @example
 * import { attachGateway } from 'ksqlkit/gateway/serve';
 * import { createServer } from 'node:http';
 *
 * const server = createServer((_, response) => response.end('Hello')).listen(3000);
 * attachGateway(server, createGateway({ upstream: 'http://localhost:8088', basePath: '/db' }));
 */
export function attachGateway(server: NodeServer, gateway: Gateway): () => void {
  if (isServer(server)) return attach(server, gateway);
  throw new UsageError(
    "attachGateway takes a Node server, not an app: what Express's listen or Hono's serve gives, Fastify's server, or Vite's httpServer.",
  );
}

function isServer(given: unknown): given is Server {
  return typeof (given as Partial<NodeServer> | null | undefined)?.listening === 'boolean';
}

function attach(server: Server, gateway: Gateway): () => void {
  const respond = requestListener(
    (request, peer) => gateway.fetch(request, { address: peer.remoteAddress }),
    { yieldBetweenRequests: true },
  );
  const upgrade = upgradeListener(gateway);
  const open = new Set<Outgoing | Duplex>();
  let attached = true;

  const isOurs = ({ url = '' }: Incoming) => `${url}/`.replace('?', '/').startsWith(`${gateway.basePath}/`);
  const track = (stream: Outgoing | Duplex) => open.add(stream.once('close', () => open.delete(stream)));

  function takeRequest(incoming: Incoming, outgoing: Outgoing, awaitsContinue: boolean): boolean {
    if (!isOurs(incoming)) return false;
    if (awaitsContinue) outgoing.writeContinue();
    if (outgoing.socket) track(outgoing);
    else outgoing.once('socket', () => track(outgoing));
    respond(incoming, outgoing);
    return true;
  }

  function takeUpgrade(incoming: IncomingMessage, socket: Duplex, head: Buffer): boolean {
    if (isOurs(incoming) && asksForWebSocket(incoming)) {
      track(socket);
      upgrade(incoming, socket, head);
    } else if (isOurs(incoming) || server.listeners('upgrade').every((each) => each === placeholder)) {
      // Without the gateway's listener, Node would have treated this as an ordinary request.
      declineUpgrade(server, incoming, head);
    } else {
      return false;
    }
    return true;
  }

  // One listener cannot hide an event from the others, and more may be added later. So `emit` is wrapped.
  const emit = server.emit.bind(server);
  server.emit = (event: string, ...args: unknown[]) => {
    if (attached && (event === 'request' || event === 'checkContinue')) {
      if (takeRequest(...(args as [Incoming, Outgoing]), event === 'checkContinue')) return true;
    } else if (attached && event === 'upgrade') {
      if (takeUpgrade(...(args as Parameters<typeof takeUpgrade>))) return true;
    }
    return emit(event, ...args);
  };
  server.on('upgrade', placeholder).on('request', placeholder);

  // `server.close()` waits for open connections, and a live query never ends by itself. So destroy the
  // gateway's connections after a grace period.
  const close = server.close.bind(server);
  server.close = (...args) => {
    const stillOpen = [...open];
    const destroyOpen = () => {
      for (const stream of stillOpen) if (open.has(stream)) stream.destroy();
      (server as Partial<Server>).closeIdleConnections?.();
    };
    if (stillOpen.length > 0) setTimeout(destroyOpen, CLOSE_GRACE_MS).unref();
    return close(...args);
  };

  return () => {
    if (attached) server.off('upgrade', placeholder).off('request', placeholder);
    attached = false;
  };
}

/** Node emits upgrades and HTTP/2 requests only if the event has a listener. */
function placeholder(): void {
  // The wrapped `emit` does the work.
}
