import { createGateway, type Gateway, type GatewayOptions } from 'ksqlkit/gateway';
import { attachGateway, type NodeServer } from 'ksqlkit/gateway/serve';

/** What the plugin uses of Vite's two servers. It is written out, so that the plugin fits any version of Vite. */
interface ViteServer {
  readonly httpServer: (NodeServer & { once(event: 'close', listener: () => void): unknown }) | null;
  readonly config: { readonly plugins: readonly { readonly name: string }[] };
}

interface VitePlugin {
  name: string;
  configureServer(server: ViteServer): void;
  configurePreviewServer(server: ViteServer): void;
}

/**
 * Serves a gateway in `vite` and `vite preview`, under `basePath` (default `/ksql`). Pages from the same server need
 * no entry in `origins`. It does nothing in a build, under Vitest, or in middleware mode, where Vite has no server.
 *
 * @example
 * import { gatewayPlugin } from 'ksqlkit/vite';
 * import { defineConfig } from 'vite';
 *
 * export default defineConfig({ plugins: [gatewayPlugin({ upstream: 'http://localhost:8088' })] });
 */
export function gatewayPlugin(options: GatewayOptions): VitePlugin {
  function serve({ httpServer, config }: ViteServer): void {
    if (!httpServer || config.plugins.some(({ name }) => /^vitest\b/.test(name))) return;
    const gateway = createGateway({ ...options, basePath: options.basePath ?? '/ksql' });
    attachGateway(httpServer, allowingOwnOrigin(gateway));
    httpServer.once('close', () => void gateway.close());
  }
  return { name: 'ksqlkit', configureServer: serve, configurePreviewServer: serve };
}

/**
 * A page's origin cannot be listed in advance: Vite picks a free port, and answers under several names. So a
 * same-origin request is passed on with no Origin header, which the gateway admits. It still checks the host.
 */
function allowingOwnOrigin(gateway: Gateway): Gateway {
  function withoutOwnOrigin(request: Request): Request {
    const origin = request.headers.get('origin') ?? '';
    if (URL.canParse(origin) && new URL(origin).host === new URL(request.url).host)
      request.headers.delete('origin');
    return request;
  }
  return {
    ...gateway,
    fetch: (request: Request, peer?: Parameters<Gateway['websocket']>[1]) =>
      gateway.fetch(withoutOwnOrigin(request), peer),
    websocket: (request, peer) => gateway.websocket(withoutOwnOrigin(request), peer),
  };
}
