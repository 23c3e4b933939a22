import http from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import type { SecureContextOptions } from 'node:tls';
import { urlToHttpOptions } from 'node:url';
import { exchange, IDLE_CONNECTION_MS, KEEP_ALIVE_MS, type HttpClient } from './exchange.ts';

/** With a tiny buffer, data that is not being read collects in the kernel and does not wake the process. */
const BUFFER_BYTES = 1;

/** A `fetch` on `node:http`. Unlike the global one, it takes TLS options and never times out a silent response. */
export function http1Client(origin: string, tls: SecureContextOptions): HttpClient {
  const protocol = origin.startsWith('https:') ? https : http;
  const options = {
    ...tls,
    keepAlive: true,
    keepAliveMsecs: KEEP_ALIVE_MS,
    timeout: IDLE_CONNECTION_MS,
    highWaterMark: BUFFER_BYTES,
  };
  /** Set by the first request. A client with a relative URL can be created, but never sends one. */
  let address: http.RequestOptions | undefined;
  const agent = new protocol.Agent(options);
  const idleSince = new WeakMap<Socket, number>();
  let checkedAt = 0;
  agent.on('free', (socket: Socket) => idleSince.set(socket, Date.now()));

  /** Closes expired sockets. After the process has been frozen, the agent's own timers have not fired yet. */
  function dropStaleSockets(): void {
    const now = Date.now();
    if (now === checkedAt) return;
    checkedAt = now;
    for (const socket of Object.values(agent.freeSockets).flat()) {
      // The agent lowers a socket's time-out to what the server's Keep-Alive header allows.
      if (socket && now - (idleSince.get(socket) ?? 0) >= (socket.timeout || IDLE_CONNECTION_MS))
        socket.destroy();
    }
  }

  return {
    async fetch(url, init) {
      dropStaleSockets();
      const { method, headers } = init;
      const { hostname, port } = (address ??= urlToHttpOptions(new URL(origin)));
      const request = protocol.request({ agent, hostname, port, path: pathOf(url), method, headers, ...tls });
      if (!request.reusedSocket)
        request.on('socket', (socket) => socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true));
      return exchange(
        init,
        request,
        () => request.destroy(),
        (deliver) =>
          request.on('response', (body) =>
            deliver({
              status: body.statusCode ?? 0,
              headers: body.headers,
              body,
              isComplete: () => body.complete,
            }),
          ),
      );
    },
    close: () => agent.destroy(),
  };
}

/** Parsing a URL is slow, so that is done only for a path that may need escaping or resolving. */
function pathOf(url: string): string {
  const plain = /^https?:\/\/[^/]+(\/[\w/-]*)$/.exec(url)?.[1];
  if (plain) return plain;
  const { pathname, search } = new URL(url);
  return pathname + search;
}
