// A view is built in steps, and the table may change between any two of them.
import { parseColumns, RowLayout, Scope, views } from '@ksqlkit/core/internal';
import { expect, onTestFinished, test } from 'vitest';
import { range } from '../../../test/conformance/helpers.js';
import { MemoryAccount, MemoryBudget } from '../src/base/memory-budget.ts';
import { CURRENT } from '../src/rows/lines.ts';
import { ChangeLog } from '../src/share/change-log.ts';
import { SharedView } from '../src/share/shared-view.ts';

const ROWS = 1000;
const layout = new RowLayout(parseColumns('`K` INTEGER, `N` INTEGER'), { key: [{ name: 'K' }] });
const scoreOf = (n) => (n * 7919) % 10_007;

function setUp(status) {
  const budget = new MemoryBudget(Infinity, Infinity);
  const source = new ChangeLog(new MemoryAccount(budget, { callers: new Map() }), 0);
  const scores = new Map();
  const put = (key, score) => {
    scores.set(key, score);
    source.set({ key: String(key), line: layout.rowLine([String(key), String(score)]) });
  };
  const remove = (key) => scores.delete(key) && source.delete(source.rows.get(String(key)).row, '');
  for (const key of range(ROWS)) put(key, scoreOf(key));
  const where = { entries: [['N', { entries: [['gte', 100]] }]] };
  const given = Object.entries({ where, orderBy: { entries: [['N', 'desc']] }, limit: 5 });
  const compiled = views.compileView({ entries: given }, layout);
  const scope = new Scope();
  onTestFinished(() => scope.end());
  const view = new SharedView({ status }, source, layout, compiled, budget, scope, () => undefined);
  const page = view.page(compiled);
  const shown = () => [[...page.log.rows.keys()].map(Number).sort(), page.total];
  const expected = () => {
    const passing = [...scores]
      .filter(([, score]) => score >= 100)
      .sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    const first = passing.slice(0, 5).map(([key]) => key);
    return [first.sort(), passing.length];
  };
  return { steps: view.build(), view, page, put, remove, shown, expected };
}

test('the first page is there before the rows are sorted', () => {
  const { steps, view, page, shown, expected } = setUp(CURRENT);
  while (page.total === undefined) steps.next();
  expect([view.isLoading, shown()]).toEqual([true, expected()]);
});

test('a table that is still loading gets no early page, which could be called complete', () => {
  const { steps, page, shown, expected } = setUp(undefined);
  while (!steps.next().done) expect(page.total).toBeUndefined();
  expect(shown()).toEqual(expected());
});

test('rows that are written and deleted during the build end up in their places', () => {
  const { steps, put, remove, shown, expected } = setUp(CURRENT);
  for (let n = 0; !steps.next().done; n += 3) {
    remove(expected()[0][0]);
    put(expected()[0][1], 0);
    put(scoreOf(n) % (2 * ROWS), scoreOf(n + ROWS));
  }
  expect(shown()).toEqual(expected());
});
