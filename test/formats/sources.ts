// The sources and rows of the round trip over formats: each type, with its edge values, in each place that it can have.
import fc from 'fast-check';
import { runs, text } from '../../packages/core/test/arbitraries.ts';

const sample = (arbitrary) => fc.sample(arbitrary, runs(2));
const instant = fc.integer({ min: -62_135_596_800_000, max: 253_402_300_799_999 }).map((ms) => new Date(ms));

/** The first value of each type is a plain one, which every format must take. */
const SCALARS = {
  BOOLEAN: [true, false],
  INT: [7, 0, -(2 ** 31), 2 ** 31 - 1],
  BIGINT: [7n, 0n, -(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n],
  DOUBLE: [
    1.5,
    0,
    -0,
    Infinity,
    -Infinity,
    Number.MAX_VALUE,
    Number.MIN_VALUE,
    1e21,
    ...sample(fc.double({ noNaN: true })),
  ],
  'DECIMAL(6, 2)': ['1.50', '0.00', '100.00', '-9999.99'],
  'DECIMAL(38, 10)': ['1.5000000000', '0.0000000001', `${'9'.repeat(28)}.${'9'.repeat(10)}`],
  STRING: ['a', '', ' ', ' a,"b"\r\n#\\ ', 'null', '\0\uFEFF😀', ...sample(text)],
  BYTES: [Uint8Array.of(1), new Uint8Array(0), Uint8Array.of(0, 251, 255), ...sample(fc.uint8Array())],
  TIMESTAMP: [1e12 + 123, 0, -1, -62_135_596_800_000, 253_402_300_799_999, 253_402_300_800_000, 8.64e15]
    .map((ms) => new Date(ms))
    .concat(sample(instant)),
  DATE: [
    '2024-02-29',
    '1970-01-01',
    '1969-12-31',
    '0000-01-01',
    '0001-01-01',
    '1500-03-01',
    '1582-10-10',
    '1582-10-15',
    '9999-12-31',
    '+10000-01-01',
  ],
  TIME: ['10:15:30', '00:00:00', '23:59:59.999'],
};

const scalars = Object.entries(SCALARS).map(([type, values]) => ({ type, values: [...values, null] }));
const around = ({ type, values }) => [
  { type: `ARRAY<${type}>`, values: [...values.map((value) => [value]), [], null] },
  { type: `MAP<STRING, ${type}>`, values: [...values.map((a) => ({ a })), { '': values[0] }, {}, null] },
  { type: `STRUCT<F ${type}>`, values: [...values.map((F) => ({ F })), null] },
];
const shallow = around({ type: 'STRING', values: ['a', '', null] });
const nested = [...scalars.flatMap(around), ...shallow.flatMap(around)];

const canBeKey = ({ type }) => !type.includes('MAP');
const TYPES = {
  KAFKA: scalars.filter(({ type }) => /^(INT|BIGINT|DOUBLE|STRING|BYTES)$/.test(type)),
  DELIMITED: scalars,
};

/** A source, and rows that each try one value in one column. `held` are those with a plain value. */
function sourceOf(kind, settings, keys, values) {
  const key = kind === 'TABLE' ? 'PRIMARY KEY' : 'KEY';
  const columns = [
    ...keys.map((column, index) => ({ ...column, name: `K${index}`, key })),
    ...values.map((column, index) => ({ ...column, name: `V${index}`, key: '' })),
  ];
  // Where there are many values, a row leaves the others out.
  const needed = columns.filter(({ key }) => key || values.length === 1);
  const plain = Object.fromEntries(needed.map(({ name, values }) => [name, values[0]]));
  const rowsOf = (pick) =>
    columns.flatMap(({ name, values }) => pick(values).map((value) => ({ ...plain, [name]: value })));
  const edges = rowsOf((values) => values.slice(1));
  const unwrapped = kind === 'STREAM' && values.length === 1 && /'KAFKA'|WRAP_SINGLE_VALUE/.test(settings);
  const isTombstone = (row) => unwrapped && row.V0 === null;
  return {
    kind,
    columns: columns.map(({ name, type, key }) => `${name} ${type} ${key}`).join(', '),
    settings,
    held: rowsOf((values) => values.slice(0, 1)),
    edges: edges.filter((row) => !isTombstone(row)),
    tombstones: edges.filter(isTombstone),
  };
}

/** By label. */
export function sourcesOf(format) {
  const types = TYPES[format] ?? [...scalars, ...shallow];
  const [int, string] = ['INT', 'STRING'].map((name) => scalars.find(({ type }) => type === name));
  const both = `FORMAT='${format}'`;
  const bare = /^(JSON|JSON_SR|AVRO|PROTOBUF_NOSR)$/.test(format) ? `${both}, WRAP_SINGLE_VALUE=false` : both;
  // No row can be written to any other type that is alone in this format.
  const alone = format === 'PROTOBUF_NOSR' ? shallow.slice(-1) : types;
  const sources = Object.fromEntries(
    alone.map((column) => [
      `${column.type} alone`,
      sourceOf('STREAM', bare, [canBeKey(column) ? column : int], [column]),
    ]),
  );
  // KAFKA holds one column, and ksqlDB cannot query a table whose value is in it.
  if (format === 'KAFKA') return sources;
  const inTable = alone.includes(string) ? string : alone[0];
  sources['a table'] = sourceOf('TABLE', bare, [inTable], [inTable]);
  // Protobuf has no list of lists or of maps, and no map of those.
  const fits = ({ type }) =>
    !format.startsWith('PROTOBUF') || !/^(ARRAY<|MAP<STRING, )(ARRAY|MAP)/.test(type);
  // With its cache off, as in this test, a query on a Protobuf table gives BYTES as empty, though they are stored whole.
  const readable = ({ type }) => !format.startsWith('PROTOBUF') || type !== 'BYTES';
  return {
    ...sources,
    'a table with every type in its key': sourceOf('TABLE', both, types.filter(canBeKey).filter(readable), [
      int,
    ]),
    'every type among the values': sourceOf(
      'STREAM',
      `VALUE_FORMAT='${format}'`,
      [],
      TYPES[format] ?? [...scalars, ...nested.filter(fits)],
    ),
  };
}
