// Runs in Node and in a browser.
import { createClient } from 'ksqlkit';
import { flat, rowsOf } from '../support/shapes.mjs';
import { stopwatch } from '../support/stopwatch.mjs';

export function streamInserts({ url, name, rows, route }) {
  const ksql = createClient({ url });
  const source = [...rowsOf(flat, rows)];
  return async () => {
    const stop = stopwatch();
    const inserts = await ksql.streamInserts(name, source, { route });
    return stop((await inserts.done()).count, rows);
  };
}
