import { createClient, sql, UsageError } from 'ksqlkit';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { collect } from '../../../test/conformance/helpers.js';
import { recording, recordings, replay } from '../../../test/support/recordings.ts';

const admin = recordings('admin');
const recorded = (start, status = 200) =>
  admin.find(({ name, response }) => name.startsWith(start) && response.status === status);
const reply = (body, status = 200) => ({ response: { status, chunks: [JSON.stringify(body)] } });
const text = (...chunks) => ({ response: { status: 200, chunks } });

function serving(...exchanges) {
  const fetch = replay(...exchanges);
  const ksql = createClient({ url: 'http://ksql/base', fetch, retry: false, variables: { v: 1 } });
  return { ksql, requests: fetch.requests, sent: () => JSON.parse(fetch.requests[0].body) };
}

const SINK = 'org.apache.kafka.connect.file.FileStreamSinkConnector';
const sink = { type: 'sink', config: { 'connector.class': SINK, topics: 'orders', file: '/dev/null' } };
const having = (item) => expect.arrayContaining([expect.objectContaining(item)]);

// prettier-ignore
test.each([
  ['SHOW STREAMS;', (k) => k.listStreams(), having({ name: 'ORDERS', topic: 'orders', valueFormat: 'AVRO' })],
  ['SHOW TABLES;', (k) => k.listTables(), having({ name: 'HOURLY', isWindowed: true })],
  ['SHOW TOPICS;', (k) => k.listTopics(), having({ name: 'orders', partitions: 2, replicasPerPartition: [1, 1] })],
  ['SHOW QUERIES;', (k) => k.listQueries(), having({ id: 'CST_LATEST_9', type: 'PERSISTENT', sink: undefined })],
  ['SHOW QUERIES;', (k) => k.listQueries(), having({ id: 'CSAS_BIG_3', state: 'PAUSED', sink: 'BIG' })],
  ['SHOW CONNECTORS;', (k) => k.listConnectors(), having({ name: 'my-sink', type: 'sink', className: SINK })],
  ['CREATE SINK CONNECTOR `my', (k) => k.createConnector('my-sink', sink), { warnings: [] }],
  ['CREATE SINK CONNECTOR IF', (k) => k.createConnector('my-sink', { ...sink, ifNotExists: true }), { warnings: ['Connector my-sink already exists'] }],
  ['DESCRIBE CONNECTOR `my', (k) => k.describeConnector('my-sink'), { name: 'my-sink', type: 'sink', className: SINK, state: 'RUNNING', tasks: [{ id: 0, state: 'RUNNING' }], sources: [], topics: [] }],
  ['DROP CONNECTOR `my', (k) => k.dropConnector('my-sink'), { warnings: [] }],
  ["ASSERT TOPIC 'orders';", (k) => k.assertTopic('orders'), undefined],
  ["ASSERT NOT EXISTS TOPIC 'nope'", (k) => k.assertTopic('nope', { exists: false }), undefined],
  ['ASSERT SCHEMA SUBJECT', (k) => k.assertSchema({ subject: 'orders-value' }), undefined],
  ['ASSERT SCHEMA ID', (k) => k.assertSchema({ id: 1 }), undefined],
  ['ASSERT NOT EXISTS SCHEMA', (k) => k.assertSchema({ subject: 'nope', exists: false }), undefined],
  ['INSERT INTO BIG', (k) => k.executeStatement('INSERT INTO BIG SELECT * FROM ORDERS WHERE PRICE < 0'), { queryId: 'INSERTQUERY_5', commandId: 'stream/`BIG`/create', warnings: [] }],
  ['PAUSE', (k) => k.executeStatement('PAUSE CSAS_BIG_3'), { commandId: 'pause/CSAS_BIG_3/execute', warnings: [] }],
  ['EXPLAIN SELECT ID', (k) => k.explain(sql`SELECT ID, PRICE * ${2} AS P FROM ORDERS EMIT CHANGES`), expect.objectContaining({ type: 'PUSH', sources: ['ORDERS'], fields: having({ name: 'P', type: 'DECIMAL(21, 2)' }) })],
  ['GET /info', (k) => k.serverInfo(), { version: '8.3.1', kafkaClusterId: 'q1Sh-9_ISia_zwGINzRvyQ', ksqlServiceId: 'default_', status: 'RUNNING' }],
  ['GET /healthcheck', (k) => k.healthCheck(), expect.objectContaining({ isHealthy: true, serverState: 'READY' })],
  ['GET /clusterStatus', (k) => k.clusterStatus(), having({ host: '127.0.0.1:8088', hostAlive: true })],
  ['GET /v1/metadata', (k) => k.serverMetadata(), { version: '8.3.1', clusters: { 'kafka-cluster': 'q1Sh-9_ISia_zwGINzRvyQ', 'ksql-cluster': 'default_' } }],
  ['GET /status/', (k) => k.commandStatus('stream/`ORDERS`/create'), { status: 'SUCCESS', message: 'Stream created' }],
  ['GET /is_valid_property/auto', (k) => k.isValidProperty('auto.offset.reset'), true],
  ['GET /is_valid_property/ksql', (k) => k.isValidProperty('ksql.service.id'), false, 400],
])('sends the recorded %s and reads its reply', async (start, call, expected, status = 200) => {
  const exchange = recorded(start, status);
  const { ksql, requests } = serving(exchange);
  expect(await call(ksql)).toEqual(expected);
  const statement = (body) => JSON.parse(body ?? '{}').ksql;
  expect(requests[0]).toMatchObject({ method: exchange.request.method, url: `http://ksql/base${exchange.request.path}` });
  expect(statement(requests[0].body)).toBe(statement(exchange.request.body?.[0]));
});

