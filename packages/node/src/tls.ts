import { ConnectionError, UsageError } from '@ksqlkit/core';
import { messageOf, type Send, type TlsOptions } from '@ksqlkit/core/internal';
import { createSecureContext, type SecureContextOptions } from 'node:tls';

/** Checks the `tls` option. Node would accept most mistakes in it, and fail later with an unrelated message. */
export function secureOptions(tls: TlsOptions = {}, url: string): SecureContextOptions {
  const options: { ca?: string; cert?: string; key?: string } = {};
  for (const name of ['ca', 'cert', 'key'] as const) {
    const value = tls[name];
    if (value === undefined) continue;
    const pem = ArrayBuffer.isView(value) ? new TextDecoder().decode(value) : value;
    if (typeof pem !== 'string' || !pem.includes('-----BEGIN '))
      throw new UsageError(`tls.${name} must be PEM text or its bytes: a file's contents, not its path.`);
    if (!url.startsWith('https:')) throw new UsageError('The tls option needs an https: url.');
    options[name] = pem;
  }
  const { cert, key } = options;
  if (!cert !== !key) throw new UsageError('tls.cert and tls.key must be given together.');
  if (cert && key) checkIdentity(cert, key);
  return options;
}

function checkIdentity(cert: string, key: string): void {
  if (!cert.includes('CERTIFICATE-----'))
    throw new UsageError('tls.cert holds no certificate. Is it the key?');
  if (!key.includes('PRIVATE KEY-----'))
    throw new UsageError('tls.key holds no private key. Is it the certificate?');
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(key))
    throw new UsageError('tls.key is encrypted. Decrypt it first, for example with `openssl pkey`.');
  try {
    createSecureContext({ cert, key });
  } catch (cause) {
    const reason = reasonOf(cause);
    throw new UsageError(
      /mismatch|different key types/i.test(reason)
        ? 'tls.key is not the key of the certificate in tls.cert.'
        : `tls.cert or tls.key cannot be used (${reason}).`,
      { cause },
    );
  }
}

/** The advice for a failed handshake, by the error's code and message. The first match applies. */
// prettier-ignore
const HANDSHAKE_HINTS: readonly [RegExp, string][] = [
  [/alert.certificate.required|CertificateRequired/i, 'The server requires a client certificate. Set tls.cert and tls.key.'],
  [/alert.(bad.certificate|unknown.ca|certificate.(unknown|expired|revoked)|unsupported.certificate)/i, 'The server did not accept a client certificate. Check tls.cert, and that the server trusts its issuer.'],
  [/alert.handshake.failure/i, 'The server may require a client certificate in tls.cert and tls.key.'],
  [/ALTNAME_INVALID|NotValidForName|not valid for name/i, "The server's certificate is not for the host name in the url."],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "The server's certificate is not valid at this date."],
  [/self.signed|SELF_SIGNED_CERT|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_SIGNATURE_FAILURE|UnknownIssuer|BadSignature|CaUsedAsEndEntity/, "The server's certificate is not trusted. Set tls.ca to the authority that issued it."],
];

/** Wraps a `fetch` so that a failed TLS handshake names the option to check. */
export function withHandshakeHints(fetch: Send, url: string): Send {
  if (!url.startsWith('https:')) return fetch;
  return (address, init) =>
    fetch(address, init).catch((cause: unknown) => {
      // HTTP/2 reports the socket's error as the cause of the stream's.
      const error = (cause instanceof Error && cause.cause) || cause;
      const details = `${String((Object(error) as { code?: unknown }).code)} ${messageOf(error)}`;
      const hint = HANDSHAKE_HINTS.find(([pattern]) => pattern.test(details))?.[1];
      if (!hint) throw cause;
      const message = `The TLS handshake with ${url} failed (${reasonOf(error)}). ${hint}`;
      throw new ConnectionError(message, { code: 'connection_failed', cause });
    });
}

/** Shortens OpenSSL's messages, which also hold numbers, source files and line breaks. */
function reasonOf(error: unknown): string {
  const message = messageOf(error);
  return / routines:\w*:([^:\n]+)/.exec(message)?.[1] ?? message.replace(/\s+/g, ' ').trim();
}
