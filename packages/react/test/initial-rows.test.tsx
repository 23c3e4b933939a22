// @vitest-environment happy-dom
import { createReadClient } from 'ksqlkit';
import { KsqlProvider, useLiveTable, usePullQuery, usePushQuery } from 'ksqlkit/react';
import { createTestServer } from 'ksqlkit/testing';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../../test/support/until.ts';

const OLD = [{ K: 'old' }];
const EARLIEST = { 'auto.offset.reset': 'earliest' };

function Probe({ hook, results }) {
  results.push(hook());
  return null;
}

/** A page on a read client, with a table T and a stream S that each hold one row. */
function page(options) {
  const server = createTestServer();
  const table = server.stub('FROM T', { columns: { k: 'STRING' }, key: 'k' });
  const stream = server.stub('FROM S', { columns: { k: 'STRING' } });
  for (const source of [table, stream]) source.push({ k: 'a' });
  const connect = () => createReadClient({ url: 'http://in-memory', fetch: server.fetch, ...options });
  let client = connect();
  const changeClient = () => (client = connect());
  const root = createRoot(document.createElement('div'));
  onTestFinished(() => (root.unmount(), server.close()));
  const results = [];
  const render = (hook) =>
    flushSync(() =>
      root.render(
        <KsqlProvider client={client}>
          <Probe hook={hook} results={results} />
        </KsqlProvider>,
      ),
    );
  const keys = ({ rows }) => rows.map(({ K }) => K).join();
  const shows = (text) => until(() => expect(keys(results.at(-1))).toBe(text));
  /** What has been shown, without repeats. */
  const history = () => results.map(keys).filter((text, at, all) => text !== all[at - 1]);
  return { server, table, stream, results, render, shows, history, changeClient };
}

const HOOKS = [
  ['a live table', (initialRows) => useLiveTable('SELECT * FROM T EMIT CHANGES', { key: 'K', initialRows })],
  ['a pull query', (initialRows) => usePullQuery('SELECT * FROM T', { initialRows })],
  [
    'a push query from earliest',
    (initialRows) => usePushQuery('SELECT * FROM S EMIT CHANGES', { properties: EARLIEST, initialRows }),
  ],
];

test.each(HOOKS)('%s shows initial rows until its own replace them, and not again', async (_, hook) => {
  const { results, render, shows, history } = page();
  render(() => hook([...OLD]));
  await shows('a');
  expect(history()).toEqual(['old', 'a']);
  const before = results.length;
  results.at(-1).refresh();
  await until(() => expect(results.length).toBeGreaterThan(before));
  await shows('a');
  expect(history().lastIndexOf('old')).toBe(0);
});

test.each(HOOKS)('%s renders them on a server, where a relative URL is no error', (_, hook) => {
  const { location } = globalThis;
  onTestFinished(() => void Object.assign(globalThis, { location }));
  globalThis.location = undefined;
  const Rows = () => hook(OLD).rows.map(({ K }) => K);
  expect(
    renderToString(
      <KsqlProvider client={createReadClient({ url: '/ksql' })}>
        <Rows />
      </KsqlProvider>,
    ),
  ).toBe('old');
});

test.each(HOOKS)('%s keeps them when it fails, and its error is an Error', async (_, hook) => {
  const { results, render } = page({ auth: () => Promise.reject('signed out'), retry: false });
  render(() => hook(OLD));
  await until(() => expect(results.at(-1).error).toBeInstanceOf(Error));
  expect(results.at(-1)).toMatchObject({
    rows: OLD,
    error: { message: expect.stringContaining('signed out') },
  });
});

test('a table that turns out to be empty replaces them too', async () => {
  const { table, results, render, shows } = page();
  table.delete({ k: 'a' });
  render(() => HOOKS[0][1](OLD));
  expect(results[0].loaded).toBe(false);
  await shows('');
  expect(results.at(-1).loaded).toBe(true);
});

test('a push query from latest adds to them, within keep, and each row keeps its key', async () => {
  const { stream, results, render, shows } = page();
  render(() => usePushQuery('SELECT * FROM S EMIT CHANGES', { initialRows: OLD, keep: 2 }));
  const firstKey = () => results.at(-1).total - results.at(-1).rows.length;
  const key = firstKey();
  await until(() => expect(results.at(-1).state).toBe('open'));
  stream.push({ k: 'b' });
  await shows('old,b');
  expect(firstKey()).toBe(key);
  stream.push({ k: 'c' });
  await shows('b,c');
});

test('they are never shown under another query', () => {
  const { render, history } = page();
  render(() => usePullQuery(null, { initialRows: OLD }));
  render(() => usePullQuery('SELECT * FROM T', { initialRows: OLD }));
  render(() => usePullQuery('SELECT * FROM S', { initialRows: OLD }));
  render(() => usePullQuery('SELECT k FROM S', { initialRows: [{ K: 'new' }] }));
  expect(history()).toEqual(['old', '', 'new']);
});

test.each([
  ['inline', () => usePullQuery('SELECT * FROM S', { initialRows: OLD.map((row) => ({ ...row })) })],
  ['under other variables', () => usePullQuery('SELECT * FROM T', { initialRows: OLD, variables: { a: 1 } })],
  ['under no query', () => usePullQuery(null, { initialRows: OLD })],
])('they do not outlive their query: %s', (_, next) => {
  const { render, history } = page();
  render(() => usePullQuery('SELECT * FROM T', { initialRows: OLD }));
  render(next);
  render(() => usePullQuery('SELECT k FROM S', { initialRows: OLD }));
  expect(history()).toEqual(['old', '']);
});

test('initial rows stay dropped after a change of client, even if the last render had none', async () => {
  const { results, render, shows, changeClient } = page();
  const hook = (initialRows) => () => HOOKS[0][1](initialRows);
  render(hook(OLD));
  await shows('a');
  render(hook(undefined));
  changeClient();
  render(hook(undefined));
  render(hook(OLD));
  expect(results.at(-1).rows).toEqual([]);
});

test("a new client does not keep the last one's inline schema", async () => {
  const { render, shows, changeClient } = page();
  const hook = (user) => () => {
    const schema = { '~standard': { version: 1, vendor: 'test', validate: () => ({ value: { K: user } }) } };
    return usePullQuery('SELECT * FROM T', { schema });
  };
  render(hook('ann'));
  await shows('ann');
  changeClient();
  render(hook('bob'));
  await shows('bob');
});
