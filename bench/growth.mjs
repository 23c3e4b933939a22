// At ten times the job, time should grow at most tenfold, and memory only as far as the job needs.
import { createTestServer } from 'ksqlkit/testing';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { range } from '../test/conformance/helpers.js';
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { createStream, listen } from './support/servers.mjs';
import { flat, formats } from './support/shapes.mjs';

/** Each allows a quarter for noise. */
const FLAT = { most: 1.25 };
const TENFOLD = { most: 12.5 };

export default async function growth({ url, defer }) {
  const firehose = await listen(sendRows());
  defer(firehose.close);
  await manyRows('10,000,000 rows read slowly', 'readSlowly', 10_000_000, { url: firehose.url });

  if (!url) {
    const server = createTestServer();
    defer(server.close);
    ({ url } = await server.listen());
  }
  const { name } = await createStream(url, defer);
  await manyRows('1,000,000 rows inserted', 'insert', 1_000_000, { url, name });

  const side = (size) => () => inProcess('growth', 'longRow', { size });
  const { small, large } = await contest({ small: side(1e6), large: side(1e7) }, { rounds: 9, warmUps: 3 });
  compare('a 10 MB row in 1 kB pieces, time', 'ms', large.ms, ['1 MB', small.ms], TENFOLD);
  compare('a 10 MB row in 1 kB pieces, live memory', 'MB', large.live, ['1 MB', small.live], TENFOLD);
}

async function manyRows(what, job, rows, parameters) {
  const side = (rows) => () => inProcess('growth', job, { ...parameters, rows });
  const { small, large } = await contest(
    { small: side(rows / 10), large: side(rows) },
    { rounds: 1, warmUps: 0 },
  );
  const tenth = 'a tenth as many';
  compare(`${what}, CPU`, 'µs a row', large.cpu, [tenth, small.cpu], FLAT);
  compare(`${what}, live memory`, 'MB', large.live, [tenth, small.live], FLAT);
  compare(`${what}, resident memory`, 'MB', large.resident, [tenth, small.resident]);
}

/** Answers a query with as many rows as its LIMIT, as fast as the socket takes them. */
function sendRows() {
  const { head, row, tail } = formats.v1;
  const thousand = Buffer.from(range(1000, (n) => row(flat.wire(n))).join(''));
  return async (request, response) => {
    const rows = Number(/LIMIT (\d+)/.exec(await text(request))[1]);
    await pipeline([head(flat.columns), ...range(rows / 1000, () => thousand), tail], response);
  };
}
