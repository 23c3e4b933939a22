// @vitest-environment happy-dom
import { namedQuery, sql } from 'ksqlkit';
import { KsqlProvider, useKsql, useLiveTable, usePullQuery, usePushQuery } from 'ksqlkit/react';
import { StrictMode, Suspense, use } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import * as v from 'valibot';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { contents, QUICK, setUp, TABLE, until } from '../../core/test/live-support.ts';

const PUSH = 'SELECT * FROM S EMIT CHANGES';

// Frames come only when a test gives one, as in a hidden tab.
let frames = [];
const frame = () => flushSync(() => frames.splice(0).forEach((run) => run()));
const inFrames = (check) => until(() => (frame(), check()));
beforeEach(() => {
  frames = [];
  vi.stubGlobal('requestAnimationFrame', (run) => frames.push(run));
});
afterEach(() => vi.unstubAllGlobals());

function Probe({ hook, results }) {
  results.push(hook());
  return null;
}

async function page() {
  const requests = [];
  const context = await setUp((server) => ({
    fetch(url, init) {
      if (url.endsWith('/query-stream')) requests.push(JSON.parse(init.body));
      return server.fetch(url, init);
    },
  }));
  const root = createRoot(document.createElement('div'));
  onTestFinished(() => root.unmount());
  const render = (children) =>
    flushSync(() => root.render(<KsqlProvider client={context.ksql}>{children}</KsqlProvider>));
  /** Renders one component, and gives what its hook has returned. */
  function mount(hook) {
    const results = [];
    render(<Probe hook={hook} results={results} />);
    return results;
  }
  return { ...context, requests, render, mount };
}

