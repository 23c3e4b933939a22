// Takes each request through the origin check, `authorize`, the limits and its route, and then logs it.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import { Scope, startTimer, wire, type CreateTransport } from '@ksqlkit/core/internal';
import { addressOf, ANONYMOUS, callerKeyOf, toCaller } from './admission/authorize.ts';
import { OriginCheck, preflight } from './admission/origin-check.ts';
import { PendingAuth } from './admission/pending-auth.ts';
import { SocketSlots, type SocketSlot } from './admission/socket-slots.ts';
import type { Gateway, GatewayOptions } from './api.ts';
import { AccessLog, type OpenEntry } from './base/access-log.ts';
import { headBytes, type IncomingRequest } from './base/call.ts';
import type { Caller } from './base/caller.ts';
import { BASE_PATH_HINT, GatewayError, shuttingDown } from './base/gateway-error.ts';
import { CLOSE_GRACE_MS, Limits } from './base/limits.ts';
import { checkOptions } from './options.ts';
import { Routes } from './routes/routes.ts';
import { Tunnel } from './tunnel/tunnel.ts';
import { Readiness } from './upstream/readiness.ts';
import { OWN_USER_FORBIDDEN, Upstream } from './upstream/upstream.ts';

const CALLER_LEFT = 499;

/** The `fetch` that takes a URL is not part of `Gateway`, so that a user's wrapper need only handle a `Request`. */
export function buildGateway(
  options: GatewayOptions,
  createTransport: CreateTransport,
): { readonly fetch: (url: string | URL, init?: RequestInit) => Promise<Response> } & Gateway {
  const { basePath, trustProxy, timeoutMs, heartbeatMs } = checkOptions(options);
  const { authorize } = options;
  const originCheck = new OriginCheck(options);
  const limits = new Limits(options.limits);
  const pendingAuth = new PendingAuth(limits.maxPending);
  const socketSlots = new SocketSlots(limits, Boolean(authorize));
  const accessLog = new AccessLog(options.log);
  const upstream = new Upstream(options, timeoutMs, createTransport);
  const readiness = new Readiness(upstream);
  const routes = new Routes(options, heartbeatMs, upstream, limits, accessLog);
  /**
   * The open requests. Each must stay referenced: once a Request is garbage-collected, its signal no longer
   * aborts.
   */
  const requests = new Map<Scope, IncomingRequest>();
  let closing: Promise<void> | undefined;

  /** Checks the request's Host and Origin, and returns its path without `basePath`. Throws a GatewayError. */
  function checkAndStripBase({ headers }: IncomingRequest, { host, pathname }: URL): string {
    if (closing) throw shuttingDown();
    originCheck.check(host, headers);
    if (pathname.startsWith(`${basePath}/`)) return pathname.slice(basePath.length);
    throw new GatewayError(404, `The gateway is under ${basePath}/. ${BASE_PATH_HINT}`);
  }

  /** Awaits work for a request that is not authenticated yet, and counts the request as pending meanwhile. */
  async function whilePending<T>(
    work: Promise<T>,
    request: IncomingRequest,
    entry: OpenEntry,
    scope: Scope,
  ): Promise<T> {
    const remove = pendingAuth.add(scope, entry.address, headBytes(request));
    const cancel = startTimer(timeoutMs, () =>
      scope.end(new GatewayError(504, `The gateway's authorize did not answer within ${timeoutMs} ms.`)),
    );
    try {
      return await scope.race(work);
    } finally {
      cancel();
      remove();
    }
  }

  async function identify(request: IncomingRequest, entry: OpenEntry, scope: Scope): Promise<Caller> {
    if (!authorize) return ANONYMOUS;
    const { url, method, headers } = request;
    const admission = Promise.resolve(authorize(new Request(url, { method, headers })));
    return toCaller(await whilePending(admission, request, entry, scope));
  }

  async function dispatch(
    request: IncomingRequest,
    url: URL,
    entry: OpenEntry,
    scope: Scope,
    slot?: SocketSlot,
  ) {
    const path = checkAndStripBase(request, url);
    const isGet = /^(GET|HEAD)$/.test(request.method);
    // These need no credentials.
    if (request.method === 'OPTIONS') return endWith(scope, preflight(request));
    if (isGet && (path === '/health' || path + url.search === wire.PROBE_PATH))
      return endWith(scope, Response.json({ status: 'ok' }));
    if (isGet && path === '/ready') {
      await whilePending(readiness.check(), request, entry, scope);
      return endWith(scope, Response.json({ status: 'ready' }));
    }

    // A WebSocket's headers were filtered when it opened.
    const { method, body, signal } = request;
    const trusted = slot
      ? request
      : { method, url: request.url, headers: originCheck.trustedHeaders(request), body, signal };
    const caller = await identify(trusted, entry, scope);
    entry.caller = caller.id;
    const callerKey = callerKeyOf(caller, entry.address);
    const reservation = limits.reserve(scope, callerKey);
    reservation.take('requestsPerCaller', 'requests');
    slot?.admit(callerKey);
    return routes.handle({ request: trusted, path, caller, callerKey, scope, reservation, logFields: entry });
  }

  function withResponseHeaders({ headers }: IncomingRequest, response: Response): Response {
    for (const [name, value] of Object.entries(originCheck.responseHeaders(headers)))
      response.headers.set(name, value);
    return response;
  }

  function errorResponse(request: IncomingRequest, entry: OpenEntry, error: GatewayError): Response {
    if (hasDisconnected(request.signal)) accessLog.close(entry, CALLER_LEFT, error.cause);
    else accessLog.close({ ...entry, reason: error.reason }, error.status, error.cause);
    return withResponseHeaders(request, error.toResponse());
  }

  /** This is a separate function so that its closure does not keep the rest of the request in memory. */
  function logAtEnd(scope: Scope, entry: OpenEntry, status: number, signal: IncomingRequest['signal']): void {
    scope.onEnd(() => {
      const { reason } = scope;
      if (reason instanceof GatewayError) entry.reason = reason.reason;
      const connectionError =
        reason instanceof ConnectionError && !hasDisconnected(signal) ? reason : undefined;
      accessLog.close(entry, status, reason instanceof GatewayError ? reason.cause : connectionError);
    });
  }

  function track(request: IncomingRequest): Scope {
    const scope = new Scope(request.signal);
    requests.set(scope, request);
    scope.onEnd(() => requests.delete(scope));
    return scope;
  }

  /** `slot` is set if the request came through a WebSocket. */
  async function handle(
    request: IncomingRequest,
    address: string | undefined,
    slot?: SocketSlot,
  ): Promise<Response> {
    const url = new URL(request.url);
    const entry = accessLog.open(request.method, url.pathname, slot ? 'websocket' : 'http', address);
    const scope = track(request);
    try {
      const response = await dispatch(request, url, entry, scope, slot);
      // The gateway's own 403s are thrown, so this one is from ksqlDB.
      if (response.status === 403 && !upstream.passesCredentials) entry.reason = OWN_USER_FORBIDDEN;
      logAtEnd(scope, entry, response.status, request.signal);
      return withResponseHeaders(request, response);
    } catch (error) {
      const failure = toGatewayError(error, scope);
      scope.end();
      return errorResponse(request, entry, failure);
    }
  }

  /** Like the global `fetch`, this rejects if the request is aborted. */
  async function handleInProcess(request: Request): Promise<Response> {
    request.signal.throwIfAborted();
    const response = await handle(request, addressOf(request.headers, undefined, trustProxy));
    request.signal.throwIfAborted();
    return response;
  }

  function openTunnel(baseUrl: string, headers: Headers, entry: OpenEntry): Tunnel {
    const openSlot = () => {
      const slot = socketSlots.open(entry.address, headBytes({ url: baseUrl, headers }));
      slot.scope.onEnd(() => {
        const { reason } = slot.scope;
        accessLog.close(reason instanceof GatewayError ? { ...entry, reason: reason.reason } : entry, 101);
      });
      return slot;
    };
    const respond = (inner: IncomingRequest, slot: SocketSlot) => handle(inner, entry.address, slot);
    return new Tunnel({ baseUrl, headers, heartbeatMs, openSlot, respond });
  }

  const websocket: Gateway['websocket'] = (request, peer) => {
    const url = new URL(request.url);
    const entry = accessLog.open(
      request.method,
      url.pathname,
      'websocket',
      addressOf(request.headers, peer, trustProxy),
    );
    try {
      if (checkAndStripBase(request, url) !== wire.TUNNEL_PATH)
        throw new GatewayError(
          403,
          `The gateway's only WebSocket is ${basePath}${wire.TUNNEL_PATH}. ${BASE_PATH_HINT}`,
        );
    } catch (error) {
      return errorResponse(request, entry, toGatewayError(error));
    }
    // The headers are copied, because some runtimes discard them after the upgrade.
    return openTunnel(url.origin + basePath, new Headers(originCheck.trustedHeaders(request, true)), entry);
  };

  async function close(): Promise<void> {
    routes.abortQueries();
    const cancel = startTimer(CLOSE_GRACE_MS, () => requests.forEach((_, scope) => scope.end()));
    await Promise.all([...requests.keys()].map((scope) => new Promise<void>((done) => scope.onEnd(done))));
    cancel();
    // Let the last bytes of those responses reach their WebSockets.
    await new Promise((resolve) => setTimeout(resolve, 10));
    socketSlots.close();
    await upstream.close();
  }

  return {
    basePath,
    async fetch(request: Request | string | URL, peer?: unknown) {
      if (typeof request === 'string' || request instanceof URL)
        return handleInProcess(new Request(request, peer as RequestInit | undefined));
      // Node's IncomingMessage has only a path as its `url`.
      if (!URL.canParse(request.url))
        throw new UsageError(
          'gateway.fetch takes a web Request or a URL. For Node or Express, use attachGateway.',
        );
      return handle(request, addressOf(request.headers, peer, trustProxy));
    },
    websocket,
    stats: () => ({
      requests: limits.used('requests'),
      queries: limits.used('queries'),
      ...routes.sharing.stats(),
      viewers: limits.used('viewers'),
      sockets: socketSlots.size,
      bodyBytes: limits.used('bodyBytes'),
      responses: { ...accessLog.responses },
    }),
    close: () => (closing ??= close()),
  };
}

function hasDisconnected(signal: IncomingRequest['signal']): boolean {
  return signal instanceof Scope ? signal.ended : signal.aborted;
}

function endWith(scope: Scope, response: Response): Response {
  scope.end();
  return response;
}

function toGatewayError(error: unknown, scope?: Scope): GatewayError {
  if (error instanceof GatewayError) return error;
  if (scope?.ended) return new GatewayError(503, 'The request was broken off.');
  return new GatewayError(500, 'The gateway failed. Its log says why.', { cause: error });
}
