import { KsqlClient } from '@ksqlkit/core/client.ts';
import type { ClientOptions } from '@ksqlkit/core';
import { nodeTransport } from './transport.ts';

export * from '@ksqlkit/core';

/**
 * Makes a client. Nothing is sent until the first call.
 *
 * @example
 * const ksql = createClient({ url: 'http://localhost:8088' });
 */
export function createClient(options: ClientOptions): KsqlClient {
  return new KsqlClient(options, nodeTransport);
}
