import fc from 'fast-check';
import { ConnectionError, createClient, ProtocolError, ServerError } from 'ksqlkit';
import { describe, expect, test } from 'vitest';
import { encode, recording, recordings, responseOf } from '../../../test/support/recordings.ts';
import { runs } from './arbitraries.ts';

/** Everything that a query gives for a body: its changes, then how it ended. */
async function read(chunks, query = 'SELECT 1', options = {}) {
  const ksql = createClient({
    url: 'http://ksql',
    fetch: async () => responseOf(chunks),
    retry: false,
    ...options,
  });
  const changes = [];
  try {
    for await (const change of (await ksql.streamQuery(query)).changes()) changes.push(change);
    return { changes, rows: changes.map((change) => change.row) };
  } catch (error) {
    return { changes, rows: changes.map((change) => change.row), error };
  }
}

const v1 = (schema, ...rows) =>
  `[${[JSON.stringify({ header: { schema } }), ...rows.map((row) => `{"row":{"columns":${row}}}`)].join(',\n')}]`;

const queries = ['queries', 'values', 'faults', 'resume', 'guarded', 'inserts']
  .flatMap(recordings)
  .filter(
    ({ request, response }) =>
      request.path === '/query-stream' &&
      response.status === 200 &&
      /ksql/.test(request.headers.accept ?? 'ksql'),
  )
  .map(({ name, request, response }) => ({
    name,
    query: JSON.parse(request.body[0]).sql,
    body: response.chunks.join(''),
  }))
  .filter(({ query }) => !query.startsWith('PRINT'));

