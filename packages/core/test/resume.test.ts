import { createClient } from 'ksqlkit';
import { expect, test } from 'vitest';
import { COPY, QUICK, setUp, until, watch } from './live-support.ts';

const header = '[{"header":{"queryId":"SCALABLE_PUSH_QUERY_1","schema":"`N` INTEGER"}},\n';
const rows = (...numbers) => numbers.map((N) => `{"row":{"columns":[${N}]}},\n`).join('');
const token = (text) => `{"continuationToken":{"continuationToken":"${text}"}},\n`;
const limitReached = '{"finalMessage":"Limit Reached"}]\n';

/** A client whose queries get these bodies in turn, and then a refusal. `sent` is the token of each request. */
function scripted(...bodies) {
  const sent = [];
  async function fetch(url, init) {
    if (!url.endsWith('/query-stream')) return new Response();
    sent.push(JSON.parse(init.body).requestProperties?.['request.ksql.query.push.continuation.token']);
    const body = bodies.shift();
    if (body?.ordinary)
      return new Response(header.replace('SCALABLE_PUSH_QUERY', 'transient') + body.ordinary);
    return body === undefined ? new Response(null, { status: 403 }) : new Response(header + body);
  }
  const ksql = createClient({ url: 'http://127.0.0.1:8088', fetch });
  const open = (options, query = COPY) =>
    ksql.streamQuery(query, { resume: true, reconnect: QUICK, ...options });
  return { sent, open };
}

test('drops the rows after the last token, and asks for them again', async () => {
  const { open, sent } = scripted(rows(1) + token('a') + rows(2, 3), '', rows(2, 3) + token('b'));
  const { seen, ended } = watch(await open());
  await ended;
  expect([seen, sent]).toEqual([
    [1, 2, 3],
    [undefined, 'a', 'a', 'b'],
  ]);
});

test('gives the rows before the first token, and then a gap', async () => {
  const { seen, ended } = watch(await scripted(rows(1, 2), rows(5) + token('a')).open());
  await ended;
  expect(seen).toEqual([1, 2, 'gap', 5]);
});

const readers = {
  'for await': (stream) => stream[Symbol.asyncIterator](),
  'changes()': (stream) => stream.changes(),
  'poll()': (stream) => ({ next: () => stream.poll() }),
  'toReadableStream()': (stream) => stream.toReadableStream().values(),
};

test.each(Object.entries(readers))('moves the token with the last row of a batch: %s', async (_, read) => {
  const body = rows(1, 2) + token('a') + token('b') + rows(3, 4) + token('c');
  const stream = await scripted(body).open({ resume: 'saved' });
  const reader = read(stream);
  const tokens = [stream.continuationToken];
  for (let count = 0; count < 3; count++) {
    await reader.next();
    tokens.push(stream.continuationToken);
  }
  await stream.close();
  expect([...tokens, stream.continuationToken]).toEqual(['saved', 'saved', 'a', 'b', 'b']);
});

test('gives each batch with its token, and never an empty one', async () => {
  const stream = await scripted(token('a') + rows(1, 2) + token('b') + rows(3) + token('c')).open();
  const batches = stream.batches();
  expect([(await batches.next()).value, stream.continuationToken]).toEqual([[{ N: 1 }, { N: 2 }], 'b']);
  expect([(await batches.next()).value, stream.continuationToken]).toEqual([[{ N: 3 }], 'c']);
  await stream.close();
});

test('does not count a batch that the LIMIT cuts short as read', async () => {
  const stream = await scripted(rows(1) + token('a'), rows(2, 3) + token('b')).open({}, `${COPY} LIMIT 2`);
  const { seen, ended } = watch(stream);
  await ended;
  expect([seen, stream.state, stream.continuationToken]).toEqual([[1, 2], 'completed', 'a']);
});

test('keeps a LIMIT from the server, which would count tokens as rows', async () => {
  const { server, ksql, write } = await setUp();
  const { seen, ended } = watch(await ksql.streamQuery(`${COPY} LIMIT 2 -- LIMIT`, { resume: true }));
  expect(server.openQueries()[0].sql).not.toContain('LIMIT');
  await write(1, 2, 3);
  expect([await ended, seen]).toEqual([undefined, [1, 2]]);
});

test('throws at a LIMIT that it could not see', async () => {
  const { ended } = watch(await scripted(limitReached).open({}, { name: 'limited', parameters: {} }));
  expect((await ended).message).toMatch(/resume cannot be used with this LIMIT/);
});

const offsets = (from, to) => token(btoa(JSON.stringify({ s: { o: from }, e: { o: to }, v: 0 })));

test.each([
  [
    'a whole batch',
    rows(1, 2) + offsets([1, 1], [1, 1]) + rows(3, 4) + offsets([1, 1], [2, 2]),
    [1, 2, 3, 4],
  ],
  [
    'a batch, and then only one partition has news',
    rows(2) + offsets([1, 1], [1, 1]) + rows(3) + offsets([1, 1], [2, 1]),
    [1, 2, 3],
  ],
  ['part of a batch', rows(1, 3, 2, 4) + offsets([1, 1], [2, 2]), [1, 2, 3, 4]],
  ['nothing, though rows are equal', rows(1, 2) + offsets([1, 1], [2, 2]), [1, 2, 1, 2]],
  ['rows that cannot be told from new ones', rows(1, 1) + offsets([1, 1], [2, 1]), [1, 2, 'gap', 1, 1]],
])('knows when the server repeats %s', async (_, second, expected) => {
  const { seen, ended } = watch(await scripted(rows(1, 2) + offsets([0, 0], [1, 1]) + second).open());
  await ended;
  expect(seen).toEqual(expected);
});

