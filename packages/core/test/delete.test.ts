// What `deleteFrom` checks before it writes. The conformance suite and test/formats show that it deletes.
import { UsageError } from 'ksqlkit';
import { expect, test } from 'vitest';
import { changesOf } from '../../../test/conformance/helpers.js';
import { setUp } from './live-support.ts';

const TABLE =
  "(a STRING PRIMARY KEY, b INT PRIMARY KEY, n BIGINT) WITH (KAFKA_TOPIC='p', PARTITIONS=1, FORMAT='JSON'";
const deletes = (columns, settings = "KAFKA_TOPIC='p', KEY_FORMAT='JSON', VALUE_FORMAT='KAFKA'") =>
  `CREATE STREAM p_deletes (${columns}) WITH (${settings})`;
const KEY = 'a STRING KEY, b INT KEY, gone STRING';

test.each([
  [
    deletes(KEY, "KAFKA_TOPIC='q', PARTITIONS=1, KEY_FORMAT='JSON', VALUE_FORMAT='KAFKA'"),
    "KAFKA_TOPIC is q, and the table's is p",
  ],
  [deletes(KEY, "KAFKA_TOPIC='p', KEY_FORMAT='AVRO', VALUE_FORMAT='KAFKA'"), 'KEY_FORMAT is AVRO'],
  [deletes(KEY, "KAFKA_TOPIC='p', FORMAT='JSON'"), 'VALUE_FORMAT is JSON'],
  [deletes('b INT KEY, a STRING KEY, gone STRING'), 'key is (B INTEGER, A STRING)'],
  [deletes('a STRING KEY, b BIGINT KEY, gone STRING'), 'key is (A STRING, B BIGINT)'],
  [deletes('a STRING KEY, c INT KEY, gone STRING'), 'key is (A STRING, C INTEGER)'],
  [deletes(KEY).replace('STREAM', 'SOURCE STREAM'), 'read-only'],
  [deletes(KEY).replace('STREAM', 'TABLE').replaceAll(' KEY,', ' PRIMARY KEY,'), 'not a stream'],
])('%s would miss the row, and is refused with a statement that works', async (statement, reason) => {
  const { ksql } = await setUp();
  await ksql.executeScript(`CREATE TABLE p ${TABLE}); ${statement};`);
  const error = await ksql.deleteFrom('p', { a: 'a', b: 1 }).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(reason);

  await ksql.executeScript(
    `DROP ${/STREAM|TABLE/.exec(statement)[0]} p_deletes; ${/CREATE STREAM .*;/.exec(error.message)[0]}`,
  );
  await ksql.insertInto('p', { a: 'a', b: 1, n: 1 });
  await ksql.deleteFrom('p', { a: 'a', b: 1 });
  expect((await changesOf(ksql, 'P', 2))[1]).toEqual(['delete', { A: 'a', B: 1, N: null }]);
});

test('a table that would ignore the tombstone is refused', async () => {
  const { ksql } = await setUp();
  await ksql.executeScript(`CREATE TABLE p ${TABLE}, TIMESTAMP='n'); ${deletes(KEY)};`);
  await expect(ksql.deleteFrom('p', { a: 'a', b: 1 })).rejects.toThrow(/ignores deletes/);
});

test('a key from Schema Registry is sent as SQL, and no other route is accepted', async () => {
  const paths = [];
  const { ksql } = await setUp((server) => ({
    fetch: (url, init) => (paths.push(new URL(url).pathname), server.fetch(url, init)),
  }));
  await ksql.executeScript(`CREATE TABLE p ${TABLE}); ${deletes(KEY)};`.replaceAll('JSON', 'AVRO'));
  await ksql.insertInto('p', { a: 'a', b: 1, n: 1 }, { route: 'sql' });
  await expect(ksql.deleteFrom('p', { a: 'a', b: 1 }, { route: 'stream' })).rejects.toThrow(
    /Only the 'sql' route/,
  );
  await expect(ksql.deleteFrom('p', { a: 'a', b: null })).rejects.toThrow(/the key is null/);
  await ksql.deleteFrom('p', { a: 'a', b: 1 });
  expect(paths).not.toContain('/inserts-stream');
  expect((await changesOf(ksql, 'P', 2))[1][0]).toBe('delete');
});

test('a source table loses the row, whose key may be in camelCase', async () => {
  const { ksql } = await setUp(() => ({ values: { names: 'camelCase' } }));
  const columns = "(shop_id INT PRIMARY KEY, n INT) WITH (KAFKA_TOPIC='p', VALUE_FORMAT='JSON'";
  await ksql.executeScript(`CREATE TABLE writable ${columns}, PARTITIONS=1); CREATE SOURCE TABLE p ${columns});
    ${deletes('shop_id INT KEY', "KAFKA_TOPIC='p', FORMAT='KAFKA'")};`);
  await ksql.insertInto(
    'writable',
    [1, 2].map((n) => ({ shopId: n, n })),
  );
  await ksql.deleteFrom('p', { shopId: 1 });
  await expect
    .poll(async () => (await ksql.executeQuery('SELECT * FROM p')).rows)
    .toEqual([{ shopId: 2, n: 2 }]);
});

test('a row with only its key is refused on an unwrapped stream whose table could read its values', async () => {
  const { ksql } = await setUp();
  const settings = "WITH (KAFKA_TOPIC='p', PARTITIONS=1, VALUE_FORMAT='JSON', WRAP_SINGLE_VALUE=false)";
  await ksql.executeScript(
    `CREATE TABLE p (k STRING PRIMARY KEY, v INT) ${settings}; CREATE STREAM q (k STRING KEY, v INT) ${settings};`,
  );
  await expect(ksql.insertInto('q', { k: 'a' })).rejects.toThrow(/tombstone. If you mean that, give null/);
  await ksql.insertInto('q', { k: 'a', v: null });
});
