import { assert } from 'chai';
import { collect, eventually, range, rejection, UNCACHED } from './helpers.js';

const byText = (rows) => rows.map((row) => Object.values(row).join()).sort();
const shows = (table, expected) =>
  eventually(() => {
    assert.equal(table.state, 'open', table.error?.message);
    assert.deepEqual(byText(table.rows), expected);
  });

/** A resumable stream that has had its first token, since a real server misses the rows of its first seconds. */
export async function resumable({ ksql, create, createStream }, reader = ksql, options = {}) {
  const source = await createStream('N INT', { partitions: 2 });
  const copy = await create('STREAM', () => `AS SELECT * FROM ${source}`);
  const query = `SELECT * FROM ${copy} EMIT CHANGES`;
  const stream = await eventually(() => reader.streamQuery(query, { resume: true, ...options }));
  const write = (numbers) =>
    ksql.insertInto(
      source,
      numbers.map((N) => ({ N })),
    );
  while (!stream.continuationToken) {
    await write([-1]);
    await stream.poll(500);
  }
  return { stream, query, write };
}

/** The next `count` rows of `resumable` that are not its warm-up, in order of size. */
export async function take(stream, count) {
  const numbers = [];
  while (numbers.length < count) {
    const { N } = await stream.poll();
    if (N >= 0) numbers.push(N);
  }
  return numbers.sort((a, b) => a - b);
}

export default {
  async 'a live table follows upserts and deletes'({ api, ksql, create, createStream }) {
    const source = await createStream('K STRING KEY, N INT');
    const totals = await create(
      'TABLE',
      () => `AS SELECT K, SUM(N) AS TOTAL FROM ${source} GROUP BY K HAVING SUM(N) > 0`,
    );
    const table = api.liveTable(ksql, `SELECT * FROM ${totals} EMIT CHANGES`);
    await ksql.insertInto(source, [
      { K: 'a', N: 1 },
      { K: 'b', N: 2 },
    ]);
    await shows(table, ['a,1', 'b,2']);
    await ksql.insertInto(source, [
      { K: 'a', N: -1 },
      { K: 'b', N: 2 },
    ]);
    await shows(table, ['b,4']);
    assert.deepEqual(table.get('b'), { K: 'b', TOTAL: 4 });
  },

  async 'a live table takes its key from GROUP BY'({ api, ksql, createStream }) {
    const source = await createStream('A STRING, B BIGINT, N INT');
    const query = `SELECT A, B, SUM(N) AS TOTAL FROM ${source} GROUP BY A, B HAVING SUM(N) > 0 EMIT CHANGES`;
    const table = api.liveTable(ksql, query, UNCACHED);
    const big = 2n ** 53n;
    await ksql.insertInto(source, [
      { A: 'a', B: big, N: 1 },
      { A: 'a', B: big + 1n, N: 2 },
    ]);
    await shows(table, [`a,${big},1`, `a,${big + 1n},2`]);
    await ksql.insertInto(source, { A: 'a', B: big, N: -1 });
    await shows(table, [`a,${big + 1n},2`]);
  },

  async 'a live table keeps a row for each window'({ api, ksql, real, create, createStream }) {
    if (!real) return; // The in-memory server cannot aggregate in session windows.
    const source = await createStream('K STRING KEY, N INT');
    const select = (columns) => `SELECT ${columns} FROM ${source} WINDOW SESSION (10 SECONDS) GROUP BY K`;
    const sessions = await create('TABLE', () => `AS ${select('K, COUNT(*) AS HITS')}`);
    const tables = [`SELECT * FROM ${sessions}`, select('K, WINDOWSTART, WINDOWEND, COUNT(*) AS HITS')].map(
      (query) => api.liveTable(ksql, `${query} EMIT CHANGES`),
    );
    const start = Date.now();
    const hit = (ms) => ksql.insertInto(source, { ROWTIME: start + ms, K: 'a', N: 1 });
    const session = (from, to, hits) => `a,${start + from},${start + to},${hits}`;
    await hit(0);
    await hit(16_000);
    for (const table of tables) await shows(table, [session(0, 0, 1), session(16_000, 16_000, 1)]);
    // This joins the two sessions, which deletes both.
    await hit(8000);
    for (const table of tables) await shows(table, [session(0, 16_000, 3)]);
  },

  async 'a query that another client ends is reopened'({ ksql, connect, createStream }) {
    const source = await createStream('N INT');
    await ksql.insertInto(source, { N: 1 });
    const stream = await ksql.streamQuery(`SELECT * FROM ${source} EMIT CHANGES`, {
      ...UNCACHED,
      reconnect: true,
    });
    const changes = stream.changes();
    const next = async () => (await changes.next()).value;
    const row = { type: 'upsert', row: { N: 1 } };
    assert.deepEqual(await next(), row);
    await connect().terminatePushQuery(stream.queryId);
    assert.deepEqual([await next(), await next()], [{ type: 'gap' }, row]);
  },

  async 'a saved token continues with the next row, up to a LIMIT'(context) {
    const { stream, query, write } = await resumable(context);
    await write([0, 1]);
    assert.deepEqual(await take(stream, 2), [0, 1]);
    const resume = stream.continuationToken;
    await stream.close();
    await write(range(5, (index) => 2 + index));
    const rows = await collect(await context.ksql.streamQuery(`${query} LIMIT 5`, { resume }));
    assert.sameMembers(
      rows.map(({ N }) => N),
      [2, 3, 4, 5, 6],
    );
  },

  async 'resume is refused where the server gives no tokens'({ api, ksql, createStream }) {
    const query = `SELECT * FROM ${await createStream('N INT')} EMIT CHANGES`;
    await rejection(ksql.streamQuery(query, { resume: true }), api.UsageError, {
      message: /persistent query/,
    });
  },
};
