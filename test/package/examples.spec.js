// The client examples, run from an installed package on `ksqlkit dev`. They have fixed source names, so never on KSQLDB_URL.
import { expect } from '@playwright/test';
import { build } from 'esbuild';
import { cp, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { bin } from '../runtimes/support.js';
import { CLI, root, test } from './install.js';

const json = async (url, init) => {
  const response = await fetch(url, init);
  return [response.status, await response.json()];
};

let KSQLDB_URL;
let service;
test.beforeEach(async ({ user }) => {
  await cp(join(root, 'examples'), user.folder, { recursive: true });
  KSQLDB_URL = await user.start([...CLI, 'dev', '--port', '0']);
  service = await user.start(['node', 'node-service.mjs'], { KSQLDB_URL, PORT: '0' });
  expect(await json(`${service}/?account=a-1&id=1&price=19.90`, { method: 'POST' })).toEqual([
    200,
    { written: true },
  ]);
});

test('the Node service', async () => {
  expect(await json(`${service}/?account=a-1`)).toEqual([
    200,
    [{ account: 'a-1', trades: '1', spent: '19.90' }],
  ]);
  expect(await json(`${service}/?account=a-1&price=1.999`, { method: 'POST' })).toEqual([
    400,
    { error: expect.stringContaining('PRICE') },
  ]);
});

test('the Deno script', async ({ user }) => {
  const deno = [bin('deno'), 'run', '--check', '--allow-net', '--allow-env', '--allow-read'];
  expect(await user.run([...deno, 'deno-script.ts'], { KSQLDB_URL })).toBe(
    'Trade 9007199254740993 at 19.90\n',
  );
});

test('the Bun script', async ({ user }) => {
  expect(await user.run([bin('bun'), 'bun-script.ts'], { KSQLDB_URL })).toBe(
    'Wrote 10000 rows by the stream route\n',
  );
});

test('the Worker', async ({ user }) => {
  const [source, outfile] = ['worker.mjs', 'bundle.js'].map((name) => join(user.folder, name));
  await build({ entryPoints: [source], outfile, bundle: true, format: 'esm', conditions: ['workerd'] });
  await user.write(
    'config.capnp',
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "example", worker = (
          compatibilityDate = "2026-12-01",
          modules = [(name = "bundle.js", esModule = embed "bundle.js")],
          bindings = [(name = "KSQLDB_URL", text = "${KSQLDB_URL}")],
          globalOutbound = "loopback")),
        (name = "loopback", network = (allow = ["local"]))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "example")]);`,
  );
  const worker = await user.start([bin('workerd'), 'serve', 'config.capnp', '--control-fd=1']);
  expect(await json(`${worker}/?account=a-1`)).toEqual([
    200,
    [{ account: 'a-1', trades: '1', spent: '19.90' }],
  ]);
});

test('the plain page', async ({ user, page }) => {
  await user.write(
    'files.js',
    `import { createReadStream } from 'node:fs';
    import { createServer } from 'node:http';
    const server = createServer(({ url }, response) => {
      response.setHeader('content-type', url.endsWith('.html') ? 'text/html' : 'text/javascript');
      createReadStream('.' + new URL(url, 'http://localhost').pathname).on('error', () => response.destroy()).pipe(response);
    }).listen(0, '127.0.0.1', () => console.log(JSON.stringify(server.address())));`,
  );
  const origin = await user.start(['node', 'files.js']);
  const gateway = await user.start([
    ...CLI,
    'gateway',
    '--upstream',
    KSQLDB_URL,
    '--origin',
    origin,
    '--port',
    '0',
  ]);
  const html = await readFile(join(user.folder, 'page.html'), 'utf8');
  await user.write('page.html', html.replace('http://localhost:8080', gateway));

  await page.goto(`${origin}/page.html`);
  await expect(page.getByRole('cell')).toHaveText(['a-1', '1']);
  await fetch(`${service}/?account=${encodeURIComponent('<b>x')}`, { method: 'POST' });
  await expect(page.getByRole('cell')).toHaveText(['<b>x', '1', 'a-1', '1']);
  await page.screenshot({ path: test.info().outputPath('page.png') });
});
