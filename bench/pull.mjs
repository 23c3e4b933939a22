// The CPU cost of a pull query of one row, which is what services and edge functions do all day.
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { listen } from './support/servers.mjs';

const HEAD =
  '[{"header":{"queryId":"query_1","schema":"`ACCOUNT` STRING KEY, `TRADES` BIGINT, `TOTAL` DECIMAL(12, 2)"}},\n';
const ROW = '{"row":{"columns":["a-1",42,1990.50]}}]';

export default async function pull({ defer }) {
  const { url, close } = await listen((request, response) =>
    request.resume().on('end', () => {
      response.write(HEAD);
      response.end(ROW);
    }),
  );
  defer(close);
  const side = (name) => () => inProcess('pull', name, { url, calls: 1000 });
  const { bare, ksqlkit } = await contest(
    { bare: side('bare'), ksqlkit: side('ksqlkit') },
    { rounds: 9, warmUps: 3 },
  );
  compare('a pull query', 'µs of CPU', ksqlkit.cpu, ['node:http and JSON.parse', bare.cpu], { most: 2.5 });
}
