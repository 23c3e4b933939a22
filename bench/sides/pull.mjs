// Callers that run one pull query after another.
import { createClient, sql } from 'ksqlkit';
import { Agent, request } from 'node:http';
import { stopwatch } from '../support/stopwatch.mjs';

const repeat = (calls, countRows) => async () => {
  const stop = stopwatch();
  let rows = 0;
  for (let call = 0; call < calls; call++) rows += await countRows(`a-${call}`);
  return stop(rows, calls);
};

export function bare({ url, calls }) {
  const options = {
    method: 'POST',
    agent: new Agent({ keepAlive: true }),
    headers: { accept: 'application/json' },
  };
  return repeat(
    calls,
    (account) =>
      new Promise((resolve) => {
        request(`${url}/query-stream`, options, (response) => {
          let text = '';
          response
            .on('data', (chunk) => (text += chunk))
            .on('end', () => resolve(JSON.parse(text).length - 1));
        }).end(JSON.stringify({ sql: `SELECT * FROM totals WHERE account = '${account}';` }));
      }),
  );
}

export function ksqlkit({ url, calls }) {
  const ksql = createClient({ url });
  return repeat(calls, async (account) => {
    const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
    return rows.length;
  });
}
