import { UsageError } from '@ksqlkit/core';
import { isRecord, messageOf, resolveUrl } from '@ksqlkit/core/internal';
import { createGateway, type GatewayLogEntry, type GatewayOptions } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createHash, timingSafeEqual } from 'node:crypto';
import { command, listenFlags, listenOptions, stopRequested, wholeNumber } from './command.ts';
import { readNamedFile, SERVER_ENVIRONMENT_HELP, serverAccess } from './environment.ts';

const PORT = 8080;

export const gateway = command({
  summary: 'Serve a gateway through which browsers can use a ksqlDB',
  flags: {
    upstream: { value: 'URL', help: 'The ksqlDB. Default: KSQLDB_URL' },
    ...listenFlags(PORT),
    'allow-host': { value: 'NAME', multiple: true, help: 'A host name that the gateway is reached by' },
    'allow-insert': { value: 'SOURCE', multiple: true, help: 'A stream or table that takes rows' },
    'allow-property': { value: 'NAME', multiple: true, help: 'A property that callers may set' },
    'allow-all': { help: 'Allow every statement and route, DROP and TERMINATE included' },
    'no-read': { help: 'Refuse SELECT, SHOW and DESCRIBE, which leaves named queries and inserts' },
    queries: { value: 'FILE', help: 'A JSON file of named queries' },
    'base-path': { value: 'PATH', help: 'The path to serve under' },
    'max-body-bytes': { value: 'N', help: 'The largest request or row. Default 2097152' },
    'max-queries': { value: 'N', help: 'Queries open at once. Default 500' },
    'max-queries-per-caller': { value: 'N', help: 'The same for one address. Default 50' },
    'max-requests': { value: 'N', help: 'Requests and sockets open at once. Default 2000' },
    'max-requests-per-caller': { value: 'N', help: 'The same for one address. Default 200' },
    'heartbeat-ms': { value: 'N', help: 'The time between heartbeats. Default 15000' },
    quiet: { help: 'Log no requests' },
  },
  notes: `Environment:
${SERVER_ENVIRONMENT_HELP}
  KSQLKIT_GATEWAY_TOKEN              A bearer token that callers must give

It only reads, and admits no browser, until flags say otherwise. GET /health answers while it is up.`,

  async run(flags) {
    const upstream = flags.upstream ?? process.env.KSQLDB_URL;
    if (!upstream) throw new UsageError('Say where ksqlDB is, with --upstream or KSQLDB_URL.');
    const { 'allow-insert': insert, 'allow-property': properties, 'no-read': noRead } = flags;
    if (flags['allow-all'] && noRead)
      throw new UsageError('--allow-all and --no-read contradict each other.');
    const number = (flag: keyof typeof flags & (`max-${string}` | 'heartbeat-ms')) =>
      wholeNumber(flag, flags[flag]);
    const listen = listenOptions(flags, PORT);

    const server = await serveGateway(
      createGateway({
        upstream,
        ...serverAccess(),
        origins: flags.origin,
        hosts: flags['allow-host'],
        basePath: flags['base-path'],
        allow: flags['allow-all'] ? 'all' : { read: !noRead, insert, properties },
        queries: flags.queries === undefined ? undefined : readQueries(flags.queries),
        authorize: tokenCheck(process.env.KSQLKIT_GATEWAY_TOKEN),
        limits: {
          bodyBytes: number('max-body-bytes'),
          queries: number('max-queries'),
          queriesPerCaller: number('max-queries-per-caller'),
          requests: number('max-requests'),
          requestsPerCaller: number('max-requests-per-caller'),
        },
        heartbeatMs: number('heartbeat-ms'),
        log: flags.quiet ? undefined : (entry) => console.log(logLine(entry)),
      }),
      listen,
    );
    const stopped = stopRequested();
    const allowed = [
      !noRead && 'reading',
      flags.queries && 'named queries',
      insert && `inserts into ${insert.join(', ')}`,
    ];
    console.log(`ksqlkit gateway is listening on ${server.url}${flags['base-path'] ?? ''}
  upstream: ${resolveUrl(upstream)}
  origins:  ${flags.origin?.join(', ') ?? 'none, so no browser can call; add --origin URL'}
  allows:   ${flags['allow-all'] ? 'everything' : allowed.filter(Boolean).join('; ') || 'nothing'}`);
    await stopped;
    await server.close();
  },
});

function readQueries(path: string): GatewayOptions['queries'] {
  const text = readNamedFile('--queries', path);
  try {
    const queries: unknown = JSON.parse(text);
    if (!isRecord(queries)) throw new Error('it holds no object');
    return queries as GatewayOptions['queries'];
  } catch (cause) {
    throw new UsageError(`${path} is not a JSON object of queries by name: ${messageOf(cause)}`, { cause });
  }
}

function tokenCheck(token: string | undefined): GatewayOptions['authorize'] {
  if (token === undefined) return undefined;
  // A secret that failed to load must not leave the gateway open.
  if (!token) throw new UsageError('KSQLKIT_GATEWAY_TOKEN is empty. Give it a value, or unset it.');
  const digest = (text: string) => createHash('sha256').update(text).digest();
  const wanted = digest(`Bearer ${token}`);
  return ({ headers }) => timingSafeEqual(digest(headers.get('authorization') ?? ''), wanted);
}

function logLine({
  address = '-',
  transport,
  method,
  path,
  status,
  durationMs,
  error,
}: GatewayLogEntry): string {
  const why = error === undefined ? '' : ` ${JSON.stringify(messageOf(error))}`;
  return `${new Date().toISOString()} ${address} ${transport} ${method} ${path} ${status} ${durationMs}ms${why}`;
}
