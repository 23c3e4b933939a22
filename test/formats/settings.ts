// Sources whose formats and settings lose values. `held` rows must be written and read back, `tombstones` must be
// written, and each `refused` row must be refused for that column and reason. The quick test
// runs them on recorded DESCRIBE replies, and the round trip on ksqlDB.
const none = new Uint8Array(0);
const ISO = "VALUE_FORMAT='JSON', TIMESTAMP='t', TIMESTAMP_FORMAT='yyyy-MM-dd''T''HH:mm:ss[.SSS]X'";
const lone = (kind, settings) => ({
  kind,
  columns: `k STRING ${kind === 'TABLE' ? 'PRIMARY KEY' : 'KEY'}, v STRING`,
  settings,
  held: [{ K: 'a', V: 'a' }],
  tombstones: kind === 'STREAM' ? [{ K: 'a', V: null }] : [],
  refused: [
    ...(kind === 'TABLE' ? [[{ K: 'a', V: null }, 'V', /only value column/]] : []),
    [{ K: 'a' }, 'V', /only value column/],
  ],
});
const protobuf = (format) => ({
  columns: 'd DATE, t TIMESTAMP, a ARRAY<INT>, m MAP<STRING, DATE>, s STRUCT<m MAP<STRING, DECIMAL(4, 2)>>',
  settings: `VALUE_FORMAT='${format}'`,
  held: [
    { D: '0001-01-01', T: new Date('9999-12-31T23:59:59.999Z') },
    { D: '0000-12-30' },
    { D: null, A: null, S: { M: {} } },
  ],
  refused: [
    [{ D: '0000-12-29' }, 'D', /no year 0/],
    [{ M: { a: '0000-01-01' } }, 'M["a"]', /no year 0/],
    [{ T: new Date('+010000-01-01') }, 'T', /after year 9999/],
    [{ A: [1, null] }, 'A[1]', /no null in an array/],
    [{ M: { a: null } }, 'M["a"]', /in a map/],
    [{ S: { M: { a: null } } }, 'S.M["a"]', /in a map/],
  ],
});
const twoKeys = (format) => ({
  kind: 'TABLE',
  columns: 'a STRING PRIMARY KEY, b INT PRIMARY KEY, v INT',
  settings: `KEY_FORMAT='${format}', VALUE_FORMAT='JSON'`,
  held: [{ A: 'a', B: 0, V: null }],
});

