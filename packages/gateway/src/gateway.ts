// The life of a request: the door, who is calling, the route, and the line in the log.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import {
  checkPositive,
  excerpt,
  isRecord,
  PROBE_PATH,
  Scope,
  startTimer,
  TUNNEL_PATH,
  type CreateTransport,
} from '@ksqlkit/core/internal';
import type { Gateway, GatewayCaller, GatewayLogEntry, GatewayOptions, Peer } from './api.ts';
import { checkKeys } from './checks.ts';
import { Door, preflight } from './door.ts';
import { CLOSE_GRACE_MS, Limits } from './limits.ts';
import { Refusal } from './refusal.ts';
import { Routes } from './routes.ts';
import { Tunnel } from './tunnel.ts';
import { Upstream } from './upstream.ts';

// prettier-ignore
const OPTIONS: (keyof GatewayOptions)[] = [
  'upstream', 'auth', 'tls', 'fetch', 'origins', 'hosts', 'basePath', 'allow', 'queries', 'authorize', 'limits',
  'heartbeatMs', 'log',
];
const CALLER_LEFT = 499;

export function buildGateway(options: GatewayOptions, createTransport: CreateTransport): Gateway {
  checkKeys("the gateway's options", options, OPTIONS);
  const basePath = (options.basePath ?? '').replace(/\/$/, '');
  if (!/^(\/[\w.~-]+)*$/.test(basePath)) throw new UsageError('basePath must be a path such as /db.');
  const heartbeatMs = Math.ceil(checkPositive('heartbeatMs', options.heartbeatMs ?? 15_000));
  if (heartbeatMs >= 2 ** 29) throw new UsageError('heartbeatMs must be under six days.');
  const door = new Door(options);
  const limits = new Limits(options.limits);
  const upstream = new Upstream(options, createTransport);
  const routes = new Routes(options, upstream, limits, heartbeatMs);
  /** Holding each Request matters: once collected, it would no longer pass its abort on. */
  const requests = new Map<Scope, Request>();
  const sockets = new Set<Scope>();
  let closing: Promise<void> | undefined;

  /** Gives the path within the gateway, or throws a Refusal. */
  function enter(request: Request): string {
    if (closing) throw new Refusal(503, 'The gateway is shutting down.');
    door.check(request);
    const { pathname } = new URL(request.url);
    if (!pathname.startsWith(`${basePath}/`)) throw new Refusal(404, `The gateway is under ${basePath}/.`);
    return pathname.slice(basePath.length);
  }

  async function identify({ url, method, headers }: Request, scope: Scope): Promise<GatewayCaller> {
    if (!options.authorize) return {};
    const admission = await scope.race(options.authorize(new Request(url, { method, headers })));
    if (admission === true) return {};
    if (!isRecord(admission)) throw new Refusal(401, "The gateway's authorize did not admit this caller");
    // Taking a failed look-up for "no parameters" would let the caller choose them.
    if ('parameters' in admission && !isRecord(admission.parameters))
      throw new UsageError('The parameters that authorize gives must be a plain object.');
    return admission;
  }

  async function answer(request: Request, address: string | undefined, scope: Scope): Promise<Response> {
    const path = enter(request);
    const own = ownAnswer(request, path);
    if (own) {
      scope.end();
      return own;
    }
    limits.takeRequest(scope);
    const caller = await identify(request, scope);
    const key = caller.id === undefined ? keyOf(address) : `id ${caller.id}`;
    limits.takeCallerRequest(key, scope);
    return routes.answer({ request, path, caller, key, scope });
  }

  /** Gives the function that writes a request's line. */
  function logger(request: Request, address: string | undefined, transport: GatewayLogEntry['transport']) {
    const start = performance.now();
    const { method } = request;
    const path = excerpt(new URL(request.url).pathname, 200);
    return (status: number, error?: unknown) => {
      const durationMs = Math.round(performance.now() - start);
      try {
        options.log?.({ method, path, status, durationMs, transport, address, ...(error ? { error } : {}) });
      } catch {
        // A log that fails must not take requests with it.
      }
    };
  }

  function withHeaders(request: Request, response: Response): Response {
    for (const [name, value] of Object.entries(door.headersFor(request))) response.headers.set(name, value);
    return response;
  }

  async function handle(request: Request, { address }: Peer, transport: GatewayLogEntry['transport']) {
    const log = logger(request, address, transport);
    const scope = new Scope(request.signal);
    requests.set(scope, request);
    scope.onEnd(() => requests.delete(scope));
    try {
      const response = await answer(request, address, scope);
      scope.onEnd(() => {
        const reason: unknown = scope.signal.reason;
        log(
          response.status,
          reason instanceof ConnectionError && !request.signal.aborted ? reason : undefined,
        );
      });
      return withHeaders(request, response);
    } catch (error) {
      const refusal = toRefusal(error, scope);
      scope.end();
      log(request.signal.aborted ? CALLER_LEFT : refusal.status, refusal.cause);
      return withHeaders(request, refusal.toResponse());
    }
  }

  const websocket: Gateway['websocket'] = (request, { address } = {}) => {
    const log = logger(request, address, 'websocket');
    try {
      if (enter(request) !== TUNNEL_PATH)
        throw new Refusal(403, `The gateway's only WebSocket is ${TUNNEL_PATH}.`);
    } catch (error) {
      const refusal = toRefusal(error);
      log(refusal.status, refusal.cause);
      return withHeaders(request, refusal.toResponse());
    }
    // Some runtimes forget a request's headers once it is upgraded.
    const headers = new Headers(request.headers);
    if (!door.trusts(request)) for (const name of ['cookie', 'authorization']) headers.delete(name);
    return new Tunnel({
      baseUrl: new URL(request.url).origin + basePath,
      headers,
      heartbeatMs,
      answer: (inner) => handle(inner, { address }, 'websocket'),
      admit() {
        const scope = new Scope();
        try {
          if (closing) throw new Refusal(503, 'The gateway is shutting down.');
          limits.takeRequest(scope);
          limits.takeCallerRequest(keyOf(address), scope);
        } catch (error) {
          scope.end();
          log(toRefusal(error).status);
          throw error;
        }
        sockets.add(scope);
        scope.onEnd(() => {
          sockets.delete(scope);
          log(101);
        });
        return scope;
      },
    });
  };

  async function close(): Promise<void> {
    routes.cutQueries();
    const cancel = startTimer(CLOSE_GRACE_MS, () => requests.forEach((_, scope) => scope.end()));
    await Promise.all([...requests.keys()].map((scope) => new Promise<void>((ended) => scope.onEnd(ended))));
    cancel();
    // The last bytes of those responses are still on their way to the sockets.
    await new Promise((resolve) => setTimeout(resolve, 10));
    for (const scope of sockets) scope.end();
    upstream.close();
  }

  return {
    basePath,
    fetch: (request, peer = {}) => handle(request, peer, 'http'),
    websocket,
    close: () => (closing ??= close()),
  };
}

/** What needs neither credentials nor the upstream. */
function ownAnswer(request: Request, path: string): Response | undefined {
  if (request.method === 'OPTIONS') return preflight(request);
  const asksHealth = path === '/health' || path + new URL(request.url).search === PROBE_PATH;
  return asksHealth && /^(GET|HEAD)$/.test(request.method) ? Response.json({ status: 'ok' }) : undefined;
}

function keyOf(address: string | undefined): string | undefined {
  return address === undefined ? undefined : `address ${address}`;
}

function toRefusal(error: unknown, scope?: Scope): Refusal {
  if (error instanceof Refusal) return error;
  if (scope?.signal.aborted) return new Refusal(503, 'The request was broken off.');
  return new Refusal(500, 'The gateway failed. Its log says why.', { cause: error });
}
