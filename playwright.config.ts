import { defineConfig } from '@playwright/test';
import { findProgram, onPath } from './scripts/programs.mjs';

const inBrowsers = [
  'test/runtimes/{browsers,dashboard}.spec.js',
  'packages/browser-demo/test/*.spec.{js,ts}',
];

const chromium = {
  browserName: 'chromium',
  launchOptions: { executablePath: findProgram('chromium') },
};

export default defineConfig({
  // These tests are of the built package, so the aliases to the source must not apply.
  tsconfig: 'test/runtimes/tsconfig.json',
  timeout: process.env.KSQLDB_URL ? 900_000 : 240_000,
  expect: { timeout: 30_000 },
  // A worker that is given no tarball packs its own, which replaces dist/ under the others.
  // Three suit two cores, because the tests often wait for a timer or a download.
  workers: process.env.KSQLKIT_TARBALL && !process.env.KSQLDB_URL ? 3 : 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    { name: 'servers', testMatch: 'test/runtimes/servers.spec.js' },
    { name: 'package', testMatch: 'test/package/*.spec.js', use: chromium },
    { name: 'frameworks', testMatch: 'test/runtimes/frameworks.spec.js', use: chromium },
    { name: 'webkit', testMatch: 'test/runtimes/webkit.spec.js' },
    { name: 'chromium', testMatch: inBrowsers, use: chromium },
    {
      name: 'firefox',
      testMatch: inBrowsers,
      // Stock Firefox is driven over WebDriver BiDi, which needs Playwright 1.64.
      use: {
        browserName: 'firefox',
        channel: onPath('firefox') && 'moz-firefox',
        launchOptions: { executablePath: findProgram('firefox') },
      },
    },
  ],
});
