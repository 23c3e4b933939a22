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
 * Makes a gateway, to mount on any runtime. It only reads, and admits no browser, until told otherwise.
 *
 * @example
 * const gateway = createGateway({ upstream: 'http://localhost:8088', origins: ['http://localhost:5173'] });
 */
export function createGateway(options: GatewayOptions): Gateway {
  return buildGateway(options, fetchTransport);
}
