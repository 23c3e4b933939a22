// What a page with a gateway fetches, and how it copes with a bad network.
import { expect } from '@playwright/test';
import { test } from './dashboard/fixture.js';

const OPEN = ['open: 1', 'open:'];

for (const [what, app, search, maxBytes] of [
  ['a named table and a named stream', 'plain', '', 36_000],
  ['the same with a view', 'plain', '?view', 40_000],
  ['the same with the React hooks', 'react', '', 38_000],
]) {
  test(`${what}: the page fetches at most ${maxBytes} bytes of script`, async ({ dashboard }) => {
    await dashboard.open(app, search);
    await dashboard.expectText(OPEN);
    await dashboard.write(2);
    await dashboard.expectText(['open: 3', 'open: 2']);
    expect(dashboard.sockets()).toBe(1);
    const sizes = [...dashboard.fetched].filter(([path]) => path !== '/vendor.js');
    const bytes = sizes.reduce((sum, [, size]) => sum + size, 0);
    console.log(`${what}: ${bytes} bytes (${sizes.map((each) => each.join(' ')).join(', ')})`);
    expect(bytes).toBeLessThanOrEqual(maxBytes);
  });
}

test('a call whose code cannot be fetched says so, and the next call fetches it', async ({
  dashboard,
  page,
}) => {
  const query = () =>
    page.evaluate(() =>
      globalThis.ksql.executeQuery('SELECT * FROM totals').then(
        ({ rows }) => rows,
        ({ code, message }) => `${code}: ${message}`,
      ),
    );
  await dashboard.open('plain');
  await dashboard.expectText(OPEN);
  dashboard.unavailable = /./;
  expect(await query()).toMatch(
    /^connection_failed: The part of ksqlkit that reads SQL could not be fetched/,
  );
  await dashboard.restoreScripts();
  expect(await query()).toEqual([{ K: 'a', N: 1 }]);
});

for (const [job, unavailable, search] of [
  ['sorts and filters a table', /views/, '?view'],
  ['uses a WebSocket', /socket/, '?transport=websocket'],
]) {
  test(`a table waits for the code that ${job}`, async ({ dashboard, page }) => {
    dashboard.unavailable = unavailable;
    await dashboard.open('plain', search);
    await expect
      .poll(() => page.evaluate(() => globalThis.table?.error?.message))
      .toContain(`The part of ksqlkit that ${job} could not be fetched`);
    await dashboard.restoreScripts();
    await expect(page.locator('p').first()).toHaveText('open: 1');
  });
}

test("a page uses HTTP until the tunnel's code can be fetched", async ({ dashboard, page }) => {
  dashboard.unavailable = /socket/;
  await dashboard.open('plain');
  await dashboard.expectText(OPEN);
  expect(dashboard.sockets()).toBe(0);
  await dashboard.restoreScripts();
  const query = () =>
    page.evaluate(() => globalThis.ksql.executeQuery('SELECT * FROM totals').then(() => {}));
  await expect.poll(() => query().then(dashboard.sockets)).toBe(1);
});

for (const [transport, sockets] of [
  ['auto', 1],
  ['http', 0],
]) {
  test(`with transport ${transport}, an offline page says so, and recovers`, async ({
    dashboard,
    context,
  }) => {
    await dashboard.open('plain', `?transport=${transport}`);
    await dashboard.expectText(OPEN);
    await context.setOffline(true);
    await dashboard.expectText(['reconnecting: 1', 'reconnecting:'], 5000);
    await dashboard.write(2);
    await context.setOffline(false);
    await dashboard.expectText(['open: 3', 'open: 2'], 5000);
    expect(dashboard.sockets()).toBe(sockets);
  });
}

test('an offline page stays connected to a gateway that it can still reach', async ({ dashboard, page }) => {
  await dashboard.open('plain');
  await dashboard.expectText(OPEN);
  const probe = page.waitForResponse(/healthcheck/);
  await page.evaluate(() => {
    globalThis.table.subscribe(() => (globalThis.wasLost ||= globalThis.table.state !== 'open'));
    dispatchEvent(new Event('offline'));
  });
  await probe;
  await dashboard.write(2);
  await dashboard.expectText(['open: 3', 'open: 2']);
  expect(await page.evaluate(() => globalThis.wasLost)).toBe(false);
});
