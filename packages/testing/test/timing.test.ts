// With `timing`, the server has the races of a real one. Each test loads a table in a way that is right on a real
// server, and in ways that are wrong there. The first must work with every seed, and each other must fail with some.
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { create, EARLIEST, start, V1 } from './support.ts';

const COMMIT_MS = 200;
const LATEST = { 'auto.offset.reset': 'latest' };
const UNCACHED = { ...LATEST, 'cache.max.bytes.buffering': 0 };
const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout'] }));
afterEach(() => void vi.useRealTimers());
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

/** T is a plain table of two partitions, and Q a copy that can be scanned. */
async function setUp(options) {
  const ksql = await start(options);
  const { server, run, post } = ksql;
  await run(`${create('TABLE T (K INT PRIMARY KEY, N INT)').replace('PARTITIONS=1', 'PARTITIONS=2')}
    CREATE TABLE Q AS SELECT * FROM T;`);

  /** Reads a query in the background. In `rows`, a deleted key has the value null. */
  async function open(sql, properties = {}) {
    const response = await post('/query-stream', { sql, properties }, { headers: { accept: V1 } });
    const query = { id: server.openQueries().at(-1).id, rows: new Map(), count: 0, text: '', ended: false };
    const read = async () => {
      for await (const chunk of response.body) {
        const text = Buffer.from(chunk).toString();
        const [key, value] = JSON.parse(/"columns":(\[.*\])/.exec(text)?.[1] ?? '[]');
        if (key !== undefined) query.rows.set(key, value);
        if (key !== undefined) query.count++;
        query.text += text;
      }
      query.ended = true;
    };
    read().catch(() => {});
    return query;
  }
  async function offsets({ id }) {
    const { tasksMetadata } = (await run('SHOW QUERIES EXTENDED;'))[0].queryDescriptions.find(
      (q) => q.id === id,
    );
    return tasksMetadata.map(({ topicOffsets: [{ endOffset, committedOffset }] }) => [
      endOffset,
      committedOffset,
    ]);
  }
  async function until(check) {
    while (!(await check())) await pass(COMMIT_MS / 10);
  }
  return {
    ...ksql,
    open,
    offsets,
    until,
    listening: (query, tasks = 2) => until(async () => (await offsets(query)).length >= tasks),
    put: (...rows) =>
      post(
        '/inserts-stream',
        ['{"target":"T"}', ...rows.map(([K, N]) => JSON.stringify({ K, N }))].join('\n'),
      ).then((r) => r.text()),
    async scan() {
      const query = await open('SELECT * FROM Q;');
      await until(() => query.ended);
      return query;
    },
  };
}

const timed = (seed, more = {}) => setUp({ timing: { seed, commitMs: COMMIT_MS, ...more } });

async function failures(attempt) {
  let count = 0;
  for (const seed of SEEDS) if (!(await attempt(seed))) count++;
  return count;
}

describe('a push query from latest', () => {
  const seesRows = (tasks) => async (seed) => {
    const { open, listening, put } = await timed(seed);
    const query = await open('SELECT * FROM T EMIT CHANGES;', UNCACHED);
    await listening(query, tasks);
    await put([1, 1], [2, 2]);
    await pass(20 * COMMIT_MS);
    return query.rows.size === 2;
  };

  test('is listening once all its tasks are listed, and not at its header or its first task', async () => {
    expect(await failures(seesRows(2))).toBe(0);
    for (const tasks of [0, 1]) expect(await failures(seesRows(tasks))).toBeGreaterThan(0);
  });

  test('has offsets only for the partitions that are written, even if nobody reads its response', async () => {
    const { server, post, listening, offsets, put } = await timed(1);
    await put([1, 1], [2, 1], [1, 2]);
    await post('/query-stream', { sql: 'SELECT * FROM T WHERE 1 = 0 EMIT CHANGES;', properties: LATEST });
    const [probe] = server.openQueries();
    await listening(probe);
    await pass(20 * COMMIT_MS);
    expect((await offsets(probe)).flat()).toEqual([-1, -1, -1, -1]);
    await put([1, 3]);
    await pass(20 * COMMIT_MS);
    expect((await offsets(probe)).map(String).sort()).toEqual(['-1,-1', '2,3']);
  });

  test('folds the changes between two commits, unless the cache is off', async () => {
    const { open, listening, put } = await timed(1);
    const queries = [];
    for (const properties of [LATEST, UNCACHED])
      queries.push(await open('SELECT * FROM T EMIT CHANGES;', properties));
    for (const query of queries) await listening(query);
    await put(...Array.from({ length: 100 }, (_, n) => [1, n]));
    await pass(100 * COMMIT_MS);
    expect(queries.map(({ rows }) => rows.get(1))).toEqual([99, 99]);
    expect(queries[0].count).toBeLessThan(10);
    expect(queries[1].count).toBe(100);
  });
});

