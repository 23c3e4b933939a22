// npm run bench [-- NAME…]. docs/performance.md describes each benchmark.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { local } from './support/contest.mjs';
import { missed } from './support/report.mjs';

const { KSQLDB_URL: url } = process.env;

const comparison = async (name, context) => (await import(`./${name}.mjs`)).default(context);

const sharing = async (name) => (await import('./share.mjs'))[name.slice('share-'.length)]();

/** A program of its own, which prints its figures and fails if they are wrong. */
const program = (command) => async (name) => {
  const [code] = await once(spawn(command, [local(`../${name}.mjs`)], { stdio: 'inherit' }), 'exit');
  if (code !== 0) throw new Error(`${name} failed.`);
};

const BENCHMARKS = {
  decode: { run: comparison },
  pull: { run: comparison },
  read: { run: comparison, needsServer: true },
  insert: { run: comparison, needsServer: true },
  delay: { run: comparison },
  'live-table': { run: comparison },
  growth: { run: comparison },
  size: { run: comparison },
  'share-cpu': { run: sharing },
  views: { run: comparison, long: true },
  scan: { run: comparison, needsServer: true, long: true },
  loading: { run: comparison, needsServer: true, long: true },
  tenants: { run: comparison, needsServer: true, long: true },
  'share-match': { run: sharing, long: true },
  'share-crowd': { run: sharing, long: true },
  'gateway-load': { run: program(process.execPath), long: true },
  cluster: { run: program(process.execPath), long: true },
  reconnects: { run: program(process.execPath), long: true },
  demo: { run: program(local('../../node_modules/.bin/tsx')), long: true },
};

const known = Object.keys(BENCHMARKS);
const unasked = process.argv.length > 2 ? [] : known.filter((name) => BENCHMARKS[name].long);
const names =
  process.argv.length > 2 ? process.argv.slice(2) : known.filter((name) => !unasked.includes(name));
const unknown = names.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(
  `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`,
);
const skipped = names.filter((name) => BENCHMARKS[name].needsServer && !url);
const failed = [];
for (const name of names.filter((name) => !skipped.includes(name))) {
  console.log(`\n${name}`);
  const deferred = [];
  const fail = (error) => {
    console.error(error);
    failed.push(name);
  };
  await BENCHMARKS[name].run(name, { url, defer: (cleanUp) => deferred.unshift(cleanUp) }).catch(fail);
  for (const cleanUp of deferred) await Promise.resolve().then(cleanUp).catch(fail);
}

console.log(`\nTargets missed: ${missed.join('; ') || 'none'}`);
if (skipped.length > 0) console.log(`Skipped, because KSQLDB_URL is not set: ${skipped.join(', ')}`);
if (unasked.length > 0) console.log(`Run only by name: ${unasked.join(', ')}`);
if (failed.length > 0) {
  console.log(`Failed: ${failed.join(', ')}`);
  // A benchmark that failed may have left its servers running.
  process.exit(1);
}
