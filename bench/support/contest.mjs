// Runs the sides of a comparison in turn, each in a process or page of its own so that none shapes another's JIT.
// A side is an export of a file in ../sides: it sets up, and gives the function that runs one round.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { median } from './stopwatch.mjs';

export const local = (path) => fileURLToPath(new URL(path, import.meta.url));

const COMMANDS = {
  node: [process.execPath, '--expose-gc'],
  deno: [
    local('../../node_modules/.bin/deno'),
    'run',
    '--allow-all',
    '--no-config',
    '--no-lock',
    '--node-modules-dir=manual',
  ],
  bun: [local('../../node_modules/.bin/bun')],
};

export async function inProcess(file, name, parameters = {}, runtime = 'node') {
  const [command, ...flags] = COMMANDS[runtime];
  const side = JSON.stringify([new URL(`../sides/${file}.mjs`, import.meta.url), name, parameters]);
  const child = spawn(command, [...flags, local('worker.mjs'), side], {
    cwd: local('..'),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const answer = async () => {
    const { done, value } = await lines.next();
    if (done) throw new Error(`The side ${file}.${name} failed in ${runtime}.`);
    return JSON.parse(value);
  };
  await answer();
  return {
    round(input = null) {
      child.stdin.write(`${JSON.stringify(input)}\n`);
      return answer();
    },
    close: () => child.kill() && exited,
  };
}

/**
 * Gives the median of each figure, for each side. `sides` holds the functions that start them.
 * `around(round)` can prepare each round, and pass it an input.
 */
export async function contest(sides, { rounds, warmUps, around = (round) => round() }) {
  const started = [];
  try {
    for (const [name, start] of Object.entries(sides))
      started.push({ name, results: [], ...(await start()) });
    for (let round = -warmUps; round < rounds; round++) {
      // A machine that drifts should favour no side.
      for (const side of round % 2 ? started.toReversed() : started) {
        const result = await around(side.round);
        if (round >= 0) side.results.push(result);
      }
    }
  } finally {
    for (const side of started) await side.close();
  }
  const medians = (results) =>
    Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((it) => it[key]))]));
  return Object.fromEntries(started.map(({ name, results }) => [name, medians(results)]));
}

/** The median of each side's rounds, after one to warm up. */
export async function inTurns(sides, rounds, round) {
  const results = sides.map(() => []);
  for (let turn = 0; turn <= rounds; turn++)
    for (const [at, side] of sides.entries()) results[at].push(await round(side));
  return results.map((each) => median(each.slice(1)));
}
