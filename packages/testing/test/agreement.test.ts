// The in-memory server gives the answer that a real one gave, or says that it cannot.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { create, EARLIEST, start, V1 } from './support.ts';

const properties = { ...EARLIEST, 'cache.max.bytes.buffering': 0 };
const NOT_SUPPORTED = 'is not supported by the in-memory server';

/** Each sends one kind of step, and sums the reply up as test/recordings/README.md describes. */
function stepSenders(post) {
  const send = async (path, body, summarize, init = {}) => {
    const response = await post(path, body, init);
    const text = await response.text();
    if (text.includes(NOT_SUPPORTED)) return NOT_SUPPORTED;
    return summarize(text, response.ok) ?? 'refused';
  };
  const ksql = (sql, passed) =>
    send('/ksql', { ksql: `${sql};`, streamsProperties: properties }, (...reply) =>
      passed(...reply) ? 'ok' : null,
    );
  const select = (sql, summarize, init) =>
    send(
      '/query-stream',
      { sql: `${sql};`, properties },
      (text, ok) => (ok ? summarize(text.trim().split('\n')) : null),
      init,
    );
  return {
    run: (sql) => ksql(sql, (_, ok) => ok),
    check: (sql) => ksql(`${sql}; DESCRIBE NOTHING`, (text) => text.includes("STREAM/TABLE 'NOTHING'")),
    query: (sql) =>
      select(sql, ([header, ...rows]) => {
        const { columnNames, columnTypes } = JSON.parse(header);
        const columns = columnNames.map((name, at) => `${name} ${columnTypes[at]}`);
        return `${columns} ${rows.map((row) => (row.startsWith('{') ? 'ERR' : row)).join(' ')}`;
      }),
    evaluate: (expression, from) =>
      select(`SELECT ${expression} AS C FROM ${from}`, ([header, ...rows]) =>
        [JSON.parse(header).columnTypes, ...rows.map((row) => row.slice(1, -1))].join(' '),
      ),
    follow: (sql) =>
      select(
        sql,
        (lines) =>
          lines
            .flatMap((line) => [...line.matchAll(/"columns":(\[.*\])(,"tombstone")?/g)])
            .map(([, row, deleted]) => (deleted ? `-${row}` : row))
            .join(' '),
        { headers: { accept: V1 } },
      ),
  };
}

test('statements, queries and expressions are answered as recorded, or called unsupported', async () => {
  const { server, post } = await start();
  const ask = stepSenders(post);
  const steps = readFileSync('test/recordings/answers.jsonl', 'utf8').trim().split('\n');
  let unsupported = 0;
  for (const { answer, from, ...step } of steps.map((line) => JSON.parse(line))) {
    const [[kind, sql]] = Object.entries(step);
    // A push query that is short of its LIMIT would wait for good. All its rows come before any timer fires.
    const timer = setTimeout(
      () => server.openQueries().forEach(({ id }) => post('/close-query', { queryId: id })),
      500,
    );
    const actual = await ask[kind](sql, from);
    clearTimeout(timer);
    if (actual === NOT_SUPPORTED) unsupported++;
    else expect.soft(actual, `${sql} ${from ?? ''}`).toBe(answer);
  }
  // So that calling everything unsupported does not pass.
  expect(unsupported).toBe(89);
}, 120_000);

test('JSON_SR reads an infinity as zero, and JSON does not', async () => {
  const { run, rows } = await start();
  await run(`${create('STREAM A (K INT KEY, F DOUBLE)')} ${create('STREAM B (K INT KEY, F DOUBLE)').replace('JSON', 'JSON_SR')}
    INSERT INTO A VALUES (1, 1e0 / 0); INSERT INTO B VALUES (1, 1e0 / 0);`);
  expect([await rows('SELECT F FROM A;'), await rows('SELECT F FROM B;')]).toEqual([
    ['["Infinity"]'],
    ['[0.0]'],
  ]);
});

test('a persistent query that fails on a row stops, and does not fail the insert', async () => {
  const { run, rows } = await start();
  await run(`${create('STREAM S (K INT KEY, D DECIMAL(2,0), T STRING)')}
    CREATE TABLE G AS SELECT K, SUM(D) AS D FROM S GROUP BY K;
    CREATE STREAM M AS SELECT K, MAP(T := 1) AS M FROM S;
    INSERT INTO S VALUES (1, 99, 'a'); INSERT INTO S VALUES (1, 1, NULL);`);
  expect((await run('SHOW QUERIES;'))[0].queries.map(({ state }) => state)).toEqual(['ERROR', 'ERROR']);
  expect(await rows('SELECT D FROM G;')).toEqual(['[99]']);
  await expect(rows('SELECT * FROM M;')).rejects.toThrow(`A NULL key in a MAP ${NOT_SUPPORTED}`);
});

test.each(['REDUCE(A, 0, (sum, each) => sum + each)', 'TIMESTAMPADD(DAYS, 1, T)'])(
  '%s is called unsupported',
  async (call) => {
    const { rows } = await start();
    await expect(rows(`SELECT ${call} FROM S;`)).rejects.toThrow(NOT_SUPPORTED);
  },
);
