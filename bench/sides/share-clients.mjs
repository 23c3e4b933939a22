// Callers who make a gateway work, while a benchmark measures how its other viewers fare.
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { setMaxListeners } from 'node:events';
import { constants, setPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { range } from '../../test/conformance/helpers.js';
import { scatter } from '../support/shapes.mjs';
import { when } from '../support/tables.mjs';
import { encodeView } from '../support/viewers.mjs';

const KEYSTROKE_MS = 200;

// Real callers have their own machines, so their work should take no CPU from the gateway or its other viewers.
setPriority(constants.priority.PRIORITY_LOW);

/** In a round, each types filters of its own for `ms`. It gives the time that the last answer then took. */
export async function typists({ url, count }) {
  globalThis.WebSocket ??= WebSocket;
  const page = (text) => ({ where: { PLAYER: { contains: text } }, orderBy: { SCORE: 'desc' }, limit: 20 });
  const tables = range(count, (n) => {
    const ksql = createClient({ url, transport: 'websocket', headers: { authorization: `typist ${n}` } });
    return liveTable(ksql, namedQuery('scores')(), { view: page('') });
  });
  await Promise.all(tables.map((table) => when(table, ({ loaded }) => loaded)));
  let words = 0;
  async function type(table, until) {
    let answer;
    await sleep(scatter(words++, KEYSTROKE_MS));
    while (performance.now() < until) {
      const word = scatter(words++, 1e8).toString(36);
      for (let length = 1; length <= word.length && performance.now() < until; length++) {
        answer = table.setView(page(word.slice(0, length)));
        await sleep(KEYSTROKE_MS);
      }
    }
    await answer;
  }
  return async (ms) => {
    const until = performance.now() + ms;
    await Promise.all(tables.map((table) => type(table, until)));
    return performance.now() - until;
  };
}

/** In a round, one caller keeps asking for each kind of thing that a request can start. It gives a count of the replies. */
export function greedy({ url, table }) {
  let turn = 0;
  const copy = () => ({ properties: { 'cache.max.bytes.buffering': ++turn } });
  const live = (name, view) => ({ name, share: {}, table: { view: view && encodeView(view) }, revision: 2 });
  const sorted = () => ({
    where: { N: { gte: -++turn } },
    orderBy: { NOTE: 'desc', N: 'desc' },
    limit: 1000,
  });
  /** Each is a path, a body, and how long to stay. */
  const kinds = {
    'copy of the table': () => ['query-stream', { ...live('copyable'), ...copy() }, 20_000],
    'query left at once': () => ['query-stream', { ...live('copyable'), ...copy() }, 30],
    view: () => ['query-stream', live('rows', sorted()), 2000],
    'cached pull': () => ['query-stream', { name: 'cached', parameters: { least: -++turn } }, 5000],
    'command number': () => ['ksql', { ksql: `DESCRIBE ${table};`, commandSequenceNumber: 1e9 }, 10_000],
  };
  return async (ms) => {
    const replies = {};
    const until = AbortSignal.timeout(ms);
    async function ask(kind) {
      const [path, body, stayMs] = kinds[kind]();
      const leaving = new AbortController();
      const leave = () => leaving.abort();
      const timer = setTimeout(leave, stayMs);
      until.addEventListener('abort', leave);
      const headers = { authorization: 'greedy', accept: 'application/vnd.ksql.v1+json' };
      let status = 'left';
      try {
        const init = { method: 'POST', headers, body: JSON.stringify(body), signal: leaving.signal };
        const response = await fetch(`${url}/${path}`, init);
        status = response.status;
        await response.body.pipeTo(new WritableStream());
      } catch (error) {
        if (!leaving.signal.aborted) status = error.message;
      }
      clearTimeout(timer);
      until.removeEventListener('abort', leave);
      replies[`${kind}: ${status}`] = (replies[`${kind}: ${status}`] ?? 0) + 1;
    }
    setMaxListeners(0, until);
    const keepAsking = async (kind, n) => {
      for (await sleep(scatter(n, 500)); !until.aborted; await sleep(500)) await ask(kind);
    };
    await Promise.all(
      range(10, () => Object.keys(kinds))
        .flat()
        .map(keepAsking),
    );
    return replies;
  };
}
