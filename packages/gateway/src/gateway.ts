// The life of a request: the door, who is calling, the route, and the line in the log.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import { Scope, startTimer, wire, type CreateTransport } from '@ksqlkit/core/internal';
import type { Gateway, GatewayOptions } from './api.ts';
import { headBytes, type Incoming } from './call.ts';
import { addressOf, ANYONE, keyOf, toCaller, type Caller } from './caller.ts';
import { Door, preflight } from './door.ts';
import { Journal, type Entry } from './journal.ts';
import { CLOSE_GRACE_MS, Limits } from './limits.ts';
import { Lobby } from './lobby.ts';
import { checkOptions } from './options.ts';
import { Readiness } from './readiness.ts';
import { BASE_PATH_HINT, Refusal, shuttingDown } from './refusal.ts';
import { Routes } from './routes.ts';
import { Seats, type Seat } from './seats.ts';
import { Tunnel } from './tunnel.ts';
import { Upstream } from './upstream.ts';

const CALLER_LEFT = 499;

export function buildGateway(options: GatewayOptions, createTransport: CreateTransport): Gateway {
  const settings = checkOptions(options);
  const { basePath, trustProxy, timeoutMs, heartbeatMs } = settings;
  const { authorize } = options;
  const door = new Door(options);
  const limits = new Limits(options.limits);
  const lobby = new Lobby(limits.strangers);
  const seats = new Seats(limits, Boolean(authorize));
  const journal = new Journal(options.log);
  const upstream = new Upstream(options, timeoutMs, createTransport);
  const readiness = new Readiness(upstream);
  const routes = new Routes(options, settings, upstream, limits);
  /** Holding each Request matters: once collected, it would no longer pass its abort on. */
  const requests = new Map<Scope, Incoming>();
  let closing: Promise<void> | undefined;

  /** Gives the path within the gateway, or throws a Refusal. */
  function enter({ headers }: Incoming, { host, pathname }: URL): string {
    if (closing) throw shuttingDown();
    door.check(host, headers);
    if (pathname.startsWith(`${basePath}/`)) return pathname.slice(basePath.length);
    throw new Refusal(404, `The gateway is under ${basePath}/. ${BASE_PATH_HINT}`);
  }

  /** Waits for something that is done for a caller who has not been admitted. */
  async function inLobby<T>(work: Promise<T>, request: Incoming, entry: Entry, scope: Scope): Promise<T> {
    const leave = lobby.enter(scope, entry.address, headBytes(request));
    const cancel = startTimer(timeoutMs, () =>
      scope.end(new Refusal(504, `The gateway's authorize did not answer within ${timeoutMs} ms.`)),
    );
    try {
      return await scope.race(work);
    } finally {
      cancel();
      leave();
    }
  }

  async function identify(request: Incoming, entry: Entry, scope: Scope): Promise<Caller> {
    if (!authorize) return ANYONE;
    const { url, method, headers } = request;
    const asked = Promise.resolve(authorize(new Request(url, { method, headers })));
    return toCaller(await inLobby(asked, request, entry, scope));
  }

  async function answer(request: Incoming, url: URL, entry: Entry, scope: Scope, seat?: Seat) {
    const path = enter(request, url);
    const isGet = /^(GET|HEAD)$/.test(request.method);
    // These need no credentials.
    if (request.method === 'OPTIONS') return ended(scope, preflight(request));
    if (isGet && (path === '/health' || path + url.search === wire.PROBE_PATH))
      return ended(scope, Response.json({ status: 'ok' }));
    if (isGet && path === '/ready') {
      await inLobby(readiness.check(), request, entry, scope);
      return ended(scope, Response.json({ status: 'ready' }));
    }

    // A socket's headers were vouched for when it opened.
    const { method, body, signal } = request;
    const vouched = seat
      ? request
      : { method, url: request.url, headers: door.vouchedHeaders(request), body, signal };
    const caller = await identify(vouched, entry, scope);
    entry.caller = caller.id;
    const key = keyOf(caller, entry.address);
    const claim = limits.claim(scope, key);
    claim.take('requestsPerCaller', 'requests');
    seat?.admit(key);
    return routes.answer({ request: vouched, path, caller, key, scope, claim, notes: entry });
  }

  function withHeaders({ headers }: Incoming, response: Response): Response {
    for (const [name, value] of Object.entries(door.headersFor(headers))) response.headers.set(name, value);
    return response;
  }

  function refuse(request: Incoming, entry: Entry, refusal: Refusal): Response {
    if (isGone(request.signal)) journal.close(entry, CALLER_LEFT, refusal.cause);
    else journal.close({ ...entry, reason: refusal.reason }, refusal.status, refusal.cause);
    return withHeaders(request, refusal.toResponse());
  }

  /** A function of its own, so that a long response keeps nothing else of its request in memory. */
  function logAtEnd(scope: Scope, entry: Entry, status: number, signal: Incoming['signal']): void {
    scope.onEnd(() => {
      const { reason } = scope;
      if (reason instanceof Refusal) entry.reason = reason.reason;
      const lost = reason instanceof ConnectionError && !isGone(signal) ? reason : undefined;
      journal.close(entry, status, reason instanceof Refusal ? reason.cause : lost);
    });
  }

  function track(request: Incoming): Scope {
    const scope = new Scope(request.signal);
    requests.set(scope, request);
    scope.onEnd(() => requests.delete(scope));
    return scope;
  }

  /** `seat` is that of the socket which the request came through, if it did. */
  async function handle(request: Incoming, address: string | undefined, seat?: Seat): Promise<Response> {
    const url = new URL(request.url);
    const entry = journal.open(request.method, url.pathname, seat ? 'websocket' : 'http', address);
    const scope = track(request);
    try {
      const response = await answer(request, url, entry, scope, seat);
      logAtEnd(scope, entry, response.status, request.signal);
      return withHeaders(request, response);
    } catch (error) {
      const refusal = toRefusal(error, scope);
      scope.end();
      return refuse(request, entry, refusal);
    }
  }

  function openTunnel(baseUrl: string, headers: Headers, entry: Entry): Tunnel {
    const seat = () => {
      const taken = seats.open(entry.address, headBytes({ url: baseUrl, headers }));
      taken.scope.onEnd(() => {
        const { reason } = taken.scope;
        journal.close(reason instanceof Refusal ? { ...entry, reason: reason.reason } : entry, 101);
      });
      return taken;
    };
    const answer = (inner: Incoming, own: Seat) => handle(inner, entry.address, own);
    return new Tunnel({ baseUrl, headers, heartbeatMs, seat, answer });
  }

  const websocket: Gateway['websocket'] = (request, peer) => {
    const url = new URL(request.url);
    const entry = journal.open(
      request.method,
      url.pathname,
      'websocket',
      addressOf(request.headers, peer, trustProxy),
    );
    try {
      if (enter(request, url) !== wire.TUNNEL_PATH)
        throw new Refusal(
          403,
          `The gateway's only WebSocket is ${basePath}${wire.TUNNEL_PATH}. ${BASE_PATH_HINT}`,
        );
    } catch (error) {
      return refuse(request, entry, toRefusal(error));
    }
    // A copy, since some runtimes forget a request's headers once it is upgraded.
    return openTunnel(url.origin + basePath, new Headers(door.vouchedHeaders(request, true)), entry);
  };

  async function close(): Promise<void> {
    routes.cutQueries();
    const cancel = startTimer(CLOSE_GRACE_MS, () => requests.forEach((_, scope) => scope.end()));
    await Promise.all([...requests.keys()].map((scope) => new Promise<void>((done) => scope.onEnd(done))));
    cancel();
    // The last bytes of those responses are still on their way to the sockets.
    await new Promise((resolve) => setTimeout(resolve, 10));
    seats.close();
    await upstream.close();
  }

  return {
    basePath,
    async fetch(request: Request, peer?: unknown) {
      // Node's own request has only a path here.
      if (!URL.canParse(request.url))
        throw new UsageError('gateway.fetch takes a web Request. For Node or Express, use attachGateway.');
      return handle(request, addressOf(request.headers, peer, trustProxy));
    },
    websocket,
    stats: () => ({
      requests: limits.used('requests'),
      queries: limits.used('queries'),
      ...routes.sharing.stats(),
      viewers: limits.used('viewers'),
      sockets: seats.size,
      bodyBytes: limits.used('bodyBytes'),
      responses: { ...journal.responses },
    }),
    close: () => (closing ??= close()),
  };
}

function isGone(signal: Incoming['signal']): boolean {
  return signal instanceof Scope ? signal.ended : signal.aborted;
}

function ended(scope: Scope, response: Response): Response {
  scope.end();
  return response;
}

function toRefusal(error: unknown, scope?: Scope): Refusal {
  if (error instanceof Refusal) return error;
  if (scope?.ended) return new Refusal(503, 'The request was broken off.');
  return new Refusal(500, 'The gateway failed. Its log says why.', { cause: error });
}
