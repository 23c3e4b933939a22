import { createClient } from 'ksqlkit';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ddl, eventually } from '../../test/conformance/helpers.js';
import { flat, schemaOf } from './shapes.mjs';

/** An HTTP server on loopback. */
export async function listen(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Makes a stream for flat rows. `defer` is given the function that deletes it, and its topic. */
export async function createStream(url, defer) {
  const ksql = createClient({ url });
  const name = `KSQLKIT_BENCH_${Date.now()}`;
  const columns = schemaOf(flat.columns).replace('STRING', 'STRING KEY');
  defer(() => ksql.close());
  await ddl(
    ksql,
    `CREATE STREAM ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
  );
  defer(() => eventually(() => ddl(ksql, `DROP STREAM ${name} DELETE TOPIC`)));
  return { ksql, name };
}
