// Concurrent callers, each of which runs one pull query after another.
import { createClient, sql } from 'ksqlkit';
import { Agent, request } from 'node:http';
import { stopwatch } from '../support/stopwatch.mjs';

const repeat =
  ({ callers, calls }, countRows) =>
  async () => {
    const stop = stopwatch();
    let started = 0;
    let rows = 0;
    const caller = async () => {
      while (started < calls) {
        const count = await countRows(`a-${started++}`);
        rows += count;
      }
    };
    await Promise.all(Array.from({ length: callers }, caller));
    return stop(rows, calls);
  };

export function bare({ url, ...load }) {
  const options = {
    method: 'POST',
    agent: new Agent({ keepAlive: true }),
    headers: { accept: 'application/json' },
  };
  return repeat(
    load,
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

export function ksqlkit({ url, ...load }) {
  const ksql = createClient({ url });
  return repeat(load, async (account) => {
    const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
    return rows.length;
  });
}