const start = rows(1, 2) + offsets([0, 0], [1, 1]);

test.each([
  [
    "an idle node's token inside a batch",
    rows(3, 4) + offsets([1, 1], [1, 1]) + rows(5) + offsets([1, 1], [1, 4]),
    [3, 4, 5],
  ],
  [
    'two batches that overlap',
    rows(3, 4, 5) + offsets([1, 1], [3, 1]) + rows(6) + offsets([3, 1], [3, 3]),
    [3, 4, 5, 6],
  ],
  [
    'equal rows from both',
    rows(1, 1, 1) + offsets([1, 1], [3, 1]) + rows(1) + offsets([3, 1], [3, 3]),
    [1, 1, 1, 1],
  ],
])('gives every row of two nodes, with no gap, through %s', async (_, body, expected) => {
  const { seen, ended } = watch(await scripted(start + body).open());
  await ended;
  expect(seen).toEqual([1, 2, ...expected]);
});

test('resumes from before the rows of a node that died without its token', async () => {
  const { open, sent } = scripted(
    start + rows(3, 4) + offsets([1, 1], [2, 1]),
    rows(4, 3) + offsets([1, 1], [2, 2]),
  );
  const { seen, ended } = watch(await open());
  await ended;
  expect(seen).toEqual([1, 2, 4, 3]);
  expect(JSON.parse(atob(sent[1])).e.o).toEqual([1, 1]);
});

test.each([
  [
    'a WHERE hid a row that its token did not cover',
    rows(3, 4) + offsets([1, 1], [9, 1]),
    rows(4) + offsets([9, 1], [9, 2]),
    [3, 4, 'gap', 4],
  ],
  ['the server skipped records', '', rows(9) + offsets([5, 1], [6, 1]), ['gap', 9]],
])('marks a gap after a resume when %s', async (_, first, second, expected) => {
  const { seen, ended } = watch(await scripted(start + first, second).open());
  await ended;
  expect(seen).toEqual([1, 2, ...expected]);
});

test("marks a gap after resuming from a token that knew only one node's partitions", async () => {
  const { seen, ended } = watch(
    await scripted(rows(1) + offsets([0, -1], [1, -1]), rows(2) + offsets([1, 7], [2, 7])).open(),
  );
  await ended;
  expect(seen).toEqual([1, 'gap', 2]);
});

test.each([
  ['their token comes late', offsets([2, 1], [2, 2]), [2]],
  ['it was the other row that had no token', rows(3) + offsets([2, 1], [2, 2]), [2, 3]],
])('takes back rows that it set aside as repeats, when %s', async (_, later, expected) => {
  const { seen, ended } = watch(await scripted(start + rows(2, 3) + offsets([1, 1], [2, 1]), later).open());
  await ended;
  expect(seen).toEqual([1, 2, 3, 'gap', ...expected]);
});

test('gives rows whose token never comes, and a gap when the server reads them again', async () => {
  const text = header + start + rows(3, 4) + offsets([1, 1], [2, 1]);
  let body;
  const fetch = async () =>
    new Response(new ReadableStream({ start: (to) => (body = to).enqueue(Buffer.from(text)) }));
  const ksql = createClient({ url: 'http://127.0.0.1:8088', fetch });
  const { seen } = watch(await ksql.streamQuery(COPY, { resume: true }));
  await until(() => expect(seen).toEqual([1, 2, 3, 4]));
  body.enqueue(Buffer.from(rows(4) + offsets([2, 1], [2, 2])));
  await until(() => expect(seen).toEqual([1, 2, 3, 4, 'gap', 4]));
  await ksql.close();
});

test('outlasts a server that runs the query without tokens as it shuts down', async () => {
  const { open } = scripted(rows(1) + token('a'), { ordinary: rows(9) }, rows(2) + token('b'));
  const { seen, ended } = watch(await open());
  await ended;
  expect(seen).toEqual([1, 2]);
});

test('bounds the rows that wait for a token', async () => {
  const { ended } = watch(await scripted(rows(1).repeat(100_001)).open({ resume: 'saved' }));
  expect(await ended).toMatchObject({ code: 'limit_exceeded' });
});

test('with reconnect off, throws at a cut, and a new stream continues from the token', async () => {
  const { server, ksql, write } = await setUp();
  const stream = await ksql.streamQuery(COPY, { resume: true, reconnect: false });
  const before = watch(stream);
  await write(1, 2);
  await until(() => expect(before.seen).toEqual([1, 2]));
  server.cut();
  expect(await before.ended).toMatchObject({ code: 'connection_lost' });
  await write(3);
  const after = watch(await ksql.streamQuery(COPY, { resume: stream.continuationToken }));
  await until(() => expect(after.seen).toEqual([3]));
});

test('says what it needs of a query that gets no tokens, and leaves none open', async () => {
  const { server, ksql } = await setUp();
  for (const query of ['SELECT * FROM S EMIT CHANGES', 'SELECT * FROM COPY'])
    await expect(ksql.streamQuery(query, { resume: true })).rejects.toThrow(/output of one persistent query/);
  await until(() => expect(server.openQueries()).toEqual([]));
});

test.each(['', null, 1])('refuses %o as a token', async (resume) => {
  await expect(scripted().open({ resume })).rejects.toThrow('resume must be true or a continuation token');
});
