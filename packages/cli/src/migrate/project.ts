// A migrations project: a folder of migration files, and the optional ksql-migrations.properties beside it.
import { UsageError } from '@ksqlkit/core';
import { oauthClientCredentials, type ClientOptions, type KsqlClient } from 'ksqlkit';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { connect, serverUrl, type StatementFlags } from '../connect.ts';
import { serverAccess, urlList } from '../environment.ts';
import { printLine, warn } from '../output.ts';
import { MIGRATION_NAME } from './migration-files.ts';
import { readProperties } from './properties.ts';

const CONFIG_FILE = 'ksql-migrations.properties';
const KNOWN = /^ksql\.migrations\.((stream|table)\.(topic\.)?name|topic\.replicas|dir\.override)$/;

/** A time-out leaves it unknown whether a statement ran, so `migrate` waits longer than the other commands. */
export const TIMEOUT_MS = 120_000;

export interface Project {
  /** The folder that holds the migration files. It may not exist yet. */
  readonly folder: string;
  readonly config: ReadonlyMap<string, string>;
}

/** `dir` is the project's folder, or the folder of its migration files. */
export function openProject(dir: string): Project {
  if (!isFolder(dir)) throw new UsageError(`${dir || 'An empty --dir'} is not a folder.`);
  const isRoot = existsSync(join(dir, CONFIG_FILE)) || isFolder(join(dir, 'migrations'));
  if (!isRoot && basename(resolve(dir)) === 'migrations')
    return { folder: dir, config: readConfig(join(dir, '..')) };
  const config = readConfig(dir);
  const override = config.get('ksql.migrations.dir.override');
  if (override) return { folder: isAbsolute(override) ? override : join(dir, override), config };
  const holdsFiles = !isRoot && readdirSync(dir).some((name) => MIGRATION_NAME.test(name));
  return { folder: holdsFiles ? dir : join(dir, 'migrations'), config };
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function readConfig(dir: string): Map<string, string> {
  const path = join(dir, CONFIG_FILE);
  const config = existsSync(path) ? readProperties(path) : new Map<string, string>();
  for (const name of config.keys()) {
    if (name.startsWith('ksql.migrations.') && !KNOWN.test(name))
      warn(`${path} sets ${name}, which is not a known property. It is ignored.`);
  }
  return config;
}

/** Connects to the server that `--url` names, or else the project's, or else that of KSQLDB_URL, and prints which. */
export function connectProject({ config }: Project, flags: StatementFlags): KsqlClient {
  const configured = config.get('ksql.server.url');
  const environment = urlList(process.env.KSQLDB_URL);
  const isSame = (url: string) => url.replace(/\/$/, '') === configured?.replace(/\/$/, '');
  if (flags.url === undefined && configured && environment && !environment.some(isSame))
    throw new UsageError(`KSQLDB_URL and ${CONFIG_FILE} name different servers. Choose one with --url.`);
  if (!process.env.KSQLDB_CA && config.has('ssl.truststore.location'))
    warn('ssl.truststore.location is ignored. Name a PEM file in KSQLDB_CA instead.');
  if (!process.env.KSQLDB_CERT && config.has('ssl.keystore.location'))
    warn('ssl.keystore.location is ignored. Name PEM files in KSQLDB_CERT and KSQLDB_KEY instead.');

  if (flags.url === undefined && configured && !/^https?:\/\//i.test(configured))
    throw new UsageError(
      `ksql.server.url in ${CONFIG_FILE} must start with http:// or https://, with no quotes.`,
    );

  const url = serverUrl(flags, environment ?? configured);
  const auth = serverAccess().auth ? undefined : configuredAuth(config);
  const ksql = connect(flags, { url, auth, timeoutMs: TIMEOUT_MS });
  printLine(`Server: ${[url].flat().join(', ')}${auth ? `, with the credentials in ${CONFIG_FILE}` : ''}`);
  return ksql;
}

function configuredAuth(config: Project['config']): ClientOptions['auth'] {
  const tokenUrl = config.get('bearer.auth.issuer.endpoint.url');
  if (tokenUrl) {
    const clientId = config.get('bearer.auth.client.id');
    const clientSecret = config.get('bearer.auth.client.secret');
    if (!clientId || !clientSecret)
      throw new UsageError(`${CONFIG_FILE} needs bearer.auth.client.id and bearer.auth.client.secret.`);
    return oauthClientCredentials({
      tokenUrl,
      clientId,
      clientSecret,
      scope: config.get('bearer.auth.scope'),
    });
  }
  const username = config.get('ksql.auth.basic.username');
  return username ? { username, password: config.get('ksql.auth.basic.password') ?? '' } : undefined;
}
