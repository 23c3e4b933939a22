import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pace } from '../src/pace.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

/** How many of a hundred reads are followed by a rest. */
async function rests(pace, bytes, gapMs) {
  let count = 0;
  for (let read = 0; read < 100; read++) {
    vi.advanceTimersByTime(gapMs);
    pace.count(bytes);
    if (pace.busy) await pace.rest().then(() => count++);
  }
  return count;
}

test('a thousand rows a second are never held, nor is a body that comes in bulk', async () => {
  expect(await rests(new Pace(), 100, 1)).toBe(0);
  expect(await rests(new Pace(), 16_384, 0)).toBe(0);
});

test('a flood of small chunks is left to fill, until it calms down', async () => {
  const pace = new Pace();
  expect(await rests(pace, 100, 0)).toBeGreaterThan(20);
  vi.advanceTimersByTime(5);
  expect(await rests(pace, 100, 1)).toBe(0);
});
