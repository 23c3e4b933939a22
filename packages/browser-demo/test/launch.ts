import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const server = fileURLToPath(new URL('../dist/server.js', import.meta.url));

/** Starts the built demo on a free port. `ready` gives its address and what it tells its page. */
export function launch(env = {}) {
  const child = spawn(process.execPath, [server], { env: { ...process.env, PORT: '0', ...env } });
  let output = '';
  const exited = once(child, 'close').then(([code]) => ({ code, output }));
  const address = new Promise((resolve, reject) => {
    for (const pipe of [child.stdout, child.stderr]) {
      pipe.on('data', (chunk) => {
        const url = /demo is at (\S+)\n/.exec((output += chunk))?.[1];
        if (url) resolve(url);
      });
    }
    exited.then(() => reject(new Error(`The demo ended:\n${output}`)));
  });
  const ready = address.then(async (url) => {
    const [, setup] = /"demo-setup" content="(.*?)"/.exec(await (await fetch(url)).text());
    return { url, ...JSON.parse(decodeURIComponent(setup)) };
  });
  return { child, ready, exited, stop: () => (child.kill('SIGINT'), exited) };
}
