// @vitest-environment happy-dom
import { KsqlProvider, useLiveTable } from 'ksqlkit/react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { setUp, TABLE, until } from '../../core/test/live-support.ts';

const UP = { orderBy: { N: 'asc' } };
const DOWN = { orderBy: { N: 'desc' } };

/** A page with one component for each of the views that `render` is given, by name. */
async function page() {
  const { ksql, put } = await setUp();
  await put({ a: 1, b: 2 });
  const tables = vi.spyOn(ksql, 'call');
  const latest = {};
  const history = {};
  function Table({ name, view }) {
    latest[name] = useLiveTable(TABLE, { view });
    const keys = latest[name].rows.map(({ K }) => K).join('');
    if ((history[name] ??= []).at(-1) !== keys) history[name].push(keys);
    return null;
  }
  const root = createRoot(document.createElement('div'));
  onTestFinished(() => root.unmount());
  function render(views) {
    const children = Object.entries(views).map(([name, view]) => (
      <Table key={name} name={name} view={view} />
    ));
    flushSync(() => root.render(<KsqlProvider client={ksql}>{children}</KsqlProvider>));
  }
  const shows = (name, keys) =>
    until(() => expect([history[name].at(-1), latest[name].loaded]).toEqual([keys, true]));
  const opened = () => tables.mock.calls.filter(([name]) => name === 'streamQuery').length;
  return { render, shows, latest, history, opened };
}

test('components that change their view together keep their one table', async () => {
  const { render, shows, history, opened } = await page();
  render({ one: UP, two: UP });
  await shows('one', 'ab');
  history.one = ['ab'];
  render({ one: DOWN, two: DOWN });
  await shows('two', 'ba');
  render({ one: { limit: 1 }, two: { limit: 1 } });
  await shows('one', 'a');
  expect([history.one, opened()]).toEqual([['ab', 'ba', 'a'], 1]);
});

test("a component that leaves a shared view keeps its rows meanwhile, and does not change the other's", async () => {
  const { render, shows, history } = await page();
  render({ one: UP, two: UP });
  await shows('one', 'ab');
  Object.assign(history, { one: ['ab'], two: ['ab'] });
  render({ one: UP, two: DOWN });
  await shows('two', 'ba');
  expect(history).toEqual({ one: ['ab'], two: ['ab', 'ba'] });
});

test("a component that takes over another's table never shows the other's view", async () => {
  const { render, shows, history, opened } = await page();
  render({ one: { where: { K: 'a' } } });
  await shows('one', 'a');
  render({ two: { where: { K: 'b' } } });
  await shows('two', 'b');
  expect([history.two, opened()]).toEqual([['', 'b'], 1]);
});

test('the order of the columns in orderBy makes another view', async () => {
  const { render, shows } = await page();
  render({ one: { orderBy: { K: 'asc', N: 'desc' } }, two: { orderBy: { N: 'desc', K: 'asc' } } });
  await Promise.all([shows('one', 'ab'), shows('two', 'ba')]);
});

test('a bad view fails, first or later, and a good one recovers', async () => {
  const { render, shows, latest } = await page();
  const BAD = { orderBy: { MISSING: 'asc' } };
  const failure = { state: 'failed', error: { message: expect.stringContaining('MISSING') } };
  for (const rowsMeanwhile of [[], [{ K: 'b' }, { K: 'a' }]]) {
    render({ one: BAD });
    await until(() => expect(latest.one).toMatchObject({ ...failure, rows: rowsMeanwhile }));
    render({ one: DOWN });
    await until(() => expect(latest.one).toMatchObject({ state: 'open', error: undefined, total: 2 }));
    await shows('one', 'ba');
  }
});

test('a wrong view that is corrected before the table has opened does not fail it', async () => {
  const { render, shows } = await page();
  render({ one: { where: { N: 'text' } } });
  await Promise.resolve();
  render({ one: DOWN });
  await shows('one', 'ba');
});

test("a component that changes its view in place does not change another's", async () => {
  const { render, shows, latest, history, opened } = await page();
  const view = { where: { K: 'a' } };
  render({ one: view, two: { where: { K: 'a' } } });
  await shows('two', 'a');
  view.where.K = 'b';
  const { rows } = latest.two;
  latest.two.refresh();
  await until(() => expect([opened(), latest.two.rows === rows]).toEqual([3, false]));
  expect(history.two).toEqual(['', 'a']);
});
