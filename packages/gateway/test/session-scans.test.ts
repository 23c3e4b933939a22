// A scan of a table with SESSION windows fails inside ksqlDB, which then sends an empty result.
import { namedQuery } from 'ksqlkit';
import { expect, test } from 'vitest';
import { recording, replay } from '../../../test/support/recordings.ts';
import { connect, served } from './support.ts';

const [described, empty, scanRefused] = ['describe', 'scan', 'scan with scans off'].map((name) =>
  recording('cluster', `SESSION table: ${name}`),
);

async function serving(definition, ...exchanges) {
  const fetch = replay(...exchanges);
  const { url } = await served({ fetch, queries: { visits: definition } });
  const ksql = connect({ url });
  return { fetch, run: () => ksql.executeQuery(namedQuery('visits')()) };
}

test.each([{}, { cacheMs: 1000 }])('a named scan is refused: %j', async (more) => {
  const { run, fetch } = await serving(
    { sql: 'SELECT * FROM visits WHERE c > 0', ...more },
    described,
    scanRefused,
  );
  await expect(run()).rejects.toThrow(/query visits, because it has SESSION windows/);
  expect(JSON.parse(fetch.requests[1].body).properties).toMatchObject({
    'ksql.query.pull.table.scan.enabled': false,
  });
});

test('a look-up by key is checked once', async () => {
  const { run, fetch } = await serving(
    { sql: "SELECT * FROM visits WHERE id = 'a'" },
    described,
    empty,
    empty,
    empty,
  );
  for (let call = 0; call < 2; call++) expect((await run()).rows).toEqual([]);
  expect(fetch.requests).toHaveLength(4);
});
