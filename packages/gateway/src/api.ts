import type { Auth } from '@ksqlkit/core';
import type { Fetch, Properties, TlsOptions } from '@ksqlkit/core/internal';

export interface GatewayOptions {
  /** The URL of ksqlDB, or the URLs of several nodes of one cluster. */
  upstream: string | URL | readonly (string | URL)[];
  /** The gateway's credentials for ksqlDB. With neither this nor `authorize`, each caller's are forwarded. */
  auth?: Auth;
  /** TLS settings for the connection to ksqlDB. Node, Deno and Bun only. */
  tls?: TlsOptions;
  /** Sends every request to ksqlDB, instead of the built-in transports. */
  fetch?: Fetch;
  /**
   * Milliseconds for ksqlDB to begin a response, and for `authorize` to return. The caller then gets a 504.
   * Default 25,000, except that a caller's request waits on for as long as ksqlDB still answers `/info`.
   */
  timeoutMs?: number;

  /** The origins that may call, such as `https://app.example.com`, or `'*'` for any. Default: none. */
  origins?: readonly string[] | ((origin: string) => boolean);
  /** The gateway's own host names. `localhost`, IP addresses and the hosts of `origins` need no entry. */
  hosts?: readonly string[];
  /** The path that the gateway is mounted under, such as `/db`. Default: none. */
  basePath?: string;
  /** How many proxies are in front of the gateway. Their `X-Forwarded-For` entries are trusted. Default 0. */
  trustProxy?: number;
  /** What callers may do. Default: read. */
  allow?: 'all' | Allow;
  /** Queries that callers run by name, with `namedQuery`. */
  queries?: Readonly<Record<string, QueryDefinition>>;
  /** Called with each request, without its body. Return `true` or a caller; anything else is a 401. */
  authorize?: (request: Request) => Admission | Promise<Admission>;

  limits?: GatewayLimits;
  /** Whether equal live queries share one query on ksqlDB. Default true, except in a Cloudflare Worker. */
  share?: boolean;
  /** Milliseconds between heartbeats on a quiet query or socket. Default 15,000. */
  heartbeatMs?: number;
  /** Called for each request when it has ended. */
  log?: (entry: GatewayLogEntry) => void;
}

export interface Allow {
  /**
   * Allows `SELECT`, and listing and describing streams and tables. Default true. The default is false if any
   * query or insert has `supplied` or `match`, and for a caller to whom `authorize` gives parameters, because a
   * caller's own SQL would bypass those filters.
   */
  read?: boolean;
  /**
   * The streams and tables that callers may insert into. Each name counts as written and in upper case. With
   * `match`, such as `{ACCOUNT: 'account'}`, a row is accepted only if each of those columns equals that
   * parameter of the caller. Default: none.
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
  /** The parameters that must come from `authorize`. A caller without them is refused. */
  supplied?: readonly string[];
  /** Query properties. They override the caller's. */
  properties?: Properties;
  /**
   * Maps selected columns to parameters, such as `{ACCOUNT: 'account'}`. The SQL runs once for all callers,
   * with no such filter, and each caller gets only the rows whose columns equal its parameters.
   */
  match?: Readonly<Record<string, string>>;
  /** The selected column, or columns, that hold a table's key. Default: found from the SQL. */
  key?: string | readonly string[];
  /** For a shared stream: how many recent rows a new viewer gets first, if the gateway has them. Default 0. */
  history?: number;
  /** For a windowed table: drops the windows that ended this many milliseconds before the newest. Default: none. */
  retainMs?: number;
  /** For a pull query: equal calls within this many milliseconds share one answer. Default: none. */
  cacheMs?: number;
  /**
   * How a table gets its rows. `'replay'` reads the table's topic from its start. `'scan'` reads the current rows
   * with a pull query, which is quicker for a table with a long history. Default `'replay'`.
   */
  load?: 'replay' | 'scan';
  /** Starts the query with the gateway and keeps it running, so that the first viewer does not wait. Default false. */
  warm?: boolean;
}

