// Jobs of a size that is given, each of which reports its CPU time and its memory.
import { createClient } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { flat, formats, responseBytes, rowsOf } from '../support/shapes.mjs';
import { stopwatch } from '../support/stopwatch.mjs';

const MB = 1e6;
const WARM_UP_ROWS = 50_000;

/** What survives a collection. Buffers are freed only by the one after the one that finds them. */
function liveMb() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MB;
}

/** `job` calls `sample` at even steps, so that sampling costs the same for each row. */
const sampled =
  (job) =>
  async ({ rows, ...parameters }) => {
    await job(parameters, WARM_UP_ROWS, () => undefined);
    return async () => {
      let live = 0;
      const stop = stopwatch();
      const count = await job(parameters, rows, () => (live = Math.max(live, liveMb())));
      return { ...stop(count, rows), live, resident: (process.resourceUsage().maxRSS * 1024) / MB };
    };
  };

export const readSlowly = sampled(async ({ url }, rows, sample) => {
  const ksql = createClient({ url });
  let count = 0;
  for await (const row of await ksql.streamQuery(`SELECT * FROM s EMIT CHANGES LIMIT ${rows}`)) {
    if (row.ID && ++count % 1000 === 0) await sleep(1);
    if (count % 250_000 === 0) sample();
  }
  await ksql.close();
  return count;
});

export const insert = sampled(async ({ url, name }, rows, sample) => {
  const ksql = createClient({ url });
  let count = 0;
  for await (const { seq } of await ksql.streamInserts(name, rowsOf(flat, rows))) {
    count++;
    if (seq % 25_000 === 12_500) sample();
  }
  await ksql.close();
  return count;
});

/** One row of `size` bytes, with escapes, in pieces of 1 kB. Memory is taken just before its last piece, and after it. */
export function longRow({ size }) {
  const value = `${'x'.repeat(98)}\n`.repeat(size / 100);
  const shape = { columns: { TEXT: 'STRING' }, wire: () => JSON.stringify([value]) };
  const bytes = responseBytes(shape, formats.v1, 1);
  const read = async (atEnd) => {
    let at = 0;
    const pull = (controller) => {
      if (at >= bytes.length) return controller.close();
      if (at + 1000 >= bytes.length) atEnd();
      controller.enqueue(bytes.slice(at, (at += 1000)));
    };
    const fetch = async () => new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
    const { rows } = await createClient({ url: 'http://replay', fetch }).executeQuery('SELECT * FROM s');
    atEnd();
    return rows[0].TEXT === value ? 1 : 0;
  };
  return async () => {
    const stop = stopwatch();
    const timed = stop(await read(() => undefined), 1);
    const before = liveMb();
    let live = 0;
    await read(() => (live = Math.max(live, liveMb() - before)));
    return { ...timed, live };
  };
}