// prettier-ignore
test.each([
  ['EXPLAIN CSAS', 200, (k) => k.explain('CSAS_BIG_3'), 'EXPLAIN `CSAS_BIG_3`;'],
  ['DROP CONNECTOR IF', 200, (k) => k.dropConnector('a`b', { ifExists: true }), 'DROP CONNECTOR IF EXISTS `a``b`;'],
  ['CREATE SINK', 409, (k) => k.createConnector('c', { type: 'source', config: { "k'": '${v}', n: 1 } }), "CREATE SOURCE CONNECTOR `c` WITH ('k'''='${v}', 'n'='1');"],
  ['ASSERT TOPIC', 417, (k) => k.assertTopic("o'", { partitions: 9, replicas: 1, timeoutMs: 1001 }), "ASSERT TOPIC 'o''' WITH ( partitions = 9,  replicas = 1) TIMEOUT 2 SECONDS;"],
  ['ASSERT SCHEMA', 417, (k) => k.assertSchema({ subject: 's', id: 9, timeoutMs: 1 }), "ASSERT SCHEMA SUBJECT 's' ID 9 TIMEOUT 1 SECONDS;"],
])('quotes the parts of %s and sends no variables', async (start, status, call, statement) => {
  const { ksql, sent } = serving(recorded(start, status));
  expect(await call(ksql).then(() => 200, (error) => error.status)).toBe(status);
  expect([sent().ksql, sent().sessionVariables]).toEqual([statement, {}]);
});

test.each([
  [(k) => k.createConnector('c', { config: { a: 1 } }), /type must be one of/],
  [(k) => k.createConnector('c', { type: 'sink' }), /config needs/],
  [(k) => k.createConnector('c', { type: 'sink', config: { password: undefined } }), /config password/],
  [(k) => k.assertSchema({}), /subject, an id or both/],
  [(k) => k.assertSchema({ id: '1; DROP' }), /whole number/],
  [(k) => k.assertTopic('t', { exists: false, partitions: 1 }), /need exists/],
  [(k) => k.assertTopic('t', { timeoutMs: 0 }), /timeoutMs/],
  [(k) => k.explain('SELECT 1; DROP STREAM s'), /one SQL statement/],
  [(k) => k.isValidProperty('..'), /part of a path/],
  [(k) => k.commandStatus('a/../b'), /part of a path/],
  [(k) => k.commandStatus('CSAS_1'), /command id/],
  [(k) => k.printTopic('t', { limit: 1.5 }).next(), /whole number/],
  [(k) => k.buildRequest('GET', '/info').payload('a', 1).send(), /cannot carry/],
  [async (k) => k.buildRequest('GET', '.example/info'), /start with a slash/],
])('refuses %s unsent', async (call, message) => {
  const { ksql, requests } = serving();
  const error = await call(ksql).catch((reason) => reason);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
  expect(requests).toEqual([]);
});

