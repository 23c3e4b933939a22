// Mistakes that a new user makes, and the messages that name them.
import { createClient, createReadClient, liveTable } from 'ksqlkit';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { contents, setUp, TABLE, until } from './live-support.ts';

const url = 'http://127.0.0.1:8088';

test.each([
  [{ timeout: 5 }, 'timeoutMs?'],
  [{ timeout_ms: 5 }, 'timeoutMs?'],
  [{ header: {} }, 'headers?'],
  [{ propreties: {} }, 'properties?'],
  [{ username: 'ann', password: 'hunter2' }, 'auth: {"username": …}'],
  [{ bigint: 'number' }, 'values: {"bigint": …}'],
  [{ names: 'camelCase' }, 'values: {"names": …}'],
  [{ timeoutMs: '5000' }, 'not the text "5000"'],
  [{ maxRetries: 1 }, 'retry: {"maxRetries": …}'],
  [{ values: { bigInt: 'number' } }, 'values.bigint?'],
  [{ retry: { maxDelay: 1 } }, 'retry.maxDelayMs?'],
  [{ 'auto.offset.reset': 'earliest' }, 'properties: {"auto.offset.reset": …}'],
])('a client refuses %j', (options, meant) => {
  for (const create of [createClient, createReadClient])
    expect(() => create({ url, ...options })).toThrow(meant);
  expect(() => createClient({ url, ...options })).not.toThrow(/hunter2/);
});

test.each([
  { name: 'orders', host: 'a', port: 1, debug: true, logger: {}, key: 'k', id: 1 },
  { timeout: undefined },
  { timestamp: 1_700_000_000_000, names: ['ann'] },
  { token: 't', headers: { authorization: 'Bearer t' } },
  { 'auto.offset.reset': 'earliest', properties: { 'ksql.streams.auto.offset.reset': 'earliest' } },
  { timeout: 5, timeoutMs: 5 },
  { username: 'ann', password: 'p', auth: { username: 'ann', password: 'p' } },
])('a client ignores %j', (options) => {
  expect(() => createClient({ url, ...options })).not.toThrow();
});

test('calls refuse typos before they send anything, and ignore the options of other calls', async () => {
  const { server, ksql } = await setUp();
  await expect(ksql.executeQuery('SELECT * FROM S', { maxrows: 1 })).rejects.toThrow('maxRows?');
  await expect(ksql.streamQuery(TABLE, { 'auto.offset.reset': 'earliest' })).rejects.toThrow('properties: {');
  await expect(ksql.insertInto('S', { N: 1 }, { timeout: 5 })).rejects.toThrow('timeoutMs?');
  await expect(ksql.assertTopic('S', { partition: 2 })).rejects.toThrow('partitions?');
  await expect(ksql.executeQuery('SELECT * FROM S', { limit: 2 })).rejects.toThrow('Put a LIMIT in its SQL');
  expect((await ksql.executeQuery('SELECT * FROM S LIMIT 2', { limit: 2 })).rows).toEqual([]);
  const table = liveTable(ksql, TABLE, { settle: 5 });
  await until(() => expect(table.error?.message).toMatch('settleMs?'));
  expect(server.openQueries()).toEqual([]);
  expect((await ksql.executeQuery('SELECT * FROM S', { reconnect: true, label: 'a' })).rows).toEqual([]);
});

test.each([
  [{ auth: { token: 'visitor' } }, 'auth is an option of the client, not of executeQuery'],
  [{ headers: { 'x-tenant': 'a' } }, 'headers is an option of the client'],
  [{ retry: false }, 'retry is an option of the client'],
  [{ url: 'http://127.0.0.1:1' }, 'url is an option of the client'],
  [{ maxRetries: 0 }, 'Set retry: {"maxRetries": …} on the client'],
])('a call refuses %j, which only a client can obey', async (options, message) => {
  const { ksql } = await setUp();
  await expect(ksql.executeQuery('SELECT * FROM S', options)).rejects.toThrow(message);
  const request = ksql.buildRequest('GET', '/info').send(options);
  await expect(request).rejects.toMatchObject({ code: 'invalid_usage' });
});

test("a call accepts the client's own options, and keys that resemble only another call's", async () => {
  const { server } = await setUp();
  const config = { url, fetch: server.fetch, headers: { a: 'b' }, retry: { maxRetries: 1 }, maxRows: 5 };
  const ksql = createClient(config);
  for (const options of [
    config,
    { headers: { a: 'b' } },
    { partition: 1, ID: 2, timestamp: 3, subjects: [] },
  ])
    expect((await ksql.executeQuery('SELECT * FROM S', options)).rows).toEqual([]);
});

