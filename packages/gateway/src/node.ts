// The entry for Node, Deno and Bun, where inserts can reach ksqlDB over HTTP/2.
import { nodeTransport } from '@ksqlkit/node/transport.ts';
import type { Gateway, GatewayOptions } from './api.ts';
import { buildGateway } from './gateway.ts';

export type * from './index.ts';

/**
 * Makes a gateway, to mount on any runtime. By default it allows only reading, and no browser origin.
 *
 * @example
 * const gateway = createGateway({ upstream: 'http://localhost:8088', origins: ['http://localhost:5173'] });
 */
export function createGateway(options: GatewayOptions): Gateway {
  return buildGateway(options, nodeTransport);
}
