// The rate and the CPU cost of a busy push query on a real server, directly and through the gateway.
import { startGateway } from '../test/runtimes/support.js';
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { createStream } from './support/servers.mjs';
import { flat, rowsOf } from './support/shapes.mjs';

const rows = 150_000;

export default async function read({ url, defer }) {
  const { ksql, name } = await createStream(url, defer);
  await (await ksql.streamInserts(name, rowsOf(flat, rows))).done();
  const proxy = await startGateway(url);
  defer(proxy.close);

  const sql = `SELECT * FROM ${name} EMIT CHANGES LIMIT ${rows};`;
  const side = (reader, url) => () => inProcess('read', reader, { url, sql, rows });
  const { discard, other, direct, gateway } = await contest(
    {
      discard: side('discard', url),
      other: side('ksqldbClient', url),
      direct: side('ksqlkit', url),
      gateway: side('ksqlkit', proxy.url),
    },
    { rounds: 5, warmUps: 1 },
  );
  const limit = ['discarding the bytes', discard.rate];
  compare('reading directly', 'rows/s', direct.rate, limit, { least: 0.95 });
  compare('reading through the gateway', 'rows/s', gateway.rate, limit, { least: 0.8 });
  const cost = ['ksqldb-client', other.cpu];
  compare('client CPU directly', 'µs a row', direct.cpu, cost, { most: 1 });
  compare('client CPU behind the gateway', 'µs a row', gateway.cpu, cost, { most: 0.333 });
}
