import { assert } from 'chai';
import fc from 'fast-check';
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { test } from 'vitest';
import { ddl } from '../../../test/conformance/helpers.js';
import { runs, table } from './arbitraries.ts';

const url = process.env.KSQLDB_URL;
const ROUTES = ['stream', 'batch', 'sql'];

test('values of any nesting come back as they were written, by every route', async () => {
  const ksql = createClient(url ? { url } : { url: 'http://in-memory', fetch: createTestServer().fetch });
  const property = fc.asyncProperty(table, async ({ columns, rows }) => {
    const name = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
    await ddl(
      ksql,
      `CREATE STREAM ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
    );
    try {
      for (const route of ROUTES) await ksql.insertInto(name, rows, { route });
      const result = await ksql.executeQuery(`SELECT * FROM ${name}`);
      assert.deepEqual(result.rows, [...rows, ...rows, ...rows]);
    } finally {
      await ddl(ksql, `DROP STREAM ${name} DELETE TOPIC`);
    }
  });
  // Shrinking against a real server would take hours.
  await fc
    .assert(property, { ...runs(url ? 25 : 200), endOnFailure: Boolean(url) })
    .finally(() => ksql.close());
}, 900_000);
