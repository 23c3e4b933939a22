// Inserts a trade and prints it as a push query delivers it:
//   deno run --allow-net --allow-env --allow-read examples/deno-script.ts
import { createClient, sql } from 'ksqlkit';

await using ksql = createClient({ url: Deno.env.get('KSQLDB_URL') ?? 'http://localhost:8088' });
await ksql.executeScript(await Deno.readFile(new URL('schema.sql', import.meta.url)));

const account = crypto.randomUUID();
const trades = await ksql.streamQuery(
  sql`SELECT id, price FROM trades WHERE account = ${account} EMIT CHANGES LIMIT 1`,
  {
    properties: { 'auto.offset.reset': 'earliest' },
  },
);
await ksql.insertInto('trades', { account, id: 9007199254740993n, price: '19.90' });
for await (const { ID, PRICE } of trades) console.log(`Trade ${ID} at ${PRICE}`);
