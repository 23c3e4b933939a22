// A quick check of a change: the types of everything, lint of the changed files, and the tests nearest to them.
// The change is what differs from the commit given, or else what is uncommitted, or else the last commit.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { together } from './steps.mjs';

const git = (...args) => execFileSync('git', args, { encoding: 'utf8' }).split('\0').filter(Boolean);
const since = (commit) => [
  ...git('diff', '-z', '--name-only', commit, '--'),
  ...git('ls-files', '-z', '--others', '--exclude-standard'),
];
const changed = since(process.argv[2] ?? (since('HEAD').length > 0 ? 'HEAD' : 'HEAD~'));

/** Nothing is built, so the tests that need a build or a browser are left to `npm test`. */
function testsOf(file) {
  if (/\.test\.tsx?$/.test(file)) return existsSync(file) ? [file] : [];
  if (file.endsWith('.md')) return ['test/docs.test.ts'];
  if (file.startsWith('test/conformance/')) return ['test/conformance.test.ts'];
  if (file.startsWith('packages/store/')) return ['packages/react/'];
  return /^packages\/(?!browser-demo)[^/]+\//.exec(file) ?? [];
}

const files = changed.filter(existsSync);
const over = (command, paths) =>
  paths.length > 0 ? [`${command} ${paths.map((path) => `"${path}"`).join(' ')}`] : [];
await together(
  'tsc --incremental --tsBuildInfoFile node_modules/.cache/check.tsbuildinfo',
  ...over('prettier --check --ignore-unknown --log-level warn', files),
  ...over(
    'eslint --no-warn-ignored',
    files.filter((file) => /\.(m?js|tsx?)$/.test(file)),
  ),
  ...over('vitest run --passWithNoTests --reporter dot', [...new Set(changed.flatMap(testsOf))]),
);
