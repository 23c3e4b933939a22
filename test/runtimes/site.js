import { expect } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { bundle, real, startGateway, startUpstream } from './support.js';

/** A fixture: a page on an origin of its own, with the package loaded under a strict Content-Security-Policy. */
export async function site({ page }, use) {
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
  await use({
    upstream: upstream.url,
    gateway: gateway.url,
    async open({ sockets = true } = {}) {
      const allowed = [upstream.url, gateway.url, ...(sockets ? [gateway.url.replace('http', 'ws')] : [])];
      policy = `default-src 'none'; script-src 'self'; img-src 'self'; connect-src ${allowed.join(' ')}`;
      await page.goto(origin);
      await expect.poll(() => page.evaluate(() => 'runAll' in globalThis)).toBe(true);
    },
    runAll: (url, routes) =>
      page.evaluate((target) => globalThis.runAll(target), { options: { url }, routes, real }),
    violations: () => page.evaluate(() => [...new Set(globalThis.violations)]),
  });
  server.close().closeAllConnections();
  await Promise.all([gateway.close(), upstream.close()]);
}
