import { resolveUrl } from '@ksqlkit/core/internal';
import { readsByDefault } from '@ksqlkit/gateway/policy/policy.ts';
import { createGateway, type GatewayOptions } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { command, listenOptions, stopRequested, wholeNumber } from './command.ts';
import { SERVER_ENVIRONMENT_HELP } from './environment.ts';
import { checkUpstream } from './gateway-check.ts';
import { outputFor } from './gateway-log.ts';
import { serveMetrics } from './gateway-metrics.ts';
import { gatewayFlags, gatewayOptions, PORT } from './gateway-options.ts';

export const gateway = command({
  summary: 'Serve a gateway through which browsers can use a ksqlDB',
  flags: gatewayFlags,
  notes: `Environment:
${SERVER_ENVIRONMENT_HELP}
  KSQLKIT_GATEWAY_TOKEN              A bearer token that callers must give

Flags are laid over --config, and that over the environment. It only reads, and admits no browser,
until told otherwise. GET /health answers while it is up, and GET /ready while ksqlDB is too.`,

  async run(flags) {
    const listen = listenOptions(flags, PORT);
    const metricsPort = wholeNumber('metrics-port', flags['metrics-port'], 0, 65535);
    const { request, say } = outputFor(flags.log);
    const options = await gatewayOptions(flags);
    const ownLog = flags.log === undefined ? options.log : undefined;
    const made = createGateway({ ...options, log: flags.quiet ? undefined : (ownLog ?? request) });

    const server = await serveGateway(made, listen);
    const checking = new AbortController();
    let metrics;
    try {
      if (metricsPort !== undefined) metrics = await serveMetrics(made, { ...listen, port: metricsPort });
      const stopped = stopRequested();
      const lines = [`ksqlkit gateway is listening on ${server.url}${made.basePath}`, ...summary(options)];
      if (metrics) lines.push(`  metrics:  ${metrics.url}/metrics`);
      say('info', lines.join('\n'));
      await Promise.race([stopped, checkUpstream(options, say, checking.signal).then(() => stopped)]);
    } finally {
      checking.abort();
      await server.close();
      await metrics?.close();
    }
  },
});

function summary(options: GatewayOptions): string[] {
  const { upstream, origins = [], allow = {}, queries = {} } = options;
  const pages = typeof origins === 'function' ? 'as the config decides' : origins.join(', ');
  let allows = 'everything';
  if (allow !== 'all') {
    const sources = allow.insert?.map((entry) => (typeof entry === 'string' ? entry : entry.source)) ?? [];
    const parts = [
      (allow.read ?? readsByDefault(options)) && 'reading',
      Object.keys(queries).length > 0 && 'named queries',
      sources.length > 0 && `inserts into ${sources.join(', ')}`,
    ];
    allows = parts.filter(Boolean).join('; ') || 'nothing';
  }
  return [
    `  upstream: ${[upstream].flat().map(resolveUrl).join(', ')}`,
    `  origins:  ${pages || 'none, so no browser can call; add --origin URL'}`,
    `  allows:   ${allows}`,
  ];
}
