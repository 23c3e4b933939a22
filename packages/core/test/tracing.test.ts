import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { createClient, namedQuery, sql } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { collect } from '../../../test/conformance/helpers.js';
import { until } from '../../../test/support/until.ts';

async function setUp(options) {
  const auth = { token: 'hunter2' };
  const server = createTestServer({ auth });
  onTestFinished(server.close);
  const exporter = new InMemorySpanExporter();
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const common = { url: 'http://ksql', fetch: server.fetch, auth };
  await createClient(common).executeScript(`
    CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON');
    INSERT INTO s (n) VALUES (1);`);
  const ksql = createClient({ ...common, tracer: provider.getTracer('test'), ...options });
  const spans = () => exporter.getFinishedSpans();
  return {
    server,
    ksql,
    spans,
    ended: () => spans().map(({ name, attributes }) => [name, attributes['error.type']]),
    recorded: () => JSON.stringify(spans().map((span) => [span.attributes, span.status, span.events])),
  };
}

const PUSH = 'SELECT * FROM s EMIT CHANGES';

test('gives each call one client span', async () => {
  const { ksql, spans, ended } = await setUp();
  await ksql.insertInto('s', { n: 2 });
  await ksql.listStreams();
  await ksql.buildRequest('GET', '/info').send();
  expect(ended()).toEqual(
    ['insertInto s', 'listStreams ksql:80', 'request ksql:80'].map((it) => [it, undefined]),
  );
  expect(spans()[0].kind).toBe(SpanKind.CLIENT);
  expect(spans()[0].attributes).toEqual({
    'db.system.name': 'ksqldb',
    'db.operation.name': 'insertInto',
    'db.collection.name': 's',
    'server.address': 'ksql',
    'server.port': 80,
  });
});

test('records the size of a batch, and the name of a named query but not its parameters', async () => {
  const { ksql, spans, recorded } = await setUp({ url: 'https://[::1]' });
  await ksql.insertInto('s', [{ n: 2 }, { n: 3 }]);
  await expect(ksql.executeQuery(namedQuery('totals')({ account: 'PRIVATE' }))).rejects.toThrow();
  expect(spans()).toMatchObject([
    { attributes: { 'db.operation.batch.size': 2, 'server.address': '::1', 'server.port': 443 } },
    { name: 'executeQuery totals', attributes: { 'db.stored_procedure.name': 'totals' } },
  ]);
  expect(recorded()).not.toMatch(/PRIVATE/);
});

test("records the server's code for a failure, however the error is wrapped", async () => {
  const { server, ksql, spans } = await setUp({ retry: false });
  await expect(ksql.executeScript('DROP STREAM gone')).rejects.toThrow();
  server.failNext(502, { body: 'Bad Gateway' });
  await expect(ksql.serverInfo()).rejects.toThrow();
  await expect(ksql.serverInfo({ signal: AbortSignal.abort() })).rejects.toThrow();
  expect(
    spans().map(({ attributes }) => [attributes['error.type'], attributes['db.response.status_code']]),
  ).toEqual([
    ['script_failed', '40001'],
    ['unavailable', '502'],
    ['AbortError', undefined],
  ]);
});

test('names the node that a call ended on', async () => {
  const refused = Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
  const { server, ksql, spans } = await setUp({
    url: ['http://down:1', 'http://up:2'],
    fetch: (url, init) => (url.includes('down') ? Promise.reject(refused) : server.fetch(url, init)),
  });
  await ksql.listStreams();
  expect(spans()[0].attributes).toMatchObject({ 'server.address': 'up', 'server.port': 2 });
});

test('keeps SQL out of spans, and the error messages that repeat it', async () => {
  const { ksql, spans, recorded } = await setUp();
  await expect(ksql.executeQuery('SELECT * FROM PRIVATE')).rejects.toThrow(/PRIVATE/);
  await expect(ksql.executeScript('DROP STREAM PRIVATE')).rejects.toThrow(/PRIVATE/);
  expect(spans().map(({ status }) => status.code)).toEqual([SpanStatusCode.ERROR, SpanStatusCode.ERROR]);
  expect(recorded()).not.toMatch(/PRIVATE|hunter2/);
});

test("traceSql records both, but never a connector's configuration", async () => {
  const { server, ksql, spans, recorded } = await setUp({ traceSql: true });
  await expect(ksql.executeQuery(sql`SELECT * FROM ${sql.id('GONE')}`)).rejects.toThrow();
  expect(spans()[0].attributes['db.query.text']).toBe('SELECT * FROM `GONE`');
  expect(spans()[0].status.message).toMatch(/GONE/);
  server.failNext(400, { body: '{"message":"hunter2 is too short"}' });
  const creating = ksql.createConnector('c', { type: 'sink', config: { password: 'hunter2' } });
  await expect(creating).rejects.toThrow(/hunter2/);
  expect(recorded()).not.toMatch(/hunter2/);
});

test.each([
  ['closed', ({ stream }) => stream.close(), undefined],
  ['closed with its client', ({ ksql }) => ksql.close(), undefined],
  ['complete', ({ ksql }) => ksql.insertInto('s', { n: 2 }), undefined],
  ['cut', ({ server }) => server.cut(), 'connection_lost'],
])("a query stream's span ends when it is %s", async (_, finish, type) => {
  const context = await setUp();
  const onStateChange = vi.fn();
  const properties = { 'auto.offset.reset': 'earliest' };
  const stream = await context.ksql.streamQuery(`${PUSH} LIMIT 2`, { properties, onStateChange });
  const reading = collect(stream).catch(() => {});
  expect(context.ended()).toEqual([]);
  await finish({ ...context, stream });
  await reading;
  await until(() => expect(context.ended()).toContainEqual(['streamQuery', type]));
  expect(onStateChange).toHaveBeenCalledOnce();
});

test.each([
  ['ends', (source) => source.close(), undefined],
  ['is closed', (_, inserts) => inserts.close(), undefined],
  ['meets a bad row', (source) => source.enqueue({ n: 'x' }), 'row_refused'],
])("an insert stream's span ends when it %s", async (_, finish, type) => {
  const { ksql, ended } = await setUp();
  let source;
  const inserts = await ksql.streamInserts('s', new ReadableStream({ start: (it) => void (source = it) }));
  expect(ended()).toEqual([]);
  await finish(source, inserts);
  await until(() => expect(ended()).toEqual([['streamInserts s', type]]));
});

test("break ends printTopic's span, and its request", async () => {
  const { server, ksql, ended } = await setUp();
  for await (const line of ksql.printTopic('s', { fromBeginning: true })) {
    expect([line, ended()]).toEqual([expect.stringContaining('{"N":1}'), []]);
    break;
  }
  expect(ended()).toEqual([['printTopic ksql:80', undefined]]);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('a stream that fails to open ends its span', async () => {
  const { ksql, ended } = await setUp();
  await expect(ksql.streamQuery('SELECT * FROM gone EMIT CHANGES')).rejects.toThrow();
  expect(ended()).toEqual([['streamQuery', 'server_error']]);
});
