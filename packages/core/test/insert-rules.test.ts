// What each format and setting refuses, on DESCRIBE replies recorded from ksqlDB.
import { createClient } from 'ksqlkit';
import { describe, expect, test } from 'vitest';
import { SETTINGS } from '../../../test/formats/settings.ts';
import { recording, responseOf } from '../../../test/support/recordings.ts';

/** A client whose every target is the recorded source, and the rows that it has sent. */
function clientOf(label, answer) {
  const sent = [];
  const fetch = async (url, { body }) => {
    if (url.endsWith('/ksql')) {
      if (body.includes('DESCRIBE')) return responseOf(recording('formats', label).response.chunks);
      if (body.includes('SHOW TABLES')) return Response.json([{ tables: [] }]);
      sent.push(JSON.parse(body).ksql);
      return Response.json([]);
    }
    const rows = body.trim().split('\n').slice(1);
    sent.push(...rows);
    return responseOf(
      rows.length && answer ? answer : rows.map((_, seq) => `{"seq":${seq},"status":"ok"}\n`),
    );
  };
  return { sent, ksql: createClient({ url: 'http://ksql', fetch }) };
}

describe.each(Object.entries(SETTINGS))(
  '%s',
  (label, { held = [], bySql = [], tombstones = [], refused = [] }) => {
    test.each(['batch', 'sql'])('by %s', async (route) => {
      const { ksql, sent } = clientOf(label);
      for (const [row, column, reason] of refused) {
        await expect(ksql.insertInto('t', [...held, row], { route })).rejects.toMatchObject({
          code: 'row_refused',
          seq: held.length,
          cause: { column },
          message: expect.stringMatching(reason),
        });
      }
      for (const row of route === 'sql' ? [] : bySql)
        await expect(ksql.insertInto('t', row, { route })).rejects.toThrow(/to 'sql'/);
      expect(sent).toEqual([]);

      const taken = [...held, ...tombstones, ...(route === 'sql' ? bySql : [])];
      for (const row of taken) await ksql.insertInto('t', row, { route });
      expect(sent).toHaveLength(taken.length);
    });
  },
);

test('a row that only INSERT … VALUES can write under a registered key schema is pointed to that route', async () => {
  const refusal = recording('formats', 'a row under a registered key schema').response.chunks;
  const { ksql } = clientOf('a registered key schema', refusal);
  const row = { ROWKEY: { PIER: 3, SLOT: 8 }, TONS: 40 };
  await expect(ksql.insertInto('t', row, { route: 'batch' })).rejects.toThrow(
    /Check server logs.* route to 'sql'/,
  );
});
