import { test as base, expect } from '@playwright/test';
import { createClient } from 'ksqlkit';
import { ddl } from '../conformance/helpers.js';
import { site } from './site.js';
import { allPassed, real } from './support.js';

const test = base.extend({ site });

test('through the gateway, on its WebSocket', async ({ site }) => {
  await site.open();
  expect(await site.runAll(site.gateway, ['websocket', 'batch', 'sql'])).toEqual(allPassed);
  expect(await site.violations()).toEqual([]);
});

test('through the gateway, with WebSockets blocked', async ({ site }) => {
  await site.open({ sockets: false });
  expect(await site.runAll(site.gateway, ['batch', 'sql'])).toEqual(allPassed);
  expect(await site.violations()).toEqual(['connect-src']);
});

test('straight to a server with CORS on', async ({ site }) => {
  const preflight = {
    method: 'OPTIONS',
    headers: { origin: 'http://127.0.0.1', 'access-control-request-method': 'POST' },
  };
  test.skip(real && !(await fetch(`${site.upstream}/ksql`, preflight)).ok, 'KSQLDB_URL has CORS off.');
  await site.open();
  expect(await site.runAll(site.upstream, ['sql'])).toEqual(allPassed);
  expect(await site.violations()).toEqual([]);
});

test('20 live queries and 50,000 streamed rows at once, and none left when the tab closes', async ({
  page,
  site,
}) => {
  const ksql = createClient({ url: site.upstream });
  const name = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
  const open = async () => (await ksql.listQueries()).filter(({ sql }) => sql.includes(name)).length;
  await ddl(
    ksql,
    `CREATE STREAM ${name} (K INT KEY, N BIGINT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=2, VALUE_FORMAT='JSON')`,
  );
  try {
    await site.open();
    const seen = await page.evaluate(
      async ({ url, name }) => {
        const client = globalThis.ksqlkit.createClient({
          url,
          timeoutMs: 120_000,
          properties: { 'auto.offset.reset': 'earliest' },
        });
        const streams = await Promise.all(
          Array.from({ length: 20 }, (_, n) =>
            client.streamQuery(`SELECT K FROM ${name} WHERE K = ${49_999 - n} EMIT CHANGES`),
          ),
        );
        let produced = 0;
        function* rows() {
          for (; produced < 50_000; produced++) yield { K: produced, N: 2n ** 53n + BigInt(produced) };
        }
        const inserts = await client.streamInserts(name, rows());
        let acks = 0;
        let ackedWhileProducing = false;
        for await (const { seq } of inserts) {
          if (seq === acks) acks++;
          ackedWhileProducing ||= produced < 50_000;
        }
        const live = await Promise.all(streams.map(async (stream) => (await stream.poll()).K));
        return { route: inserts.route, acks, ackedWhileProducing, live };
      },
      { url: site.gateway, name },
    );
    const live = Array.from({ length: 20 }, (_, n) => 49_999 - n);
    expect(seen).toEqual({ route: 'websocket', acks: 50_000, ackedWhileProducing: true, live });

    const { rows } = await ksql.executeQuery(`SELECT * FROM ${name}`, {
      maxRows: Infinity,
      timeoutMs: 120_000,
    });
    expect(rows).toHaveLength(50_000);
    expect(
      rows.sort((a, b) => a.K - b.K).filter(({ K, N }, at) => K !== at || N !== 2n ** 53n + BigInt(at)),
    ).toEqual([]);

    expect(await open()).toBe(20);
    await page.close();
    await expect.poll(open, { timeout: 120_000 }).toBe(0);
  } finally {
    await ddl(ksql, `DROP STREAM ${name} DELETE TOPIC`).finally(() => ksql.close());
  }
});
