import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { expect, test } from 'vitest';
import { recording, responseOf } from '../../../test/support/recordings.ts';

/** A client whose requests to /inserts-stream pass through `hop`. */
async function behind(hop) {
  const server = createTestServer();
  const bodies = [];
  const fetch = (url, init) => {
    if (!url.endsWith('/inserts-stream')) return server.fetch(url, init);
    bodies.push(init.body);
    return hop(init, (changes) => server.fetch(url, { ...init, ...changes }));
  };
  const ksql = createClient({ url: 'http://ksql', fetch });
  await ksql.executeStatement(
    "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
  );
  const insert = async (n) => {
    const inserts = await ksql.streamInserts('s', [{ n }]);
    await inserts.done();
    return inserts.route;
  };
  const stored = async () => (await ksql.executeQuery('SELECT * FROM s')).rows.map((row) => row.N);
  return { insert, stored, bodies };
}

const http1 = recording('inserts', 'over HTTP/1.1').response;

test.each([
  ['is full duplex', 'stream', 1, (_, send) => send()],
  [
    'answers only once the body has ended',
    'batch',
    1,
    async ({ body }, send) => send({ body: await new Response(body).text() }),
  ],
  [
    'cannot stream a body',
    'batch',
    1,
    ({ body }, send) =>
      typeof body === 'string' ? send() : Promise.reject(new TypeError('Failed to fetch')),
  ],
  ['speaks only HTTP/1.1', 'sql', 0, async () => responseOf(http1.chunks, { status: http1.status })],
])(
  'a fetch that %s gets the %s route, with no row lost or repeated',
  async (_, route, requestsWhenKnown, hop) => {
    const { insert, stored, bodies } = await behind(hop);
    expect(await insert(1)).toBe(route);
    bodies.length = 0;
    expect(await insert(2)).toBe(route);
    expect(bodies).toHaveLength(requestsWhenKnown);
    expect(await stored()).toEqual([1, 2]);
  },
);

test('an outage is not mistaken for a server without HTTP/2', async () => {
  let up = false;
  const { insert } = await behind((_, send) => (up ? send() : Promise.reject(new TypeError('fetch failed'))));
  await expect(insert(1)).rejects.toMatchObject({ code: 'connection_failed' });
  up = true;
  expect(await insert(2)).toBe('stream');
});
