// Installs the workspace with the pinned pnpm, so that a checkout needs only Node.
// --programs also gets the browsers and nginx. --demo installs only what the demo needs.
import { execSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { getPrograms } from './get-programs.mjs';
import { findProgram } from './programs.mjs';

const { programs, demo } = parseArgs({
  options: { programs: { type: 'boolean' }, demo: { type: 'boolean' } },
}).values;
const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);
const isCurrent = (copy) => read(copy) === read('pnpm-lock.yaml');
const install = (flags = '') => {
  const { packageManager } = JSON.parse(read('package.json'));
  execSync(`npx --yes ${packageManager} install --frozen-lockfile ${flags}`, { stdio: 'inherit' });
};

if (programs) getPrograms();

// pnpm keeps a copy of the lockfile after it has installed all of it. A partial install needs a copy of ours.
const DEMO_LOCK = 'node_modules/.demo-lock.yaml';
if (demo && !existsSync('tools/node_modules')) {
  if (!isCurrent(DEMO_LOCK)) {
    install('--prod --ignore-scripts --filter ksqlkit --filter @ksqlkit/browser-demo');
    copyFileSync('pnpm-lock.yaml', DEMO_LOCK);
  }
} else if (!isCurrent('node_modules/.pnpm/lock.yaml')) {
  install('--config.confirm-modules-purge=false');
}

// A downloaded browser may lack system libraries, which is better learned now than after the other tests.
for (const path of programs ? ['chromium', 'firefox'].map(findProgram) : []) {
  const { status, stderr } = spawnSync(path, ['--version'], { encoding: 'utf8' });
  if (status === 0) continue;
  console.error(
    `${path} does not start. ${stderr ?? ''}\nTry: sudo npx playwright install-deps chromium firefox`,
  );
  process.exit(1);
}
