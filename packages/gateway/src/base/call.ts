import type { Scope } from '@ksqlkit/core/internal';
import type { Caller } from './caller.ts';
import type { Reservation } from './limits.ts';

/** What the gateway uses of a `Request`. The tunnel makes no more than this, which is far cheaper. */
export interface IncomingRequest extends Pick<Request, 'method' | 'url' | 'headers' | 'body'> {
  /** Tells when the caller has gone. */
  readonly signal: AbortSignal | Scope;
}

/** What a request's entry in the log says of it. Each is filled in as it becomes known. */
export interface LogFields {
  caller?: string | undefined;
  query?: string | undefined;
  reason?: string | undefined;
}

/** A request that has been admitted. */
export interface Call {
  readonly request: IncomingRequest;
  /** Without the base path. */
  readonly path: string;
  readonly caller: Caller;
  /** Who is calling, if that can be told. */
  readonly callerKey: string | undefined;
  /** Ends with the response, or when the caller goes. */
  readonly scope: Scope;
  /** Its share of the limits. */
  readonly reservation: Reservation;
  readonly logFields: LogFields;
}

/** What holding a header costs beyond its text. */
const HEADER_OVERHEAD = 64;
/** A head of this size is part of what any request costs. */
export const USUAL_HEAD_BYTES = 4096;

/** The memory that a request's URL and headers take, which in the tunnel may be 64 KiB. */
export function headBytes({ url, headers }: Pick<IncomingRequest, 'url' | 'headers'>): number {
  // The URL is held whole, parsed, and again in what `authorize` is given.
  let bytes = 3 * url.length;
  for (const [name, value] of headers) bytes += name.length + value.length + HEADER_OVERHEAD;
  return bytes;
}
