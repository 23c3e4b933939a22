import { resolveUrl } from '@ksqlkit/core/internal';
import { readsByDefault } from '@ksqlkit/gateway/policy/policy.ts';
import { createGateway, type GatewayOptions } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { command, listenOptions, stopRequested, wholeNumber } from '../command.ts';
import { SERVER_ENVIRONMENT_HELP } from '../environment.ts';
import { checkUpstream } from './startup-check.ts';
import { createLogger } from './logger.ts';
import { serveMetrics } from './metrics.ts';
import { gatewayFlags, gatewayOptions, PORT } from './options.ts';

export const gateway = command({
  summary: 'Serve a gateway through which browsers can use a ksqlDB',
  flags: gatewayFlags,
  notes: `Environment:
${SERVER_ENVIRONMENT_HELP}
  KSQLKIT_GATEWAY_TOKEN               A bearer token that callers must give

Flags override --config, which overrides the environment. By default the gateway only reads, and allows no browser. GET /health answers while it is up, and GET /ready while ksqlDB is too.`,

  async run(flags) {
    const listen = listenOptions(flags, PORT);
    const metricsPort = wholeNumber('metrics-port', flags['metrics-port'], 0, 65535);
    const logger = createLogger(flags.log);
    const options = await gatewayOptions(flags);
    const configuredLog = flags.log === undefined ? options.log : undefined;
    const instance = createGateway({
      ...options,
      log: flags.quiet ? undefined : (configuredLog ?? logger.request),
    });

    const server = await serveGateway(instance, listen);
    const checking = new AbortController();
    let metrics;
    try {
      if (metricsPort !== undefined) metrics = await serveMetrics(instance, { ...listen, port: metricsPort });
      const stopped = stopRequested();
      const lines = [
        `ksqlkit gateway is listening on ${server.url}${instance.basePath}`,
        ...summary(options),
      ];
      if (metrics) lines.push(`  metrics:  ${metrics.url}/metrics`);
      logger.message('info', lines.join('\n'));
      await Promise.race([
        stopped,
        checkUpstream(options, logger.message, checking.signal).then(() => stopped),
      ]);
    } finally {
      checking.abort();
      await server.close();
      await metrics?.close();
    }
  },
});

function summary(options: GatewayOptions): string[] {
  const { upstream, origins = [], allow = {}, queries = {} } = options;
  const allowedOrigins = typeof origins === 'function' ? 'as the config decides' : origins.join(', ');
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
    `  origins:  ${allowedOrigins || 'none, so no browser can call; add --origin URL'}`,
    `  allows:   ${allows}`,
  ];
}
