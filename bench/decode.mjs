// How fast rows come out of bytes that are replayed from memory, in each runtime.
import { serveSides } from './support/chromium.mjs';
import { contest, inProcess } from './support/contest.mjs';
import { compare } from './support/report.mjs';

/** Many short rounds, so that every side meets the same spells of a machine whose speed wavers. */
const ROUNDS = { rounds: 51, warmUps: 12 };

export default async function decode({ defer }) {
  const { inPage, close } = await serveSides('decode');
  defer(close);
  for (const runtime of ['node', 'deno', 'bun', 'chromium']) {
    const start = (name, parameters) =>
      runtime === 'chromium' ? inPage(name, parameters) : inProcess('decode', name, parameters, runtime);
    const run = (names, parameters) =>
      contest(Object.fromEntries(names.map((name) => [name, () => start(name, parameters)])), ROUNDS);
    const report = (what, side, baseline, least) =>
      compare(`${runtime}, ${what}`, 'rows/s', side.rate, baseline, runtime === 'node' ? { least } : {});

    const flat = await run(['plain', 'forAwait', 'batches'], { shape: 'flat', rows: 50_000 });
    report('flat rows by for await', flat.forAwait, ['the plain reader', flat.plain.rate], 1.25);
    report('flat rows by batches()', flat.batches, ['the plain reader', flat.plain.rate], 1.5);
    const nested = await run(['lossless', 'forAwait'], { shape: 'nested', rows: 5000 });
    report('nested rows by for await', nested.forAwait, ['lossless-json', nested.lossless.rate], 2);
  }
}