export interface GatewayCaller {
  /** Identifies the caller for the per-caller limits, and as the owner of its queries. Default: its address. */
  id?: string;
  /** Values for the parameters of named queries. The caller cannot give these itself. */
  parameters?: Readonly<Record<string, unknown>>;
  /** When the caller's open queries and inserts are ended, so that it must authenticate again. Default: never. */
  expiresAt?: Date | number | string | null;
}

export type Admission = GatewayCaller | boolean | null | undefined;

export interface GatewayLimits {
  /** The largest request, or row of an insert, in bytes. Default 2 MiB. */
  bodyBytes?: number;
  /** Queries open at once. Default 500. */
  queries?: number;
  /** Queries open at once for one caller. Default 50. */
  queriesPerCaller?: number;
  /** Requests open at once, queries included. Default 2,000. */
  requests?: number;
  /** Requests open at once for one caller. It also limits that caller's WebSockets. Default 200. */
  requestsPerCaller?: number;
  /**
   * Viewers of shared queries, which do not count towards `requests`. It also limits WebSockets. Default
   * 20,000.
   */
  viewers?: number;
  /** The memory that shared queries, row filters and cached answers may hold in all, in bytes. Default 256 MiB. */
  sharedBytes?: number;
  /**
   * The part of that which one caller may hold for itself alone, by its own SQL, parameters, properties or views.
   * Default: all of it.
   */
  sharedBytesPerCaller?: number;
  /**
   * The push queries that one caller may start on ksqlDB in a minute. Joining a shared query does not count, and nor
   * does starting a shared named query as it is defined. Default: no limit.
   */
  startsPerCaller?: number;
}

/** One request in the log. It contains no SQL, values or credentials. */
export interface GatewayLogEntry {
  readonly method: string;
  readonly path: string;
  /** The HTTP status, or 499 if the caller disconnected before the response began. */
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
  /** Why the request to ksqlDB, or `authorize`, failed. The caller is not told this. */
  readonly error?: unknown;
}

export interface GatewayStats {
  /** Requests that are open, queries included. */
  readonly requests: number;
  /** Queries that are open on ksqlDB. */
  readonly queries: number;
  /** How many of `queries` are shared. */
  readonly sharedQueries: number;
  /** Clients' live queries that are served from shared queries. */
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
  /** The remote address. It identifies the caller when `authorize` gives no `id`. */
  readonly address?: string | undefined;
}

/** The server's side of a WebSocket: the standard one, or that of `ws`, Bun or a Worker. */
export interface GatewaySocket {
  send(data: Uint8Array<ArrayBuffer>): unknown;
  close(code?: number, reason?: string): void;
}

/** The gateway's handler for one WebSocket, whose upgrade request has passed the checks. */
export interface GatewayTunnel {
  /** Takes the upgraded socket, and listens to it if it has `addEventListener`. */
  open(socket: GatewaySocket): void;
  /** For a runtime whose sockets have no events, as in Bun: call with each message. */
  message(data: unknown): void;
  /** For the same runtimes: call when the socket has closed. */
  close(): void;
}

/** Its functions do not use `this`, so they can be passed around on their own. */
export interface Gateway {
  /** The path that it is mounted under, with no slash at the end. Empty if it has none. */
  readonly basePath: string;
  /** Handles a web `Request`. Failures become error responses. It also works as a Next.js route handler. */
  readonly fetch: ((request: Request, peer?: Peer) => Promise<Response>) &
    ((request: Request, context: Peer & { params: Promise<unknown> }) => Promise<Response>);
  /** Checks a WebSocket request before the upgrade. If it returns a `Response`, send that instead of upgrading. */
  readonly websocket: (request: Request, peer?: Peer) => GatewayTunnel | Response;
  /** What is open now, and what has been answered so far. */
  readonly stats: () => GatewayStats;
  /**
   * Refuses new requests, aborts queries, and gives other requests three seconds to finish. It then waits up to
   * ten seconds for queries that ksqlDB is still starting, because ksqlDB would otherwise never stop them.
   */
  readonly close: () => Promise<void>;
}
