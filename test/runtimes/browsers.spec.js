import { test as base, expect } from '@playwright/test';
import { createClient } from 'ksqlkit';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ddl } from '../conformance/helpers.js';
import { allPassed, bundle, real, startGateway, startUpstream } from './support.js';

const test = base.extend({
  /** A page on an origin of its own, with the package loaded under a strict Content-Security-Policy. */
  async site({ page }, use) {
    const script = await bundle('page.js');
    let policy;
    const server = createServer(({ url }, response) => {
      response.setHeader('content-security-policy', policy);
      if (url === '/page.js') response.setHeader('content-type', 'text/javascript').end(script);
      else
        response
          .setHeader('content-type', 'text/html')
          .end('<!doctype html><meta charset="utf-8"><script type="module" src="/page.js"></script>');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const origin = `http://127.0.0.1:${server.address().port}`;
    const upstream = await startUpstream(origin);
    const gateway = await startGateway(upstream.url, origin);
    const open = async ({ sockets = true } = {}) => {
      const allowed = [upstream.url, gateway.url, ...(sockets ? [gateway.url.replace('http', 'ws')] : [])];
      policy = `default-src 'none'; script-src 'self'; img-src 'self'; connect-src ${allowed.join(' ')}`;
      await page.goto(origin);
      await expect.poll(() => page.evaluate(() => 'runAll' in globalThis)).toBe(true);
    };
    await use({ upstream: upstream.url, gateway: gateway.url, open });
    server.close().closeAllConnections();
    await Promise.all([gateway.close(), upstream.close()]);
  },
});

const runAll = (page, url, routes) =>
  page.evaluate((target) => globalThis.runAll(target), { options: { url }, routes, real });
const violations = (page) => page.evaluate(() => [...new Set(globalThis.violations)]);

test('through the gateway, on its WebSocket', async ({ page, site }) => {
  await site.open();
  expect(await runAll(page, site.gateway, ['websocket', 'batch', 'sql'])).toEqual(allPassed);
  expect(await violations(page)).toEqual([]);
});

test('through the gateway, with WebSockets blocked', async ({ page, site }) => {
  await site.open({ sockets: false });
  expect(await runAll(page, site.gateway, ['batch', 'sql'])).toEqual(allPassed);
  expect(await violations(page)).toEqual(['connect-src']);
});

test('straight to a server with CORS on', async ({ page, site }) => {
  const preflight = {
    method: 'OPTIONS',
    headers: { origin: 'http://127.0.0.1', 'access-control-request-method': 'POST' },
  };
  test.skip(real && !(await fetch(`${site.upstream}/ksql`, preflight)).ok, 'KSQLDB_URL has CORS off.');
  await site.open();
  expect(await runAll(page, site.upstream, ['sql'])).toEqual(allPassed);
  expect(await violations(page)).toEqual([]);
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
