// The client's errors advise changing its options. The commands have flags and environment variables instead.
import { KsqlError } from '@ksqlkit/core';
import { messageOf } from '@ksqlkit/core/internal';

const ADVICE: readonly [client: RegExp, command: string][] = [
  [/Check the auth option\./, 'Check KSQLDB_USERNAME and KSQLDB_PASSWORD, or KSQLDB_TOKEN.'],
  [/Use the auth and headers options\./, 'Set KSQLDB_USERNAME and KSQLDB_PASSWORD, or KSQLDB_TOKEN.'],
  [/Check the OAuth options\./, 'Check the bearer.auth properties.'],
  [/Raise timeoutMs\b/, 'Raise --timeout-ms'],
  [/ Raise limits\.\w+[^.]*\./, ''],
  [/^url (?=must|cannot)/, 'The address in --url or KSQLDB_URL '],
  [/^url is relative.*/, 'The address in --url or KSQLDB_URL must be whole, such as http://localhost:8088.'],
  [/(?<=Check |Set |off |in )(the )?url\b/, '--url or KSQLDB_URL'],
  [/^The tls option needs an https: url/, 'KSQLDB_CA, KSQLDB_CERT and KSQLDB_KEY need an https: address'],
  [/^The tls option (?=needs Node)/, 'TLS (the tls option, or KSQLDB_CA, KSQLDB_CERT and KSQLDB_KEY) '],
  [/^tls\.cert and tls\.key /, 'KSQLDB_CERT and KSQLDB_KEY '],
  [/^tls\.ca must be PEM.*/, 'KSQLDB_CA must name a PEM file.'],
  [/^tls\.cert must be PEM.*/, 'KSQLDB_CERT must name a PEM file.'],
  [/^tls\.key must be PEM.*/, 'KSQLDB_KEY must name a PEM file.'],
  [/^upstream (?=must)/, 'The upstream (--upstream or KSQLDB_URL) '],
  [/^basePath (?=must)/, '--base-path (basePath) '],
  [/^heartbeatMs (?=must)/, '--heartbeat-ms (heartbeatMs) '],
  [/^values\.(?=\w+ must)/, '--'],
  [/(?<=certificate[^)]*\)\. )Check .*/, 'If a private authority signed it, name its PEM file in KSQLDB_CA.'],
];

/** The message of any error, in the commands' own terms. */
export function errorMessage(error: unknown): string {
  const message = messageOf(error);
  if (!(error instanceof KsqlError)) return message;
  return ADVICE.reduce((text, [client, command]) => text.replace(client, command), message);
}
