// Inserts, reads one live row, stops in the way asked for, and prints what would keep Node running.
import { createClient } from 'ksqlkit';

const [url, ending] = process.argv.slice(2);
const name = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '')}`;
const admin = createClient({ url });
await admin.executeStatement(
  `CREATE STREAM ${name} (N INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
);

const ksql = createClient({ url, properties: { 'auto.offset.reset': 'earliest' } });
await ksql.insertInto(name, { N: 1 });
const controller = new AbortController();
const rows = [];
try {
  for await (const row of await ksql.streamQuery(`SELECT * FROM ${name} EMIT CHANGES`, {
    signal: controller.signal,
  })) {
    rows.push(row);
    if (ending === 'break') break;
    if (ending === 'abort') controller.abort();
    if (ending === 'close') await ksql.close();
  }
} catch (error) {
  if (error !== controller.signal.reason) throw error;
}

await admin.executeStatement(`DROP STREAM ${name} DELETE TOPIC`);
await admin.close();
// Sockets that are closing take two turns of the event loop to go.
for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
const waitingOn = process.getActiveResourcesInfo().filter((resource) => /TCP|Timeout/.test(resource));
console.log(JSON.stringify({ rows, waitingOn }));
