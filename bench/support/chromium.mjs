import { chromium } from '@playwright/test';
import { onPath } from '../../scripts/on-path.mjs';
import { bundle } from '../../test/runtimes/support.js';
import { local } from './contest.mjs';
import { listen } from './servers.mjs';

/** Serves a file of ../sides to a page. `inPage` starts one of its sides, as `inProcess` does. */
export async function serveSides(file) {
  const executablePath = onPath('chromium', 'chromium-browser', 'google-chrome');
  const script = await bundle(local(`../sides/${file}.mjs`));
  const { url, close } = await listen((request, response) => {
    const isScript = request.url === '/sides.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? script : '<!doctype html>');
  });
  async function inPage(name, parameters) {
    const browser = await chromium.launch({ executablePath });
    const page = await browser.newPage();
    await page.goto(url);
    const round = await page.evaluateHandle(
      async ([name, parameters]) => (await import('/sides.js'))[name](parameters),
      [name, parameters],
    );
    return { round: () => round.evaluate((run) => run()), close: () => browser.close() };
  }
  return { origin: url, inPage, close };
}
