import fc from 'fast-check';
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { expect, test, vi } from 'vitest';
import { readLines } from '../src/page/insert/lines.ts';
import { shapeOf } from '../src/page/insert/shape.ts';
import { uploadFile } from '../src/page/insert/upload-file.ts';
import { fromField } from '../src/page/insert/values.ts';

const ENCODERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
};

/** Uploads to a new stream, and gives the last report and what was stored. */
async function upload(columns, file, { signal = new AbortController().signal, prepare } = {}) {
  const server = createTestServer();
  const ksql = createClient({ url: 'http://ksqldb.test', fetch: server.fetch });
  await ksql.executeStatement(
    `CREATE STREAM s (${columns}) WITH (KAFKA_TOPIC='s', PARTITIONS=1, FORMAT='JSON')`,
  );
  const source = await ksql.describeSource('S');
  prepare?.(server);
  let last;
  await uploadFile(
    ksql,
    source,
    file instanceof Blob ? file : new Blob([file]),
    signal,
    (report) => (last = report),
  );
  const { rows } = await ksql.executeQuery('SELECT * FROM s', { maxRows: Infinity });
  await ksql.close();
  return { ...last, rows };
}

test('finds the same lines in any encoding, with any line ending, wherever a piece of the file ends', async () => {
  // U+0A0D and U+0D0A hold the bytes of a line break in UTF-16.
  const unit = fc.constantFrom('a', 'é', '😀', '\u0a0d', '\u0d0a', '\ufffd');
  const files = fc.record({
    padding: fc.oneof(fc.integer({ min: 65_520, max: 65_540 }), fc.integer({ min: 32_755, max: 32_770 })),
    rest: fc.array(fc.string({ unit, maxLength: 3 })),
    encode: fc.constantFrom(...Object.values(ENCODERS)),
    ending: fc.constantFrom('\n', '\r\n', '\r'),
    mark: fc.constantFrom('', '\uFEFF'),
  });
  const property = fc.asyncProperty(files, async ({ padding, rest, encode, ending, mark }) => {
    const lines = ['x'.repeat(padding), ...rest, 'last'];
    const read = [];
    for await (const { number, text } of readLines(new Blob([encode(mark + lines.join(ending))])))
      read.push([number, text]);
    expect(read).toEqual(lines.map((text, index) => [index + 1, text]));
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

test('reads no more of a file than it has been asked for', async () => {
  const file = new Blob(['{}\n'.repeat(1_000_000)]);
  const slice = vi.spyOn(file, 'slice');
  await readLines(file).next();
  expect(Math.max(...slice.mock.calls.map(([, end]) => end))).toBe(65_536);
});

test('keeps every digit, and takes base64 for BYTES, at any depth', async () => {
  const columns =
    'big BIGINT, cost DECIMAL(22, 4), ratio DOUBLE, deep MAP<STRING, ARRAY<STRUCT<`a>b` BYTES, n BIGINT>>>';
  const deep = '{"__proto__": [{"a>b": "AP8=", "n": -9223372036854775808.0}]}';
  const { rows, state } = await upload(
    columns,
    `{"big": 9007199254740993, "cost": 123456789012345678.9e-1, "ratio": 0.1000000000000000055, "deep": ${deep}}`,
  );
  expect(state).toBe('done');
  expect(rows).toEqual([
    {
      BIG: 9007199254740993n,
      COST: '12345678901234567.8900',
      RATIO: 0.1,
      DEEP: { ['__proto__']: [{ 'a>b': Uint8Array.of(0, 255), N: -(2n ** 63n) }] },
    },
  ]);
});

test.each([
  ['{"n": 1', /not valid JSON/],
  ['{"d": NaN}', /not valid JSON.*: NaN/],
  ['[{"n": 1}]', /one whole JSON object/],
  ['{"n": 1, "n": 2}', /Duplicate key/],
  ['{"n": 1.00000000000000000001}', /^n: 1.00000000000000000001 does not fit BIGINT/],
  ['{"n": 9223372036854775808}', /^N: 9223372036854775808n does not fit BIGINT/],
  ['{"d": 1e999}', /^d: 1e999 does not fit DOUBLE/],
  ['{"b": "no!"}', /^b: .*base64/],
  ['{"other": 1}', /^other: there is no such column/],
  [Buffer.from('{"t": "é"}', 'latin1'), /not valid UTF-8/],
])('refuses %s at its line, after writing the lines before it', async (bad, reason) => {
  const file = new Blob(['\n{"n": 1}\r\n \n', bad, '\n{"n": 2}\n']);
  const result = await upload('n BIGINT, d DOUBLE, b BYTES, t STRING', file);
  expect(result).toMatchObject({
    state: 'failed',
    line: 2,
    inDoubt: 0,
    failure: { line: 4 },
    rows: [{ N: 1n }],
  });
  expect(result.failure.reason).toMatch(reason);
});

test('names the line far into a file, and refuses what is not lines of text', async () => {
  const { failure, acknowledged } = await upload('n INT', `${'{"n": 1}\n\n'.repeat(25_000)}{"n": "x"}`);
  expect([failure.line, acknowledged]).toEqual([50_001, 25_000]);
  expect((await upload('n INT', ' '.repeat(9 * 2 ** 20))).failure.reason).toMatch(/over 8 MiB/);
  expect((await upload('n INT', Uint8Array.of(255, 254, 0, 0))).failure.reason).toMatch(/UTF-32/);
  expect(await upload('n INT', '')).toMatchObject({ state: 'done', acknowledged: 0 });
});

test('accounts for every row when it is stopped', async () => {
  const controller = new AbortController();
  const file = new Blob(['{"n": 1}\n'.repeat(30_000)]);
  const slice = file.slice.bind(file);
  file.slice = (start, end) => (start > 0 && controller.abort(), slice(start, end));
  const { state, line, acknowledged, rows } = await upload('n INT', file, controller);
  expect(rows.length).toBeGreaterThan(0);
  expect([state, line, acknowledged]).toEqual(['stopped', rows.length, rows.length]);
});

test('says which rows are in doubt when the connection is lost', async () => {
  const prepare = (server) => server.cutNext({ path: '/inserts-stream', afterBytes: 100 });
  const { state, failure, acknowledged, inDoubt, rows } = await upload('n INT', '{"n": 1}\n'.repeat(50), {
    prepare,
  });
  expect([state, failure.line, acknowledged + inDoubt]).toEqual(['failed', undefined, rows.length]);
  expect(inDoubt).toBeGreaterThan(0);
});

test.each([
  ['STRING', ' 7 ', ' 7 '],
  ['INTEGER', ' 007 ', 7],
  ['INTEGER', '1,000', '1,000'],
  ['DOUBLE', '-.5', -0.5],
  ['DECIMAL(4, 2)', '1.10', '1.10'],
  ['BIGINT', ' ', null],
])('reads a %s field that holds "%s"', (type, typed, value) => {
  expect(fromField(typed, shapeOf(type), 'C')).toBe(value);
});
