// A small page that Vite has built from the built package, and its gateway.
import { expect, test as base } from '@playwright/test';
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { local } from '../support.js';

const SCHEMA = `
  CREATE STREAM events (k STRING KEY, n INT) WITH (KAFKA_TOPIC='events', PARTITIONS=1, VALUE_FORMAT='JSON');
  CREATE TABLE totals AS SELECT k, SUM(n) AS n FROM events GROUP BY k;
  INSERT INTO events VALUES ('a', 1);`;
const QUERIES = {
  totals: { sql: 'SELECT * FROM totals EMIT CHANGES' },
  events: { sql: 'SELECT * FROM events EMIT CHANGES' },
};
const HTML = '<!doctype html><main><p></p><p></p></main><script type="module" src="/app.js"></script>';

/** Returns each script by its path. React itself is in `/vendor.js`, so that it can be left out of the count. */
async function buildApp(name) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    root: local('dashboard'),
    resolve: {
      alias: { 'ksqlkit/react': local('../../dist/react.js'), ksqlkit: local('../../dist/index.js') },
    },
    build: {
      write: false,
      rolldownOptions: {
        input: local(`dashboard/${name}.js`),
        output: {
          entryFileNames: 'app.js',
          chunkFileNames: '[name].js',
          codeSplitting: {
            groups: [{ name: 'vendor', test: /node_modules.(react|react-dom|scheduler)[\\/]/ }],
          },
        },
      },
    },
  });
  return new Map(output.map(({ fileName, code }) => [`/${fileName}`, code]));
}

const apps = {};

export const test = base.extend({
  async dashboard({ page, browserName }, use) {
    const ksqldb = createTestServer();
    const admin = createClient({ url: 'http://ksqldb.test', fetch: ksqldb.fetch });
    await admin.executeScript(SCHEMA);
    const gateway = createGateway({
      upstream: 'http://ksqldb.test',
      fetch: ksqldb.fetch,
      basePath: '/ksql',
      origins: (origin) => origin === server.url,
      queries: QUERIES,
    });
    let scripts;
    const dashboard = {
      /** The gzipped size of each script that the page has fetched, by its path. */
      fetched: new Map(),
      /** Scripts whose paths match this get a 503. */
      unavailable: undefined,
      /** Firefox remembers a failed `import()`, so there the page is reloaded, as the error advises. */
      async restoreScripts() {
        dashboard.unavailable = undefined;
        if (browserName === 'firefox') await page.reload();
      },
      sockets: () => gateway.stats().sockets,
      write: (n) => admin.insertInto('events', { k: 'a', n }),
      async open(app, search = '') {
        scripts = await (apps[app] ??= buildApp(app));
        await page.goto(`${server.url}/${search}`);
      },
      expectText: (texts, timeout) => expect(page.locator('p')).toHaveText(texts, { timeout }),
    };
    async function fetch(request, peer) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith('/ksql/')) return gateway.fetch(request, peer);
      if (!scripts.has(pathname)) return new Response(HTML, { headers: { 'content-type': 'text/html' } });
      if (dashboard.unavailable?.test(pathname)) return new Response(null, { status: 503 });
      const body = gzipSync(scripts.get(pathname), { level: 9 });
      dashboard.fetched.set(pathname, body.length);
      return new Response(body, {
        headers: { 'content-type': 'text/javascript', 'content-encoding': 'gzip' },
      });
    }
    const server = await serveGateway({ ...gateway, fetch });
    await use(dashboard);
    await page.close();
    await Promise.all([server.close(), admin.close()]);
    await ksqldb.close();
  },
});
