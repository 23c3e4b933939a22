// What the client and the gateway add to the delay of a row on a quiet stream. A real server's own delay
// varies by far more, so the rows come from a stand-in.
import { setTimeout as sleep } from 'node:timers/promises';
import { startGateway } from '../test/runtimes/support.js';
import { contest, inProcess } from './support/contest.mjs';
import { state } from './support/report.mjs';
import { listen } from './support/servers.mjs';
import { formats } from './support/shapes.mjs';

const ROWS = 30;
const PAUSE_MS = 20;

export default async function delay({ defer }) {
  const { head, row, tail } = formats.v1;
  const { url, close } = await listen(async (request, response) => {
    request.resume();
    response.write(head({ SENT: 'BIGINT' }));
    for (let count = 0; count < ROWS; count++) {
      await sleep(PAUSE_MS);
      response.write(row(`[${process.hrtime.bigint()}]`));
    }
    response.end(tail);
  });
  defer(close);
  const gateway = await startGateway(url);
  defer(gateway.close);

  const client = (url, transport) => () => inProcess('delay', 'ksqlkit', { url, transport });
  const { bare, ...others } = await contest(
    {
      bare: () => inProcess('delay', 'bare', { url }),
      'the client': client(url, 'http'),
      'client and gateway': client(gateway.url, 'http'),
      'client and gateway, by WebSocket': client(gateway.url, 'websocket'),
    },
    { rounds: 5, warmUps: 1 },
  );
  state('delay of a bare request', 'ms', bare.ms);
  for (const [name, { ms }] of Object.entries(others))
    state(`added by ${name}`, 'ms', ms - bare.ms, { most: 5 });
}
