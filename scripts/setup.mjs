// Installs the workspace with the pinned pnpm, so that a checkout needs only Node.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);

// pnpm keeps a copy of the lockfile that it last installed.
if (read('pnpm-lock.yaml') !== read('node_modules/.pnpm/lock.yaml')) {
  const { packageManager } = JSON.parse(read('package.json'));
  execSync(`npx --yes ${packageManager} install --frozen-lockfile`, { stdio: 'inherit' });
}
