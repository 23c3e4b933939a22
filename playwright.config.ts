import { defineConfig } from '@playwright/test';
import { onPath } from './scripts/on-path.mjs';

const inBrowsers = ['test/runtimes/browsers.spec.js', 'packages/browser-demo/test/*.spec.{js,ts}'];

const chromium = {
  browserName: 'chromium',
  launchOptions: { executablePath: onPath('chromium', 'chromium-browser', 'google-chrome') },
};

export default defineConfig({
  // These tests are of the built package, so the aliases to the source must not apply.
  tsconfig: 'test/runtimes/tsconfig.json',
  timeout: process.env.KSQLDB_URL ? 900_000 : 240_000,
  expect: { timeout: 30_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    { name: 'servers', testMatch: 'test/runtimes/servers.spec.js' },
    { name: 'package', testMatch: 'test/package/*.spec.js', use: chromium },
    { name: 'chromium', testMatch: inBrowsers, use: chromium },
    {
      name: 'firefox',
      testMatch: inBrowsers,
      // Stock Firefox is driven over WebDriver BiDi, which needs Playwright 1.64.
      use: {
        browserName: 'firefox',
        channel: 'moz-firefox',
        launchOptions: { executablePath: onPath('firefox-esr', 'firefox') },
      },
    },
  ],
});
