// The rate of streamInserts into a real server, from Node directly and from Chromium through the gateway.
import { startGateway } from '../test/runtimes/support.js';
import { serveSides } from './support/chromium.mjs';
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { createStream } from './support/servers.mjs';

const rows = 100_000;

export default async function insert({ url, defer }) {
  const { name } = await createStream(url, defer);
  const { origin, inPage, close } = await serveSides('insert');
  defer(close);
  const gateway = await startGateway(url, origin);
  defer(gateway.close);

  const { bare, node, chromium } = await contest(
    {
      bare: () => inProcess('bare-insert', 'bare', { url, name, rows }),
      node: () => inProcess('insert', 'streamInserts', { url, name, rows, route: 'stream' }),
      chromium: () => inPage('streamInserts', { url: gateway.url, name, rows, route: 'websocket' }),
    },
    { rounds: 7, warmUps: 2 },
  );
  const limit = ['a bare HTTP/2 stream', bare.rate];
  compare('inserting from Node', 'rows/s', node.rate, limit, { least: 0.9 });
  compare('inserting from Chromium through the gateway', 'rows/s', chromium.rate, limit, { least: 0.7 });
  compare('client CPU in Node', 'µs a row', node.cpu, ['a bare HTTP/2 stream', bare.cpu]);
}
