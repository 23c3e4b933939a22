import http from 'node:http';
import https from 'node:https';
import type { SecureContextOptions } from 'node:tls';
import { exchange, KEEP_ALIVE_MS, toPlainHeaders, type HttpClient } from './exchange.ts';

/** Shorter than servers keep an idle connection, so that a write is not sent on one that is closing. */
const IDLE_CONNECTION_MS = 4000;
/** With next to no buffer, a socket that is not being read stops waking the process, and fills in the kernel. */
const BUFFER_BYTES = 1;

/** A `fetch` on `node:http`. Unlike the global one, it takes TLS options and never times out a silent response. */
export function http1Client(origin: string, tls: SecureContextOptions): HttpClient {
  const protocol = origin.startsWith('https:') ? https : http;
  const options = { ...tls, keepAlive: true, timeout: IDLE_CONNECTION_MS, highWaterMark: BUFFER_BYTES };
  const agent = new protocol.Agent(options);
  return {
    async fetch(url, init) {
      const request = protocol.request(url, {
        ...tls,
        agent,
        method: init.method,
        headers: toPlainHeaders(init.headers),
      });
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
