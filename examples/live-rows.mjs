// Inserts trades and prints them as a push query delivers them: `node examples/live-rows.mjs`.
// It runs on the in-memory server, or on KSQLDB_URL, where it removes the stream that it makes.
import { createClient, sql } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';

const server = createTestServer();
const ksql = createClient({ url: process.env.KSQLDB_URL ?? (await server.listen()).url });
const name = `KSQLKIT_EXAMPLE_${Date.now()}`;

await ksql.executeStatement(sql`
  CREATE STREAM ${sql.id(name)} (account STRING KEY, id BIGINT, price DECIMAL(12, 2))
  WITH (KAFKA_TOPIC = ${name}, PARTITIONS = 1, VALUE_FORMAT = 'JSON')`);
try {
  const trades = await ksql.streamQuery(sql`SELECT * FROM ${sql.id(name)} EMIT CHANGES LIMIT 3`, {
    properties: { 'auto.offset.reset': 'earliest' },
  });
  const rows = [0n, 1n, 2n].map((n) => ({ account: 'a-1', id: 9007199254740993n + n, price: '19.90' }));
  await ksql.insertInto(name, rows);
  for await (const trade of trades) console.log(trade);
} finally {
  await ksql.executeStatement(sql`DROP STREAM ${sql.id(name)} DELETE TOPIC`);
  await ksql.close();
  await server.close();
}
