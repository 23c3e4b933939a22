import type { Auth } from '@ksqlkit/core';
import type { Fetch, Properties, TlsOptions } from '@ksqlkit/core/internal';

export interface GatewayOptions {
  /** The ksqlDB to stand in front of, or several nodes of one cluster. */
  upstream: string | URL | readonly (string | URL)[];
  /** The gateway's own credentials for it. With neither this nor `authorize`, each caller's are passed on. */
  auth?: Auth;
  /** For the upstream. Node, Deno and Bun only. */
  tls?: TlsOptions;
  /** Carries every upstream request, in place of the built-in transports. */
  fetch?: Fetch;
  /** Milliseconds that ksqlDB has to begin its answer, and `authorize` to give its own. Then a 504. Default 25,000. */
  timeoutMs?: number;

  /** The pages that may call, such as `https://app.example.com`, or `'*'` for any. Default: none. */
  origins?: readonly string[] | ((origin: string) => boolean);
  /** The gateway's own host names. `localhost`, IP addresses and the hosts of `origins` need no entry. */
  hosts?: readonly string[];
  /** The path that the gateway is mounted under, such as `/db`. Default: none. */
  basePath?: string;
  /** The number of proxies in front, whose `X-Forwarded-For` is believed. Default 0. */
  trustProxy?: number;
  /** What callers may do. Default: read. */
  allow?: 'all' | Allow;
  /** Queries that callers run by name, with `namedQuery`. */
  queries?: Readonly<Record<string, QueryDefinition>>;
  /** Asked for each request, which it gets without the body. Anything but `true` or a caller is a 401. */
  authorize?: (request: Request) => Admission | Promise<Admission>;

  limits?: GatewayLimits;
  /** Whether live queries that are the same share one query on ksqlDB. Default true, except in a Worker. */
  share?: boolean;
  /** Milliseconds between heartbeats on a quiet query or socket. Default 15,000. */
  heartbeatMs?: number;
  /** Hears of each request once it has ended. */
  log?: (entry: GatewayLogEntry) => void;
}

export interface Allow {
  /**
   * `SELECT`, and listing and describing streams and tables. Default: true, except where there is a
   * `supplied` or a `match`, or `authorize` gives the caller parameters: SQL of its own would get around them.
   */
  read?: boolean;
  /**
   * The sources that take rows, each as written and in upper case. Default: none. With `match`, such as
   * `{ACCOUNT: 'account'}`, a row is taken only if each column equals that parameter of the caller.
   */
  insert?: readonly (string | { source: string; match?: Readonly<Record<string, string>> })[];
  /** Properties that a caller may set, besides those that live queries need. */
  properties?: readonly string[];
}

export interface QueryDefinition {
  /** One `SELECT`, with `${name}` for each parameter, outside any quotes. */
  sql: string;
  /** The ksqlDB type of each parameter, such as `{account: 'STRING', least: 'DECIMAL(12, 2)'}`. */
  parameters?: Readonly<Record<string, string>>;
  /** The parameters that only `authorize` can give. A caller for whom it gives none is refused. */
  supplied?: readonly string[];
  /** Laid over the caller's. */
  properties?: Properties;
  /**
   * Selected columns, each with a parameter, such as `{ACCOUNT: 'account'}`. The SQL runs with no such filter,
   * once for everyone, and a caller gets only the rows whose columns equal its parameters.
   */
  match?: Readonly<Record<string, string>>;
  /** The selected column, or columns, that hold a table's key. Default: found from the SQL. */
  key?: string | readonly string[];
  /** For a shared stream: how many of the last rows held a new viewer gets first. Default 0. */
  history?: number;
  /** For a windowed table: drops the windows that ended this many milliseconds before the newest. Default: none. */
  retainMs?: number;
  /** For a pull query: equal calls within this many milliseconds share one answer. Default: none. */
  cacheMs?: number;
}

