// Bodies within the limits, in the shapes that cost most memory, against a gateway whose heap is 128 MB.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { until } from './support.ts';

const SIZE = 2_000_000;
const fill = (piece, size = SIZE) => piece.repeat(size / JSON.stringify(piece).slice(1, -1).length);
const keys = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`k${n}`, n]));
const named = (name, parameters) => ['/query-stream', { name, parameters }];
const sql = (text, more) => ['/query-stream', { sql: text, ...more }];

const WIDE = 'text that takes two bytes a character';
const BODIES = {
  'a million numbers': () => named('prices', { list: Array(1e6).fill(1) }),
  'as many numbers as pass': () => named('prices', { list: Array(70_000).fill(1) }),
  'empty maps, whose SQL is long': () => named('maps', { m: Array(40_000).fill({ entries: [] }) }),
  'quotes, which SQL doubles': () => named('text', { t: fill("'") }),
  bytes: () => named('blob', { b: { bytes: fill('AAAA') } }),
  [WIDE]: () => sql(`SELECT '€${fill('x')}' FROM t;`),
  'as many tokens as pass': () => sql(`SELECT ${fill('abcdefgh,', 580_000)} FROM t;`),
  'a comment of many lines': () => sql(`SELECT /*${fill('x\n')}*/ 1;`),
  'a small body whose variables grow': () =>
    sql(`SELECT '${'${v}'.repeat(2000)}';`, { sessionVariables: { v: `€${'x'.repeat(999)}` } }),
  'a variable of quotes': () => sql("SELECT '${v}';", { sessionVariables: { v: fill("'") } }),
  'escaped variables': () => sql(`SELECT '${fill('$${')}';`, { sessionVariables: { v: 1 } }),
  'many variables': () => ['/ksql', { ksql: 'SHOW STREAMS;', sessionVariables: keys(120_000) }],
  'objects in a field that is dropped': () => sql('SELECT 1;', { other: Array(650_000).fill({}) }),
  'a name of quotes': () => ['/ksql', { ksql: `INSERT INTO \`${fill('``')}\` VALUES (1);` }],
};

let child, url;
let held = 0;
let callers = 0;
let stderr = '';

beforeAll(async () => {
  child = fork(new URL('capped-gateway.ts', import.meta.url), {
    execArgv: ['--max-old-space-size=128', '--import', 'tsx'],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  child.stderr.on('data', (chunk) => (stderr += chunk));
  [url] = await once(child, 'message');
  child.on('message', () => held++);
});
afterAll(() => child.kill('SIGKILL'));

/** Resolves once each is held by the upstream or has been refused. `statuses` fills as they end. */
async function flood(name, count) {
  const [path, json] = BODIES[name]();
  const body = new TextEncoder().encode(JSON.stringify(json));
  expect(body.length).toBeLessThan(2 * 2 ** 20);
  held = 0;
  const statuses = [];
  const ended = Array.from({ length: count }, async () => {
    const headers = { 'x-forwarded-for': `10.0.0.${callers++}` };
    const response = await fetch(url + path, { method: 'POST', body, headers }).catch(() => undefined);
    await response?.text();
    statuses.push(response?.status);
  });
  await until(() => expect(held + statuses.length).toBe(count));
  expect(stderr).toBe('');
  expect((await fetch(`${url}/info`)).status).toBe(200);
  return { statuses, ended };
}

/** These stay open through all the tests, and take three quarters of what bodies may. */
const BALLAST = 12;

test('those that would take more memory than bodies may are refused', async () => {
  await flood(WIDE, BALLAST);
  expect(held).toBe(BALLAST);
  const { statuses, ended } = await flood(WIDE, 20);
  child.send(BALLAST);
  await Promise.all(ended);
  expect(new Set(statuses)).toEqual(new Set([429, 200]));
});

test.each(Object.keys(BODIES))('%s: each is served or refused, and others are answered', async (name) => {
  const { statuses, ended } = await flood(name, 3);
  child.send(BALLAST);
  await Promise.all(ended);
  expect(statuses.filter((status) => ![200, 400, 403, 413, 429].includes(status))).toEqual([]);
});
