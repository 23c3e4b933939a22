// Opens a page in WebKit. Playwright cannot drive the system's WebKitGTK, so that is driven over W3C WebDriver.
import { expect, webkit } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { findProgram, onPath } from '../../scripts/programs.mjs';
import { freePort } from './support.js';

/** A fixture: a page with Playwright's `goto`, `evaluate` and `screenshot`. */
// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
export async function page({}, use) {
  if (onPath('webkit')) return withWebDriver(use);
  const browser = await webkit.launch({ executablePath: findProgram('webkit') });
  await use(await browser.newPage());
  await browser.close();
}

async function withWebDriver(use) {
  const display = spawn(findProgram('Xvfb'), ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [displayNumber] = await once(display.stdout, 'data');
  const port = await freePort();
  const driver = spawn(findProgram('webkit'), [`--port=${port}`, '--host=127.0.0.1'], {
    // WebKitGTK needs a locale that is installed, and C always is.
    env: { ...process.env, DISPLAY: `:${parseInt(displayNumber)}`, LC_ALL: 'C', NO_AT_BRIDGE: '1' },
    stdio: 'ignore',
    // In a process group of its own, so that the browser can be ended with it.
    detached: true,
  });
  const stop = () => {
    process.off('exit', stop);
    display.kill();
    process.kill(-driver.pid);
  };
  process.on('exit', stop);

  async function command(path, body) {
    const init = body && { method: 'POST', body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, init);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }

  try {
    await expect(() => command('/status')).toPass({ timeout: 30_000 });
    const { sessionId } = await command('/session', { capabilities: {} });
    await use(pageOf((path, body) => command(`/session/${sessionId}${path}`, body)));
  } finally {
    stop();
  }
}

function pageOf(command) {
  const execute = (script, ...args) => command('/execute/sync', { script, args });
  return {
    goto: (url) => command('/url', { url }),
    screenshot: async ({ path }) => writeFile(path, await command('/screenshot'), 'base64'),
    /** Polls for the result, because a long run would outlast the time-out of one request. */
    async evaluate(run, argument = null) {
      await execute(
        `window.outcome = Promise.resolve(arguments[0]).then(${run})
          .then((value) => ({ value }), (error) => ({ thrown: String(error) }));`,
        argument,
      );
      let outcome;
      while (!outcome)
        outcome = await execute(
          'return Promise.race([outcome, new Promise((end) => setTimeout(end, 5000))]);',
        );
      if (outcome.thrown) throw new Error(outcome.thrown);
      return outcome.value;
    },
  };
}
