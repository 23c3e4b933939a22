// Secrets come from the environment: flags show in the list of processes and in a shell's history.
import { UsageError, type Credentials } from '@ksqlkit/core';
import type { TlsOptions } from '@ksqlkit/core/internal';
import { readNamedFile } from './files.ts';

export const SERVER_ENVIRONMENT_HELP = `  KSQLDB_USERNAME, KSQLDB_PASSWORD    Basic credentials, or an API key pair
  KSQLDB_TOKEN                        A bearer token for ksqlDB
  KSQLDB_CA, KSQLDB_CERT, KSQLDB_KEY  Paths of PEM files for TLS to ksqlDB`;

/** The credentials and TLS settings in the environment, as options for a client or a gateway. */
export function serverAccess(): { auth?: Credentials; tls?: TlsOptions } {
  const { KSQLDB_USERNAME: username, KSQLDB_PASSWORD: password, KSQLDB_TOKEN: token } = process.env;
  if (token && (username || password))
    throw new UsageError('Set KSQLDB_TOKEN or KSQLDB_USERNAME and KSQLDB_PASSWORD, not both.');
  if (!username !== !password) throw new UsageError('KSQLDB_USERNAME and KSQLDB_PASSWORD go together.');
  const pem = (name: string) => (process.env[name] ? readNamedFile(name, process.env[name]) : undefined);
  const tls = { ca: pem('KSQLDB_CA'), cert: pem('KSQLDB_CERT'), key: pem('KSQLDB_KEY') };
  return {
    auth: token ? { token } : username && password ? { username, password } : undefined,
    tls: Object.values(tls).some((pem) => pem !== undefined) ? tls : undefined,
  };
}

/** Splits a comma-separated list of URLs. Returns undefined if it is empty. */
export function urlList(text: string | undefined): string[] | undefined {
  const urls = text
    ?.trim()
    .split(/\s*,\s*/)
    .filter(Boolean);
  return urls?.length ? urls : undefined;
}
