// The options of the gateway command: the environment, then `--config` over it, then the flags over that.
import { UsageError } from '@ksqlkit/core';
import type { GatewayOptions } from 'ksqlkit/gateway';
import { createHash, timingSafeEqual } from 'node:crypto';
import { listenFlags, wholeNumber, type FlagValues } from './command.ts';
import { configFlags, loadConfig, type Config } from './config.ts';
import { serverAccess } from './environment.ts';

export const PORT = 8080;

export const gatewayFlags = {
  upstream: { value: 'URL', help: 'The ksqlDB. Default: KSQLDB_URL' },
  ...configFlags,
  ...listenFlags(PORT),
  'allow-host': { value: 'NAME', multiple: true, help: 'A host name that the gateway is reached by' },
  'allow-insert': { value: 'SOURCE', multiple: true, help: 'A stream or table that takes rows' },
  'allow-property': { value: 'NAME', multiple: true, help: 'A property that callers may set' },
  'allow-all': { help: 'Allow every statement and route, DROP and TERMINATE included' },
  'no-read': { help: 'Refuse SELECT, SHOW and DESCRIBE, which leaves named queries and inserts' },
  'base-path': { value: 'PATH', help: 'The path to serve under' },
  'max-body-bytes': { value: 'N', help: 'The largest request or row. Default 2097152' },
  'max-queries': { value: 'N', help: 'Queries open at once. Default 500' },
  'max-queries-per-caller': { value: 'N', help: 'The same for one caller. Default 50' },
  'max-requests': { value: 'N', help: 'Requests and sockets open at once. Default 2000' },
  'max-requests-per-caller': { value: 'N', help: 'The same for one caller. Default 200' },
  'heartbeat-ms': { value: 'N', help: 'The time between heartbeats. Default 15000' },
  quiet: { help: 'Log no requests' },
} as const;

type Flags = FlagValues<typeof gatewayFlags>;

export async function gatewayOptions(flags: Flags): Promise<GatewayOptions> {
  const config = await loadConfig(flags);
  const upstream = flags.upstream ?? config.upstream ?? process.env.KSQLDB_URL;
  if (!upstream) throw new UsageError('Say where ksqlDB is, with --upstream or KSQLDB_URL.');
  const number = (flag: keyof Flags & (`max-${string}` | 'heartbeat-ms')) => wholeNumber(flag, flags[flag]);
  const { auth, tls } = serverAccess();
  const environment = { auth, tls: Object.values(tls ?? {}).some(Boolean) ? tls : undefined };
  return {
    ...layOver(layOver<Config>(environment, config), {
      origins: flags.origin,
      hosts: flags['allow-host'],
      basePath: flags['base-path'],
      allow: allowed(config.allow, flags),
      authorize: tokenCheck(process.env.KSQLKIT_GATEWAY_TOKEN, config.authorize),
      limits: layOver(config.limits, {
        bodyBytes: number('max-body-bytes'),
        queries: number('max-queries'),
        queriesPerCaller: number('max-queries-per-caller'),
        requests: number('max-requests'),
        requestsPerCaller: number('max-requests-per-caller'),
      }),
      heartbeatMs: number('heartbeat-ms'),
    }),
    upstream,
  };
}

/** With nothing to lay over it, `base` comes back as it is, so that the gateway sees any mistake in it. */
function layOver<T extends object>(base: T | undefined, over: T): T | undefined {
  const given = Object.entries(over).filter(([, value]) => value !== undefined);
  return given.length === 0 ? base : ({ ...base, ...Object.fromEntries(given) } as T);
}

function allowed(base: Config['allow'], flags: Flags): Config['allow'] {
  const { 'allow-all': all, 'no-read': noRead, 'allow-insert': insert, 'allow-property': properties } = flags;
  if (all && noRead) throw new UsageError('--allow-all and --no-read contradict each other.');
  if (all || (base === 'all' && !noRead)) return 'all';
  return layOver(base === 'all' ? {} : base, { read: noRead ? false : undefined, insert, properties });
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