test.each([
  ['inherited options', (base) => Object.assign(Object.create(base), { timeoutMs: 5000 }), (_, own) => own],
  ['the URL as text', (base) => ({ ...base, url: new URL(url) }), () => ({ url })],
  [
    'fields in another order',
    (base) => ({ ...base, auth: { username: 'u', password: 'p' } }),
    () => ({ auth: { password: 'p', username: 'u' } }),
  ],
  [
    'the defaults',
    (base) => ({ ...base, retry: undefined }),
    () => ({ retry: { maxRetries: 3 }, headers: {} }),
  ],
  [
    'a function that is written inline',
    (base) => ({ ...base, auth: () => ({ token: 't' }) }),
    () => ({ auth: () => ({ token: 't' }) }),
  ],
  ["another call's maxRetries", (base) => base, () => ({ maxRetries: 0, reconnect: false })],
])('a call accepts what agrees with its client: %s', async (_, forClient, forCall) => {
  const { server } = await setUp();
  const base = { url, fetch: server.fetch };
  const own = forClient(base);
  expect((await createClient(own).executeQuery('SELECT * FROM S', forCall(base, own))).rows).toEqual([]);
});

test("a call's property replaces the client's under either name", async () => {
  const sent = [];
  const fetch = async (_, { body }) => (sent.push(JSON.parse(body)), new Response('', { status: 403 }));
  const [short, long] = ['auto.offset.reset', 'ksql.streams.auto.offset.reset'];
  const ksql = createClient({ url, fetch, properties: { [short]: 'latest' } });
  const properties = { [long]: 'earliest' };
  await Promise.allSettled([ksql.streamQuery(TABLE, { properties })]);
  await Promise.allSettled([ksql.streamQuery(TABLE, { properties, resume: true })]);
  await ksql.buildRequest('POST', '/query-stream').properties(properties).send();
  expect(sent.map((body) => [body.properties[short], body.properties[long]])).toEqual(
    Array(3).fill([undefined, 'earliest']),
  );
});

test('a wrong address is named', async () => {
  const { server } = await setUp();
  const plain = (await server.listen()).url;
  // Kafka takes the first four bytes for a length, and hangs up.
  const other = createServer((socket) => socket.once('data', () => socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => other.close());
  await once(other, 'listening');
  const call = (url, fetch) => createClient({ url, fetch, retry: false }).listStreams();
  await expect(call(plain.replace('http:', 'https:'))).rejects.toThrow('try http:');
  await expect(call(`${plain}/ksql`)).rejects.toThrow('take /ksql off the url');
  await expect(call(`http://127.0.0.1:${other.address().port}`)).rejects.toThrow(/https:.*Kafka/);
  await expect(call('http://broker:9092', () => Promise.reject(new Error('no')))).rejects.toThrow("Kafka's");
  expect(() => createClient(plain)).toThrow('{url: ');
  expect(() => createClient({ url: [] })).toThrow('at least one');
});

test('a relative url makes a client on a server, whose calls say why they fail', async () => {
  await expect(createClient({ url: '/ksql' }).listStreams()).rejects.toThrow('only in a browser');
});

test('an endless query in executeQuery names streamQuery', async () => {
  const { ksql } = await setUp();
  await expect(ksql.executeQuery(TABLE, { timeoutMs: 500 })).rejects.toMatchObject({
    code: 'timeout',
    message: expect.stringMatching(/never ends.*streamQuery/),
  });
});

test("values on a call are laid over the client's, for that call alone", async () => {
  const { ksql, write } = await setUp({ values: { names: 'camelCase' } });
  await write(1);
  const read = async (options) =>
    (await ksql.executeQuery('SELECT CAST(N AS BIGINT) AS BIG_N FROM S', options)).rows;
  expect(await read({ values: { bigint: 'number' } })).toEqual([{ bigN: 1 }]);
  expect(await read()).toEqual([{ bigN: 1n }]);
});

test('a read client runs queries and live tables, and has nothing else', async () => {
  const { server, put } = await setUp();
  const ksql = createReadClient({ url, fetch: server.fetch, variables: { source: 'T' } });
  await put({ a: 1 });
  const table = liveTable(ksql, TABLE);
  await until(() => expect(contents(table)).toEqual({ a: 1 }));
  const stream = await ksql.streamQuery('SELECT * FROM ${source} EMIT CHANGES');
  expect(await stream.poll()).toEqual({ K: 'a', N: 1 });
  expect('insertInto' in ksql || 'executeStatement' in ksql).toBe(false);
  await ksql.close();
  await until(() => expect([table.state, server.openQueries()]).toEqual(['closed', []]));
});
