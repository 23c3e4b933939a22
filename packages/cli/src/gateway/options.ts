// Builds the gateway's options. Flags override `--config`, which overrides the environment.
import { UsageError } from '@ksqlkit/core';
import { isRecord } from '@ksqlkit/core/internal';
import type { Allow, GatewayOptions } from 'ksqlkit/gateway';
import { createHash, timingSafeEqual } from 'node:crypto';
import { listenFlags, wholeNumber, type FlagValues } from '../command.ts';
import { configFlags, loadConfig, type Config } from '../config.ts';
import { serverAccess, urlList } from '../environment.ts';

export const PORT = 8080;

export const gatewayFlags = {
  upstream: { value: 'URL', multiple: true, help: 'A node of ksqlDB. Default: KSQLDB_URL' },
  ...configFlags,
  ...listenFlags(PORT),
  'allow-host': { value: 'NAME', multiple: true, help: 'A host name that the gateway is reached by' },
  'allow-insert': { value: 'SOURCE', multiple: true, help: 'A stream or table that takes rows' },
  'allow-property': { value: 'NAME', multiple: true, help: 'A property that callers may set' },
  'allow-all': { help: 'Allow every statement and route, DROP and TERMINATE included' },
  'no-read': { help: 'Refuse SELECT, SHOW and DESCRIBE, which leaves named queries and inserts' },
  'base-path': { value: 'PATH', help: 'The path to serve under' },
  'trust-proxy': { value: 'N', help: 'The number of proxies in front, whose X-Forwarded-For is trusted' },
  'max-body-bytes': { value: 'N', help: 'The largest request or row. Default 2097152' },
  'max-queries': { value: 'N', help: 'Queries open at once. Default 500' },
  'max-queries-per-caller': { value: 'N', help: 'The same for one caller. Default 50' },
  'max-requests': { value: 'N', help: 'Requests open at once. Default 2000' },
  'max-requests-per-caller': { value: 'N', help: 'The same for one caller. Default 200' },
  'max-viewers': { value: 'N', help: 'Viewers of shared queries, and as many WebSockets. Default 20000' },
  'no-share': { help: 'Give each live query a query of its own on ksqlDB' },
  'timeout-ms': { value: 'N', help: 'The time for ksqlDB to begin an answer. Default 25000' },
  'heartbeat-ms': { value: 'N', help: 'The time between heartbeats. Default 15000' },
  'metrics-port': { value: 'N', help: 'A port on which to serve /metrics, for Prometheus' },
  log: { value: 'FORMAT', help: 'text (the default) or json' },
  quiet: { help: 'Log no requests' },
} as const;

type InsertEntry = NonNullable<Allow['insert']>[number];
type Flags = FlagValues<typeof gatewayFlags>;

export async function gatewayOptions(flags: Flags): Promise<GatewayOptions> {
  const config = await loadConfig(flags);
  const upstream = urlList(flags.upstream?.join()) ?? config.upstream ?? urlList(process.env.KSQLDB_URL);
  if (!upstream) throw new UsageError('Say where ksqlDB is, with --upstream or KSQLDB_URL.');
  const number = (flag: keyof Flags & (`max-${string}` | `${string}-ms`)) => wholeNumber(flag, flags[flag]);
  return {
    ...merge(merge<Config>(serverAccess(), config), {
      origins: flags.origin,
      hosts: flags['allow-host'],
      basePath: flags['base-path'],
      trustProxy: wholeNumber('trust-proxy', flags['trust-proxy'], 0),
      allow: allowed(config.allow, flags),
      authorize: tokenCheck(process.env.KSQLKIT_GATEWAY_TOKEN, config.authorize),
      limits: merge(config.limits, {
        bodyBytes: number('max-body-bytes'),
        queries: number('max-queries'),
        queriesPerCaller: number('max-queries-per-caller'),
        requests: number('max-requests'),
        requestsPerCaller: number('max-requests-per-caller'),
        viewers: number('max-viewers'),
      }),
      timeoutMs: number('timeout-ms'),
      share: flags['no-share'] ? false : undefined,
      heartbeatMs: number('heartbeat-ms'),
    }),
    upstream,
  };
}

/** With no overrides, `base` is returned untouched, so that the gateway can reject it if it is malformed. */
function merge<T extends object>(base: T | undefined, overrides: T): T | undefined {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return given.length === 0 ? base : ({ ...base, ...Object.fromEntries(given) } as T);
}

function allowed(base: Config['allow'], flags: Flags): Config['allow'] {
  const { 'allow-all': all, 'no-read': noRead, 'allow-insert': insert, 'allow-property': properties } = flags;
  if (all && noRead) throw new UsageError('--allow-all and --no-read contradict each other.');
  if (all || (base === 'all' && !noRead)) return 'all';
  const given = base === 'all' ? {} : base;
  // If --allow-insert names a source that the config has, the config's `match` must still apply.
  const entriesFor = (name: string) => {
    const isFor = (entry: unknown) =>
      isRecord(entry) && String(entry.source).toUpperCase() === name.toUpperCase();
    const own = [given?.insert ?? []].flat().filter(isFor);
    return own.length > 0 ? own : [name];
  };
  const entries = insert && [...new Set(insert.flatMap<InsertEntry>(entriesFor))];
  return merge(given, { read: noRead ? false : undefined, insert: entries, properties });
}

function tokenCheck(token: string | undefined, authorize: Config['authorize']): Config['authorize'] {
  if (token === undefined) return undefined;
  // A secret that failed to load must not leave the gateway open.
  if (!token) throw new UsageError('KSQLKIT_GATEWAY_TOKEN is empty. Give it a value, or unset it.');
  const digest = (text: string) => createHash('sha256').update(text).digest();
  const wanted = digest(`Bearer ${token}`);
  return (request) =>
    timingSafeEqual(digest(request.headers.get('authorization') ?? ''), wanted) &&
    (authorize === undefined || authorize(request));
}
