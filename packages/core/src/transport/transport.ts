/** The part of `fetch` that the client uses. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** One way to reach `/inserts-stream`. */
export interface InsertLane {
  readonly route: 'stream' | 'websocket' | 'batch';
  readonly fetch: Fetch;
  /** Set when this `fetch` might hold back the response until the request has ended. */
  readonly mayBeHalfDuplex?: boolean;
}

/** All that the client knows of the network. */
export interface Transport {
  readonly fetch: Fetch;
  /** The lanes worth trying, best first. */
  insertLanes(): InsertLane[];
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