describe.each(queries)('the recording "$name"', ({ query, body }) => {
  const bytes = encode(body);

  test('gives every row, the same however its bytes are split', async () => {
    const whole = await read([bytes], query);
    expect(whole.changes).toHaveLength(
      body.match(body.startsWith('[') ? /^\{"row"/gm : /^\[/gm)?.length ?? 0,
    );
    expect(whole.error).not.toBeInstanceOf(ProtocolError);
    expect(
      await read(
        Array.from(bytes, (byte) => Uint8Array.of(byte)),
        query,
      ),
    ).toEqual(whole);
    const property = fc.asyncProperty(fc.uniqueArray(fc.nat(bytes.length)), async (cuts) => {
      const edges = [0, ...cuts.sort((a, b) => a - b), bytes.length];
      expect(
        await read(
          edges.slice(1).map((end, index) => bytes.slice(edges[index], end)),
          query,
        ),
      ).toEqual(whole);
    });
    await fc.assert(property, runs(5));
  });

  test('is an error when cut short, after only whole rows', async () => {
    const { changes } = await read([bytes], query);
    // In the delimited format, a cut between two lines looks like the end.
    const visible = (end) => body.startsWith('[') || bytes[end - 1] !== 10;
    for (let end = bytes.length - 1; end >= 0; end -= Math.ceil(bytes.length / 200)) {
      const cut = await read([bytes.slice(0, end)], query);
      if (visible(end)) expect([ConnectionError, ServerError]).toContain(cut.error?.constructor);
      expect(cut.changes).toEqual(changes.slice(0, cut.changes.length));
    }
  });
});

const at = new Date('2024-03-10T02:30:00.123Z');
const struct = (fields) => ({
  mixedCase: null,
  Y: null,
  TS: null,
  L: null,
  DA: null,
  TI: null,
  DE: null,
  ...fields,
});

test.each(['JSON: read v1', 'JSON: read delimited', 'AVRO: read v1', 'AVRO: read delimited'])(
  '%s has the values that were written',
  async (name) => {
    const { rows, error } = await read(recording('values', name).response.chunks);
    expect(error).toBeUndefined();
    const expected = {
      'stream bigint past 2^53': { L: 9007199254740993n },
      'stream bigint minimum': { L: -9223372036854775808n },
      'stream decimal as string': { DE: '123456789012345678.12345678901234567890' },
      'stream decimal tiny': { DE: '0.00000000000000000001' },
      'stream decimal zero': { DE: '0.00000000000000000000' },
      'stream double whole': { D: 3 },
      'stream double with exponent': { D: 1e300 },
      'stream boolean': { B: true },
      'stream string with escapes': { S: 'é😀\n\0\u2028"\\ ],[ {x}' },
      'stream bytes empty': { Y: new Uint8Array(0) },
      'stream bytes long': { Y: new Uint8Array(100).fill(7) },
      'stream timestamp': { TS: at },
      'stream timestamp before 1970': { TS: new Date(-1) },
      'stream timestamp in 1500': { TS: new Date('1500-03-10T02:30:00.123Z') },
      'stream timestamp in 10000': { TS: new Date('+010000-01-01T00:00:00Z') },
      'stream date': { DA: '2024-02-29' },
      'stream time on the minute': { TI: '10:15:00' },
      'stream array': { A: [9007199254740993n, null, 1n] },
      'stream times in arrays and maps': { AT2: [at], ADA: ['2024-02-29'], ATI: ['10:15:30'], MT: { a: at } },
      'stream struct of every type': {
        // The server has passed this DECIMAL through a double.
        ST: struct({
          Y: Uint8Array.of(1, 2, 3),
          TS: at,
          L: 9007199254740993n,
          DA: '2024-02-29',
          TI: '10:15:30.123',
          DE: '123456789012345680.00000000000000000000',
        }),
      },
      'stream struct with tiny decimal': { ST: struct({ DE: '0.00000000000000000001' }) },
      'stream struct in array, quoted': { AST: [{ lower: 'x', DE: '1.50000000000000000000', TS: at }] },
      'sql int minimum': { I: -2147483648 },
      'sql string with backslash u': { S: '\\u0041 \\n \\' },
      'sql map empty by function': { M: {} },
    };
    const byKey = Object.fromEntries(rows.map((row) => [row.K, row]));
    for (const [key, values] of Object.entries(expected))
      expect(byKey[key], key).toEqual({ ...byKey[key], ...values });
    expect(new Map(Object.entries(byKey['stream map'].M))).toEqual(
      new Map([
        ['a', '5.500'],
        ['__proto__', '1.000'],
        ['b', null],
      ]),
    );
  },
);

test('an error after status 200 follows the rows before it, in both formats', async () => {
  for (const format of ['v1', 'delimited']) {
    const { rows, error } = await read([
      recording('faults', `${format}: topic deleted under a push query`).response.chunks.join(''),
    ]);
    expect(rows).toEqual([{ N: 1 }]);
    expect(error).toBeInstanceOf(ServerError);
    expect(error).toMatchObject({
      status: 200,
      errorCode: 50000,
      message: expect.stringContaining('MissingSourceTopic'),
    });
  }
});

test('a push query is done only at its limit, in both formats', async () => {
  for (const format of ['v1', 'delimited']) {
    const { chunks } = recording('queries', `${format}: push with limit`).response;
    expect((await read(chunks, 'SELECT * FROM c EMIT CHANGES LIMIT 2')).error).toBeUndefined();
    const stopped = recording('guarded', `${format}: push while the server stops`).response.chunks;
    expect((await read(stopped, 'SELECT * FROM c EMIT CHANGES LIMIT 2')).error.code).toBe('query_ended');
  }
});

test('reads what the recordings lack: unknown types, pairs for a map, spaces and heartbeats', async () => {
  const schema = '`U` UUID, `G` GEO(3)<INTEGER>, `S` STRUCT<`M` MAP<BIGINT, DATE>>, `L` BIGINT';
  const body = v1(
    schema,
    '["a", {"x": [1, "]"]}, {"M": [[9007199254740993, 1]], "NEW": 2}, 9007199254740993]',
  );
  expect(await read(['\n', body.replace(',\n', ',\n\n{"future":1},\n')])).toMatchObject({
    rows: [
      {
        U: 'a',
        G: { x: [1, ']'] },
        S: { M: { '9007199254740993': '1970-01-02' }, NEW: 2 },
        L: 9007199254740993n,
      },
    ],
  });
});

test.each([
  ['a web page', '<html>Sign in</html>', /Check the url/],
  ['a value of the wrong type', v1('`N` INTEGER', '["1"]'), /does not match/],
  ['too few values', v1('`A` INTEGER, `B` INTEGER', '[1]'), /does not match/],
  ['too many values', v1('`A` INTEGER', '[1,2]'), /does not match/],
  ['a broken schema', v1('`A` ARRAY<'), /cannot be read/],
  ['a type nested too deep', v1(`\`A\` ${'ARRAY<'.repeat(65)}INTEGER${'>'.repeat(65)}`), /limits.depth/],
  ['a value nested too deep', v1('`A` NEW', `[${'['.repeat(65)}${']'.repeat(65)}]`), /limits.depth/],
  ['bytes that are not text', Uint8Array.of(91, 255, 10), /UTF-8/],
])('%s is a ProtocolError', async (_, body, message) => {
  const { error } = await read([body]);
  expect(error).toBeInstanceOf(ProtocolError);
  expect(error.message).toMatch(message);
});

test('a line that never ends is refused at the limit, and the limit can be raised', async () => {
  let sent = 0;
  function* endless() {
    for (sent = 1; ; sent++) yield new Uint8Array(2 ** 20).fill(32);
  }
  expect((await read(endless())).error.code).toBe('limit_exceeded');
  expect(sent).toBe(17);

  const body = v1('`S` STRING', `["${'x'.repeat(200)}"]`, '[""]');
  expect((await read([body], 'SELECT 1', { limits: { lineBytes: 200 } })).error.code).toBe('limit_exceeded');
  expect((await read([body], 'SELECT 1', { limits: { lineBytes: 250 } })).rows).toHaveLength(2);
});

test('reads a last row of millions of escapes', async () => {
  const value = ' "\n'.repeat(2_000_000);
  const { rows } = await read([v1('`S` STRING', JSON.stringify([value]))]);
  expect(rows[0].S === value).toBe(true);
});
