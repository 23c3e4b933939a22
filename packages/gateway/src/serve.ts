import { ASYNC_DISPOSE } from '@ksqlkit/core/internal';
import { serve } from '@ksqlkit/node/serve.ts';
import type { Gateway } from './api.ts';
import { upgradeListener } from './node/websocket-upgrade.ts';

export { attachGateway, type NodeServer } from './node/attach.ts';

export interface ServeGatewayOptions {
  /** Default: any free port. */
  port?: number;
  /** The address to listen on. Default `127.0.0.1`. */
  host?: string;
}

export interface GatewayServer extends AsyncDisposable {
  readonly url: string;
  /** Closes the gateway, and then stops listening. */
  readonly close: () => Promise<void>;
}

/**
 * Serves a gateway on Node: HTTP/1.1, cleartext HTTP/2 and WebSockets, on one port. To serve other
 * things beside it, pass `{...gateway, fetch}` with a `fetch` of your own.
 *
 * @example
 * const { url } = await serveGateway(createGateway({ upstream: 'http://localhost:8088' }), { port: 8090 });
 */
export async function serveGateway(
  gateway: Pick<Gateway, 'fetch' | 'websocket' | 'close'> & Partial<Gateway>,
  { port, host }: ServeGatewayOptions = {},
): Promise<GatewayServer> {
  const listener = await serve((request, { remoteAddress: address }) => gateway.fetch(request, { address }), {
    port,
    host,
    yieldBetweenRequests: true,
    upgrade: upgradeListener(gateway),
  });
  const close = () => gateway.close().then(() => listener.close());
  return { url: listener.url, close, [ASYNC_DISPOSE]: close };
}
