import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { onTestFinished } from 'vitest';

export { until } from '../../../test/support/until.ts';

export const QUICK = { initialDelayMs: 1, maxDelayMs: 20 };
export const TABLE = 'SELECT * FROM T EMIT CHANGES';
/** `COPY` is the output of a persistent query on `S`, so it can be resumed. */
export const COPY = 'SELECT * FROM COPY EMIT CHANGES';

export const topic = (name) => `WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`;

/** Creates a stream `S`, its copy and a table `T`, and gives the functions that write to them. */
export async function createSources(admin) {
  await admin.executeStatement(`CREATE STREAM S (N INT) ${topic('S')}`);
  await admin.executeStatement('CREATE STREAM COPY AS SELECT * FROM S');
  await admin.executeStatement(`CREATE TABLE T (K STRING PRIMARY KEY, N INT) ${topic('T')}`);
  const write = (...numbers) =>
    admin.insertInto(
      'S',
      numbers.map((N) => ({ N })),
    );
  const put = (values) =>
    admin.insertInto(
      'T',
      Object.entries(values).map(([K, N]) => ({ K, N })),
    );
  return { write, put };
}

/** An in-memory server with those sources. `admin` is for writes, which bypass `options`. */
export async function setUp(options = {}) {
  const server = createTestServer();
  const base = { url: 'http://127.0.0.1:8088', fetch: server.fetch };
  const admin = createClient(base);
  const ksql = createClient({ ...base, ...(typeof options === 'function' ? options(server) : options) });
  onTestFinished(() => Promise.all([ksql.close(), admin.close()]).then(server.close));
  return { server, admin, ksql, ...(await createSources(admin)) };
}

/** Reads a stream in the background into `seen`: each row's `N`, or `'gap'`. `ended` gives the error, if any. */
export function watch(stream) {
  const seen = [];
  const ended = (async () => {
    for await (const change of stream.changes()) seen.push(change.type === 'gap' ? 'gap' : change.row.N);
  })().catch((error) => error);
  return { seen, ended };
}

/** A live table's rows as an object from `K` to `N`. */
export const contents = ({ rows }) => Object.fromEntries(rows.map(({ K, N }) => [K, N]));
