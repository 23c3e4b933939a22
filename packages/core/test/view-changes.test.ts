// What a view does when requests are refused, rows come in another order, or no row is shown.
import { liveTable } from 'ksqlkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ViewChanges } from '../src/live/view-changes.ts';
import { setUp, TABLE, until } from './live-support.ts';

test('a view that was shown resolves, although the one that replaced it is refused', async () => {
  const changes = new ViewChanges(undefined);
  const first = changes.request('first');
  const sent = changes.pending;
  const second = changes.request('second');
  changes.accept(sent);
  changes.refuse(changes.pending, 'refused');
  expect(await Promise.allSettled([first, second])).toEqual([
    { status: 'fulfilled', value: undefined },
    { status: 'rejected', reason: 'refused' },
  ]);
});

test('sorted pages of a result with no key do not depend on the order in which its rows come', async () => {
  const { server, ksql } = await setUp();
  const pages = [];
  for (const [offset, names] of ['abcd', 'dcba'].entries()) {
    const stub = server.stub(`FROM U${offset}`, { columns: { name: 'STRING', n: 'INT' } });
    for (const name of names) stub.push({ name, n: 1 });
    const view = { orderBy: { N: 'asc' }, limit: 2, offset: 2 * offset };
    pages.push(...(await ksql.executeQuery(`SELECT * FROM U${offset}`, { view })).rows);
  }
  expect(pages.map(({ NAME }) => NAME).join('')).toBe('abcd');
});

test('a view that only counts notifies no more often than any other', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const { ksql, put } = await setUp();
  await put({ a: 1 });
  const table = liveTable(ksql, TABLE, { view: { limit: 0 } });
  await until(() => expect(table.loaded).toBe(true));
  await vi.advanceTimersByTimeAsync(100);
  const listener = vi.fn();
  table.subscribe(listener);
  const start = performance.now();
  for (let n = 0; n < 40; n++) {
    await put({ [n]: n });
    await vi.advanceTimersByTimeAsync(2);
  }
  const frames = (performance.now() - start) / 16;
  expect(listener).toHaveBeenCalled();
  expect(listener.mock.calls.length).toBeLessThanOrEqual(frames + 1);
});
