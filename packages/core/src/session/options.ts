import { UsageError } from '../base/errors.ts';
import type { Auth } from './auth.ts';
import type { RetryOptions } from './retry.ts';
import type { Fetch } from '../transport/transport.ts';
import type { Tracer } from '../client/tracing.ts';

/** ksqlDB and Kafka Streams settings, such as `{'auto.offset.reset': 'earliest'}`. */
export type Properties = Readonly<Record<string, string | number | boolean>>;

export type VariableValue = string | number | bigint | boolean;

/** Values for `${name}` in SQL, which the server substitutes. */
export type Variables = Readonly<Record<string, VariableValue>>;

/** The JavaScript form of the types that have more than one. */
export interface ValueOptions {
  /** `'number'` throws on a value past 2^53. Default `'bigint'`. */
  bigint?: 'bigint' | 'number' | 'string';
  /** `'number'` rounds to the nearest double. Default `'string'`. */
  decimal?: 'string' | 'number';
  /** `'string'` is ISO 8601 with a `Z`; `'number'` is epoch milliseconds. Default `'date'`. */
  timestamp?: 'date' | 'string' | 'number';
  /** `'camelCase'` renames columns and struct fields, when reading and writing. Default `'exact'`. */
  names?: 'exact' | 'camelCase';
}

export interface Limits {
  /** The longest line of a response, which is one row or one reply, in bytes. Default 16 MiB. */
  lineBytes?: number;
  /** How deep arrays, maps and structs may nest. Default 64. */
  depth?: number;
  /** The largest row to insert, in bytes as sent. Default 1,000,000, which fits Kafka's default. */
  rowBytes?: number;
}

/** PEM text. Node, Deno and Bun only. */
export interface TlsOptions {
  /** The authorities to trust, in place of the system's. */
  ca?: string | Uint8Array;
  /** The client's certificate, for mutual TLS. */
  cert?: string | Uint8Array;
  key?: string | Uint8Array;
}

export interface ClientOptions {
  /** A ksqlDB or a gateway. A path prefix is kept, and a browser may give a relative URL. */
  url: string | URL;
  auth?: Auth;
  /** Sent with every request. */
  headers?: Readonly<Record<string, string>>;
  /** Carries every request, in place of the built-in transports. */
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
  /** How reads are retried after a 429, a 502 to 504 or a network failure. Writes never are. */
  retry?: boolean | RetryOptions;
  /** `'auto'` takes a gateway's WebSocket in a browser, and HTTP elsewhere. Default `'auto'`. */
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
  /** Replaces the client's `timeoutMs` for this call. */
  timeoutMs?: number;
}

export interface StatementOptions extends CallOptions {
  /** Laid over the client's properties. */
  properties?: Properties;
  /** Laid over the client's variables. */
  variables?: Variables;
}

export function checkPositive(name: string, value: number): number {
  if (typeof value !== 'number' || !(value > 0)) {
    throw new UsageError(`${name} must be a number above 0, not ${String(value)}.`);
  }
  return value;
}

/** Gives the value, or the first choice when there is none. */
export function checkChoice<T extends string>(name: string, value: T | undefined, choices: [T, ...T[]]): T {
  if (value !== undefined && !choices.includes(value)) {
    throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${value}.`);
  }
  return value ?? choices[0];
}

export function resolveValues(values: ValueOptions = {}): Required<ValueOptions> {
  return {
    bigint: checkChoice('values.bigint', values.bigint, ['bigint', 'number', 'string']),
    decimal: checkChoice('values.decimal', values.decimal, ['string', 'number']),
    timestamp: checkChoice('values.timestamp', values.timestamp, ['date', 'string', 'number']),
    names: checkChoice('values.names', values.names, ['exact', 'camelCase']),
  };
}

export function resolveLimits(limits: Limits = {}): Required<Limits> {
  return {
    lineBytes: checkPositive('limits.lineBytes', limits.lineBytes ?? 16 * 2 ** 20),
    depth: checkPositive('limits.depth', limits.depth ?? 64),
    rowBytes: checkPositive('limits.rowBytes', limits.rowBytes ?? 1_000_000),
  };
}

/** The absolute URL with no closing slash, ready for a path. Errors never repeat it: it may hold a secret. */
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
