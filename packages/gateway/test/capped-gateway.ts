// A gateway for heap.test.ts to run in a process of its own. Its upstream holds each request until told to answer.
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';

const held = [];
const gateway = createGateway({
  upstream: 'http://ksql',
  fetch: (url, init) =>
    url.endsWith('/info') || String(init.body).startsWith('{"ksql":"DESCRIBE')
      ? Promise.resolve(Response.json({}))
      : new Promise((answer) => {
          held.push({ init, answer });
          process.send('held');
        }),
  trustProxy: 1,
  timeoutMs: Infinity,
  allow: { read: true, insert: ['S'] },
  queries: {
    prices: { sql: 'SELECT * FROM t WHERE p IN (${list})', parameters: { list: 'ARRAY<DECIMAL(12, 2)>' } },
    text: { sql: 'SELECT ${t}, ${t}, ${t} FROM t', parameters: { t: 'STRING' } },
    blob: { sql: 'SELECT ${b} FROM t', parameters: { b: 'BYTES' } },
    maps: { sql: 'SELECT ${m} FROM t', parameters: { m: 'ARRAY<MAP<STRING, ARRAY<BIGINT>>>' } },
  },
});
process.on('message', (kept) => held.splice(kept).forEach(({ answer }) => answer(Response.json([]))));
process.send((await serveGateway(gateway)).url);
