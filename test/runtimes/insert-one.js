// Writes and reads one row, with the client options in its argument.
import { createClient } from 'ksqlkit';

const ksql = createClient(JSON.parse(process.argv[2]));
await ksql.executeStatement(
  "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
);
const inserts = await ksql.streamInserts('s', [{ n: 1 }]);
await inserts.done();
console.log(inserts.route, JSON.stringify((await ksql.executeQuery('SELECT * FROM s')).rows));
