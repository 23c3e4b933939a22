import { afterEach, expect, test, vi } from 'vitest';
import { ExpiringCache } from '../src/base/cache.ts';
import { Scope } from '../src/base/scope.ts';

afterEach(() => vi.useRealTimers());

test('concurrent callers share one load, whose value is kept until it expires', async () => {
  vi.useFakeTimers();
  const cache = new ExpiringCache();
  const load = vi.fn(async () => undefined);
  const onDelete = vi.fn();
  const get = () => cache.getOrLoad('k', new Scope(), load, () => 100, onDelete);
  await Promise.all([get(), get()]);
  await get();
  expect([load.mock.calls.length, onDelete.mock.calls.length]).toEqual([1, 0]);
  await vi.advanceTimersByTimeAsync(100);
  expect(onDelete).toHaveBeenCalledTimes(1);
  await get();
  cache.clear();
  expect([load.mock.calls.length, onDelete.mock.calls.length, vi.getTimerCount()]).toEqual([2, 2, 0]);
});

test('a load is aborted when its last caller leaves, and a failure is not cached', async () => {
  const cache = new ExpiringCache();
  const callers = [new Scope(), new Scope()];
  let loadScope;
  const results = Promise.allSettled(
    callers.map((scope) => cache.getOrLoad('k', scope, (own) => (loadScope = own).sleep(Infinity))),
  );
  callers[0].end();
  await new Promise(setImmediate);
  expect(loadScope.ended).toBe(false);
  callers[1].end();
  await results;
  expect(loadScope.ended).toBe(true);
  await expect(cache.getOrLoad('k', new Scope(), () => Promise.reject(new Error('no')))).rejects.toThrow(
    'no',
  );
  expect(await cache.getOrLoad('k', new Scope(), async () => 1)).toBe(1);
});

test('a load whose key is deleted meanwhile answers its caller, but is not cached', async () => {
  const cache = new ExpiringCache();
  const onDelete = vi.fn();
  const result = cache.getOrLoad('k', new Scope(), async () => 'stale', 1000, onDelete);
  cache.deleteWhere((key) => key === 'k');
  expect([await result, cache.get('k'), onDelete.mock.calls]).toEqual(['stale', undefined, [['stale']]]);
});
