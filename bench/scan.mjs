// Whether `load: 'scan'` takes longer for a table with a long history, and how it compares with a bare pull query.
import { liveTable } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { compare, state } from './support/report.mjs';
import { median } from './support/stopwatch.mjs';
import { tablesOn, when } from './support/tables.mjs';

const KEYS = 1000;
const ROUNDS = 11;

export default async function scan({ url, defer }) {
  const { ksql, withHistory, scannable } = tablesOn(url, defer);
  const names = {};
  for (const [age, changes] of Object.entries({ young: KEYS, old: 1_000_000 }))
    names[age] = await scannable(await withHistory(KEYS, changes), KEYS, changes);

  async function load(name, how) {
    // The server needs a moment to clean up after the last query.
    await sleep(1500);
    const start = performance.now();
    const table = liveTable(ksql, `SELECT * FROM ${name} EMIT CHANGES`, { load: how });
    const elapsed = (test) => when(table, test).then(() => performance.now() - start);
    const [first, loaded] = await Promise.all([
      elapsed(({ rows }) => rows.length > 0),
      elapsed((it) => it.loaded),
    ]);
    if (table.rows.length !== KEYS) throw new Error(`${name} was loaded with ${table.rows.length} rows.`);
    await table.close();
    return { first, loaded };
  }
  async function pull(name) {
    await sleep(1500);
    const start = performance.now();
    await ksql.executeQuery(`SELECT * FROM ${name}`);
    return performance.now() - start;
  }

  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++)
    rounds.push({
      bare: await pull(names.old),
      old: await load(names.old, 'scan'),
      young: await load(names.young, 'scan'),
    });
  const of = (pick) => median(rounds.slice(1).map(pick));
  const what = '1,000 rows with a million changes';
  compare(
    `${what}: first rows by scan`,
    'ms',
    of(({ old }) => old.first),
    ['a bare pull query', of(({ bare }) => bare)],
    { most: 1.5 },
  );
  compare(
    `${what}: loaded by scan`,
    'ms',
    of(({ old }) => old.loaded),
    ['with a thousand changes', of(({ young }) => young.loaded)],
    { most: 1.25 },
  );
  state(`${what}: loaded by replay`, 'ms', (await load(names.old, 'replay')).loaded);
}
