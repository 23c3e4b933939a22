// A test app of one framework on the built package, behind a gateway with two users.
import { expect, test as base } from '@playwright/test';
import { build } from 'esbuild';
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { readFile } from 'node:fs/promises';
import { compile } from 'svelte/compiler';
import { local } from '../support.js';

const own = { parameters: { owner: 'STRING' }, supplied: ['owner'], match: { OWNER: 'owner' } };
const QUERIES = {
  table: { sql: 'SELECT * FROM items EMIT CHANGES', ...own },
  item: {
    ...own,
    sql: 'SELECT * FROM items WHERE k = ${k} EMIT CHANGES',
    parameters: { owner: 'STRING', k: 'STRING' },
  },
  pull: { sql: 'SELECT * FROM items', ...own },
  stream: { sql: 'SELECT * FROM events EMIT CHANGES', ...own },
};
const SCHEMA = `
  CREATE STREAM events (k STRING KEY, owner STRING, n INT) WITH (KAFKA_TOPIC='events', PARTITIONS=1, VALUE_FORMAT='JSON');
  CREATE TABLE items AS SELECT k, LATEST_BY_OFFSET(owner) AS owner, SUM(n) AS n FROM events GROUP BY k;
  INSERT INTO events VALUES ('a', 'ann', 1);
  INSERT INTO events VALUES ('b', 'ann', 2);
  INSERT INTO events VALUES ('z', 'bob', 9);`;

/** Gives the path of the bundle, which has the framework's development build. */
async function bundle(framework, platform) {
  const generate = platform === 'node' ? 'server' : 'client';
  const svelte = {
    name: 'svelte',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.svelte$/ }, async ({ path }) => ({
        contents: compile(await readFile(path, 'utf8'), {
          filename: path,
          generate,
          dev: generate === 'client',
        }).js.code,
      })),
  };
  const outfile = test.info().outputPath(`${platform}.mjs`);
  await build({
    entryPoints: [local('frameworks/entry.js')],
    alias: { framework: local(`frameworks/${framework}.js`) },
    outfile,
    bundle: true,
    format: 'esm',
    platform,
    packages: platform === 'node' ? 'external' : 'bundle',
    conditions: ['development'],
    define: {
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'true',
    },
    plugins: [svelte],
  });
  return outfile;
}

const bundles = {};

export const test = base.extend({
  framework: ['react', { option: true }],

  async app({ framework, page }, use) {
    const [forBrowser, forServer] = await (bundles[framework] ??= Promise.all([
      bundle(framework, 'browser'),
      bundle(framework, 'node'),
    ]));
    const ksqldb = createTestServer();
    const admin = createClient({ url: 'http://ksqldb.test', fetch: ksqldb.fetch });
    await admin.executeScript(SCHEMA);

    /** The user of each query that has reached the gateway. */
    const requests = [];
    let paused;
    const gateway = createGateway({
      upstream: 'http://ksqldb.test',
      fetch: ksqldb.fetch,
      basePath: '/ksql',
      origins: (origin) => origin === server.url,
      allow: { insert: [{ source: 'EVENTS', match: { OWNER: 'owner' } }] },
      queries: QUERIES,
      async authorize({ url, headers }) {
        const owner = headers.get('authorization').replace('Bearer ', '');
        if (url.endsWith('/query-stream')) requests.push(owner);
        await paused;
        return { id: owner, parameters: { owner } };
      },
    });
    let body = '';
    async function fetch(request, peer) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith('/ksql/')) return gateway.fetch(request, peer);
      const [type, text] =
        pathname === '/app.js'
          ? ['text/javascript', await readFile(forBrowser)]
          : ['text/html', `<!doctype html><main>${body}</main><script type="module" src="/app.js"></script>`];
      return new Response(text, { headers: { 'content-type': `${type}; charset=utf-8` } });
    }
    const server = await serveGateway({ ...gateway, fetch });
    const scene = (panels, user = 'ann') => ({ url: `${server.url}/ksql`, user, panels });

    // Each framework reports a hydration mismatch in the console.
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => /error|warning/.test(message.type()) && problems.push(message.text()));

    await use({
      requests,
      viewers: () => gateway.stats().viewers,
      write: (row) => admin.insertInto('events', { owner: 'ann', ...row }),
      /** Holds new requests back, and gives the function that lets them go on. */
      pause() {
        let resume;
        paused = new Promise((resolve) => (resume = resolve));
        return resume;
      },
      renderOnServer: async (panels) => (body = await (await import(forServer)).html(scene(panels))),
      async show(panels, user) {
        if (!page.url().startsWith(server.url)) await page.goto(server.url);
        await page.evaluate((scene) => globalThis.app.show(scene), scene(panels, user));
      },
      expectText: (...texts) => expect(page.locator('main p')).toHaveText(texts),
      /** Every text that a panel has rendered since this was last called. */
      rendered: (id) => page.evaluate((id) => globalThis.app.rendered[id].splice(0), id),
      total: (id) => page.evaluate((id) => globalThis.app.latest[id].total, id),
      refresh: (id) => page.evaluate((id) => globalThis.app.latest[id].refresh(), id),
      insert: (id, row) =>
        page.evaluate(([id, row]) => globalThis.app.latest[id].ksql.insertInto('events', row), [id, row]),
    });
    expect(problems).toEqual([]);
    await page.close();
    await Promise.all([server.close(), admin.close()]);
    await ksqldb.close();
  },
});
