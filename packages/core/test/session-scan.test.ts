// A scan of a table with SESSION windows fails inside ksqlDB, which then sends an empty result.
import { createReadClient } from 'ksqlkit';
import { expect, test } from 'vitest';
import { collect } from '../../../test/conformance/helpers.js';
import { recording, replay } from '../../../test/support/recordings.ts';

const [described, empty, scanRefused] = ['describe', 'scan', 'scan with scans off'].map((name) =>
  recording('cluster', `SESSION table: ${name}`),
);
const ok = (...chunks) => ({ response: { status: 200, chunks } });

function serving(...exchanges) {
  const fetch = replay(...exchanges);
  const sent = () => fetch.requests.map(({ body }) => JSON.parse(body));
  return { sent, ksql: createReadClient({ url: 'http://ksql', fetch, variables: { env: 'test' } }) };
}

test('a scan throws, however it is read, and the table is described once', async () => {
  const { ksql, sent } = serving(empty, described, empty, scanRefused);
  await expect(ksql.executeQuery('SELECT * FROM ${env}_visits v')).rejects.toThrow('SESSION windows');
  const stream = await ksql.streamQuery('SELECT c FROM ${env}_visits WHERE c > 0');
  await expect(collect(stream)).rejects.toMatchObject({ code: 'invalid_usage' });
  expect(sent()[1]).toEqual({ ksql: 'DESCRIBE ${env}_visits;', sessionVariables: { env: 'test' } });
  expect(sent()[3].properties).toEqual({ 'ksql.query.pull.table.scan.enabled': false });
});

test.each([
  ['a key that is missing', [empty, described, empty]],
  [
    'a table with other windows',
    [empty, ok(described.response.chunks.join('').replace('"SESSION"', '"HOPPING"'))],
  ],
  ['a table with no windows', [ok('[{"header":{"queryId":"q","schema":"`ID` STRING KEY"}}]')]],
  ['a caller that may not describe the table', [empty, recording('guarded', 'wrong role')]],
  ['a caller that may not turn scans off', [empty, described, recording('guarded', 'wrong role')]],
])('%s gives no rows', async (_, exchanges) => {
  const { ksql, sent } = serving(...exchanges);
  expect((await ksql.executeQuery("SELECT * FROM visits WHERE id = 'a'")).rows).toEqual([]);
  expect(sent()).toHaveLength(exchanges.length);
});
