import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { expect, onTestFinished, test } from 'vitest';
import { until } from './support.ts';

async function setUp(options) {
  const server = createTestServer();
  const admin = createClient({ url: 'http://ksqldb.test', fetch: server.fetch });
  await admin.executeScript(`
    CREATE STREAM pies (shop STRING KEY, n INT) WITH (KAFKA_TOPIC='pies', PARTITIONS=1, VALUE_FORMAT='JSON');
    CREATE TABLE totals AS SELECT shop, SUM(n) AS n FROM pies GROUP BY shop;`);
  const gateway = createGateway({
    upstream: 'http://ksqldb.test',
    fetch: server.fetch,
    allow: { insert: ['PIES'] },
    queries: { pies: { sql: 'SELECT * FROM pies' }, totals: { sql: 'SELECT * FROM totals EMIT CHANGES' } },
    ...options,
  });
  onTestFinished(() => Promise.all([admin.close(), gateway.close()]).then(server.close));
  return gateway;
}

test("gateway.fetch serves as a client's fetch", async () => {
  const gateway = await setUp({ authorize: ({ headers }) => headers.get('authorization') === 'Bearer ann' });
  const ksql = createClient({ url: 'http://localhost', fetch: gateway.fetch, auth: { token: 'ann' } });
  const row = { SHOP: 'a', N: 2 };
  await ksql.insertInto('pies', row);
  expect((await ksql.executeQuery(namedQuery('pies')())).rows).toEqual([row]);
  const totals = liveTable(ksql, namedQuery('totals')());
  await expect.poll(() => totals.rows, { timeout: 10_000 }).toEqual([row]);
  await ksql.close();
  await until(() => gateway.stats().viewers === 0);
});

test('gateway.fetch takes a URL, and rejects with the reason of an abort', async () => {
  const gateway = await setUp({ authorize: () => new Promise(() => {}) });
  expect(await (await gateway.fetch(new URL('http://localhost/health'))).json()).toEqual({ status: 'ok' });
  const abort = new AbortController();
  const response = gateway.fetch('http://localhost/info', { signal: abort.signal });
  abort.abort(new Error('enough'));
  await expect(response).rejects.toThrow('enough');
});

test("gateway.fetch says what to do with Node's own request", async () => {
  const gateway = await setUp();
  await expect(gateway.fetch({ url: '/info', headers: {} }, {})).rejects.toThrow(/use attachGateway/);
});
