import * as api from 'ksqlkit';
import { cases, runCase } from '../conformance/suite.js';

/** Runs every conformance case on the built package, in whatever runtime this is. */
export async function runAll(target) {
  const failures = [];
  let passed = 0;
  for (const each of cases) {
    let timer;
    const tooLong = new Promise((_, reject) => (timer = setTimeout(reject, 180_000, new Error('timed out'))));
    try {
      await Promise.race([runCase(each, { api, ...target }), tooLong]);
      passed++;
    } catch (error) {
      failures.push(`${each.name}: ${error}`);
    }
    clearTimeout(timer);
  }
  return { passed, failures };
}
