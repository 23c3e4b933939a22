import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { createClient, sql } from 'ksqlkit';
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
  expect(ended()).toEqual(['insertInto', 'listStreams', 'request'].map((it) => [`ksqldb ${it}`, undefined]));
  expect(spans()[0].kind).toBe(SpanKind.CLIENT);
  expect(spans()[0].attributes).toEqual({
    'db.system.name': 'ksqldb',
    'db.operation.name': 'insertInto',
    'server.address': 'ksql',
  });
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
  await until(() => expect(context.ended()).toContainEqual(['ksqldb streamQuery', type]));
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
  await until(() => expect(ended()).toEqual([['ksqldb streamInserts', type]]));
});

test("break ends printTopic's span, and its request", async () => {
  const { server, ksql, ended } = await setUp();
  for await (const line of ksql.printTopic('s', { fromBeginning: true })) {
    expect([line, ended()]).toEqual([expect.stringContaining('{"N":1}'), []]);
    break;
  }
  expect(ended()).toEqual([['ksqldb printTopic', undefined]]);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test('a stream that fails to open ends its span', async () => {
  const { ksql, ended } = await setUp();
  await expect(ksql.streamQuery('SELECT * FROM gone EMIT CHANGES')).rejects.toThrow();
  expect(ended()).toEqual([['ksqldb streamQuery', 'server_error']]);
});
