import { UsageError } from '@ksqlkit/core';
import { fetchTransport, type CreateTransport, type TlsOptions } from '@ksqlkit/core/internal';
import type { SecureContextOptions } from 'node:tls';
import { http1Client } from './http1.ts';
import { http2Client } from './http2.ts';

/**
 * Inserts go over HTTP/2, which the server demands. All else goes over HTTP/1.1, where each query
 * has a connection to itself: a reader that pauses holds up no other, and there is no cap of 100.
 */
export const nodeTransport: CreateTransport = (options, url) => {
  if (options.fetch || options.transport === 'websocket') return fetchTransport(options, url);
  const tls = secureOptions(options.tls, url);
  const http1 = http1Client(url, tls);
  const http2 = http2Client(url, tls);
  return {
    fetch: http1.fetch,
    // A gateway takes streamed inserts over HTTP/1.1 too.
    insertTransports: () => [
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

/** Node takes text that is not PEM, or half an identity, without a word, and fails later for another reason. */
function secureOptions(tls: TlsOptions = {}, url: string): SecureContextOptions {
  const options: SecureContextOptions = {};
  for (const name of ['ca', 'cert', 'key'] as const) {
    const value = tls[name];
    if (value === undefined) continue;
    const pem = ArrayBuffer.isView(value) ? new TextDecoder().decode(value) : value;
    if (typeof pem !== 'string' || !pem.includes('-----BEGIN '))
      throw new UsageError(`tls.${name} must be PEM text or its bytes: a file's contents, not its path.`);
    if (!url.startsWith('https:')) throw new UsageError('The tls option needs an https: url.');
    options[name] = pem;
  }
  if (!options.cert !== !options.key) throw new UsageError('tls.cert and tls.key must be given together.');
  return options;
}
