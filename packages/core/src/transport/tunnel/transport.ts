// Decides whether requests go through a gateway's tunnel. The tunnel itself loads only if they do.
import { UsageError } from '../../base/errors.ts';
import { closedError, Scope, startTimer } from '../../base/scope.ts';
import { readText } from '../text.ts';
import type { Send, Transport } from '../transport.ts';

export const TUNNEL_VERSION = '1';
export const TUNNEL_PATH = `/tunnel/${TUNNEL_VERSION}`;
/** A gateway's response header: the versions of the tunnel that it speaks. */
export const TUNNEL_HEADER = 'ksqlkit-tunnel';
/** A gateway answers this itself. ksqlDB does too, with no credentials, so a browser has no error to log. */
export const PROBE_PATH = '/healthcheck?tunnel';

const PROBE_MS = 5000;
/**
 * How long requests wait for a first socket, besides twice what the probe took. Some proxies, such as
 * those of dev servers, leave an upgrade unanswered.
 */
const PATIENCE_MS = 1500;
/** How long HTTP is used after a server that is up offered no tunnel, or could not be reached by WebSocket. */
const BLOCKED_MS = 300_000;

/** Sends requests through the tunnel. With `http`, those that cannot go that way take it instead. */
export function tunnelTransport(url: string, http?: Send): Transport {
  if (!http && !('WebSocket' in globalThis)) {
    throw new UsageError(
      "transport: 'websocket' needs a global WebSocket, which Node has from version 22. Use 'http'.",
    );
  }
  const lifetime = new Scope();
  let current: Promise<Send | undefined> | undefined;
  let httpUntil = 0;
  let hasOpened = false;

  /** Undefined while the server is down, which says nothing of what it is. */
  async function offersTunnel(send: Send): Promise<boolean | undefined> {
    const scope = new Scope(lifetime.signal);
    scope.setDeadline(PROBE_MS, '');
    try {
      const response = await send(url + PROBE_PATH, { method: 'GET', headers: {}, scope });
      await readText(response, scope, 4096, true);
      if (response.headers.get(TUNNEL_HEADER)?.split(', ').includes(TUNNEL_VERSION)) return true;
      return response.status < 500 ? false : undefined;
    } catch {
      return undefined;
    } finally {
      scope.end();
    }
  }

  async function open(scope: Scope, onSlow: () => void): Promise<Send | undefined> {
    const connect = async () => (await import('./socket.ts')).openTunnel(url, TUNNEL_PATH, scope);
    if (!http) return connect();
    const start = Date.now();
    const offered = await offersTunnel(http);
    if (offered === false) httpUntil = Date.now() + BLOCKED_MS;
    // Where a socket has opened before, a slow one is worth the wait: HTTP/1.1 carries only six queries.
    if (!hasOpened) scope.onEnd(startTimer(PATIENCE_MS + 2 * (Date.now() - start), onSlow));
    const tunnel = offered ? await connect().catch(() => undefined) : undefined;
    if (tunnel) hasOpened = true;
    if (offered && !tunnel && (await offersTunnel(http))) httpUntil = Date.now() + BLOCKED_MS;
    return tunnel;
  }

  /** Callers share one attempt, and one socket until it ends. */
  function tunnel(): Promise<Send | undefined> | undefined {
    if (current || Date.now() < httpUntil) return current;
    const scope = new Scope(lifetime.signal);
    const forget = () => {
      scope.end();
      current = undefined;
    };
    // While a slow socket is still opening, requests go by HTTP. Later ones take it if it does open.
    current = new Promise((resolve, reject) => {
      const attempt = open(scope, () => resolve(undefined));
      attempt.then(resolve, reject);
      attempt.then((opened) => {
        current = attempt;
        if (opened) scope.onEnd(forget);
        else forget();
      }, forget);
    });
    return current;
  }

  const viaTunnel: Send = async (address, init) => {
    const send = await tunnel();
    if (!send) throw new Error('no WebSocket');
    return send(address, init);
  };
  const fetch: Send = http ? async (address, init) => ((await tunnel()) ?? http)(address, init) : viaTunnel;
  return {
    fetch,
    insertTransports: () => [
      { route: 'websocket', fetch: viaTunnel },
      { route: 'batch', fetch },
    ],
    close: () => lifetime.end(closedError()),
  };
}
