// On a real ksqlDB with Schema Registry: `deleteFrom` removes a row whatever the format of its key. A tombstone with
// other bytes would go to another partition, so each table has several, and is read through its state store.
import { createClient } from 'ksqlkit';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { changesOf, ddl, eventually, range } from '../conformance/helpers.js';

const url = process.env.KSQLDB_URL;
const registry = process.env.SCHEMA_REGISTRY_URL ?? 'http://127.0.0.1:8081';
const ksql = url && createClient({ url, timeoutMs: 120_000 });
afterAll(() => ksql?.close());

const uniqueName = () => `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
const KEYS = {
  one: ['id STRING PRIMARY KEY', (n) => ({ ID: `k${n}` })],
  two: [
    '`mixedCase` STRING PRIMARY KEY, price DECIMAL(6, 2) PRIMARY KEY',
    (n) => ({ mixedCase: 'a|b', PRICE: `${n}.50` }),
  ],
  struct: [
    'id STRUCT<pier INT, slot BIGINT> PRIMARY KEY',
    (n) => ({ ID: { PIER: n, SLOT: 2n ** 53n + 1n } }),
  ],
};

async function createTable(name, columns, settings) {
  await ddl(
    ksql,
    `CREATE TABLE ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=4, VALUE_FORMAT='JSON', ${settings})`,
  );
  const drop = `DROP TABLE ${name}`;
  onTestFinished(() => ddl(ksql, `${drop} DELETE TOPIC`).catch(() => ddl(ksql, drop)));
}

/** Runs the statement that `deleteFrom` suggests. */
async function createDeletes(name) {
  const { message } = await ksql.deleteFrom(name, []).catch((error) => error);
  await ddl(ksql, /CREATE STREAM .*;/.exec(message)?.[0] ?? expect.unreachable(message));
  onTestFinished(() => ddl(ksql, `DROP STREAM ${name}_DELETES`));
}

async function expectDeletes(name, keyOf, options) {
  await ksql.insertInto(
    name,
    range(8, (N) => ({ ...keyOf(N), N })),
    options,
  );
  await createDeletes(name);
  const copy = `${name}_COPY`;
  const properties = { 'auto.offset.reset': 'earliest', 'cache.max.bytes.buffering': 0 };
  await ddl(ksql, `CREATE TABLE ${copy} WITH (KEY_FORMAT='JSON') AS SELECT * FROM ${name}`, { properties });
  onTestFinished(() => ddl(ksql, `DROP TABLE ${copy} DELETE TOPIC`));
  await ksql.deleteFrom(name, range(7, keyOf));
  await eventually(async () =>
    expect((await ksql.executeQuery(`SELECT n FROM ${copy}`)).rows).toEqual([{ N: 7 }]),
  );
}

describe.skipIf(!url)('deleteFrom on ksqlDB', () => {
  test.each([
    ['one', "KEY_FORMAT='KAFKA'"],
    ['two', "KEY_FORMAT='DELIMITED', KEY_DELIMITER='|'"],
    ['struct', "KEY_FORMAT='PROTOBUF_NOSR'"],
    ['two', "KEY_FORMAT='PROTOBUF_NOSR', KEY_PROTOBUF_NULLABLE_REPRESENTATION='WRAPPER'"],
    ['two', "KEY_FORMAT='AVRO', KEY_SCHEMA_FULL_NAME='shop.Key'"],
    ...['JSON', 'JSON_SR', 'AVRO', 'PROTOBUF'].flatMap((format) =>
      Object.keys(KEYS).map((key) => [key, `KEY_FORMAT='${format}'`]),
    ),
  ])('with %s as the key, and %s', async (key, settings) => {
    const name = uniqueName();
    const [columns, keyOf] = KEYS[key];
    await createTable(name, `${columns}, n INT`, settings);
    await expectDeletes(name, keyOf);
  });

  test.each(['is inferred', 'has its id given'])(
    'with a key schema that another program registered, which %s',
    async (how) => {
      const name = uniqueName();
      const schema = {
        type: 'record',
        name: 'Berth',
        namespace: 'port',
        fields: [{ name: 'PIER', type: 'int' }],
      };
      const response = await fetch(`${registry}/subjects/${name}-key/versions`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ schema: JSON.stringify(schema) }),
      });
      const { id } = await response.json();
      await createTable(
        name,
        'n INT',
        `KEY_FORMAT='AVRO'${how === 'is inferred' ? '' : `, KEY_SCHEMA_ID=${id}`}`,
      );
      await expectDeletes(name, (PIER) => ({ ROWKEY: { PIER } }), { route: 'sql' });
    },
  );

  test('with a null in a key of two columns', async () => {
    const name = uniqueName();
    await createTable(name, 'a STRING PRIMARY KEY, b INT PRIMARY KEY, n INT', "KEY_FORMAT='JSON'");
    await createDeletes(name);
    await ksql.insertInto(name, { A: null, B: 1, N: 1 }, { route: 'sql' });
    await ksql.deleteFrom(name, { A: null, B: 1 }, { route: 'sql' });
    expect((await changesOf(ksql, name, 2))[1]).toEqual(['delete', { A: null, B: 1, N: null }]);
  });

  test('with the key as the TIMESTAMP column', async () => {
    const name = uniqueName();
    const start = Date.now() - 60_000;
    await createTable(name, 't BIGINT PRIMARY KEY, n INT', "TIMESTAMP='t'");
    await expectDeletes(name, (n) => ({ T: start + n }));
  });
});
