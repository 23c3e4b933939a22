// Readers of rows that each hold the time at which they were sent, by a clock that all processes share.
import { createClient } from 'ksqlkit';
import { once } from 'node:events';
import { request } from 'node:http';
import { WebSocket } from 'ws';
import { median } from '../support/stopwatch.mjs';

const since = (sent) => Number(process.hrtime.bigint() - sent) / 1e6;

export function bare({ url }) {
  return async () => {
    const [response] = await once(request(`${url}/query-stream`, { method: 'POST' }).end(), 'response');
    const delays = [];
    response.on('data', (chunk) => {
      for (const [, sent] of String(chunk).matchAll(/"columns":\[(\d+)/g)) delays.push(since(BigInt(sent)));
    });
    await once(response, 'end');
    return { ms: median(delays) };
  };
}

export function ksqlkit({ url, transport }) {
  globalThis.WebSocket ??= WebSocket;
  const ksql = createClient({ url, transport });
  return async () => {
    const delays = [];
    for await (const { SENT } of await ksql.streamQuery('SELECT * FROM s EMIT CHANGES'))
      delays.push(since(SENT));
    return { ms: median(delays) };
  };
}
