import { createClient, liveTable } from 'ksqlkit';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { range } from '../../test/conformance/helpers.js';
import { flat, formats, scatter } from '../support/shapes.mjs';
import { stopwatch } from '../support/stopwatch.mjs';

const ROWS_A_CHUNK = 200;

/** Fills a table, and times changes to rows all over it, while a listener reads `rows` as a page would. */
export function changeRows({ size, changes }) {
  const { head, row } = formats.v1;
  const chunksOf = (count, line) =>
    range(count / ROWS_A_CHUNK, (chunk) =>
      Buffer.from(range(ROWS_A_CHUNK, (n) => line(chunk * ROWS_A_CHUNK + n)).join('')),
    );
  const keyed = (key, n) => row(`[${key},${flat.wire(n).slice(1)}`);
  const filling = [
    Buffer.from(head({ K: 'INTEGER', ...flat.columns })),
    ...chunksOf(size, (n) => keyed(n, n)),
  ];
  const changing = chunksOf(changes, (n) => keyed(scatter(n, size), size + n));

  return async () => {
    let source;
    let wanted;
    const body = new ReadableStream(
      { start: (it) => (source = it), pull: () => wanted?.() },
      { highWaterMark: 0 },
    );
    // A chunk has been applied once the next is asked for. Timers run in between, as they do with a socket.
    const send = async (chunks) => {
      for (const chunk of chunks) {
        await new Promise((resolve) => {
          wanted = resolve;
          source.enqueue(chunk);
        });
        await nextTurn();
      }
    };
    const ksql = createClient({
      url: 'http://replay',
      fetch: async (url) => new Response(url.endsWith('/ksql') ? '[]' : body),
    });
    const table = liveTable(ksql, 'SELECT * FROM t EMIT CHANGES', { key: 'K' });
    table.subscribe(() => table.rows);
    await send(filling);
    const stop = stopwatch();
    await send(changing);
    const last = table.get(scatter(changes - 1, size));
    const result = stop(
      last.ID === flat.row(size + changes - 1).ID && table.rows.length === size ? changes : 0,
      changes,
    );
    await ksql.close();
    return result;
  };
}
