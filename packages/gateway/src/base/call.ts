import type { Scope } from '@ksqlkit/core/internal';
import type { Caller } from './caller.ts';
import type { Reservation } from './limits.ts';

/**
 * The parts of a `Request` that the gateway uses. The tunnel builds only these, which is far cheaper than a
 * `Request`.
 */
export interface IncomingRequest extends Pick<Request, 'method' | 'url' | 'headers' | 'body'> {
  /** Aborts or ends when the caller disconnects. */
  readonly signal: AbortSignal | Scope;
}

/** The fields of a request's log entry that are filled in while it is handled. */
export interface LogFields {
  caller?: string | undefined;
  query?: string | undefined;
  reason?: string | undefined;
}

/** A request that has passed the origin check and `authorize`. */
export interface Call {
  readonly request: IncomingRequest;
  /** The URL's path, without `basePath`. */
  readonly path: string;
  readonly caller: Caller;
  /** The caller's id or address, which the per-caller limits count by. Undefined if neither is known. */
  readonly callerKey: string | undefined;
  /** Ends when the response does, or when the caller disconnects. */
  readonly scope: Scope;
  /** What this request counts towards the limits. */
  readonly reservation: Reservation;
  readonly logFields: LogFields;
}

/** The memory of a header beyond its text. */
const HEADER_OVERHEAD = 64;
/** A URL and headers up to this size are not counted towards the memory limits. */
export const USUAL_HEAD_BYTES = 4096;

/** Estimates the memory of a request's URL and headers. In the tunnel they can be 64 KiB long. */
export function headBytes({ url, headers }: Pick<IncomingRequest, 'url' | 'headers'>): number {
  // The URL is held three times: as text, parsed, and in the Request that `authorize` gets.
  let bytes = 3 * url.length;
  for (const [name, value] of headers) bytes += name.length + value.length + HEADER_OVERHEAD;
  return bytes;
}
