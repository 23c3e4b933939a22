import { createClient, liveTable } from 'ksqlkit';
import { ddl } from '../conformance/helpers.js';

/** Holds each disposable of the package with `await using`, and gives what became of it after its block. */
export async function disposeAll(url) {
  const name = `KSQLKIT_${Date.now()}`;
  const push = `SELECT * FROM ${name} EMIT CHANGES`;
  let held;
  let outcome;
  {
    await using ksql = createClient({ url });
    await ddl(
      ksql,
      `CREATE TABLE ${name} (K INT PRIMARY KEY, N INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
    );
    {
      await using stream = await ksql.streamQuery(push);
      await using table = liveTable(ksql, push);
      await using inserts = await ksql.streamInserts(name, [{ K: 1, N: 1 }]);
      held = { ksql, stream, table, insertedRows: (await inserts.done()).count };
    }
    outcome = { stream: held.stream.state, table: held.table.state, insertedRows: held.insertedRows };
    await ddl(ksql, `DROP TABLE ${name} DELETE TOPIC`);
  }
  return { ...outcome, client: await held.ksql.listStreams().catch(({ code }) => code) };
}
