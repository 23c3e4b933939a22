import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.unstubAllGlobals());

test('compiled `await using` closes every object where Symbol.asyncDispose is missing, as in Safari', async () => {
  const withoutDispose = (description) => RealSymbol(description);
  const RealSymbol = Symbol;
  for (const name of Object.getOwnPropertyNames(Symbol))
    if (!/dispose|^(length|name)$/i.test(name)) withoutDispose[name] = Symbol[name];
  vi.stubGlobal('Symbol', withoutDispose);
  const { createClient, createReadClient, liveTable } = await import('ksqlkit');
  const { createGateway } = await import('ksqlkit/gateway');
  const { serveGateway } = await import('ksqlkit/gateway/serve');
  const { createTestServer } = await import('ksqlkit/testing');
  vi.unstubAllGlobals();

  const server = createTestServer();
  const options = { url: 'http://ksqldb.test', fetch: server.fetch };
  const ksql = createClient(options);
  await ksql.executeStatement(
    "CREATE TABLE t (id INT PRIMARY KEY, n INT) WITH (KAFKA_TOPIC='t', PARTITIONS=1, VALUE_FORMAT='JSON')",
  );
  const query = 'SELECT * FROM t EMIT CHANGES';
  const [stream, table] = [await ksql.streamQuery(query), liveTable(ksql, query)];
  const gateway = await serveGateway(createGateway({ upstream: options.url, fetch: server.fetch }));
  const others = [await ksql.streamInserts('t', []), createReadClient(options), gateway];
  const dispose = (object) => object[Symbol.for('Symbol.asyncDispose')]();

  for (const object of [stream, table, ...others]) await dispose(object);
  expect([stream.state, table.state]).toEqual(['closed', 'closed']);
  await dispose(ksql);
  await expect(ksql.listStreams()).rejects.toMatchObject({ code: 'closed' });
  await dispose(server);
});
