// One set of behaviours, for the hooks of each framework.
import { expect } from '@playwright/test';
import { test } from './frameworks/fixture.js';

const table = (id, more) => ({ id, hook: 'useLiveTable', query: 'table', ...more });
const item = (k, options) => table('one', { query: k && 'item', parameters: { k }, options });
const pull = (id, more) => ({ id, hook: 'usePullQuery', query: 'pull', ...more });
const stream = (id, more) => ({ id, hook: 'usePushQuery', query: 'stream', ...more });
const INITIAL = { initialRows: [{ K: 'a', N: 0 }] };

for (const framework of ['react', 'vue', 'svelte']) {
  test.describe(framework, () => {
    test.use({ framework });

    test('components share a query, and the last to unmount closes it', async ({ app }) => {
      await app.show([table('one'), table('two')]);
      await app.expectText('open: a=1 b=2', 'open: a=1 b=2');
      await app.show([table('three')]);
      await app.write({ k: 'a', n: 2 });
      await app.expectText('open: a=3 b=2');
      expect((await app.rendered('three'))[0]).toBe('open: a=1 b=2');
      expect([app.requests, app.viewers()]).toEqual([['ann'], 1]);
      await app.show([]);
      await expect.poll(app.viewers).toBe(0);
    });

    test("new arguments never show the old query's rows, or its initial rows", async ({ app }) => {
      const resume = app.pause();
      await app.show([item('a', INITIAL)]);
      await app.expectText('connecting: a=0');
      await app.rendered('one');
      await app.show([item('b', INITIAL)]);
      await app.expectText('connecting:');
      resume();
      await app.expectText('open: b=2');
      expect(String(await app.rendered('one'))).not.toContain('a=');

      await app.show([item('a', { initialRows: [{ K: 'a', N: -1 }] })]);
      await app.expectText('open: a=1');
      const texts = await app.rendered('one');
      expect(texts[0]).toBe('connecting: a=-1');
      expect(String(texts)).not.toContain('b=');

      await app.show([item(null, { initialRows: [{ K: 'a', N: -1 }] })]);
      await app.expectText('idle:');
      await expect.poll(app.viewers).toBe(0);
    });

    test("a new client drops the last user's rows, and carries the next user's inserts", async ({ app }) => {
      const panels = [
        table('table', { options: INITIAL }),
        pull('pull', { options: INITIAL }),
        stream('stream', { options: INITIAL }),
      ];
      await app.show(panels, 'ann');
      await app.expectText('open: a=1 b=2', 'completed: a=1 b=2', 'open: a=0');
      await app.insert('table', { k: 'b', owner: 'ann', n: 1 });
      await app.expectText('open: a=1 b=3', 'completed: a=1 b=2', 'open: a=0 b=1');
      for (const { id } of panels) await app.rendered(id);

      await app.show(panels, 'bob');
      await app.expectText('open: z=9', 'completed: z=9', 'open:');
      await app.insert('table', { k: 'z', owner: 'bob', n: 1 });
      await app.expectText('open: z=10', 'completed: z=9', 'open: z=1');
      for (const { id } of panels) expect(String(await app.rendered(id))).not.toMatch(/[ab]=/);
      await expect.poll(app.viewers).toBe(2);
    });

    test('refresh keeps the rows until the new ones are there', async ({ app }) => {
      await app.show([table('table'), pull('pull')]);
      await app.expectText('open: a=1 b=2', 'completed: a=1 b=2');
      const resume = app.pause();
      for (const id of ['table', 'pull']) await app.rendered(id).then(() => app.refresh(id));
      await app.write({ k: 'a', n: 4 });
      await app.expectText('connecting: a=1 b=2', 'loading: a=1 b=2');
      resume();
      await app.expectText('open: a=5 b=2', 'completed: a=5 b=2');
      for (const id of ['table', 'pull'])
        for (const text of await app.rendered(id)) expect(text).toMatch(/a=\d b=2/);
    });

    test('each component has the rows of its own view, and keeps them while the view changes', async ({
      app,
    }) => {
      const first = (direction) => ({ options: { view: { orderBy: { N: direction }, limit: 1 } } });
      await app.show([table('one', first('asc')), table('two', first('desc')), pull('pull', first('asc'))]);
      await app.expectText('open: a=1', 'open: b=2', 'completed: a=1');
      await app.rendered('one');
      await app.show([table('one', first('desc')), table('two', first('asc')), pull('pull', first('desc'))]);
      await app.expectText('open: b=2', 'open: a=1', 'completed: b=2');
      expect([await app.total('one'), await app.total('pull')]).toEqual([2, 2]);

      await app.show([table('one', { options: { view: { where: { N: { lt: 5 } } } } })]);
      await app.expectText('open: a=1 b=2');
      // A new table would have been `connecting`.
      expect(await app.rendered('one')).toEqual(['open: b=2', 'open: a=1 b=2']);
    });

    test('a server render opens nothing, and its page hydrates and goes live', async ({ app }) => {
      const panels = [table('table', { options: INITIAL }), pull('pull'), stream('stream')];
      expect(await app.renderOnServer(panels)).toMatch(/connecting: a=0.*loading:.*connecting:/);
      await app.show(panels);
      await app.expectText('open: a=1 b=2', 'completed: a=1 b=2', 'open:');
      // These are the browser's. Any from the server would have come before them.
      expect(app.requests).toHaveLength(panels.length);
    });
  });
}
