import { UsageError } from '@ksqlkit/core';
import { ASYNC_DISPOSE, quoteName } from '@ksqlkit/core/internal';
import { serve, type Listener } from '@ksqlkit/node/serve.ts';
import type { NextRequests, TestServer, TestServerOptions } from './api.ts';
import { Catalog } from './engine/catalog.ts';
import { insertTombstone } from './engine/insert.ts';
import { addStub } from './engine/stub.ts';
import { Timing } from './engine/timing.ts';
import { Connection } from './http/connection.ts';
import { json, type Reply } from './http/exchange.ts';
import { checkAuth, checkCors, route } from './http/routes.ts';
import { ApiError } from './errors.ts';
import { sleep } from './waiting.ts';

interface Fault {
  readonly path: string | undefined;
  times: number;
  /** If it returns a reply, the request is not carried out. */
  readonly apply: (connection: Connection) => Reply | undefined;
}

/**
 * Makes an empty in-memory ksqlDB.
 *
 * @example
 * const server = createTestServer();
 * const ksql = createClient({ url: 'http://ksqldb.test', fetch: server.fetch });
 */
export function createTestServer(options: TestServerOptions = {}): TestServer {
  const { auth, origins = [], retainRecords = 100_000, maxPushQueries = Infinity, timing } = options;
  const catalog = new Catalog({
    retainRecords: wholeNumber('retainRecords', retainRecords, 1),
    maxPushQueries,
    timing: timing && new Timing(timing),
  });
  const connections = new Set<Connection>();
  const listeners: Listener[] = [];
  let faults: Fault[] = [];
  let state: 'up' | 'down' | 'closed' = 'up';

  async function handle(
    request: Request,
    httpVersion: string | undefined,
    signal = request.signal,
  ): Promise<Response> {
    signal.throwIfAborted();
    if (state !== 'up') throw new TypeError(`fetch failed: the in-memory server is ${state}`);
    const connection = new Connection(request);
    const hangUp = () => connection.close(signal.reason);
    signal.addEventListener('abort', hangUp);
    connections.add(connection);
    connection.signal.addEventListener('abort', () => {
      signal.removeEventListener('abort', hangUp);
      connections.delete(connection);
      if (request.body?.locked === false) request.body.cancel().catch(() => undefined);
    });
    try {
      const cors = checkCors(request, origins);
      const reply = cors.reply ?? (await connection.race(answer(connection, httpVersion)));
      return connection.respond({ ...reply, headers: { ...cors.headers, ...reply.headers } });
    } catch (error) {
      connection.close(error);
      throw error;
    }
  }

  async function answer(connection: Connection, httpVersion: string | undefined): Promise<Reply> {
    const { method, url, headers, body } = connection.request;
    const path = new URL(url).pathname;
    const fault = faults.find((fault) => fault.times > 0 && (fault.path ?? path) === path);
    if (fault) fault.times--;
    const early =
      fault?.apply(connection) ?? (auth && path !== '/healthcheck' ? checkAuth(headers, auth) : undefined);
    await connection.waitWhileStalled();
    return early ?? route(method, path, { catalog, headers, body, httpVersion, signal: connection.signal });
  }

  function addFault({ path, times = 1 }: NextRequests, apply: Fault['apply']): void {
    faults = [
      ...faults.filter((fault) => fault.times > 0),
      { path, times: wholeNumber('times', times), apply },
    ];
  }

  function stop(): void {
    if (state === 'up') state = 'down';
    // End only push queries cleanly. A pull query would look complete, so its connection is cut.
    const pushes = [...catalog.open.values()].filter(({ kind }) => kind !== 'pull');
    const graceful = new Set(pushes.map(({ signal }) => signal));
    for (const query of pushes) query.end();
    for (const connection of connections) {
      if (graceful.has(connection.signal)) connection.stall(false);
      else connection.close();
    }
  }

  function start(): void {
    if (state === 'down') state = 'up';
  }

  async function close(): Promise<void> {
    state = 'closed';
    for (const connection of connections) connection.close();
    await Promise.all(listeners.splice(0).map((listener) => listener.close()));
  }

  return {
    async fetch(input, init) {
      // Listen to the caller's own signal. A Request stops forwarding aborts once it is garbage-collected.
      const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
      const whole = { duplex: 'half', ...init, signal: null };
      return handle(new Request(input, whole), undefined, signal);
    },
    async listen({ port, host } = {}) {
      const listener = await serve(
        (request, { httpVersion }) => handle(request, httpVersion).catch(() => Response.error()),
        { port, host },
      );
      listeners.push(listener);
      if (state !== 'closed') return { url: listener.url };
      await close();
      throw new UsageError('The in-memory server is closed.');
    },
    close,
    [ASYNC_DISPOSE]: close,

    openQueries: () => [...catalog.open.values()].map(({ id, sql }) => ({ id, sql })),
    stub: (pattern, shape) => addStub(catalog, pattern, shape),
    tombstone(table, key) {
      try {
        const name = catalog.sources.has(table) ? table : table.toUpperCase();
        insertTombstone(catalog.source(name, `There is no table ${quoteName(table)}.`), key);
      } catch (error) {
        throw error instanceof ApiError ? new UsageError(error.message) : error;
      }
    },

    cut({ afterBytes = 0 } = {}) {
      wholeNumber('afterBytes', afterBytes);
      for (const connection of connections) {
        if (afterBytes === 0) connection.close();
        else connection.cutAfter(afterBytes);
      }
    },
    cutNext({ afterBytes = 0, ...which } = {}) {
      wholeNumber('afterBytes', afterBytes);
      addFault(which, (connection) => (connection.cutAfter(afterBytes), undefined));
    },
    stall: () => connections.forEach((connection) => connection.stall(true)),
    stallNext: (which = {}) => addFault(which, (connection) => (connection.stall(true), undefined)),
    unstall: () => connections.forEach((connection) => connection.stall(false)),
    failNext(status, { body, headers, ...which } = {}) {
      if (wholeNumber('status', status, 200) > 599) throw new UsageError(`${status} is not an HTTP status.`);
      const error = json(
        new ApiError(`The in-memory server was told to fail with ${status}.`, status * 100),
        status,
      );
      const reply = body === undefined ? error : { status, body };
      addFault(which, () => ({ ...reply, headers: { ...reply.headers, ...headers } }));
    },
    failQueries({ message = 'The in-memory server was told to fail this query.', errorCode = 50000 } = {}) {
      for (const query of catalog.open.values()) query.end(new ApiError(message, errorCode));
    },

    setPeer(state) {
      catalog.peer = state;
    },

    stop,
    start,
    async restart({ downMs = 0 } = {}) {
      stop();
      await sleep(downMs);
      start();
    },
  };
}

function wholeNumber(name: string, value: number, least = 0): number {
  if (value >= least && Math.floor(value) === value) return value;
  throw new UsageError(`${name} must be a whole number, at least ${least}, but is ${value}.`);
}
