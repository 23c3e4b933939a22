// The count that finds a resumed query's duplicates, token by token. resume.test.ts runs it through a client.
import { afterEach, expect, test, vi } from 'vitest';
import { DeliveredRows, HeldRows } from '../src/query/resume-duplicates.ts';
import { Checkpoint } from '../src/query/resume.ts';

afterEach(() => vi.useRealTimers());

const tokenOf = (start, end) => btoa(JSON.stringify({ s: { o: start }, e: { o: end }, v: 0 }));
const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);

/** A query on two partitions. `step` takes some rows and the end offsets of their token, and returns what is released. */
function query() {
  const delivered = new DeliveredRows();
  let held = new HeldRows(undefined, delivered);
  let offsets = [0, 0];
  return {
    resume: () => (held = new HeldRows(held.token, delivered)),
    step(rows, end, start = offsets) {
      held.addRows(rows);
      held.addToken(tokenOf(start, (offsets = end)));
      return held.release().flatMap((event) => event.rows ?? event.type);
    },
  };
}

test.each([
  ['as many rows as records', [1], [1, 0], true],
  ['fewer rows than records', [1], [2, 0], true],
  ['more rows than records', [1, 2], [1, 0], false],
  ['more rows than records, from every partition', [1, 2, 3], [1, 1], true],
  ['more rows than may be held', Array(100_001).fill(1), [1, 0], true],
  ['as many rows as may be held', Array(100_000).fill(1), [1, 0], false],
])('after %s, it knows whether to wait for another token', (_, rows, end, isReady) => {
  const held = new HeldRows(undefined, new DeliveredRows());
  held.addRows(rows.slice(0, 1));
  held.addToken(tokenOf([0, 0], [0, 0]));
  held.addRows(rows.slice(1));
  expect(held.addToken(tokenOf([0, 0], end))).toBe(isReady);
});

test.each(['opaque', tokenOf([], [])])('a token with no offsets releases every row at once: %s', (token) => {
  const held = new HeldRows(undefined, new DeliveredRows());
  held.addRows([1, 1]);
  expect([held.addToken(token), held.release()]).toEqual([true, [{ type: 'rows', rows: [1, 1], token }]]);
});

test('only the rows before the token are released, or count as duplicates', () => {
  const held = new HeldRows(undefined, new DeliveredRows());
  held.addRows([1]);
  held.addToken(tokenOf([0], [1]));
  held.addRows([1]);
  expect([held.hasDuplicates, held.release()[0].rows, held.rows]).toEqual([false, [1], [1]]);
});

test('the last 5,000 rows are remembered, and never more than twice that', () => {
  const delivered = new DeliveredRows();
  for (const id of range(0, 10_000)) delivered.add(String(id));
  expect(['4999', '5000', '9999'].map((id) => delivered.has(id))).toEqual([false, true, true]);
});

test('skipped records are one gap, in any partition that had been read', () => {
  const { step } = query();
  expect(step([1], [0, 1])).toEqual([1]);
  expect(step([2], [4, 1], [3, 1])).toEqual(['gap', 2]);
  expect(step([3], [5, 1])).toEqual([3]);
});

test('the first offset of a partition that had not been read is no gap', () => {
  const { step } = query();
  expect(step([1], [1, -1], [0, -1])).toEqual([1]);
  expect(step([2], [1, 8], [1, 7])).toEqual([2]);
});

test('equal rows after a resume are no gap while every count has been exact', () => {
  const { step, resume } = query();
  step([1, 2], [1, 1]);
  resume();
  expect(step([1, 2], [2, 2])).toEqual([1, 2]);
});

test('under a WHERE, only the first equal row after a resume is a gap', () => {
  const { step, resume } = query();
  expect([step([1], [5, 5]), step([1], [9, 9])]).toEqual([[1], [1]]);
  resume();
  expect([step([2], [15, 15]), step([1], [20, 20]), step([1], [25, 25])]).toEqual([[2], ['gap', 1], [1]]);
});

test('after rows that no token covered, the first equal row is a gap', () => {
  const { step } = query();
  expect([step([1, 2], [1, 0]), step([2], [1, 1]), step([2], [1, 2])]).toEqual([[1, 2], ['gap', 2], [2]]);
});

test('dropped rows come back once, all of them, if a later token covers more records than rows', () => {
  const { step } = query();
  step([1, 2], [1, 1]);
  expect([step([1, 3], [2, 1]), step([2, 4], [3, 1]), step([5], [4, 1])]).toEqual([[3], [4], [5]]);
  expect([step([], [4, 3]), step([], [4, 4])]).toEqual([['gap', 1, 2], []]);
});

test('dropped rows come back if the server sends an equal row that the count allows', () => {
  const { step } = query();
  step([1, 2], [1, 1]);
  expect([step([1, 3], [2, 1]), step([3], [2, 2])]).toEqual([[3], ['gap', 1, 3]]);
});

test('rows that were dropped under a token for every partition never come back', () => {
  const { step } = query();
  step([1, 2], [1, 1]);
  expect([step([1, 3, 4], [2, 2]), step([], [2, 3])]).toEqual([[3, 4], []]);
});

test.each([
  [120_000, ['gap', 1]],
  [120_001, []],
])('dropped rows are kept for two minutes from when they were dropped: %i ms', (ms, expected) => {
  vi.useFakeTimers();
  const { step } = query();
  step([1, 2], [1, 1]);
  step([1, 3], [2, 1]);
  vi.advanceTimersByTime(60_000);
  step([4], [3, 1]);
  vi.advanceTimersByTime(ms - 60_000);
  expect(step([], [3, 2])).toEqual(expected);
});

test('100,000 rows may follow a token, however many it covered', () => {
  const held = new HeldRows(undefined, new DeliveredRows());
  held.addRows([1]);
  held.addToken(tokenOf([0], [1]));
  held.addRows(Array(100_000).fill(1));
  expect(() => held.addRows([1])).toThrow('Over 100000 rows came with no continuation token.');
});

test('rows that were delivered in spite of being equal are not delivered again', () => {
  const { step } = query();
  step([1, 2], [1, 1]);
  expect([step([1], [2, 1]), step([], [2, 2])]).toEqual([[1], []]);
});

test('rows that no token covered make the count inexact, for later connections too', () => {
  const { step, resume } = query();
  step([1, 2], [1, 0]);
  resume();
  expect(step([2], [1, 1])).toEqual(['gap', 2]);
});

test('a resumable query asks for latest, unless the caller chose', () => {
  const from = (properties) =>
    new Checkpoint(true).request({ body: { properties } }).body.properties['auto.offset.reset'];
  expect([from({}), from({ 'auto.offset.reset': 'earliest' })]).toEqual(['latest', 'earliest']);
});

test('a header with no query id is not resumable', () => {
  expect(() => new Checkpoint(true).check({}, undefined)).toThrow('resume needs a push query');
});

test('other frames pass the held rows, and no timer outlives the reader', async () => {
  vi.useFakeTimers();
  const other = { type: 'delete', row: 1 };
  async function* frames() {
    yield* [{ type: 'rows', rows: [1, 2] }, { type: 'token', token: tokenOf([0, 0], [1, 0]) }, other];
  }
  const events = new Checkpoint(true).hold(frames());
  expect([(await events.next()).value, vi.getTimerCount()]).toEqual([other, 1]);
  await events.return();
  expect(vi.getTimerCount()).toBe(0);
});
