import { fetchTransport, type CreateTransport } from '@ksqlkit/core/http/transport.ts';
import type { TlsOptions } from '@ksqlkit/core/options.ts';
import type { SecureContextOptions } from 'node:tls';
import { http1Client } from './http1.ts';
import { http2Client } from './http2.ts';

/**
 * Inserts go over HTTP/2, which the server demands. All else goes over HTTP/1.1, where each query
 * has a connection to itself: a reader that pauses holds up no other, and there is no cap of 100.
 */
export const nodeTransport: CreateTransport = (options, url) => {
  if (options.fetch || options.transport === 'websocket') return fetchTransport(options, url);
  const tls = secureOptions(options.tls);
  const http1 = http1Client(url, tls);
  const http2 = http2Client(url, tls);
  return {
    fetch: http1.fetch,
    // A gateway takes streamed inserts over HTTP/1.1 too.
    insertLanes: () => [
      { route: 'stream', fetch: http2.fetch },
      { route: 'batch', fetch: http2.fetch },
      { route: 'stream', fetch: http1.fetch, mayBeHalfDuplex: true },
      { route: 'batch', fetch: http1.fetch },
    ],
    close() {
      http1.close();
      http2.close();
    },
  };
};

function secureOptions({ ca, cert, key }: TlsOptions = {}): SecureContextOptions {
  const pem = (value: string | Uint8Array) =>
    typeof value === 'string' ? value : new TextDecoder().decode(value);
  return { ...(ca && { ca: pem(ca) }), ...(cert && { cert: pem(cert) }), ...(key && { key: pem(key) }) };
}
