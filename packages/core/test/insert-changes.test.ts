// Inserts during which something changes: the schema, the route, or the caller's own objects.
import { expect, test } from 'vitest';
import { setUp, topic, until } from './live-support.ts';

const stored = async (ksql, source) => (await ksql.executeQuery(`SELECT * FROM ${source}`)).rows;

test.each(['stream', 'batch', 'sql'])(
  'a column that is added while the %s route is open gets its values',
  async (route) => {
    const { ksql, admin } = await setUp();
    await admin.executeStatement(`CREATE STREAM U (N INT) ${topic('U')}`);
    async function* rows() {
      yield { N: 1 };
      await until(async () => expect(await stored(admin, 'U')).toHaveLength(1));
      await admin.executeStatement('DROP STREAM U');
      await admin.executeStatement(`CREATE STREAM U (N INT, ADDED INT) ${topic('U')}`);
      yield* [
        { N: 2, ADDED: 2 },
        { N: 3, ADDED: 3 },
      ];
    }
    expect(await (await ksql.streamInserts('U', rows(), { route })).done()).toEqual({ count: 3 });
    expect((await stored(admin, 'U')).map((row) => row.ADDED)).toEqual([null, 2, 3]);
  },
);

test('insertInto writes a row as it was at the call', async () => {
  const { ksql } = await setUp();
  const row = {};
  await Promise.all([1, 2, 3].map((N) => ksql.insertInto('S', Object.assign(row, { N }))));
  expect((await stored(ksql, 'S')).map(({ N }) => N).sort()).toEqual([1, 2, 3]);
});

test('the rows in doubt are those that were sent, when the source reuses one object', async () => {
  const { ksql, server } = await setUp();
  function* rows() {
    const row = {};
    for (row.N of [1, 2, 3]) yield row;
  }
  server.cutNext({ path: '/inserts-stream', afterBytes: 1 });
  const inserts = await ksql.streamInserts('S', rows());
  await expect(inserts.done()).rejects.toMatchObject({
    unconfirmed: [1, 2, 3].map((N, seq) => ({ seq, row: { N } })),
  });
});

test("a proxy's 404 during a deploy does not leave the client on the sql route", async () => {
  let deploying = false;
  const { ksql } = await setUp((server) => ({
    fetch: async (url, init) => (deploying ? new Response('', { status: 404 }) : server.fetch(url, init)),
  }));
  await ksql.insertInto('S', { N: 1 });
  deploying = true;
  await expect(ksql.insertInto('S', { N: 2 })).rejects.toThrow(/404/);
  deploying = false;
  const inserts = await ksql.streamInserts('S', [{ N: 3 }]);
  await inserts.done();
  expect(inserts.route).toBe('stream');
});
