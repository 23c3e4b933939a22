import { messageOf, resolveUrl } from '@ksqlkit/core/internal';
import { createGateway, type GatewayLogEntry } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { command, listenOptions, stopRequested } from './command.ts';
import { SERVER_ENVIRONMENT_HELP } from './environment.ts';
import { gatewayFlags, gatewayOptions, PORT } from './gateway-options.ts';

export const gateway = command({
  summary: 'Serve a gateway through which browsers can use a ksqlDB',
  flags: gatewayFlags,
  notes: `Environment:
${SERVER_ENVIRONMENT_HELP}
  KSQLKIT_GATEWAY_TOKEN              A bearer token that callers must give

It only reads, and admits no browser, until flags say otherwise. GET /health answers while it is up.`,

  async run(flags) {
    const listen = listenOptions(flags, PORT);
    const options = await gatewayOptions(flags);
    const log = flags.quiet ? undefined : (options.log ?? ((entry) => console.log(logLine(entry))));
    const made = createGateway({ ...options, log });
    const server = await serveGateway(made, listen);
    const stopped = stopRequested();
    console.log(`ksqlkit gateway is listening on ${server.url}${made.basePath}
  upstream: ${resolveUrl(options.upstream)}`);
    await stopped;
    await server.close();
  },
});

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