test('components share a query under StrictMode, and the last to leave closes it', async () => {
  const { server, put, render, requests } = await page();
  await put({ a: 1 });
  const [first, second] = [[], []];
  const probe = (key, results) => (
    <Probe
      key={key}
      results={results}
      hook={() => useLiveTable(sql`SELECT * FROM T WHERE N > ${0} EMIT CHANGES`, { key: ['K'] })}
    />
  );
  render(<StrictMode>{[probe(1, first)]}</StrictMode>);
  expect(first[0]).toMatchObject({ state: 'connecting', rows: [] });
  await inFrames(() => expect(contents(first.at(-1))).toEqual({ a: 1 }));
  render(<StrictMode>{[probe(1, first), probe(2, second)]}</StrictMode>);
  expect(second[0].rows).toBe(first.at(-1).rows);

  render(<StrictMode>{[probe(2, second)]}</StrictMode>);
  await put({ b: 2 });
  await inFrames(() => expect(contents(second.at(-1))).toEqual({ a: 1, b: 2 }));
  expect(requests).toHaveLength(1);
  render(null);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('queries that differ only in an exact value, or in an option, are not shared', async () => {
  const { render, requests } = await page();
  const where = (value) => sql`SELECT * FROM S WHERE ${sql`N = ${value}`}`;
  const named = namedQuery('q');
  const calls = () => [
    ...[2n ** 53n, 2n ** 53n + 1n, new Date(1), new Date(2), 1, '1'].flatMap((value) => [
      [where(value)],
      [named({ value })],
    ]),
    [where(1), { variables: { x: 2n ** 53n } }],
    [where(1), { variables: { x: 2n ** 53n + 1n } }],
  ];
  render(
    [...calls(), ...calls()].map((call, key) => (
      <Probe key={key} results={[]} hook={() => usePullQuery(...call)} />
    )),
  );
  await until(() => expect(requests).toHaveLength(calls().length));
});

test('a new query never shows the rows of the old one, and null runs nothing', async () => {
  const { server, put, mount } = await page();
  await put({ a: 1, b: 2 });
  const only = (K) => mount(() => useLiveTable(K && sql`SELECT * FROM T WHERE K = ${K} EMIT CHANGES`));
  const a = only('a');
  await inFrames(() => expect(contents(a.at(-1))).toEqual({ a: 1 }));
  const b = only('b');
  expect(b[0]).toMatchObject({ state: 'connecting', rows: [] });
  await inFrames(() => expect(contents(b.at(-1))).toEqual({ b: 2 }));
  expect(only(null).at(-1)).toMatchObject({ state: 'idle', rows: [] });
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('a schema written inline does not restart the query', async () => {
  const { put, mount, requests } = await page();
  await put({ a: 1 });
  const results = mount(() => useLiveTable(TABLE, { schema: v.object({ N: v.number() }) }));
  await inFrames(() => expect(results.at(-1).rows).toEqual([{ N: 1 }]));
  await put({ a: 2 });
  await inFrames(() => expect(results.at(-1).rows).toEqual([{ N: 2 }]));
  expect(requests).toHaveLength(1);
});

test('renders once a frame, and not at all without one', async () => {
  const { write, put, mount } = await page();
  let read = 0;
  const schema = { '~standard': { validate: (value) => (read++, { value }) } };
  const results = mount(() => [usePushQuery(PUSH, { keep: 3, schema }), useLiveTable(TABLE, { schema })]);
  await inFrames(() => expect(results.at(-1).map(({ state }) => state)).toEqual(['open', 'open']));
  const renders = results.length;
  await put({ a: 1 });
  await write(...Array(5000).keys());
  await until(() => expect(read).toBe(5001));
  expect([results.length, frames.length]).toEqual([renders, 1]);
  frame();
  expect(results).toHaveLength(renders + 1);
  expect(results.at(-1)[0]).toMatchObject({ rows: [{ N: 4997 }, { N: 4998 }, { N: 4999 }], total: 5000 });
});

test('a push query reports an outage, and a replay does not double its rows', async () => {
  const { server, write, mount } = await page();
  await write(1, 2);
  const results = mount(() =>
    usePushQuery(PUSH, { reconnect: QUICK, properties: { 'auto.offset.reset': 'earliest' } }),
  );
  await inFrames(() => expect(results.at(-1).total).toBe(2));
  server.stop();
  await inFrames(() =>
    expect(results.at(-1)).toMatchObject({ state: 'reconnecting', error: { code: 'query_ended' } }),
  );
  server.start();
  await inFrames(() =>
    expect(results.at(-1)).toMatchObject({ state: 'open', gaps: 1, total: 4, rows: [{ N: 1 }, { N: 2 }] }),
  );
});

test('refresh runs a pull query again, and keeps the rows meanwhile', async () => {
  const { server, write, mount } = await page();
  await write(1);
  const results = mount(() => usePullQuery('SELECT * FROM S'));
  await inFrames(() => expect(results.at(-1)).toMatchObject({ state: 'completed', rows: [{ N: 1 }] }));
  await write(2);
  results.at(-1).refresh();
  frame();
  expect(results.at(-1)).toMatchObject({ state: 'loading', rows: [{ N: 1 }] });
  await inFrames(() => expect(results.at(-1).rows).toHaveLength(2));
  expect(server.openQueries()).toEqual([]);
});

test('a pull query whose view changes keeps its rows, and says that it is loading', async () => {
  const { write, render } = await page();
  await write(1, 2);
  const results = [];
  const show = (N) =>
    render(
      <Probe results={results} hook={() => usePullQuery('SELECT * FROM S', { view: { where: { N } } })} />,
    );
  show(1);
  await inFrames(() => expect(results.at(-1)).toMatchObject({ state: 'completed', rows: [{ N: 1 }] }));
  show(2);
  await Promise.resolve();
  frame();
  expect(results.at(-1)).toMatchObject({ state: 'loading', rows: [{ N: 1 }] });
  await inFrames(() => expect(results.at(-1)).toMatchObject({ state: 'completed', rows: [{ N: 2 }] }));
});

test.each([usePullQuery, usePushQuery, useLiveTable])('%o gives a failure as state', async (hook) => {
  const { mount } = await page();
  const results = mount(() => hook('SELECT * FROM MISSING EMIT CHANGES'));
  await inFrames(() => expect(results.at(-1)).toMatchObject({ state: 'failed', error: { status: 400 } }));
});

test('a render that is never committed opens nothing', async () => {
  const { ksql, render } = await page();
  const opened = vi.spyOn(ksql, 'streamQuery');
  const never = new Promise(() => {});
  const results = [];
  render(
    <Suspense>
      <Probe results={results} hook={() => (results.push(usePushQuery(PUSH)), use(never))} />
    </Suspense>,
  );
  expect(results).not.toEqual([]);
  expect(opened).not.toHaveBeenCalled();
});

test('renders on a server with no request, and hydrates', async () => {
  const { ksql, put, requests } = await page();
  await put({ a: 1 });
  function Count() {
    const { state, rows } = useLiveTable(TABLE);
    return `${state} ${rows.length} ${useKsql() === ksql}`;
  }
  const app = (
    <KsqlProvider client={ksql}>
      <Count />
    </KsqlProvider>
  );
  const container = document.createElement('div');
  container.innerHTML = renderToString(app);
  expect([container.textContent, requests]).toEqual(['connecting 0 true', []]);
  const onRecoverableError = vi.fn();
  const root = hydrateRoot(container, app, { onRecoverableError });
  await inFrames(() => expect(container.textContent).toBe('open 1 true'));
  expect(onRecoverableError).not.toHaveBeenCalled();
  root.unmount();
});

test('a hook with no provider says so', () => {
  expect(() => renderToString(<Probe results={[]} hook={useKsql} />)).toThrow(/need a <KsqlProvider/);
});

test('a bad option is a failure of its own query, and of no other', async () => {
  const { put, mount } = await page();
  await put({ a: 1 });
  const results = mount(() => [usePushQuery(PUSH, { keep: 0 }), useLiveTable(TABLE)]);
  await inFrames(() =>
    expect(results.at(-1)).toMatchObject([
      { state: 'failed', error: { message: expect.stringContaining('keep') } },
      { state: 'open', rows: [{ K: 'a' }] },
    ]),
  );
});
