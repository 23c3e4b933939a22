// The replies of ksqlDB that the gateway changes before a caller gets them.
import { describe, expect, test } from 'vitest';
import { PUSH, recorded, until } from './support.ts';

describe("ksqlDB's 403", () => {
  /** What ksqlDB 8.3.1 answers on every route to a user who is not in authentication.roles. */
  const FORBIDDEN = { '@type': 'generic_error', error_code: 40300, message: 'Forbidden' };
  const auth = { username: 'service', password: 'made-up' };
  const accept = 'application/vnd.ksql.v1+json';

  async function refused(options, path, body, answer = () => Response.json(FORBIDDEN, { status: 403 })) {
    const entries = [];
    const { send } = recorded({ ...options, log: (entry) => entries.push(entry) }, answer);
    const response = await send(path, { method: 'POST', body: JSON.stringify(body), headers: { accept } });
    const error = await response.json();
    await until(() => expect(entries).toHaveLength(1));
    return { status: response.status, ...error, reason: entries[0].reason };
  }

  test.each([
    ['/ksql', { ksql: 'SHOW STREAMS;' }],
    ['/ksql', { ksql: "INSERT INTO own VALUES ('a');" }],
    ['/query-stream', { sql: PUSH }],
    ['/query-stream', { sql: PUSH, share: {} }],
    ['/query-stream', { name: 'cached' }],
    ['/inserts-stream', { target: 'S' }],
  ])("names the gateway's credentials to the caller and in the log: %s %j", async (path, body) => {
    const options = {
      auth,
      authorize: () => ({ parameters: { t: 'a' } }),
      allow: { read: true, insert: ['S', { source: 'OWN', match: { T: 't' } }] },
      queries: { cached: { sql: 'SELECT * FROM s', cacheMs: 1000 } },
    };
    expect(await refused(options, path, body)).toMatchObject({
      status: 403,
      error_code: 40300,
      message: expect.stringMatching(/gateway's credentials.*roles.*Forbidden$/),
      reason: expect.stringMatching(/gateway's credentials/),
    });
  });

  test('keeps its own error code, and needs no body', async () => {
    const show = (answer) => refused({ auth }, '/ksql', { ksql: 'SHOW STREAMS;' }, answer);
    const kafka = await show(() => Response.json({ ...FORBIDDEN, error_code: 40301 }, { status: 403 }));
    expect(kafka.error_code).toBe(40301);
    expect((await show(() => new Response(null, { status: 403 }))).message).toMatch(/roles\.$/);
  });

  test("is unchanged if the credentials were the caller's own", async () => {
    expect(await refused({}, '/ksql', { ksql: 'SHOW STREAMS;' })).toEqual({ status: 403, ...FORBIDDEN });
  });
});

describe('DESCRIBE, for a caller that may only insert', () => {
  const definition = {
    name: 'S',
    type: 'STREAM',
    windowType: null,
    fields: [{ name: 'N', schema: { type: 'INTEGER', fields: null, memberSchema: null } }],
    timestamp: '',
    keyFormat: 'KAFKA',
    valueFormat: 'JSON',
    topic: 's',
    statement: 'CREATE STREAM S (N INTEGER);',
  };
  const stat = (name) => ({ name, host: 'ksql-1.internal:8088', value: 4242, timestamp: 1700000000000 });
  const reply = [
    {
      '@type': 'sourceDescription',
      sourceDescription: {
        ...definition,
        statistics: 'consumer-total-messages: 4242',
        errorStats: 'consumer-failed-messages: 4242',
        clusterStatistics: [stat('consumer-total-messages')],
        clusterErrorStats: [stat('consumer-failed-messages')],
        addedLater: 4242,
      },
      warnings: [{ message: 'Error from Kafka: kafka-1.internal is away' }],
    },
  ];

  test('has the definition, and no counts or addresses', async () => {
    const { send } = recorded({ allow: { read: false, insert: ['S'] } }, () => Response.json(reply));
    const text = await (await send('/ksql', { method: 'POST', body: '{"ksql":"DESCRIBE s;"}' })).text();
    expect(text).not.toMatch(/4242|internal|consumer/);
    expect(JSON.parse(text)[0].sourceDescription).toMatchObject({ ...definition, clusterStatistics: [] });
  });

  test.each([
    [1, 10, 200],
    [1, 11, 413],
    [12, 12, 200],
    [12, 13, 413],
  ])('with %i sources to insert into, %i in one request get %i', async (sources, count, status) => {
    const insert = Array.from({ length: sources }, (_, at) => `S${at}`);
    const { post } = recorded({ allow: { read: false, insert } });
    expect((await post('/ksql', { ksql: 'DESCRIBE s0;'.repeat(count) })).status).toBe(status);
  });
});
