import { fetchTransport, type CreateTransport } from '@ksqlkit/core/internal';
import { http1Client } from './http1.ts';
import { http2Client } from './http2.ts';
import { secureOptions, withHandshakeHints } from './tls.ts';

/**
 * Inserts use HTTP/2, which ksqlDB requires for them. Everything else uses HTTP/1.1, where each query has its
 * own connection. A slow reader then blocks no other query, and HTTP/2's limit of 100 streams does not apply.
 */
export const nodeTransport: CreateTransport = (options, url) => {
  if (options.fetch || options.transport === 'websocket') return fetchTransport(options, url);
  const tls = secureOptions(options.tls, url);
  const http1 = http1Client(url, tls);
  const http2 = http2Client(url, tls);
  const fetch1 = withHandshakeHints(http1.fetch, url);
  const fetch2 = withHandshakeHints(http2.fetch, url);
  return {
    fetch: fetch1,
    // A gateway accepts inserts over HTTP/1.1 too.
    insertTransports: () => [
      { route: 'stream', fetch: fetch2 },
      { route: 'batch', fetch: fetch2 },
      { route: 'stream', fetch: fetch1, mayBeHalfDuplex: true },
      { route: 'batch', fetch: fetch1 },
    ],
    close() {
      http1.close();
      http2.close();
    },
  };
};
