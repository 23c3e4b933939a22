// The example apps and the guides, on the packed package. Their dependencies are installed here, not in the workspace.
import { expect } from '@playwright/test';
import { cp, readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { freePort } from '../runtimes/support.js';
import { CLI, INSTALL, project, root, test as base } from './install.js';

const test = base.extend({
  /** Copies an example to a project of its own, and installs it with the tarball as its ksqlkit. */
  async example({ tarball }, use) {
    const app = await project();
    await use(async (name) => {
      const filter = (path) =>
        !['node_modules', '.next', 'dist', 'package-lock.json'].includes(basename(path));
      await cp(join(root, 'examples', name), app.folder, { recursive: true, filter });
      await app.run([...INSTALL, tarball]);
      return app;
    });
    await app.remove();
  },
  /** A page that fails its test if it logs an error, such as React's on a mismatch with the server's HTML. */
  async page({ page }, use) {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await use(page);
    expect(errors).toEqual([]);
  },
});

const serveSchema = (app) => app.start([...CLI, 'dev', 'schema.sql', '--port', '0']);
const vite = (app, env, ...args) =>
  app.start(['node_modules/.bin/vite', ...args, '--host', '127.0.0.1', '--port', '0'], env);
const BEFORE = ['a-1', '1', '19.90', 'a-2', '1', '5.25'];
const AFTER = ['a-1', '2', '20.00', 'a-2', '1', '5.25'];

/**
 * Saves the blocks of a page that name a file, and runs its commands but for installs and those that never end.
 * Returns what they printed.
 */
async function follow(app, path, env) {
  const text = (await readFile(join(root, path), 'utf8')).replaceAll('http://localhost:8088', env.KSQLDB_URL);
  // An install makes Vite scan for dependencies again. With its old cache, it would find the new ones
  // only while the page loads, and could fail some of the page's requests.
  if (/^npm install/m.test(text))
    await rm(join(app.folder, 'node_modules/.vite'), { recursive: true, force: true });
  let printed = '';
  for (const [, language, name, code] of text.matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```/gm)) {
    if (name) await app.write(name, code);
    else if (language === 'js') await app.write('first.mjs', code);
    else if (language === 'sh')
      for (const line of code.trim().split('\n'))
        if (!/^(npm |export |npx vite|npx ksqlkit dev)|EMIT CHANGES/.test(line))
          printed += await app.run(['sh', '-c', line], env);
  }
  return printed;
}

/** Type-checks and builds a Vite app, and uses its page under both `vite` and `vite preview`. */
async function tryViteApp(app, page) {
  const env = { KSQLDB_URL: await serveSchema(app) };
  await app.run(['npm', 'run', 'types', '--', '--check'], env);
  await app.run(['npm', 'run', 'build'], env);
  const frames = [];
  page.on(
    'websocket',
    (socket) => socket.url().includes('/ksql/') && socket.on('framereceived', (frame) => frames.push(frame)),
  );

  await page.goto(await vite(app, env));
  await expect(page.getByRole('cell')).toHaveText(BEFORE);
  await page.getByRole('button').click();
  await expect(page.getByRole('cell')).toHaveText(AFTER);
  await expect(page.getByRole('status')).toHaveText('Live');
  await page.screenshot({ path: test.info().outputPath('app.png') });
  await page.getByRole('searchbox').fill('a-2');
  await expect(page.getByRole('cell')).toHaveText(AFTER.slice(3));

  await page.goto(await vite(app, env, 'preview'));
  await expect(page.getByRole('cell')).toHaveText(AFTER);
  await expect.poll(() => frames.length).toBeGreaterThan(0);
  // Otherwise the page would log the loss of its servers.
  await page.goto('about:blank');
}

test('every app has the schema of the scripts, and the same rows to start with', async () => {
  const read = (folder) => readFile(join(root, 'examples', folder, 'schema.sql'), 'utf8');
  const schema = await read('vite');
  expect(schema).toContain(await read('.'));
  for (const name of ['vue', 'svelte', 'next']) expect(await read(name)).toBe(schema);
});

test('the Vue app', async ({ example, page }) => tryViteApp(await example('vue'), page));

test('the Svelte app', async ({ example, page }) => tryViteApp(await example('svelte'), page));

test('the React app, and the guides that build a smaller one', async ({ example, page }) => {
  const app = await example('vite');
  // Vite runs one dev server for a project at a time.
  const stop = () => page.goto('about:blank').then(() => app.stop());

  await test.step('the example', () => tryViteApp(app, page));

  await test.step('behind a dev proxy that does not pass WebSockets on', async () => {
    await stop();
    const env = { KSQLDB_URL: await serveSchema(app) };
    const gateway = await app.start(
      [...CLI, 'gateway', '--config=gateway.js', '--origin=*', '--port=0'],
      env,
    );
    await app.write('vite.config.js', `export default { server: { proxy: { '/ksql': '${gateway}' } } };`);
    const tunnel = page.waitForEvent('websocket', (socket) => socket.url().includes('/ksql/'));
    await page.goto(await vite(app, env));
    await expect(page.getByRole('cell')).toHaveText(BEFORE);
    // The rows have not waited for the socket to time out.
    expect((await tunnel).isClosed()).toBe(false);
  });

  await test.step('the README and the guides', async () => {
    await stop();
    await app.run(['sh', '-c', 'rm src/*']);
    const env = { KSQLDB_URL: await app.start([...CLI, 'dev', '--port', '0']) };

    await follow(app, 'README.md', env);
    await app.run(['node', 'first.mjs']);
    await page.goto(await vite(app, env));
    await expect(page.locator('pre')).toHaveText('a-1 19.90');

    const [, promised] = /^```text\n([^]*?)^```/m.exec(
      await readFile(join(root, 'docs/guide-script.md'), 'utf8'),
    );
    expect(await follow(app, 'docs/guide-script.md', env)).toContain(promised);

    // This stops ksqlDB as well as Vite, so the dashboard starts with no trades.
    await stop();
    env.KSQLDB_URL = await serveSchema(app);
    await follow(app, 'docs/guide-dashboard.md', env);
    await page.goto(await vite(app, env));
    await expect(page.getByRole('status')).toHaveText('open');
    await page.getByRole('button').click();
    await expect(page.getByRole('listitem')).toHaveText(['a-2 spent 50.00', 'a-2 paid 50.00']);
  });
});

test('the Next.js app renders on the server, and then goes live', async ({ example, page }) => {
  test.setTimeout(600_000);
  const app = await example('next');
  // The gateway must know the page's origin before Next.js starts.
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = { KSQLDB_URL: await serveSchema(app), APP_ORIGIN: url, NEXT_TELEMETRY_DISABLED: '1' };
  await app.run(['npm', 'run', 'types', '--', '--check'], env);
  await app.run(['npm', 'run', 'build'], env);
  await app.start(
    ['node_modules/.bin/next', 'start', '--hostname', '127.0.0.1', '--port', String(port)],
    env,
  );

  await expect(async () =>
    expect(await (await fetch(url)).text()).toContain('<td>a-1</td><td>1</td><td>19.90</td>'),
  ).toPass();
  await page.addInitScript(() => {
    window.rowsRemoved = 0;
    const count = (changes) =>
      changes.flatMap(({ removedNodes }) => [...removedNodes]).filter(({ nodeName }) => nodeName === 'TR')
        .length;
    new MutationObserver((changes) => (window.rowsRemoved += count(changes))).observe(document, {
      childList: true,
      subtree: true,
    });
  });
  await page.goto(url);
  await expect(page.getByRole('status')).toHaveText('Live');
  await expect(page.getByRole('cell')).toHaveText(BEFORE);
  await app.write('buy.sql', "INSERT INTO trades (account, price) VALUES ('a-1', 0.10);");
  await app.run([...CLI, 'run', 'buy.sql'], env);
  await expect(page.getByRole('cell')).toHaveText(AFTER);
  // The server's rows gave way to the live ones with no empty moment between.
  expect(await page.evaluate(() => window.rowsRemoved)).toBe(0);
  await page.screenshot({ path: test.info().outputPath('next.png') });
});
