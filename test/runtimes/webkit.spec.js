import { test as base, expect } from '@playwright/test';
import { launch } from '../../packages/browser-demo/test/launch.ts';
import { site } from './site.js';
import { allPassed } from './support.js';
import { page } from './webkit.js';

const test = base.extend({ page, site });

test('through the gateway, on its WebSocket', async ({ site }) => {
  await site.open();
  expect(await site.runAll(site.gateway, ['websocket', 'batch', 'sql'])).toEqual(allPassed);
  expect(await site.violations()).toEqual([]);
});

test('through the gateway, with WebSockets blocked', async ({ site }) => {
  await site.open({ sockets: false });
  expect(await site.runAll(site.gateway, ['batch', 'sql'])).toEqual(allPassed);
});

test('compiled `await using` closes what it holds', async ({ page, site }) => {
  await site.open();
  expect(await page.evaluate((url) => globalThis.disposeAll(url), site.gateway)).toEqual({
    stream: 'closed',
    table: 'closed',
    insertedRows: 1,
    client: 'closed',
  });
});

test('the demo opens, and its dashboard moves', async ({ page }) => {
  const demo = launch();
  const texts = (selector) =>
    page.evaluate((all) => [...document.querySelectorAll(all)].map((each) => each.textContent), selector);
  try {
    await page.goto((await demo.ready).url);
    await expect.poll(async () => [...new Set(await texts('.dashboard .badge'))]).toEqual(['Live']);
    await expect.poll(() => texts('.dashboard td')).not.toEqual([]);
    const cells = await texts('.dashboard td');
    await expect.poll(() => texts('.dashboard td')).not.toEqual(cells);
    await page.screenshot({ path: test.info().outputPath('demo.png') });
  } finally {
    await demo.stop();
  }
});
