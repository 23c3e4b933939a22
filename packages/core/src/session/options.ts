import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import type { Properties } from '../base/properties.ts';
import type { Variables } from '../sql/prepare.ts';
import type { Fetch, TlsOptions } from '../transport/transport.ts';
import type { ValueOptions } from '../values/options.ts';
import type { Auth } from './auth.ts';
import type { RetryOptions } from './retry.ts';
import type { Tracer } from './tracer.ts';

export type { Properties };

export interface Limits {
  /** The longest line of a response, which is one row or one reply, in bytes. Default 16 MiB. */
  lineBytes?: number;
  /** How deep arrays, maps and structs may nest. Default 64. */
  depth?: number;
  /** The largest row to insert, in bytes as sent. Default 1,000,000, which fits Kafka's default. */
  rowBytes?: number;
}

export interface ClientOptions {
  /**
   * A ksqlDB or a gateway. A path prefix is kept, and a browser may give a relative URL. With several nodes
   * of one cluster, the client stays on one, and moves to the next when that is down.
   */
  url: string | URL | readonly (string | URL)[];
  auth?: Auth;
  /** Sent with every request. */
  headers?: Readonly<Record<string, string>>;
  /** Sends every request, instead of the built-in transports. */
  fetch?: Fetch;
  properties?: Properties;
  variables?: Variables;
  values?: ValueOptions;
  /**
   * Milliseconds allowed for a call, retries included; for a stream, until it opens; for an insert,
   * between acks. `Infinity` waits for ever. Default 30,000.
   */
  timeoutMs?: number;
  /** The most rows that `executeQuery` collects. Default 10,000. */
  maxRows?: number;
  /**
   * How reads are retried after a transient failure. By default they are retried 3 times, or until
   * `timeoutMs` while a table or node is not ready. A write is sent again only when it is certain that
   * nothing ran.
   */
  retry?: boolean | RetryOptions;
  /** `'auto'` uses a gateway's WebSocket in a browser, and HTTP elsewhere. Default `'auto'`. */
  transport?: 'auto' | 'http' | 'websocket';
  tls?: TlsOptions;
  limits?: Limits;
  /** Gets a span for each call. An OpenTelemetry tracer fits. */
  tracer?: Tracer;
  /** Puts the SQL of a call, with its values, and its error message in the span. Default false. */
  traceSql?: boolean;
}

export interface CallOptions {
  /** Aborting rejects the call with the signal's reason. */
  signal?: AbortSignal;
  /** Overrides the client's `timeoutMs` for this call. */
  timeoutMs?: number;
}

export interface StatementOptions extends CallOptions {
  /** Merged with the client's properties, and override them. */
  properties?: Properties;
  /** Merged with the client's variables, and override them. */
  variables?: Variables;
}

export function resolveLimits(limits: Limits = {}): Required<Limits> {
  return {
    lineBytes: checkPositive('limits.lineBytes', limits.lineBytes ?? 16 * 2 ** 20),
    depth: checkPositive('limits.depth', limits.depth ?? 64),
    rowBytes: checkPositive('limits.rowBytes', limits.rowBytes ?? 1_000_000),
  };
}

/** Returns the absolute URL without a trailing slash. Errors never include the URL, which may hold a secret. */
export function resolveUrl(given: string | URL | undefined): string {
  let url;
  try {
    if (given !== undefined) url = new URL(given, (globalThis as { location?: Location }).location?.href);
  } catch {
    // Reported below.
  }
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new UsageError('url must be an http: or https: address, such as http://localhost:8088.');
  }
  if (url.username || url.password || url.search) {
    throw new UsageError('url cannot hold credentials or a query string. Use the auth and headers options.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}
