// Finds the programs that the tests need and npm does not install. A missing one is an error, never a skipped test.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The names of each program's executable, where they differ from the program's. */
const NAMES = {
  chromium: ['chromium', 'chromium-browser', 'google-chrome'],
  firefox: ['firefox-esr', 'firefox'],
  webkit: ['WebKitWebDriver'],
};

/** Where a system package is unpacked without being installed. */
export const UNPACKED = fileURLToPath(new URL('../node_modules/.cache/programs', import.meta.url));

export function onPath(name) {
  // Debian keeps servers in sbin, which only root has on PATH.
  const folders = process.env.PATH.split(delimiter).flatMap((path) => [path, path.replace(/\bbin$/, 'sbin')]);
  return (NAMES[name] ?? [name])
    .flatMap((file) => [...folders, join(UNPACKED, 'usr/sbin')].map((folder) => join(folder, file)))
    .find(existsSync);
}

/** The system's own, or else the browser that Playwright has downloaded. */
export function findProgram(name) {
  const path = onPath(name) ?? createRequire(import.meta.url)('@playwright/test')[name]?.executablePath();
  if (path && existsSync(path)) return path;
  throw new Error(`This needs ${name}. Put it on PATH, or get it with: npm run setup -- --programs`);
}
