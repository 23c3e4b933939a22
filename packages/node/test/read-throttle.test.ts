import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ReadThrottle } from '../src/read-throttle.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

/** How many of a hundred reads are followed by a rest. */
async function pauses(throttle, bytes, gapMs) {
  let count = 0;
  for (let read = 0; read < 100; read++) {
    vi.advanceTimersByTime(gapMs);
    throttle.count(bytes);
    if (throttle.busy) await throttle.pause().then(() => count++);
  }
  return count;
}

test('a thousand rows a second are never held, nor is a body that comes in bulk', async () => {
  expect(await pauses(new ReadThrottle(), 100, 1)).toBe(0);
  expect(await pauses(new ReadThrottle(), 16_384, 0)).toBe(0);
});

test('a flood of small chunks is left to fill, until it calms down', async () => {
  const throttle = new ReadThrottle();
  expect(await pauses(throttle, 100, 0)).toBeGreaterThan(20);
  vi.advanceTimersByTime(5);
  expect(await pauses(throttle, 100, 1)).toBe(0);
});