// prettier-ignore
export const SETTINGS = {
  'one KAFKA value': lone('STREAM', "VALUE_FORMAT='KAFKA'"),
  'one DELIMITED value': { ...lone('TABLE', "VALUE_FORMAT='DELIMITED'"), held: [{ K: 'a', V: '' }] },
  'one unwrapped value': lone('TABLE', "VALUE_FORMAT='JSON', WRAP_SINGLE_VALUE=false"),
  'one unwrapped value, in quotes': lone('STREAM', "VALUE_FORMAT='AVRO', 'wrap_single_value'='False'"),
  'one value beside a header': { ...lone('STREAM', "VALUE_FORMAT='KAFKA'"), columns: "k STRING KEY, h BYTES HEADER('h'), v STRING" },
  'one wrapped value': {
    columns: 'wrap_single_value BOOLEAN', settings: "VALUE_FORMAT='JSON', WRAP_SINGLE_VALUE=true",
    held: [{ WRAP_SINGLE_VALUE: null }, {}],
  },
  'an unwrapped array': {
    columns: 'v ARRAY<INT>', settings: "VALUE_FORMAT='JSON', WRAP_SINGLE_VALUE=false",
    held: [{ V: [null] }, { V: [] }],
    tombstones: [{ V: null }],
    refused: [[{}, 'V', /only value column/]],
  },
  DELIMITED: {
    columns: 'k STRING KEY, s STRING, b BYTES', settings: "FORMAT='DELIMITED'",
    held: [{ K: ' ', S: '', B: null }, { K: 'a' }],
    refused: [[{ K: '' }, 'K', /empty key/], [{ K: null }, 'K', /loses a row/], [{ K: 'a', B: none }, 'B', /as null/]],
  },
  JSON_SR: {
    columns: 'k DOUBLE KEY, d DOUBLE, s STRUCT<a ARRAY<DOUBLE>>', settings: "VALUE_FORMAT='JSON_SR'",
    held: [{ K: Infinity, D: Number.MAX_VALUE }, { K: 1, D: -0 }],
    refused: [[{ K: 1, D: Infinity }, 'D', /infinity/], [{ K: 1, S: { A: [1, -Infinity] } }, 'S.A[1]', /infinity/]],
  },
  PROTOBUF: protobuf('PROTOBUF'),
  PROTOBUF_NOSR: protobuf('PROTOBUF_NOSR'),
  'a PROTOBUF_NOSR key': {
    columns: 'k STRING KEY, v INT', settings: "FORMAT='PROTOBUF_NOSR'",
    held: [],
    bySql: [{ K: null, V: 1 }],
    refused: [[{ K: 'a', V: 1 }, 'K', /not a STRUCT/]],
  },
  'a PROTOBUF_NOSR key that is a struct': {
    columns: 'k STRUCT<a INT> KEY, v INT', settings: "FORMAT='PROTOBUF_NOSR'",
    held: [{ K: { A: 1 }, V: null }],
  },
  'a table with one key': {
    ...lone('TABLE', "VALUE_FORMAT='JSON'"),
    held: [{ K: '', V: null }],
    refused: [[{ K: null }, 'K', /no row whose key is null/]],
  },
  'a table with two keys': { ...twoKeys('JSON'), bySql: [{ A: null, B: 1, V: 1 }, { A: null, B: null, V: 2 }] },
  'a table with two PROTOBUF keys': { ...twoKeys('PROTOBUF'), refused: [[{ A: 'a', B: null }, 'B', /another row's key/]] },
  'a TIMESTAMP column': {
    columns: 't TIMESTAMP, v INT', settings: "VALUE_FORMAT='JSON', TIMESTAMP='t'",
    held: [{ T: new Date(0) }, { T: new Date('+010000-01-01') }],
    bySql: [{ T: new Date(5000), ROWTIME: 5000n }],
    refused: [
      [{ V: 1 }, 'T', /is null/],
      [{ T: new Date(-1) }, 'T', /before 1970/],
      [{ T: new Date('0999-01-01') }, 'T', /before 1970/],
      [{ T: new Date(5000), ROWTIME: 777n }, 'ROWTIME', /from the column T/],
    ],
  },
  'a BIGINT key as the TIMESTAMP column': {
    columns: '`at ms` BIGINT KEY, v INT', settings: "VALUE_FORMAT='JSON', TIMESTAMP='`at ms`'",
    held: [{ 'at ms': 0n }],
    bySql: [{ 'at ms': 5n, ROWTIME: 5n }],
    refused: [[{ 'at ms': -1n }, 'at ms', /before 1970/], [{ 'at ms': null }, 'at ms', /is null/]],
  },
  'a PROTOBUF TIMESTAMP column': {
    columns: 't BIGINT, v INT', settings: "VALUE_FORMAT='PROTOBUF', TIMESTAMP='t'",
    held: [{ T: null }],
  },
  'a PROTOBUF TIMESTAMP column that keeps nulls': {
    columns: 't BIGINT, v INT', settings: "VALUE_FORMAT='PROTOBUF', TIMESTAMP='t', VALUE_PROTOBUF_NULLABLE_REPRESENTATION='OPTIONAL'",
    held: [{ T: 0n }],
    refused: [[{ T: null }, 'T', /is null/]],
  },
  'a TIMESTAMP_FORMAT': {
    columns: 't STRING, v INT', settings: ISO,
    held: ['1970-01-01T00:00:00Z', '2023-02-30T24:00:00.000-05', '2023-02-03t10:00:00+0130', '1969-12-31T23:00:00-05'].map((T) => ({ T })),
    bySql: [{ T: '1970-01-01T00:00:05Z', ROWTIME: 5000n }],
    refused: ['', 'soon', '1969-12-31T23:59:59Z', '2023-13-01T10:00:00Z', '2023-02-03 10:00:00Z', '2023-02-03T10:00:00', '2023-02-03T10:00:00.1Z', '2023-02-03T10:00:00+01:30']
      .map((T) => [{ T }, 'T', /TIMESTAMP_FORMAT/]),
  },
  'a TIMESTAMP_FORMAT with words': {
    columns: 't STRING, v INT', settings: `VALUE_FORMAT='JSON', TIMESTAMP='t', TIMESTAMP_FORMAT='EEE, d MMM yyyy "h ''o''''clock'' a" (VV)[\\'`,
    held: [{ T: 'Thu, 29 Feb 2024 "9 o\'clock PM" (America/Argentina/Buenos_Aires)\\' }],
    refused: [[{ T: '2024-02-29' }, 'T', /TIMESTAMP_FORMAT/]],
  },
  'no value column': { columns: 'k STRING KEY', settings: "FORMAT='KAFKA'", tombstones: [{ K: 'a' }] },
};

export const createStatement = (name, { kind = 'STREAM', columns, settings }) =>
  `CREATE ${kind} ${name} (${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, ${settings})`;