test('keeps text inside its path segment', async () => {
  const { ksql, requests } = serving(reply(true), reply({ status: 'QUEUED' }));
  await ksql.isValidProperty('../info?x#\\');
  await ksql.commandStatus('stream/`a/../?`/create');
  expect(requests.map(({ url }) => new URL(url).pathname)).toEqual([
    '/base/is_valid_property/..%2Finfo%3Fx%23%5C',
    '/base/status/stream/%60a%2F..%2F%3F%60/create',
  ]);
});

test('unknown fields and kinds, and missing details, do not break a listing', async () => {
  const { ksql } = serving(
    reply([{ queries: [{ id: 'q', queryType: 'NEW', queryString: 's', sinks: null, more: 1 }] }]),
    reply([{ connectors: [{ name: 'c', type: null, className: null }] }]),
  );
  expect(await ksql.listQueries()).toEqual([{ id: 'q', type: 'NEW', sql: 's' }]);
  expect(await ksql.listConnectors()).toEqual([{ name: 'c' }]);
});

test('warns of a statement that the server has only queued', async () => {
  const { ksql } = serving(reply([{ commandId: 'stream/S/drop', commandStatus: { status: 'QUEUED' } }]));
  expect((await ksql.executeStatement('DROP STREAM s')).warnings).toEqual([expect.stringMatching(/QUEUED/)]);
});

test.each([
  ['no credentials on /info', (k) => k.serverInfo(), 'unauthorized'],
  ['wrong password', (k) => k.isValidProperty('p'), 'unauthorized'],
  ['wrong role', (k) => k.listTables(), 'forbidden'],
])('reports %s', async (name, call, code) => {
  await expect(call(serving(recording('guarded', name)).ksql)).rejects.toMatchObject({ code });
});

test('terminateCluster names the topics to delete, and reports a failed command', async () => {
  const status = (status) => reply([{ commandStatus: { status, message: 'no' } }]);
  const { ksql, requests, sent } = serving(status('QUEUED'), status('ERROR'));
  await ksql.terminateCluster({ deleteTopics: ['A.*'] });
  expect([requests[0].url, sent()]).toEqual([
    'http://ksql/base/ksql/terminate',
    { deleteTopicList: ['A.*'] },
  ]);
  await expect(ksql.terminateCluster()).rejects.toThrow('no');
});

test('buildRequest sends its payload, properties and variables, and gives any status', async () => {
  const { ksql, sent, requests } = serving(recorded('DESCRIBE NOPE', 400), recorded('GET /nope', 404));
  const request = ksql.buildRequest('post', '/ksql').payload('ksql', 'x').payload({ n: 1 });
  const response = await request.property('a', 1).properties({ b: 2 }).propertiesKey('p').send();
  expect(sent()).toEqual({ ksql: 'x', n: 1, p: { a: 1, b: 2 }, sessionVariables: { v: '1' } });
  expect([response.status, response.json().error_code]).toEqual([400, 40001]);
  expect(await ksql.buildRequest('GET', '/nope').send()).toMatchObject({ status: 404, body: 'Not Found' });
  expect(requests[1].body).toBeUndefined();
});

