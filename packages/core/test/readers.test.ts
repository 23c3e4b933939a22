import { createClient } from 'ksqlkit';
import { expect, test } from 'vitest';
import { responseOf } from '../../../test/support/recordings.ts';

test.each([
  ['rows', (stream) => stream[Symbol.asyncIterator](), (row) => [row.N]],
  ['batches()', (stream) => stream.batches(), (rows) => rows.map((row) => row.N)],
  ['changes()', (stream) => stream.changes(), (change) => [change.row.N]],
])('workers that share one iterator of %s get each row once', async (_, iterate, numbers) => {
  const lines = (...rows) => rows.map((N) => `{"row":{"columns":[${N}]}},\n`).join('');
  const chunks = [
    '[{"header":{"schema":"`N` INTEGER"}},\n',
    lines(1, 2, 3, 4, 5, 6, 7, 8),
    lines(9, 10),
    '{"finalMessage":"Query Completed"}]',
  ];
  const ksql = createClient({ url: 'http://ksql', fetch: async () => responseOf(chunks) });
  const iterator = iterate(await ksql.streamQuery('SELECT * FROM S'));
  const seen = [];
  const work = async () => {
    for await (const item of iterator) seen.push(...numbers(item));
  };
  await Promise.all([work(), work(), work()]);
  expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});
