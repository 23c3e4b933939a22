// `deleteFrom` through the gateway, under a tenant's `match`. Runs on KSQLDB_URL if that is set.
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { changesOf, ddl } from '../../../test/conformance/helpers.js';
import { connect, recorded, served, TRANSPORTS } from './support.ts';

const memory = createTestServer();
const upstream = process.env.KSQLDB_URL ?? (await memory.listen()).url;
const admin = createClient({ url: upstream });
afterAll(() => Promise.all([admin.close(), memory.close()]));

const FORMATS = [
  'KAFKA',
  'JSON',
  'JSON_SR',
  'AVRO',
  ...(process.env.KSQLDB_URL ? ['DELIMITED', 'PROTOBUF', 'PROTOBUF_NOSR'] : []),
];

async function createTable(format) {
  const table = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
  // KAFKA holds a key of one column only.
  const id = format === 'KAFKA' ? '' : 'id BIGINT PRIMARY KEY,';
  await ddl(
    admin,
    `CREATE TABLE ${table} (account STRING PRIMARY KEY, ${id} n INT)
    WITH (KAFKA_TOPIC='${table}', PARTITIONS=1, KEY_FORMAT='${format}', VALUE_FORMAT='JSON')`,
  );
  onTestFinished(() =>
    ddl(admin, `DROP TABLE ${table} DELETE TOPIC`).catch(() => ddl(admin, `DROP TABLE ${table}`)),
  );
  return { table, keyOf: (ACCOUNT) => ({ ACCOUNT, ...(id && { ID: 1n }) }) };
}

async function createDeletes(ksql, table) {
  const { message } = await ksql.deleteFrom(table, []).catch((error) => error);
  await ddl(admin, /CREATE STREAM .*;/.exec(message)?.[0] ?? expect.unreachable(message));
  onTestFinished(() => ddl(admin, `DROP STREAM ${table}_DELETES`));
}

async function tenant(sources, transport) {
  const insert = sources.map((source) => ({ source, match: { ACCOUNT: 'account' } }));
  const authorize = () => ({ id: 'ann', parameters: { account: 'ann' } });
  return connect({ url: (await served({ upstream, allow: { insert }, authorize })).url, transport });
}

describe.each(TRANSPORTS)('over %s', (transport) => {
  test.each(FORMATS)("a tenant deletes its own row and no other's, with a %s key", async (format) => {
    const { table, keyOf } = await createTable(format);
    const ann = await tenant([`${table}_DELETES`], transport);
    await createDeletes(ann, table);
    await admin.insertInto(
      table,
      ['ann', 'bob'].map((account) => ({ ...keyOf(account), N: 1 })),
    );
    for (const route of [undefined, 'sql'])
      await expect(ann.deleteFrom(table, keyOf('bob'), { route })).rejects.toThrow(/own ACCOUNT/);
    await expect(ann.insertInto(table, { ...keyOf('ann'), N: 2 })).rejects.toThrow(/allow\.insert/);
    await ann.deleteFrom(table.toLowerCase(), keyOf('ann'));
    expect((await changesOf(admin, table, 3))[2]).toEqual(['delete', { ...keyOf('ann'), N: null }]);
  });
});

test('a caller who may insert into a table may not delete from it', async () => {
  const { table, keyOf } = await createTable('KAFKA');
  await createDeletes(admin, table);
  const ann = await tenant([table]);
  await expect(ann.deleteFrom(table, keyOf('ann'))).rejects.toThrow(`add ${table}_DELETES to allow.insert`);
});

test('a table that a query writes is refused, though the gateway hides that query', async () => {
  const { table, keyOf } = await createTable('KAFKA');
  await ddl(admin, `CREATE TABLE ${table}_COPY AS SELECT * FROM ${table}`);
  onTestFinished(() => ddl(admin, `DROP TABLE ${table}_COPY DELETE TOPIC`));
  const ann = await tenant([`${table}_COPY_DELETES`]);
  await expect(ann.deleteFrom(`${table}_COPY`, keyOf('ann'))).rejects.toThrow(/A query writes/);
});

test.each([
  ['DESCRIBE t;', 200],
  ['DESCRIBE t EXTENDED;', 403],
  ['DESCRIBE u;', 403],
  ['DESCRIBE TABLES;', 403],
  ['DESCRIBE `TABLES`;', 200],
  ['SELECT * FROM t;', 403],
])('a caller who may only delete gets, for %s, %i', async (ksql, status) => {
  const { post } = recorded({ allow: { read: false, insert: ['T_DELETES', 'TABLES_DELETES'] } });
  expect((await post('/ksql', { ksql })).status).toBe(status);
});
