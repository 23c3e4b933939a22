// @vitest-environment happy-dom
// Runs the code of docs/recipes.md as it is printed. Its sources have fixed names, so it never uses KSQLDB_URL.
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { KsqlProvider, usePushQuery } from 'ksqlkit/react';
import { createTestServer } from 'ksqlkit/testing';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { readersFiles, writeReadersProject } from './support/docs.ts';

// Inside the checkout, and not in node_modules, so that `ksqlkit` means the source.
const folder = resolve('test-results/recipes');
afterAll(() => rmSync(folder, { recursive: true }));
await writeReadersProject(folder);
const files = readersFiles();
const load = (name) => import(`${folder}/${name}`);
const { default: options } = await load('gateway.js');
const eventually = (read) => expect.poll(read, { timeout: 15_000, interval: 20 });
vi.stubGlobal('alert', (error) => expect.unreachable(String(error)));

/** A server with the recipes' sources and these trades, and a page that reaches it through their gateway. */
async function setUp(trades = []) {
  const server = createTestServer();
  const admin = createClient({ url: 'http://ksqldb.test', fetch: server.fetch });
  await admin.executeScript(files.get('schema.sql') + files.get('watchlist.sql'));
  const gateway = createGateway({ ...options, fetch: server.fetch });
  const connect = () => createClient({ url: 'http://localhost/ksql', fetch: gateway.fetch });
  const client = connect();
  const page = document.createElement('div');
  const root = createRoot(page);
  onTestFinished(async () => {
    root.unmount();
    await Promise.all([client.close(), admin.close(), gateway.close(), server.close()]);
  });

  // The warm query of the feed.
  await eventually(() => server.openQueries().length).toBe(1);
  let id = 0;
  const trade = (account, price, more) => admin.insertInto('trades', { account, id: ++id, price, ...more });
  for (const each of trades) await trade(...each);
  const all = (selector) => [...page.querySelectorAll(selector)];
  return {
    admin,
    gateway,
    connect,
    trade,
    all,
    show: (component, props) =>
      root.render(createElement(KsqlProvider, { client }, createElement(component, props))),
    texts: (selector) => eventually(() => all(selector).map((element) => element.textContent)),
    click: (label) =>
      all('button')
        .find((button) => button.textContent === label)
        .click(),
  };
}

test('a top ten', async () => {
  const { show, texts, trade } = await setUp(Array.from({ length: 12 }, (_, n) => [`a-${n}`, n]));
  show((await load('src/top-ten.tsx')).TopTen);
  const top = [11, 10, 9, 8, 7, 6, 5, 4, 3, 2].map((n) => `a-${n} spent ${n}.00`);
  await texts('li').toEqual(top);
  await trade('a-0', '100.00');
  await texts('li').toEqual(['a-0 spent 100.00', ...top.slice(0, 9)]);
});

test('search and pages', async () => {
  const { show, texts, click, all } = await setUp(['cy', 'ann', 'bob', 'dan'].map((name) => [name, 1]));
  show((await load('src/search.tsx')).Search, { limit: 2 });
  await texts('p, li').toEqual(['4 found', 'ann', 'bob']);
  click('Next');
  await texts('li, button:disabled').toEqual(['cy', 'dan', 'Next']);

  // React ignores a value that is set through the element's own property.
  const [input] = all('input');
  Reflect.set(HTMLInputElement.prototype, 'value', 'AN', input);
  input.dispatchEvent(new Event('input', { bubbles: true }));
  await texts('p, li').toEqual(['2 found', 'ann', 'dan']);
});

test('a detail page', async () => {
  const { show, texts, trade } = await setUp([
    ['a-1', '1.00'],
    ['a-2', '7.00'],
    ['a-1', '2.00'],
  ]);
  const { Account } = await load('src/account.tsx');
  show(Account, { account: 'a-1' });
  await texts('p, li').toEqual(['Spent 3.00', '2.00', '1.00']);
  await trade('a-1', '0.50');
  await texts('p').toEqual(['Spent 3.50']);
  show(Account, { account: 'nobody' });
  await texts('p, li').toEqual(['No trades']);
});

test('a chart by the minute', async () => {
  const at = (time) => ({ ROWTIME: Date.parse(`2025-01-01T${time}Z`) });
  const { show, all } = await setUp([
    ['a-1', 9, at('07:00:00')],
    ['a-1', 1, at('09:00:10')],
    ['a-1', 2, at('09:00:50')],
    ['a-2', 8, at('09:01:00')],
    ['a-1', 5, at('09:01:30')],
  ]);
  show((await load('src/chart.tsx')).Chart, { account: 'a-1' });
  await eventually(() => all('meter').map((meter) => meter.getAttribute('value'))).toEqual(['3', '5']);
});

test('a total', async () => {
  const { show, texts, trade } = await setUp([
    ['a-1', '1.10'],
    ['a-2', '2.20'],
  ]);
  show((await load('src/turnover.tsx')).Turnover);
  await texts('p').toEqual(['2 trades for 3.30']);
  await trade('a-3', '1.00');
  await texts('p').toEqual(['3 trades for 4.30']);
});

test('a feed', async () => {
  const { show, texts, trade } = await setUp([['a-1', '1.00']]);
  show((await load('src/feed.tsx')).Feed);
  await texts('p, li').toEqual(['a-1 paid 1.00']);
  await trade('a-2', '2.00');
  await texts('p, li').toEqual(['a-2 paid 2.00', 'a-1 paid 1.00']);
});

test('deleting', async () => {
  const { show, texts, click } = await setUp();
  show((await load('src/watchlist.tsx')).Watchlist, { account: 'a-1' });
  await texts('button').toEqual(['Watch a-1']);
  click('Watch a-1');
  await texts('button').toEqual(['Watch a-1', 'Remove a-1']);
  click('Remove a-1');
  await texts('button').toEqual(['Watch a-1']);
});

test('signing out', async () => {
  const { show, texts, click, connect, gateway } = await setUp([['a-1', '1.00']]);
  const children = createElement((await load('src/top-ten.tsx')).TopTen);
  show((await load('src/session.tsx')).Session, { signIn: async () => connect(), children });
  await texts('button, li').toEqual(['Sign in']);
  click('Sign in');
  await texts('button, li').toEqual(['Sign out', 'a-1 spent 1.00']);
  click('Sign out');
  await texts('button, li').toEqual(['Sign in']);
  await eventually(() => gateway.stats().viewers).toBe(0);
});

test('changing a schema', async () => {
  const { admin, connect, trade, show, texts } = await setUp();
  const { queries } = await load('src/ksql-types.ts');
  show(function Venues() {
    const { columns, rows } = usePushQuery(queries.trades());
    return createElement('p', null, `${columns.at(-1)?.name}: ${rows.map((row) => row.VENUE)}`);
  });
  await texts('p').toEqual(['PRICE: ']);

  await admin.executeScript(files.get('migrations/V000001__Add_venue.sql'));
  // A viewer that joins makes the gateway notice the change now, and not at its next check.
  const other = connect();
  onTestFinished(() => other.close());
  await other.streamQuery(queries.trades(), { reconnect: true });
  await texts('p').toEqual(['VENUE: ']);
  await trade('a-1', '1.00', { venue: 'Paris' });
  await texts('p').toEqual(['VENUE: Paris']);
});

// The last recipe is itself a test.
await load('src/top-ten.test.jsx');
