export interface TestServerOptions {
  /** The credentials that every request but `/healthcheck` needs. Default: none. */
  auth?: { username: string; password: string } | { token: string };
  /** The origins that may call from a browser, or `['*']`. Default: none, as in ksqlDB. */
  origins?: readonly string[];
  /** How many records each topic keeps, plus up to a tenth more. A table's current rows are always kept. Default: 100,000. */
  retainRecords?: number;
  /** @internal Turns on the delays of a real server. */
  timing?: TimingOptions;
  /** @internal As `ksql.max.push.queries`. Default: no limit. */
  maxPushQueries?: number;
}

/**
 * Gives the server the delays of a real one. Without these options, every query starts, reads and commits at once.
 *
 * @internal
 */
export interface TimingOptions {
  /** Chooses every delay and the size of every fetch. */
  seed: number;
  /** The commit interval in milliseconds. The other delays are multiples of it. Default: 20. */
  commitMs?: number;
  /** How long after a commit the rows that it flushed may still reach the caller, in milliseconds. Default: 0. */
  lateRowsMs?: number;
}

/** Selects the future requests that a fault applies to. */
export interface NextRequests {
  /** Such as `'/query-stream'`. Default: any. */
  path?: string;
  /** How many requests. Default: 1. */
  times?: number;
}

export interface StubOptions {
  /** The SQL type of each result column, in order. As in SQL, a name is upper-cased unless it is in backticks. */
  columns: Readonly<Record<string, string>>;
  /** The columns that identify a row, which makes the result a table. Default: none, which makes it a stream. */
  key?: string | readonly string[];
}

/** The results of stubbed queries. They are kept, so later queries read them as they would a table or a stream. */
export interface QueryStub {
  /** Adds a row, or replaces the table's row with that key. Values are as for an insert; a missing one is null. */
  readonly push: (row: Record<string, unknown>) => void;
  /** Deletes a table's row. `key` has a value for each key column, by name. */
  readonly delete: (key: Record<string, unknown>) => void;
}

/** An in-memory ksqlDB. Its functions do not use `this`, so they can be passed around on their own. */
export interface TestServer extends AsyncDisposable {
  /** Stands in for the platform's `fetch`, whatever the URL's host. It is full duplex, and serves every route. */
  readonly fetch: (input: string | URL | Request, init?: RequestInit) => Promise<Response>;
  /** Serves HTTP/1.1 and cleartext HTTP/2. Default: a free port of `127.0.0.1`. Needs `node:http2`. */
  readonly listen: (options?: { port?: number; host?: string }) => Promise<{ url: string }>;
  /** Drops every connection and stops listening, for good. */
  readonly close: () => Promise<void>;

  /** The queries, and PRINT statements, that are answering a request now. */
  readonly openQueries: () => { id: string; sql: string }[];
  /** Deletes a table's row, which SQL cannot do. `key` has a value for each key column, by name. */
  readonly tombstone: (table: string, key: Record<string, unknown>) => void;
  /**
   * Answers the SELECTs that match with rows that the test gives, so that they may use any SQL. A string matches
   * the queries that contain it, whatever their case and spacing. Of several stubs that match, the latest answers.
   *
   * @example
   * const visits = server.stub('WINDOW SESSION', {
   *   columns: { page: 'STRING', windowstart: 'BIGINT', windowend: 'BIGINT', n: 'BIGINT' },
   *   key: ['page', 'windowstart', 'windowend'],
   * });
   * visits.push({ page: '/', windowstart: 0, windowend: 60_000, n: 3 });
   */
  readonly stub: (pattern: string | RegExp, options: StubOptions) => QueryStub;

  /** Breaks every open response: now, or once it has sent `afterBytes` more bytes. */
  readonly cut: (options?: { afterBytes?: number }) => void;
  /** Breaks the next responses after `afterBytes` bytes of body. Default: 0. The request is carried out. */
  readonly cutNext: (options?: NextRequests & { afterBytes?: number }) => void;
  /** Makes every open response go silent until `unstall`. Later requests are answered as usual. */
  readonly stall: () => void;
  /** Holds the next requests, unread and unanswered, until `unstall`. */
  readonly stallNext: (options?: NextRequests) => void;
  readonly unstall: () => void;
  /** Answers the next requests with a status, without carrying them out. Default body: a ksqlDB error. */
  readonly failNext: (
    status: number,
    options?: NextRequests & { body?: string; headers?: Record<string, string> },
  ) => void;
  /** Ends every open query with an error after its status 200. Default `errorCode`: 50000. */
  readonly failQueries: (options?: { message?: string; errorCode?: number }) => void;

  /**
   * Simulates a second node, which holds the odd-numbered partitions of every table. While it is down, a pull query on
   * a table ends cleanly without those rows, and SHOW QUERIES marks it UNRESPONSIVE.
   *
   * @internal
   */
  readonly setPeer: (state: 'up' | 'down') => void;

  /** Shuts down as ksqlDB does: push queries end with `Query Completed`. Requests fail until `start`; data stays. */
  readonly stop: () => void;
  readonly start: () => void;
  /** Stops, and starts again after `downMs` milliseconds. Default: 0. */
  readonly restart: (options?: { downMs?: number }) => Promise<void>;
}
