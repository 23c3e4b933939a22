import { fetchTransport } from '@ksqlkit/core/internal';
import type { Gateway, GatewayOptions } from './api.ts';
import { buildGateway } from './gateway.ts';

export type {
  Allow,
  Gateway,
  GatewayCaller,
  GatewayLimits,
  GatewayLogEntry,
  GatewayOptions,
  GatewaySocket,
  GatewayStats,
  GatewayTunnel,
  QueryDefinition,
} from './api.ts';

/**
 * Makes a gateway, to mount on any runtime. By default it allows only reading, and no browser origin.
 * Its `fetch` also takes a URL, as the global one does, so a test can give a client `fetch: gateway.fetch`.
 *
 * @example
 * const gateway = createGateway({ upstream: 'http://localhost:8088', origins: ['http://localhost:5173'] });
 */
export function createGateway(
  options: GatewayOptions,
): { readonly fetch: (url: string | URL, init?: RequestInit) => Promise<Response> } & Gateway {
  return buildGateway(options, fetchTransport);
}
