// One demo for each browser, on KSQLDB_URL if that is set. Any error in the page's console fails its test.
import { test as base, expect } from '@playwright/test';
import axe from 'axe-core';
import { launch } from './launch.ts';

export { expect };

export const test = base.extend({
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const { ready, stop } = launch();
      await use(await ready);
      const { code, output } = await stop();
      expect(code, output).toBe(0);
      expect(output).not.toContain('MaxListenersExceededWarning');
    },
    { scope: 'worker' },
  ],

  page: async ({ page, demo }, use) => {
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    // Firefox reports these to no listener of Playwright's.
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', (event) =>
        console.error(`${event.violatedDirective} blocked ${event.blockedURI} in ${event.sourceFile}`),
      ),
    );
    await page.goto(demo.url);
    await use(page);
    expect(errors).toEqual([]);
  },
});

export const go = (page, name) => page.getByRole('link', { name, exact: true }).click();
export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const panel = (page, name) => page.getByRole('region', { name, exact: true });
export const editor = (page) => page.getByRole('textbox', { name: 'SQL' });
export const gridRows = (page) => panel(page, 'Results').locator('tbody tr[aria-rowindex]');

/** The value that is shown under a name. */
export const fact = (page, name) => page.locator(`dt:text-is("${name}") + dd`);

export async function write(page, text) {
  await editor(page).click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.press('Delete');
  await page.keyboard.insertText(text);
}

export async function run(page, text) {
  await go(page, 'Console');
  await write(page, text);
  await page.keyboard.press('ControlOrMeta+Enter');
}

/** Runs a text to its end. It may be run again, since a real server fails DDL that meets another caller's. */
export async function runToEnd(page, text) {
  await expect(async () => {
    await run(page, text);
    const state = panel(page, 'Results').locator('header').getByRole('status');
    await expect(state).toHaveText(/Completed|Failed/);
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
  }).toPass({ timeout: 90_000 });
}

export async function createStream(page, name, columns) {
  await runToEnd(
    page,
    `CREATE STREAM IF NOT EXISTS ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON');`,
  );
}

/** Checks the page as it is: no serious finding by axe in either theme, and no sideways scroll on a phone. */
export async function expectUsable(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const size = page.viewportSize();
  for (const viewport of [size, { width: 360, height: 740 }]) {
    await page.setViewportSize(viewport);
    const findings = await page.evaluate(async () => {
      // A click from script also works behind a dialog.
      document.querySelector('[aria-label^="Use the"]').click();
      const { violations } = await window.axe.run({ preload: false, resultTypes: ['violations'] });
      return violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) =>
          nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
        );
    });
    expect(findings).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      viewport.width,
    );
  }
  await page.setViewportSize(size);
}
