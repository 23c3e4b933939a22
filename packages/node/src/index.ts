import type { ClientOptions } from '@ksqlkit/core';
import {
  KsqlClient,
  KsqlReadClient,
  preloadQueryCode,
  type AnySchema,
  type Schema,
} from '@ksqlkit/core/internal';
import { nodeTransport } from './transport.ts';

export * from '@ksqlkit/core';

/**
 * Makes a client. Nothing is sent until the first call. With the `Schema` that `npx ksqlkit types`
 * writes, inserts are checked at compile time.
 *
 * @example
 * const ksql = createClient({ url: 'http://localhost:8088' });
 */
export function createClient<S extends Schema = AnySchema>(
  options: ClientOptions & S['options'],
): KsqlClient<S> {
  return new KsqlClient(options, nodeTransport);
}

/**
 * Makes a client that only runs queries. It serves `liveTable` and the hooks, in a smaller bundle.
 *
 * @example
 * const ksql = createReadClient({ url: '/ksql' });
 */
export function createReadClient(options: ClientOptions): KsqlReadClient {
  preloadQueryCode();
  return new KsqlReadClient(options, nodeTransport);
}
