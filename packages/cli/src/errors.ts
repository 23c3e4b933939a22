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
  [/(?<=Check |off |in )the url\b|(?<=Set )url(?= to )/, '--url or KSQLDB_URL'],
  [/^The tls option needs an https: url/, 'KSQLDB_CA, KSQLDB_CERT and KSQLDB_KEY need an https: address'],
  [/^The tls option (?=needs Node)/, 'TLS (the tls option, or KSQLDB_CA, KSQLDB_CERT and KSQLDB_KEY) '],
  [/\btls\.ca\b/g, 'KSQLDB_CA'],
  [/\btls\.cert\b/g, 'KSQLDB_CERT'],
  [/\btls\.key\b/g, 'KSQLDB_KEY'],
  [/must be PEM text or its bytes.*/, 'must name a PEM file.'],
  [/Set KSQLDB_CA to the authority/, 'Set KSQLDB_CA to a PEM file of the authority'],
  [/^upstream (?=must)/, 'The upstream (--upstream or KSQLDB_URL) '],
  [/^basePath (?=must)/, '--base-path (basePath) '],
  [/^heartbeatMs (?=must)/, '--heartbeat-ms (heartbeatMs) '],
  [/^values\.(?=\w+ must)/, '--'],
];

/** The message of any error, in the commands' own terms. */
export function errorMessage(error: unknown): string {
  const message = messageOf(error);
  if (!(error instanceof KsqlError)) return message;
  // Without these variables, a faulty `tls` option came from a --config file, and its own name is the right one.
  const { KSQLDB_CA, KSQLDB_CERT, KSQLDB_KEY } = process.env;
  if (/^(The )?tls\b/.test(message) && !KSQLDB_CA && !KSQLDB_CERT && !KSQLDB_KEY) return message;
  return ADVICE.reduce((text, [client, command]) => text.replace(client, command), message);
}
