// Checks on a real server that a replayed table has all of its history when it says `loaded`, in the cases that are
// hard to tell. With NODE_CONTROL (see cluster.mjs), which must also take `pause` and `resume`, it freezes a node during
// a load. With two nodes in KSQLDB_URL as well, it kills one during a scan. CASES is a pattern that picks some.
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { exec } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { eventually, range } from '../test/conformance/helpers.js';
import { state } from './support/report.mjs';
import { tablesOn, when } from './support/tables.mjs';

const { NODE_CONTROL, CASES = '' } = process.env;
const KEYS = 100;
const UNCACHED = { 'cache.max.bytes.buffering': 0 };

const control = (action, node) => promisify(exec)(`${NODE_CONTROL} ${action} ${node}`);

function once(make) {
  let result;
  return () => (result ??= make());
}

export default async function loading({ url, defer }) {
  const { ksql, create, withHistory, scannable } = tablesOn(url, defer);
  const urls = url.split(',');
  const gateway = createGateway({ upstream: urls });
  defer(gateway.close);
  const viewer = createClient({
    url: 'http://localhost',
    fetch: (input, init) => gateway.fetch(new Request(input, init)),
  });
  const million = once(() => withHistory(KEYS, 1_000_000));
  const medium = once(() => withHistory(KEYS, 200_000));

  /** Writes to keys above the history's until the returned function is called. */
  function keepWriting(name, rate, keys) {
    let isWriting = true;
    async function* rows() {
      for (let sent = 0, start = Date.now(); isWriting; await sleep(20))
        for (; sent < ((Date.now() - start) * rate) / 1000; sent++)
          yield { K: KEYS + (sent % keys), N: -sent - 1 };
    }
    const written = ksql.streamInserts(name, rows()).then((inserts) => inserts.done());
    return () => ((isWriting = false), written);
  }

  /** Each of the first KEYS rows must have its last N as soon as the table is loaded, directly and shared. */
  async function check(what, select, changes, { properties, writes, during } = {}) {
    const stop = writes && keepWriting(...writes);
    const start = performance.now();
    const tables = [ksql, viewer].map((client) =>
      liveTable(client, `${select} EMIT CHANGES`, { properties }),
    );
    const loads = tables.map(async (table) => {
      await when(table, ({ loaded }) => loaded);
      const current = table.rows.filter(({ N }) => N >= changes - KEYS).length;
      if (current !== KEYS) throw new Error(`${what}: loaded with ${current} of ${KEYS} rows current.`);
    });
    try {
      await Promise.all([...loads, during?.(tables[0])]);
      state(`${what}: complete when loaded, after`, 's', (performance.now() - start) / 1000);
    } finally {
      await Promise.all([stop?.(), ...tables.map((table) => table.close())]);
    }
  }
  const all = (name) => `SELECT * FROM ${name}`;

  const cases = {
    'Rows of 40 kB': async (what) =>
      check(what, all(await withHistory(KEYS, 2000, 'n'.repeat(40_000))), 2000),
    'A million changes': async (what) => check(what, all(await million()), 1_000_000),
    'A hot key': async (what) =>
      check(what, all(await medium()), 200_000, { writes: [await medium(), 200, 1] }),
    async 'An exactly-once topic'(what) {
      const source = await withHistory(KEYS, 50_000);
      const copy = await create('TABLE', () => `AS ${all(source)}`, {
        ...UNCACHED,
        'processing.guarantee': 'exactly_once_v2',
      });
      await eventually(async () => {
        const { rows } = await ksql.executeQuery(all(copy));
        if (rows.filter(({ N }) => N >= 50_000 - KEYS).length < KEYS) throw new Error('It is still copying.');
      });
      await sleep(5000);
      await check(`${what}, quiet`, all(copy), 50_000);
      const properties = { 'isolation.level': 'read_committed' };
      const table = liveTable(ksql, `${all(copy)} EMIT CHANGES`, { properties });
      await Promise.all([
        check(`${what}, busy`, all(copy), 50_000, { writes: [source, 200, 50] }),
        when(table, ({ loaded }) => loaded),
      ]);
      await table.close();
    },
    async 'A join'(what) {
      const [left, right] = [await medium(), await withHistory(3 * KEYS, 3 * KEYS)];
      const writes = [left, 200, 50];
      await check(
        `${what} on the key`,
        `SELECT l.K, l.N AS N FROM ${left} l JOIN ${right} r ON l.K = r.K`,
        200_000,
        { writes },
      );
      const foreign = `SELECT l.K, l.N AS N FROM ${left} l JOIN ${right} r ON ABS(l.N) % 7 = r.K`;
      await check(`${what} on a foreign key`, foreign, 200_000, { writes });
    },
    async 'A regrouping'(what) {
      const select = `SELECT K + 1 AS G, SUM(N) AS N FROM ${await medium()} GROUP BY K + 1`;
      await check(`${what}, quiet`, select, 200_000);
      await check(`${what}, busy and uncached`, select, 200_000, {
        properties: UNCACHED,
        writes: [await medium(), 200, 50],
      });
    },
    '5,000 changes a second': async (what) =>
      check(what, all(await medium()), 200_000, { writes: [await medium(), 5000, 1000] }),
  };
  if (NODE_CONTROL)
    cases['A node that is paused for 12 s'] = async (what) =>
      check(what, all(await million()), 1_000_000, {
        async during(table) {
          await when(table, ({ rows }) => rows.length > 0);
          await control('pause', 1);
          await sleep(12_000);
          await control('resume', 1);
        },
      });
  if (NODE_CONTROL && urls.length === 2)
    cases['A node that is killed during a scan'] = async (what) => {
      const rows = 60_000;
      const name = await scannable(await withHistory(rows, rows), rows, rows);
      const start = performance.now();
      const tables = [ksql, viewer].map((client) =>
        liveTable(client, `${all(name)} EMIT CHANGES`, { load: 'scan' }),
      );
      const counts = tables.map((table) => when(table, ({ loaded }) => loaded).then(() => table.rows.length));
      await when(tables[0], (table) => table.rows.length > 0);
      await control('kill', 2);
      try {
        const seen = await Promise.all(counts);
        if (String(seen) !== String(range(2, () => rows)))
          throw new Error(`${what}: loaded with ${seen} of ${rows} rows.`);
        state(`${what}: complete when loaded, after`, 's', (performance.now() - start) / 1000);
      } finally {
        await Promise.all([control('start', 2), ...tables.map((table) => table.close())]);
      }
    };
  for (const [what, run] of Object.entries(cases)) if (new RegExp(CASES, 'i').test(what)) await run(what);
}
