// Serves the gateway's stats in Prometheus's text format. They have their own port, so they can be kept private.
import { serve, type Listener, type ServeOptions } from '@ksqlkit/node/serve.ts';
import type { Gateway, GatewayStats } from 'ksqlkit/gateway';

const GAUGES: Record<Exclude<keyof GatewayStats, 'responses'>, string> = {
  requests: 'Requests that are open, queries included.',
  queries: 'Queries that are open on ksqlDB.',
  sharedQueries: 'Queries on ksqlDB that are shared.',
  viewers: 'Live queries that are served from shared ones.',
  sharedBytes: 'Memory held by shared queries, row filters and cached answers.',
  sockets: 'WebSockets that are open.',
  bodyBytes: 'Memory taken by the bodies of open requests.',
};

export function serveMetrics(gateway: Gateway, listen: ServeOptions): Promise<Listener> {
  const headers = { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' };
  return serve(
    ({ url }) =>
      /^\/(metrics)?$/.test(new URL(url).pathname)
        ? new Response(metricsText(gateway.stats()), { headers })
        : new Response('The metrics are at /metrics.\n', { status: 404 }),
    listen,
  );
}

function metricsText({ responses, ...gauges }: GatewayStats): string {
  const metric = (key: string, type: string, help: string, samples: [labels: string, value: number][]) => {
    const name = `ksqlkit_gateway_${key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`;
    const lines = samples.map(([labels, value]) => `${name}${labels} ${value}\n`);
    return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
  };
  const byStatus = Object.entries(responses).map(([status, count]): [string, number] => [
    `{status="${status}"}`,
    count,
  ]);
  return [
    ...Object.entries(GAUGES).map(([key, help]) =>
      metric(key, 'gauge', help, [['', gauges[key as keyof typeof GAUGES]]]),
    ),
    metric('responsesTotal', 'counter', 'Requests that have ended, by their status.', byStatus),
  ].join('');
}
