import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import * as v from 'valibot';
import { expect, onTestFinished, test } from 'vitest';

async function setUp(columns) {
  const server = createTestServer();
  onTestFinished(server.close);
  const ksql = createClient({ url: 'http://ksql', fetch: server.fetch, values: { names: 'camelCase' } });
  await ksql.executeStatement(
    `CREATE STREAM s (${columns}) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')`,
  );
  return ksql;
}

test('camelCase renames columns and struct fields both ways, but not map keys', async () => {
  const ksql = await setUp('order_id INT, ship_to STRUCT<zip_code STRING>, tags MAP<STRING, INT>');
  const row = { orderId: 1, shipTo: { zipCode: 'z' }, tags: { A_B: 1 } };
  for (const route of ['stream', 'sql']) await ksql.insertInto('s', row, { route });
  expect((await ksql.executeQuery('SELECT * FROM s')).rows).toEqual([row, row]);
});

test('camelCase names both columns when two would collide', async () => {
  const ksql = await setUp('order_id INT, `orderId` INT');
  const message = /ORDER_ID and orderId would both be named orderId/;
  await expect(ksql.executeQuery('SELECT * FROM s')).rejects.toThrow(message);
  await expect(ksql.insertInto('s', { orderId: 1 })).rejects.toThrow(message);
});

test.each([
  ['at once', v.object({ n: v.pipe(v.number(), v.transform(String)) })],
  ['later', v.objectAsync({ n: v.pipe(v.number(), v.transform(String)) })],
])('a schema that answers %s shapes each row, and stops at the first invalid row', async (_, schema) => {
  const ksql = await setUp('n INT');
  await ksql.insertInto('s', [{ n: 1 }, { n: null }, { n: 3 }]);
  const failure = { name: 'ValueError', column: 'n' };
  await expect(ksql.executeQuery('SELECT * FROM s', { schema })).rejects.toMatchObject(failure);
  const stream = await ksql.streamQuery('SELECT * FROM s', { schema });
  expect(await stream.poll()).toEqual({ n: '1' });
  await expect(stream.poll()).rejects.toMatchObject(failure);
});
