// What the gateway's functions must be accepted as. This file is only type-checked.
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { attachGateway, serveGateway } from 'ksqlkit/gateway/serve';

const gateway = createGateway({ upstream: ['http://a', new URL('http://b')] });

// Next.js checks a route handler by assigning it, or else by the type of its second argument.
type Context = { params: Promise<{ path: string[] }> };
type Second<F> = F extends (request: never, second: infer T) => unknown ? T : never;
export const GET: (request: Request, context: Context) => Promise<Response> = gateway.fetch;
export const isContext: Second<typeof gateway.fetch> extends { params: Promise<unknown> } ? true : false =
  true;

createClient({ url: 'http://localhost', fetch: gateway.fetch });

// As programs for 0.1.0 have it.
void gateway.fetch(new Request('http://localhost'));
void serveGateway({
  ...gateway,
  fetch: (request, peer) => gateway.fetch(request, { address: peer?.address }),
});
void serveGateway({ ...gateway, fetch: (request, peer) => gateway.fetch(request, peer) });
void serveGateway({ fetch: gateway.fetch, websocket: gateway.websocket, close: gateway.close });

attachGateway(createServer(), gateway);
attachGateway(createSecureServer(), gateway);
// @ts-expect-error An app is not a server.
attachGateway(() => undefined, gateway);