describe('a replay', () => {
  const isCommitted = (offsets, fetched) =>
    fetched.some(([end]) => end >= 0) && fetched.every(([end], at) => end < 0 || offsets[at][1] > end);
  const ends = (offsets) => offsets.map(([end]) => end).join();

  /** `isComplete` is given the offsets at each look so far, the latest first. */
  const loadsWhole = (isComplete, timing) => async (seed) => {
    const { open, offsets, until, put } = await timed(seed, timing);
    await put(...Array.from({ length: 200 }, (_, key) => [key, 1]));
    const query = await open('SELECT * FROM T EMIT CHANGES;', EARLIEST);
    const looks = [];
    await until(async () => looks.unshift(await offsets(query)) && isComplete(looks));
    return query.rows.size === 200;
  };
  const allCommitted = ([now]) => isCommitted(now, now);

  test('of an idle table is complete once all that it has fetched is committed', async () => {
    expect(await failures(loadsWhole(allCommitted))).toBe(0);
  });

  test.each([
    ['its first commit', ([now]) => now.some(([, committed]) => committed >= 0)],
    [
      'offsets that have stood still for a commit interval',
      (looks) =>
        looks.length > 11 &&
        looks[0].some(([, committed]) => committed >= 0) &&
        ends(looks[0]) === ends(looks[11]),
    ],
  ])('is not shown to be complete by %s', async (_, isComplete) => {
    expect(await failures(loadsWhole(isComplete))).toBeGreaterThan(0);
  });

  test('can report a commit before its rows arrive, with lateRowsMs', async () => {
    expect(await failures(loadsWhole(allCommitted, { lateRowsMs: COMMIT_MS }))).toBeGreaterThan(0);
  });

  test('takes the same steps for the same seed', async () => {
    const steps = async (seed) => {
      let seen;
      await loadsWhole((looks) => allCommitted((seen = looks)))(seed);
      return seen;
    };
    expect(await steps(3)).toEqual(await steps(3));
    expect(await steps(3)).not.toEqual(await steps(4));
  });
});

describe('a scan', () => {
  test('shows a key that is deleted before it reaches the topic', async () => {
    const { server, open, listening, until, put, scan } = await timed(1);
    const tail = await open('SELECT * FROM Q EMIT CHANGES;', UNCACHED);
    await listening(tail);
    await put([1, 1], [2, 2]);
    const first = await open('SELECT * FROM Q;');
    server.tombstone('T', { K: 1 });
    await until(() => first.ended);
    await pass(20 * COMMIT_MS);
    const keys = ({ rows }) => [...rows.keys()];
    expect([first, tail, await scan()].map(keys)).toEqual([[1, 2], [2], [2]]);
  });

  test('ends cleanly with part of the rows while a peer is down, which SHOW QUERIES reports', async () => {
    const { server, run, put, scan } = await setUp({});
    await put([1, 1], [2, 2], [3, 3], [4, 4]);
    const statuses = async () => {
      const [{ queries }, { queryDescriptions }] = await run('SHOW QUERIES; SHOW QUERIES EXTENDED;');
      return [
        queries[0].statusCount,
        queries[0].state,
        Object.values(queryDescriptions[0].ksqlHostQueryStatus),
      ];
    };
    server.setPeer('down');
    const partial = await scan();
    expect([partial.rows.size, partial.text.slice(-4)]).toEqual([2, ']}}]']);
    expect(await statuses()).toEqual([
      { RUNNING: 1, UNRESPONSIVE: 1 },
      'RUNNING',
      ['RUNNING', 'UNRESPONSIVE'],
    ]);
    server.setPeer('up');
    expect((await scan()).rows.size).toBe(4);
    expect(await statuses()).toEqual([{ RUNNING: 2 }, 'RUNNING', ['RUNNING', 'RUNNING']]);
  });
});

test('a push query over the limit is refused until another ends, and pull queries do not count', async () => {
  const { open, post, rows, scan } = await setUp({ maxPushQueries: 1 });
  const sql = 'SELECT * FROM T EMIT CHANGES LIMIT 0;';
  const { id } = await open('SELECT * FROM T EMIT CHANGES;');
  await expect(rows(sql)).rejects.toThrow('number of active, push queries');
  expect((await scan()).text).toContain('header');
  await post('/close-query', { queryId: id });
  expect(await rows(sql)).toEqual([]);
});
