import type { Scope } from '@ksqlkit/core/internal';
import type { Caller } from './caller.ts';
import type { Claim } from './limits.ts';

/** What the gateway uses of a `Request`. The tunnel makes no more than this, which is far cheaper. */
export interface Incoming extends Pick<Request, 'method' | 'url' | 'headers' | 'body'> {
  /** Tells when the caller has gone. */
  readonly signal: AbortSignal | Scope;
}

/** What a request's entry in the log says of it. Each is filled in as it becomes known. */
export interface Notes {
  caller?: string | undefined;
  query?: string | undefined;
  reason?: string | undefined;
}

/** A request that has been admitted. */
export interface Call {
  readonly request: Incoming;
  /** Without the base path. */
  readonly path: string;
  readonly caller: Caller;
  /** Who is calling, if that can be told. */
  readonly key: string | undefined;
  /** Ends with the response, or when the caller goes. */
  readonly scope: Scope;
  /** Its share of the limits. */
  readonly claim: Claim;
  readonly notes: Notes;
}
