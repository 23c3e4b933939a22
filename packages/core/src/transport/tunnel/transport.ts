// Decides whether requests go through a gateway's WebSocket tunnel. The tunnel's code is loaded only if they
// do.
import { UsageError } from '../../base/errors.ts';
import { OnDemand } from '../../base/on-demand.ts';
import { closedError, Scope, startTimer } from '../../base/scope.ts';
import { PROBE_PATH } from '../offline.ts';
import { readText } from '../text.ts';
import type { Send, Transport, EndWhenOffline } from '../transport.ts';

export const TUNNEL_VERSION = '1';
export const TUNNEL_PATH = `/tunnel/${TUNNEL_VERSION}`;
/** A gateway's response header: the versions of the tunnel that it speaks. */
export const TUNNEL_HEADER = 'ksqlkit-tunnel';

const PROBE_MS = 5000;
/**
 * Requests wait for the first socket this long, plus twice the time of the probe, and then use HTTP. Some
 * proxies, such as those of dev servers, never answer an upgrade.
 */
const FIRST_SOCKET_WAIT_MS = 1500;
/** How long HTTP is used after a running server offered no tunnel, or its WebSocket failed to open. */
const BLOCKED_MS = 300_000;
/** How long HTTP is used after the tunnel's code could not be fetched. */
const REFETCH_MS = 2000;

const SOCKET = /* @__PURE__ */ new OnDemand('uses a WebSocket', () => import('./socket.ts'));

/** Sends requests through the tunnel. If `http` is given, it is used when the tunnel is not available. */
export function tunnelTransport(url: string, endWhenOffline: EndWhenOffline, http?: Send): Transport {
  if (!http && !('WebSocket' in globalThis)) {
    throw new UsageError(
      "transport: 'websocket' needs a global WebSocket, which Node has from version 22. Use 'http'.",
    );
  }
  const lifetime = new Scope();
  let current: Promise<Send | undefined> | undefined;
  let httpUntil = 0;
  let hasOpened = false;

  /** Returns undefined if the server is down, because it may still be a gateway. */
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
    const connect = async () => (await SOCKET.load(scope)).openTunnel(url, TUNNEL_PATH, scope);
    if (!http) return connect();
    const start = Date.now();
    const offered = await offersTunnel(http);
    if (offered === false) httpUntil = Date.now() + BLOCKED_MS;
    // Once a socket has opened, wait for later ones however slow they are. Falling back to HTTP could use up
    // the browser's six HTTP/1.1 connections.
    if (!hasOpened) scope.onEnd(startTimer(FIRST_SOCKET_WAIT_MS + 2 * (Date.now() - start), onSlow));
    const tunnel = offered ? await connect().catch(() => undefined) : undefined;
    if (tunnel) hasOpened = true;
    else if (offered && !SOCKET.module) httpUntil = Date.now() + REFETCH_MS;
    else if (offered && (await offersTunnel(http))) httpUntil = Date.now() + BLOCKED_MS;
    return tunnel;
  }

  /** Returns the tunnel, and opens it if needed. All callers share one socket until it closes. */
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
        if (opened) {
          scope.onEnd(forget);
          endWhenOffline(scope);
        } else {
          forget();
        }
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
    endWhenOffline,
    close: () => lifetime.end(closedError()),
  };
}
