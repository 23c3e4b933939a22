// Inserts against a scripted server, for the failures that a real one cannot be asked for.
import { ConnectionError, createClient, InsertError, ProtocolError, TimeoutError, UsageError } from 'ksqlkit';
import { expect, test, vi } from 'vitest';
import { encode, recording, responseOf } from '../../../test/support/recordings.ts';
import { until } from '../../../test/support/until.ts';

/** A client whose inserts go to the recorded VALUES_JSON, and whose acks come from the test. */
function scripted(options = {}) {
  const server = { lines: [], describes: 0, opened: 0, reply: undefined };
  server.ack = (...seqs) =>
    server.reply.enqueue(encode(seqs.map((seq) => `{"seq":${seq},"status":"ok"}\n`).join('')));
  server.received = (count) => until(() => expect(server.lines).toHaveLength(count));
  const fetch = async (url, { body }) => {
    if (url.endsWith('/ksql')) {
      server.describes++;
      return responseOf(recording('values', 'JSON: describe').response.chunks);
    }
    server.opened++;
    const response = new Response(
      new ReadableStream({ start: (controller) => void (server.reply = controller) }),
    );
    const { reply } = server;
    void (async () => {
      for await (const chunk of body) {
        const lines = new TextDecoder()
          .decode(chunk)
          .trim()
          .split('\n')
          .filter((line) => !line.startsWith('{"target"'));
        const first = server.lines.length;
        server.lines.push(...lines);
        if (options.autoAck)
          reply.enqueue(
            encode(
              lines.map((_, seq) => `{"seq":${seq + first - server.base},"status":"ok"}\n`).join('') || '\n',
            ),
          );
      }
      reply.close();
    })().catch(() => {});
    server.base = server.lines.length;
    return response;
  };
  return { server, ksql: createClient({ url: 'http://ksql', fetch, ...options }) };
}

const rows = (count) => Array.from({ length: count }, (_, I) => ({ K: 'k', I }));
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const seqs = (error) => error.unconfirmed.map(({ seq }) => seq);

test('a lost connection leaves the rows past the last ack in doubt, and repeats none', async () => {
  const { server, ksql } = scripted();
  const source = rows(5);
  const inserts = await ksql.streamInserts('t', source);
  await server.received(5);
  server.ack(1, 0, 3);
  await until(() => expect(inserts.acknowledged).toBe(2));
  server.reply.error(new TypeError('terminated'));
  const error = await failure(inserts.done());
  expect(error).toBeInstanceOf(InsertError);
  expect(error).toMatchObject({ code: 'insert_failed', seq: undefined, acknowledged: 2, retriable: true });
  expect(error.cause).toBeInstanceOf(ConnectionError);
  expect(error.unconfirmed).toEqual([2, 3, 4].map((seq) => ({ seq, row: source[seq] })));
  expect(server.opened).toBe(1);
});

test('a row that the server refuses is named, and its neighbours are in doubt', async () => {
  const { server, ksql } = scripted();
  const inserting = failure(ksql.insertInto('t', rows(7)));
  await server.received(7);
  server.reply.enqueue(encode(recording('inserts', 'bad row in the middle').response.chunks.join('')));
  const error = await inserting;
  expect(error).toMatchObject({
    code: 'row_refused',
    seq: 3,
    acknowledged: 0,
    message: expect.stringContaining("row 3: Can't coerce"),
  });
  expect(seqs(error)).toEqual([0, 1, 2, 4, 5, 6]);
});

test.each([
  ['a response that ends early', (server) => server.reply.close(), ConnectionError],
  [
    'half an ack',
    (server) => (server.reply.enqueue(encode('{"seq":1,"sta')), server.reply.close()),
    ConnectionError,
  ],
  ['an ack given twice', (server) => server.ack(0), ProtocolError],
  ['an ack for a row never sent', (server) => server.ack(2), ProtocolError],
  ['silence', () => {}, TimeoutError],
])('%s fails the insert', async (_, misbehave, cause) => {
  const { server, ksql } = scripted();
  const inserts = await ksql.streamInserts('t', rows(2), {
    timeoutMs: cause === TimeoutError ? 2000 : Infinity,
  });
  await server.received(2);
  server.ack(0);
  misbehave(server);
  const error = await failure(inserts.done());
  expect(error.cause).toBeInstanceOf(cause);
  expect([error.acknowledged, seqs(error)]).toEqual([1, [1]]);
});

test("a gateway's heartbeats do not put off the time-out for an ack", async () => {
  const { server, ksql } = scripted();
  const inserts = await ksql.streamInserts('t', rows(1), { timeoutMs: 2000 });
  const heartbeat = setInterval(() => server.reply.enqueue(encode('\n')), 20);
  const error = await failure(inserts.done()).finally(() => clearInterval(heartbeat));
  expect(error.cause).toBeInstanceOf(TimeoutError);
});

test('a row that the client refuses as the insert is closed is not blamed on the server', async () => {
  const { server, ksql } = scripted();
  const inserts = await ksql.streamInserts('t', [{ K: 'k' }, { K: 'k', nope: 1 }]);
  await server.received(1);
  await until(() => expect(server.describes).toBe(2));
  await new Promise(setImmediate);
  void inserts.close();
  server.ack(0);
  expect(await failure(inserts.done())).toMatchObject({ seq: 1, acknowledged: 1, cause: { column: 'nope' } });
});

