// What a live table shows while a replay runs, on a fake clock.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { TableRows } from '../src/live/rows.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function table() {
  let current = true;
  const rows = new TableRows(Infinity, 3000, () => (current = true));
  const set = (K, N) => rows.set(K, { K, N }, { K, N });
  return {
    set,
    remove: (K) => rows.delete(K),
    shown: () => Object.fromEntries(rows.shown.list.map(({ K, N }) => [K, N])),
    isCurrent: () => current,
    reconnect(version) {
      current = false;
      rows.startReplay(version);
    },
    /** Counts the row `K` up from `from` to `to`, by `perSecond` changes in bursts every `everyMs`. */
    count(K, from, to, perSecond, { everyMs = 100, check = () => {} } = {}) {
      for (let N = from; N <= to;) {
        for (let left = (perSecond * everyMs) / 1000; left > 0 && N <= to; left--) set(K, N++);
        vi.advanceTimersByTime(everyMs);
        check();
      }
    },
  };
}

/** A check that a row never goes below a value, nor away. */
const atLeast = (t, K, N) => () => expect(t.shown()[K]).toBeGreaterThanOrEqual(N);

test('a replay that repeats every change is current at once', () => {
  const t = table();
  t.count('a', 1, 5, 10);
  t.reconnect();
  t.count('a', 1, 6, 1000);
  vi.advanceTimersByTime(600);
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: 6 }]);
});

test('a long history stays out of sight, with a row that comes only at its end', () => {
  const t = table();
  t.count('a', 1, 100_000, 5000);
  t.set('late', 1);
  vi.advanceTimersByTime(600_000);
  t.reconnect();
  t.count('a', 1, 100_000, 4000, { check: () => expect(t.shown()).toEqual({ a: 100_000, late: 1 }) });
  t.set('late', 1);
  t.set('a', 100_001);
  vi.advanceTimersByTime(600);
  expect(t.shown()).toEqual({ a: 100_001, late: 1 });
});

test("a history that the server's cache lets out every two seconds stays out of sight", () => {
  const t = table();
  t.count('a', 1, 10, 0.5, { everyMs: 2000 });
  t.reconnect('N');
  t.count('a', 1, 12, 0.5, { everyMs: 2000, check: atLeast(t, 'a', 10) });
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: 12 }]);
});

test.each([10, 500, 10_000])('a table with %i changes a second drops a row whose history is gone', (rate) => {
  const t = table();
  t.set('deleted', 1);
  const last = 70 * rate;
  t.count('a', 1, last, rate);
  // The outage begins as a stall, which must not be taken for the table's own pace.
  vi.advanceTimersByTime(45_000);
  t.reconnect();
  t.count('a', last, last + 4 * rate, rate, { check: atLeast(t, 'a', last) });
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: last + 4 * rate }]);
});

test('a table that has become far busier than it was is current within a minute', () => {
  const t = table();
  t.set('deleted', 1);
  t.count('a', 1, 100_000, 1_000_000);
  t.reconnect();
  t.count('a', 100_000, 106_100, 100);
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: 106_100 }]);
});

test('with a version, a replay as slow as the live table stays out of sight', () => {
  const t = table();
  t.set('deleted', 1);
  t.count('a', 1, 1000, 10);
  t.reconnect('N');
  t.count('a', 1, 1040, 10, { check: atLeast(t, 'a', 1000) });
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: 1040 }]);
});

test('with a version, a row that starts again lower is shown in the end', () => {
  const t = table();
  t.set('a', 1_000_000);
  t.reconnect('N');
  t.count('a', 1, 610, 1, { everyMs: 1000 });
  expect(t.shown()).toEqual({ a: 610 });
});

test('a query that is slow to start does not empty the table, and an empty one does', () => {
  const t = table();
  t.set('a', 1);
  t.reconnect();
  vi.advanceTimersByTime(14_000);
  expect([t.isCurrent(), t.shown()]).toEqual([false, { a: 1 }]);
  vi.advanceTimersByTime(2000);
  expect([t.isCurrent(), t.shown()]).toEqual([true, {}]);
});

test('a row that was deleted long ago does not come back during the replay', () => {
  const t = table();
  const history = (check) => {
    t.set('a', 1);
    t.count('gone', 1, 20_000, 4000, { check });
    t.remove('gone');
  };
  history();
  t.reconnect();
  history(() => expect(t.shown()).toEqual({ a: 1 }));
  vi.advanceTimersByTime(600);
  expect([t.isCurrent(), t.shown()]).toEqual([true, { a: 1 }]);
});

test('a replay that is cut starts afresh', () => {
  const t = table();
  t.count('a', 1, 5, 10);
  t.reconnect();
  t.set('gone', 1);
  t.reconnect();
  t.set('a', 5);
  vi.advanceTimersByTime(4000);
  expect([t.isCurrent(), t.shown(), vi.getTimerCount()]).toEqual([true, { a: 5 }, 0]);
});
