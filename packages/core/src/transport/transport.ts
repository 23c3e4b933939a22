import type { Scope } from '../base/scope.ts';

/** The part of `fetch` that the client uses. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The part of a `Response` that the client uses. */
export interface Reply extends Pick<Response, 'ok' | 'status' | 'body'> {
  readonly headers: Pick<Headers, 'get'>;
  /** Reads the body without the cost of a `ReadableStream`. */
  readonly reader?: { read(): Promise<{ value?: Uint8Array }>; cancel(): Promise<void> };
}

/**
 * Like `fetch`, but with a `scope` instead of a `signal`, and a `Reply` instead of a `Response`. In Node,
 * creating a signal and a stream for each request would double the cost of a pull query.
 */
export type Send = (url: string, init: SendInit) => Promise<Reply>;

export interface SendInit {
  readonly method: string;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | ReadableStream<Uint8Array>;
  readonly scope: Scope;
}

/** One way to reach `/inserts-stream`. */
export interface InsertTransport {
  readonly route: 'stream' | 'websocket' | 'batch';
  readonly fetch: Send;
  /** Set when this `fetch` might hold back the response until the request has ended. */
  readonly mayBeHalfDuplex?: boolean;
}

/** The client's only access to the network. */
export type EndWhenOffline = (scope: Scope) => void;

export interface Transport {
  readonly fetch: Send;
  /** The ways to send inserts, best first. */
  insertTransports(): InsertTransport[];
  /** In a browser, ends a connection's scope with a ConnectionError if the device goes offline. */
  readonly endWhenOffline?: EndWhenOffline;
  close(): void;
}

/** PEM text. Node, Deno and Bun only. */
export interface TlsOptions {
  /** The authorities to trust, in place of the system's. */
  ca?: string | Uint8Array;
  /** The client's certificate, for mutual TLS. */
  cert?: string | Uint8Array;
  key?: string | Uint8Array;
}

/** The client's options that choose and set up a transport. */
export interface TransportOptions {
  fetch?: Fetch;
  transport?: 'auto' | 'http' | 'websocket';
  tls?: TlsOptions;
}

/** Makes the transport for the node at `url`. */
export type CreateTransport = (options: TransportOptions, url: string) => Transport;

export function inBrowser(): boolean {
  return 'document' in globalThis || 'importScripts' in globalThis;
}