export interface GatewayCaller {
  /** Limits and the right to close a query go by this. Default: the caller's address. */
  id?: string;
  /** Values for the parameters of named queries. The caller cannot give these itself. */
  parameters?: Readonly<Record<string, unknown>>;
  /** When its queries and inserts end, so that it must come back with new credentials. Default: never. */
  expiresAt?: Date | number | string | null;
}

export type Admission = GatewayCaller | boolean | null | undefined;

export interface GatewayLimits {
  /** The largest request, or row of an insert, in bytes. Default 2 MiB. */
  bodyBytes?: number;
  /** Queries open at once. Default 500. */
  queries?: number;
  /** Default 50. */
  queriesPerCaller?: number;
  /** Requests open at once, queries included. Default 2,000. */
  requests?: number;
  /** The same for one caller, who may have as many sockets. Default 200. */
  requestsPerCaller?: number;
  /** Viewers of shared queries, which do not count in `requests`, and as many WebSockets. Default 20,000. */
  viewers?: number;
  /** The memory that shared queries, row filters and cached answers may hold in all, in bytes. Default 256 MiB. */
  sharedBytes?: number;
}

/** Holds no SQL, value or credential. */
export interface GatewayLogEntry {
  readonly method: string;
  readonly path: string;
  /** 499 if the caller left before there was one. */
  readonly status: number;
  readonly durationMs: number;
  readonly transport: 'http' | 'websocket';
  readonly address: string | undefined;
  /** The `id` that `authorize` gave. */
  readonly caller?: string | undefined;
  /** The name of a named query. */
  readonly query?: string | undefined;
  /** Why the gateway refused the request, or ended it early. */
  readonly reason?: string | undefined;
  /** What the caller is not told: why the upstream or `authorize` failed. */
  readonly error?: unknown;
}

export interface GatewayStats {
  /** Requests that are open, queries included. */
  readonly requests: number;
  /** Queries that are open on ksqlDB. */
  readonly queries: number;
  /** Those of them that are shared. */
  readonly sharedQueries: number;
  /** Live queries that are served from those. */
  readonly viewers: number;
  /** The memory that counts towards `limits.sharedBytes`. */
  readonly sharedBytes: number;
  readonly sockets: number;
  /** The memory that the bodies of open requests take. */
  readonly bodyBytes: number;
  /** How many requests have ended, by their status. */
  readonly responses: Readonly<Record<string, number>>;
}

/** What the runtime knows of a connection. */
export interface Peer {
  /** Tells callers apart when `authorize` gives no `id`. */
  readonly address?: string | undefined;
}

/** The server's side of a WebSocket: the standard one, or that of `ws`, Bun or a Worker. */
export interface GatewaySocket {
  send(data: Uint8Array<ArrayBuffer>): unknown;
  close(code?: number, reason?: string): void;
}

/** A WebSocket request that has been admitted. */
export interface GatewayTunnel {
  /** Takes the upgraded socket, and listens to it if it has `addEventListener`. */
  open(socket: GatewaySocket): void;
  /** For a runtime whose sockets have no events, as in Bun: call with each message. */
  message(data: unknown): void;
  /** For the same runtimes: call when the socket has closed. */
  close(): void;
}

/** Its functions may be passed around on their own. */
export interface Gateway {
  /** The path that it is mounted under, with no slash at the end. Empty if it has none. */
  readonly basePath: string;
  /** Answers a web `Request`, and never rejects one. It is also a route handler for Next.js, which passes a context. */
  readonly fetch: ((request: Request, peer?: Peer) => Promise<Response>) &
    ((request: Request, context: Peer & { params: Promise<unknown> }) => Promise<Response>);
  /** Checks a request for a WebSocket before it is upgraded. A `Response` is the refusal to send. */
  readonly websocket: (request: Request, peer?: Peer) => GatewayTunnel | Response;
  /** What is open now, and what has been answered so far. */
  readonly stats: () => GatewayStats;
  /**
   * Refuses new requests, cuts queries off, and gives other requests three seconds to finish. It waits up
   * to ten more for queries that ksqlDB is still starting, which would otherwise run for good.
   */
  readonly close: () => Promise<void>;
}