test('takes no more rows than it may have in flight, and releases the source on abort', async () => {
  const { server, ksql } = scripted();
  let taken = 0;
  let released = false;
  function* endless() {
    try {
      for (;;) yield { K: 'k', I: taken++ };
    } finally {
      released = true;
    }
  }
  const controller = new AbortController();
  const inserts = await ksql.streamInserts('t', endless(), { signal: controller.signal });
  await server.received(10_000);
  server.ack(0, 1, 2);
  await server.received(10_003);
  expect(taken).toBe(10_003);

  controller.abort('enough');
  expect(await failure(inserts.done())).toBe('enough');
  expect([inserts.acknowledged, inserts.unconfirmed.length]).toEqual([3, 10_000]);
  await until(() => expect(released).toBe(true));
});

test('a source that throws fails the insert, once its earlier rows are written', async () => {
  const { ksql } = scripted({ autoAck: true });
  const cause = new Error('disk gone');
  async function* source() {
    yield* rows(3);
    throw cause;
  }
  expect(await failure((await ksql.streamInserts('t', source())).done())).toMatchObject({
    cause,
    acknowledged: 3,
    unconfirmed: [],
  });
});

test('closing waits for the rows in flight, cancels the source, and never passes for success', async () => {
  const { server, ksql } = scripted();
  const cancel = vi.fn();
  const inserts = await ksql.streamInserts(
    't',
    new ReadableStream({ start: (source) => source.enqueue({ K: 'k' }), cancel }),
  );
  await server.received(1);
  const closing = ksql.close();
  server.ack(0);
  await closing;
  const acks = [];
  for await (const ack of inserts) acks.push(ack);
  expect(acks).toEqual([{ seq: 0 }]);
  expect(await failure(inserts.done())).toMatchObject({
    acknowledged: 1,
    unconfirmed: [],
    cause: { code: 'closed' },
  });
  expect(cancel).toHaveBeenCalledOnce();
});

test('the schema is cached, and fetched once more before a row is refused', async () => {
  const { server, ksql } = scripted({ autoAck: true });
  await ksql.insertInto('t', { k: 'a' });
  await ksql.insertInto('t', { k: 'b' });
  expect(server.describes).toBe(1);
  await failure(ksql.insertInto('t', { k: 'c', nope: 1 }));
  expect(server.describes).toBe(2);
});

test.each([
  [{ L: '9007199254740993' }, '"`L`":9007199254740993'],
  [{ DE: 1e-7 }, '"`DE`":"0.00000010000000000000"'],
  [{ DE: `1.5${'0'.repeat(40)}` }, '"`DE`":"1.50000000000000000000"'],
  [{ D: 5n }, '"`D`":5e+0'],
  [{ TS: '2024-03-10T02:30:00.123+02:00' }, '"`TS`":"2024-03-10T00:30:00.123"'],
  [{ TS: '2024-03-10' }, '"`TS`":"2024-03-10T00:00:00.000"'],
  [{ TI: '10:15' }, '"`TI`":"10:15:00"'],
  [{ Y: Buffer.from([1, 2, 3]) }, '"`Y`":"AQID"'],
  [{ m: new Map([['a', 1]]) }, '"`M`":{"a":"1.000"}'],
])('%o is sent as %s', async (values, sent) => {
  const { server, ksql } = scripted({ autoAck: true });
  await ksql.insertInto('t', { K: 'k', B: undefined, ...values });
  expect(server.lines).toEqual([`{"\`K\`":"k",${sent}}`]);
});

test.each([
  [{ I: 2 ** 31 }, 'I'],
  [{ I: 1.5 }, 'I'],
  [{ L: 2 ** 53 }, 'L'],
  [{ L: 2n ** 63n }, 'L'],
  [{ D: NaN }, 'D'],
  [{ D: 2n ** 53n + 1n }, 'D'],
  [{ DE: '1e18' }, 'DE'],
  [{ M: { a: 0.1 + 0.2 } }, 'M["a"]'],
  [{ B: 'true' }, 'B'],
  [{ S: 12 }, 'S'],
  [{ Y: 'AQID' }, 'Y'],
  [{ TS: new Date(NaN) }, 'TS'],
  [{ TS: '2024-03-10T02:30:00.1234' }, 'TS'],
  [{ TS: '0000-12-31' }, 'TS'],
  [{ DA: '2023-02-29' }, 'DA'],
  [{ DA: new Date(0) }, 'DA'],
  [{ TI: '24:00' }, 'TI'],
  [{ A: [1, undefined] }, 'A[1]'],
  [{ AST: [{}, { LOWER: 'x' }] }, 'AST[1].LOWER'],
  [{ ST: new Date(0) }, 'ST'],
  [{ I: 1, i: 2 }, 'I'],
  [{ ROWTIME: -1 }, 'ROWTIME'],
])('%o is refused unsent, naming %s', async (values, column) => {
  const { server, ksql } = scripted();
  const error = await failure(ksql.insertInto('t', { K: 'k', ...values }));
  expect(error).toMatchObject({
    seq: 0,
    cause: { column },
    message: expect.stringContaining(`Row 0, ${column}: `),
  });
  expect(server.opened).toBe(0);
});

test('rows that are not objects, or not a source of rows, are refused', async () => {
  const { ksql } = scripted();
  await expect(ksql.insertInto('t', [null])).rejects.toThrow(/Row 0: null does not fit/);
  await expect(ksql.streamInserts('t', { K: 'k' })).rejects.toThrow(UsageError);
  await expect(ksql.insertInto('t', {}, { route: 'websocket' })).rejects.toThrow(/key is missing/);
  await expect(ksql.insertInto('t', { K: 'k' }, { route: 'websocket' })).rejects.toThrow(
    /'websocket' route does not work/,
  );
});
