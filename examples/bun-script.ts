// Streams ten thousand generated trades into ksqlDB:
//   bun examples/bun-script.ts
import { createClient } from 'ksqlkit';

await using ksql = createClient({ url: Bun.env.KSQLDB_URL ?? 'http://localhost:8088' });
await ksql.executeScript(await Bun.file(new URL('schema.sql', import.meta.url)).bytes());

function* trades() {
  for (let id = 0n; id < 10_000n; id++) yield { account: `bulk-${id % 3n}`, id, price: '19.90' };
}

const inserts = await ksql.streamInserts('trades', trades());
const { count } = await inserts.done();
console.log(`Wrote ${count} rows by the ${inserts.route} route`);
