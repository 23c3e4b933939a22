// Does the demo's page stay responsive, in bounded memory, at 10,000 rows a second?
//   npm run bench -- demo, or after a build: npx tsx bench/demo.mjs [seconds]
// It runs in Chromium on the in-memory server, and compares each screen with itself at 10 rows a second.
import { chromium } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../packages/browser-demo/test/launch.ts';
import config from '../playwright.config.ts';

const SECONDS = Number(process.argv[2] ?? 60);
const RATE = 10_000;
/** The least share of the rows that must arrive. */
const MIN_SHARE = 0.9;
/** The 95th percentile of the time between frames, as a multiple of that at 10 rows a second. */
const MAX_SLOWDOWN = 3;
/** The live heap at the end, as a multiple of that half way. */
const MAX_GROWTH = 1.15;

const SCREENS = {
  Dashboard: { counter: 'dt:text-is("Trades received") + dd' },
  Console: {
    counter: '.results header .muted',
    start: (page) => page.getByRole('button', { name: 'Run' }).click(),
  },
};

/** The milliseconds between frames, in ascending order. Runs in the page. */
async function frameGaps(ms) {
  const gaps = [];
  for (let last = performance.now(), end = last + ms; last < end;) {
    await new Promise(requestAnimationFrame);
    gaps.push(performance.now() - last);
    last = performance.now();
  }
  return gaps.sort((a, b) => a - b);
}

/** The least of several samples. The page keeps receiving rows, and one sample can be a quarter above the next. */
async function liveHeapBytes(devtools) {
  const samples = [];
  while (samples.length < 5) {
    await devtools.send('HeapProfiler.collectGarbage');
    samples.push((await devtools.send('Runtime.getHeapUsage')).usedSize);
  }
  return Math.min(...samples);
}

async function measure(page, url, name, { counter, start }) {
  const devtools = await page.context().newCDPSession(page);
  const setRate = (rate) => fetch(`${url}/demo/rate/${rate}`, { method: 'POST', headers: { origin: url } });
  const count = async () => ({
    rows: Number(/([\d,]+)\D*$/.exec(await page.locator(counter).innerText())[1].replaceAll(',', '')),
    at: performance.now(),
  });
  async function stretch(seconds) {
    const from = await count();
    const gaps = await page.evaluate(frameGaps, seconds * 1000);
    const to = await count();
    const rate = ((to.rows - from.rows) * 1000) / (to.at - from.at);
    return {
      rate,
      p95: gaps[Math.floor(gaps.length * 0.95)],
      longest: gaps.at(-1),
      heap: (await liveHeapBytes(devtools)) / 2 ** 20,
    };
  }

  await setRate(10);
  await page.goto(`${url}/#/${name.toLowerCase()}`);
  await start?.(page);
  await sleep(2000);
  const calm = await stretch(10);
  await setRate(RATE);
  await sleep(2000);
  const [first, second] = [await stretch(SECONDS / 2), await stretch(SECONDS / 2)];

  const share = (first.rate + second.rate) / 2 / RATE;
  const slowdown = Math.max(first.p95, second.p95) / calm.p95;
  const growth = second.heap / first.heap;
  for (const [label, { rate, p95, longest, heap }] of Object.entries({ calm, first, second })) {
    console.log(
      `${name}, ${label}: ${rate.toFixed(0)} rows/s, frames ${p95.toFixed(0)} ms at p95 and ${longest.toFixed(0)} at most, heap ${heap.toFixed(1)} MiB`,
    );
  }
  console.log(
    `${name}: share ${share.toFixed(2)}, slowdown ${slowdown.toFixed(2)}, growth ${growth.toFixed(2)}\n`,
  );
  return share >= MIN_SHARE && slowdown <= MAX_SLOWDOWN && growth <= MAX_GROWTH;
}

const demo = launch({ KSQLDB_URL: '' });
const browser = await chromium.launch(
  config.projects.find(({ name }) => name === 'chromium').use.launchOptions,
);
try {
  const { url } = await demo.ready;
  for (const [name, screen] of Object.entries(SCREENS)) {
    const page = await browser.newPage();
    if (!(await measure(page, url, name, screen))) process.exitCode = 1;
    await page.close();
  }
} finally {
  await browser.close();
  await demo.stop();
}