describe('waiting', () => {
  afterEach(() => vi.useRealTimers());
  const silent = () =>
    createClient({ url: 'http://ksql', timeoutMs: 100, fetch: () => new Promise(() => {}) });

  test("an assert outlasts both its own time-out and the client's", async () => {
    vi.useFakeTimers();
    const failed = vi.fn();
    silent().assertTopic('t', { timeoutMs: 60_000 }).catch(failed);
    await vi.advanceTimersByTimeAsync(90_000);
    expect(failed).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(60_000);
    expect(failed.mock.calls[0][0].code).toBe('timeout');
  });

  test('printTopic waits on an idle topic until the client closes', async () => {
    vi.useFakeTimers();
    const ksql = silent();
    const lines = collect(ksql.printTopic('t'));
    await vi.advanceTimersByTimeAsync(3_600_000);
    await ksql.close();
    expect(await lines).toEqual([]);
  });
});

test('printTopic gives lines, and throws if they stop early', async () => {
  const printed = recording('queries', 'delimited: print topic');
  const { ksql, sent } = serving(printed, printed, text('rowtime: 20'));
  const lines = await collect(ksql.printTopic('clicks', { fromBeginning: true, limit: 2 }));
  expect(lines).toEqual(printed.response.chunks.map((chunk) => chunk.trimEnd()));
  expect(sent().ksql).toBe(JSON.parse(printed.request.body[0]).sql);
  await expect(collect(ksql.printTopic('clicks'))).rejects.toMatchObject({ code: 'query_ended' });
  await expect(collect(ksql.printTopic('t', { limit: 1 }))).rejects.toMatchObject({
    code: 'connection_lost',
  });
});

test('printTopic gives the records of /query alone, whatever their values hold', async () => {
  const record = 'rowtime: 2026/12/20 00:49:12.858 Z, key: a, value: one\n\nKey format: two, partition: 0';
  const { ksql } = serving(
    text(`\nKey format: KAFKA_STRING\nValue format: KAFKA_STRING\n${record}\n\n`),
    text('\nTopic is gone\n'),
  );
  expect(await collect(ksql.printTopic('t', { limit: 1 }))).toEqual(record.split('\n'));
  await expect(collect(ksql.printTopic('t'))).rejects.toThrow('Topic is gone');
});

test.each([
  ['over HTTP/2', { response: { status: 405, chunks: [] } }],
  ['with an unknown property', recording('admin', 'unknown property')],
])(
  '%s, printTopic makes the server poll one record at a time, and counts them itself',
  async (_, refusal) => {
    const record = (n) => `rowtime: 2026/12/20 00:49:12.858 Z, key: a, value: ${n}\nand more, partition: 0\n`;
    const { ksql, requests } = serving(
      refusal,
      text(Array.from({ length: 1000 }, (_, n) => record(n)).join('')),
    );
    const lines = await collect(ksql.printTopic('t', { fromBeginning: true, interval: 3, limit: 300 }));
    expect(`${lines.join('\n')}\n`).toBe(Array.from({ length: 300 }, (_, n) => record(3 * n)).join(''));
    expect(JSON.parse(requests[1].body)).toEqual({
      sql: "PRINT 't' FROM BEGINNING;",
      properties: { 'max.poll.records': 1 },
    });
  },
);

test('a statement that only answers gives its answer, in a script too', async () => {
  const streams = recording('admin', 'SHOW STREAMS;');
  const { ksql } = serving(streams, streams);
  const [answer] = JSON.parse(streams.response.chunks.join(''));
  expect(await ksql.executeStatement('SHOW STREAMS')).toEqual({ warnings: [], answer });
  expect(await ksql.executeScript('show streams;')).toMatchObject([{ answer }]);
});

test('an error_entity, as 7.2 and older send with status 200, fails any call', async () => {
  const failed = text(
    '[{"@type":"error_entity","statementText":"","errorMessage":"no such class","warnings":[]}]',
  );
  const { ksql } = serving(failed, failed, failed);
  for (const call of [
    () => ksql.dropConnector('c'),
    () => ksql.listConnectors(),
    () => ksql.executeScript('DROP CONNECTOR c;'),
  ])
    await expect(call()).rejects.toThrow('no such class');
});

test('terminatePushQuery succeeds on 0.29.0, which ends the query and then answers 500', async () => {
  const { ksql } = serving(recording('cluster', '0.29.0: close a query'));
  await expect(ksql.terminatePushQuery('transient_S_1')).resolves.toBeUndefined();
});
