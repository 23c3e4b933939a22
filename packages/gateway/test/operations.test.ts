// Watching a gateway, and what it does in front of several nodes.
import { namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { range } from '../../../test/conformance/helpers.js';
import { bytes, connect, inMemory, PUSH, recorded, served, setUp, TRANSPORTS, until } from './support.ts';

describe('GET /ready', () => {
  test('needs no credentials, and follows ksqlDB', async () => {
    const { url, memory, upstream } = await setUp({ authorize: () => false });
    expect((await fetch(`${url}/ready`)).status).toBe(200);
    await memory.close();
    const response = await fetch(`${url}/ready`);
    expect([response.status, (await fetch(`${url}/health`)).status]).toEqual([503, 200]);
    expect(await response.text()).not.toContain(new URL(upstream).port);
  });

  test.each([
    ['is not healthy', () => Response.json({ isHealthy: false })],
    ['is starting', () => Response.json({ error_code: 50302, message: 'Starting.' }, { status: 503 })],
    ['is something else', () => new Response('<html>')],
    [
      "refuses the gateway's credentials",
      (url) => Response.json({}, { status: url.endsWith('/info') ? 401 : 200 }),
    ],
  ])('is a 503 when ksqlDB %s', async (_, answer) => {
    expect((await recorded({ auth: { token: 'a' } }, answer).send('/ready')).status).toBe(503);
  });

  test('asks ksqlDB once for all who ask together', async () => {
    const { send, sent } = recorded({}, () => Response.json({ isHealthy: true }));
    const responses = await Promise.all(range(50, () => send('/ready')));
    expect([new Set(responses.map(({ status }) => status)), sent.length]).toEqual([new Set([200]), 1]);
  });
});

test('stats count what is open, and what has ended', async () => {
  const { url, gateway } = await setUp();
  const clients = TRANSPORTS.map((transport) => connect({ url, transport }));
  for (const ksql of clients) await ksql.streamQuery(PUSH);
  await clients[0].executeStatement('DROP STREAM s').catch(() => undefined);
  expect(gateway.stats()).toMatchObject({ requests: 2, queries: 2, sockets: 1, responses: { 403: 1 } });
  for (const ksql of clients) await ksql.close();
  const responses = { 101: 1, 200: 2, 403: 1 };
  await until(() =>
    expect(gateway.stats()).toMatchObject({ requests: 0, queries: 0, sockets: 0, bodyBytes: 0, responses }),
  );
});

test('the log names the caller, the named query and the reason for a refusal, but no value', async () => {
  const entries = [];
  const { post } = recorded({
    queries: { above: { sql: 'SELECT * FROM s WHERE n > ${least}', parameters: { least: 'INT' } } },
    authorize: () => ({ id: 'ann' }),
    log: (entry) => entries.push(entry),
  });
  for (const least of [1, 'private']) await post('/query-stream', namedQuery('above')({ least }));
  await post('/ksql', { ksql: "INSERT INTO s VALUES ('private');" });
  expect(entries.map(({ status, caller, query, reason }) => [status, caller, query, reason])).toEqual([
    [200, 'ann', 'above', undefined],
    [400, 'ann', 'above', 'The parameter least does not fit.'],
    [403, 'ann', undefined, expect.stringContaining('inserts into S')],
  ]);
  expect(JSON.stringify(entries)).not.toContain('private');
});

test('a log that rejects harms no request', async () => {
  const { send } = recorded({ log: () => Promise.reject(new Error('The disk is full.')) });
  expect((await send('/health')).status).toBe(200);
});

describe('PRINT', () => {
  test.each(TRANSPORTS)('gives every record over %s, to a client on either route', async (transport) => {
    const { url, admin } = await setUp({ allow: 'all' });
    await admin.insertInto(
      'S',
      range(999, (n) => ({ n })),
    );
    const lines = [];
    for await (const line of connect({ url, transport }).printTopic('s', {
      fromBeginning: true,
      limit: 1000,
    }))
      lines.push(line);
    expect(lines).toHaveLength(1000);
    const body = JSON.stringify({ sql: 'PRINT `s` FROM BEGINNING LIMIT 1000;' });
    const text = await (await fetch(`${url}/query-stream`, { method: 'POST', body })).text();
    expect(text.split('\n').filter((line) => line.startsWith('rowtime'))).toEqual(lines);
  });

  test('on /query-stream has the lines that it had there: those of records', async () => {
    const records = [
      'rowtime: 1, key: a, value: one\n\nmore, partition: 0\n',
      'rowtime: 2, key: b, value: é, partition: 0\n',
    ];
    const text = `\n\nKey format: KAFKA_STRING\nValue format: JSON\n${records.join('\n\n')}\n`;
    const body = () => ReadableStream.from([...bytes(text)].map((byte) => Uint8Array.of(byte)));
    const { send } = recorded({ allow: 'all' }, () => new Response(body()));
    const print = async (path, json) =>
      (await send(path, { method: 'POST', body: JSON.stringify(json) })).text();
    expect(await print('/query-stream', { sql: 'PRINT t;' })).toBe(records.join(''));
    expect(await print('/query', { ksql: 'PRINT t;' })).toBe(text);
  });

  test('meets the same policy and limits on both routes', async () => {
    const body = { ksql: 'PRINT t;', sql: 'PRINT t;' };
    const full = recorded({ allow: 'all', limits: { queries: 1 } }, () => new Response(new ReadableStream()));
    await full.send('/query', { method: 'POST', body: JSON.stringify(body) });
    for (const path of ['/query', '/query-stream']) {
      expect(await recorded().post(path, body)).toEqual({
        status: 403,
        message: expect.stringContaining('PRINT'),
      });
      expect((await full.post(path, body)).status).toBe(429);
    }
  });
});

describe('in front of several nodes', () => {
  test.each([
    ['a query', (ksql) => ksql.executeQuery('SELECT * FROM s'), 1],
    ['a statement', (ksql) => ksql.executeStatement('INSERT INTO s (n) VALUES (2)'), 2],
    ['an insert', (ksql) => ksql.insertInto('S', { n: 2 }), 2],
    ['a readiness check', async (_, url) => expect((await fetch(`${url}/ready`)).status).toBe(200), 1],
  ])('%s goes on to the next when one is down', async (_, call, rows) => {
    const [first, second] = [await inMemory(), await inMemory()];
    const { url } = await served({ upstream: [first.upstream, second.upstream], allow: 'all' });
    const ksql = connect({ url });
    await first.memory.close();
    await call(ksql, url);
    expect((await ksql.executeQuery('SELECT n FROM s')).rows).toHaveLength(rows);
  });

  test('a caller can close its query, though the gateway is now on a node that does not know it', async () => {
    const [first, second] = [await inMemory(), await inMemory()];
    const fetch = (url, init) => (url.endsWith('/close-query') ? second : first).memory.fetch(url, init);
    const { url } = await served({ fetch });
    const { queryId } = await connect({ url }).streamQuery(PUSH);
    await connect({ url }).terminatePushQuery(queryId);
    await until(() => expect(first.memory.openQueries()).toEqual([]));
  });

  test('a write that a node may have run is not sent to another', async () => {
    const { post, sent } = recorded({ upstream: ['http://a', 'http://b'], allow: 'all' }, () => {
      throw new TypeError('fetch failed', {
        cause: Object.assign(new Error('reset'), { code: 'ECONNRESET' }),
      });
    });
    expect((await post('/ksql', { ksql: 'SHOW STREAMS; INSERT INTO s VALUES (1);' })).status).toBe(502);
    expect(sent).toHaveLength(1);
    await post('/ksql', { ksql: 'SHOW STREAMS;' });
    expect(sent).toHaveLength(3);
  });

  test("a client's query and insert follow its own DDL, though the gateway reaches a node that is behind", async () => {
    const memory = createTestServer();
    onTestFinished(memory.close);
    // Only a request to /ksql waits for a command. The others fail until one has.
    let behind = false;
    const fetch = async (url, init) => {
      const isStatement = url.endsWith('/ksql');
      if (isStatement) behind = init.body.includes('CREATE');
      if (isStatement || !behind) return memory.fetch(url, init);
      const message = url.endsWith('/query-stream')
        ? 'S does not exist.'
        : 'Cannot insert values into an unknown stream/table: `S`';
      return Response.json({ error_code: 40001, message }, { status: 400 });
    };
    const ksql = connect({ url: (await served({ fetch, allow: 'all' })).url, retry: true });
    await ksql.executeStatement(
      "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
    );
    expect((await ksql.executeQuery('SELECT * FROM s')).rows).toEqual([]);
    await ksql.describeSource('S');
    await ksql.insertInto('S', { n: 1 });
    behind = true;
    await ksql.insertInto('S', { n: 2 });
    expect((await ksql.executeQuery('SELECT * FROM s')).rows).toEqual([{ N: 1 }, { N: 2 }]);
  });
});
