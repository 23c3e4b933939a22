import { createReadClient, namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { gatewayPlugin } from 'ksqlkit/vite';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'vite';
import { createVitest } from 'vitest/node';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../../test/support/until.ts';

function project() {
  const root = mkdtempSync(join(tmpdir(), 'ksqlkit-vite-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  return { root, configFile: false, logLevel: 'error' };
}

async function start(options) {
  const ksqldb = createTestServer();
  ksqldb.stub('FROM pies', { columns: { n: 'INT' } }).push({ n: 1 });
  const queries = { pies: { sql: 'SELECT * FROM pies' }, live: { sql: 'SELECT * FROM pies EMIT CHANGES' } };
  const plugin = gatewayPlugin({ upstream: 'http://ksqldb.test', fetch: ksqldb.fetch, queries, ...options });
  const vite = await createServer({
    ...project(),
    plugins: [plugin],
    server: { host: '127.0.0.1', port: 0 },
  });
  await vite.listen();
  onTestFinished(() => vite.close().then(ksqldb.close));
  const own = `http://127.0.0.1:${vite.httpServer.address().port}`;
  /** A client as on a page of this origin. */
  function pageOn(origin, path = '/ksql') {
    const ksql = createReadClient({ url: own + path, headers: { origin } });
    onTestFinished(() => ksql.close());
    return ksql;
  }
  return { ksqldb, vite, own, pageOn };
}

const pies = (ksql) => ksql.executeQuery(namedQuery('pies')());

test("serves the page's own origin under /ksql, and no other origin", async () => {
  const { own, pageOn } = await start();
  expect((await pies(pageOn(own))).rows).toEqual([{ N: 1 }]);
  for (const origin of ['http://127.0.0.1:1', 'https://other.example', 'null'])
    await expect(pies(pageOn(origin))).rejects.toMatchObject({ status: 403 });
});

test('takes a basePath and more origins', async () => {
  const { own, pageOn } = await start({ basePath: '/db', origins: ['https://other.example'] });
  for (const origin of [own, 'https://other.example'])
    expect((await pies(pageOn(origin, '/db'))).rows).toHaveLength(1);
});

test('closing Vite ends its queries on ksqlDB, shared ones too', async () => {
  const { ksqldb, vite, own, pageOn } = await start();
  await pageOn(own).streamQuery(namedQuery('live')(), { reconnect: true });
  expect(ksqldb.openQueries()).toHaveLength(1);
  await vite.close();
  await until(() => expect(ksqldb.openQueries()).toEqual([]));
});

test.each([false, true])('makes no gateway under Vitest (with a server of its own: %s)', async (serves) => {
  // A gateway with no upstream would throw.
  const plugins = [gatewayPlugin({ upstream: undefined })];
  const { root } = project();
  const vitest = await createVitest(
    'test',
    { root, config: false, watch: false, api: serves && { host: '127.0.0.1' } },
    { plugins },
  );
  onTestFinished(() => vitest.close());
  expect(Boolean(vitest.vite.httpServer)).toBe(serves);
  await expect(createServer({ ...project(), plugins })).rejects.toThrow(/upstream/);
});
