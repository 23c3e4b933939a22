// The CPU cost of a pull query of one row, which is what services and edge functions do all day.
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';
import { listen } from './support/servers.mjs';

const HEAD =
  '[{"header":{"queryId":"query_1","schema":"`ACCOUNT` STRING KEY, `TRADES` BIGINT, `TOTAL` DECIMAL(12, 2), `LAST` TIMESTAMP"}},\n';
const ROW = '{"row":{"columns":["a-1",42,1990.50,"2024-03-10T02:30:00.123"]}}]';

export default async function pull({ defer }) {
  const { url, close } = await listen((request, response) =>
    request.resume().on('end', () => {
      response.write(HEAD);
      response.end(ROW);
    }),
  );
  defer(close);
  for (const callers of [1, 8]) {
    const side = (name) => () => inProcess('pull', name, { url, callers, calls: 2000 });
    const { bare, ksqlkit } = await contest(
      { bare: side('bare'), ksqlkit: side('ksqlkit') },
      { rounds: 9, warmUps: 3 },
    );
    const what = callers === 1 ? 'a pull query' : `a pull query, with ${callers} callers at once`;
    compare(what, 'µs of CPU', ksqlkit.cpu, ['node:http and JSON.parse', bare.cpu], { most: 2.5 });
  }
}
