// Values are read and written by short cuts, for speed. Here each must agree with the plain way.
import fc from 'fast-check';
import { createClient } from 'ksqlkit';
import { parse } from 'lossless-json';
import { expect, test } from 'vitest';
import { encode, responseOf } from '../../../test/support/recordings.ts';
import { decimalCheck } from '../src/values/check.ts';
import { formatTimestamp } from '../src/values/time.ts';
import { runs, text } from './arbitraries.ts';

// A column is its `type`, an arbitrary for its `wire` text, and `plain`: its value, from lossless-json's.
const column = (type, wire, plain) => ({ type, wire, plain });
const quoted = (value) => JSON.stringify(value);
const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'01234567890099'), minLength, maxLength });
const sign = fc.constantFrom('', '-');
const whole = (most) => digits(1, most).map((value) => String(BigInt(value)));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const maybe = (part) => fc.oneof(fc.constant(''), part);
const fraction = (most) => maybe(digits(1, most).map((value) => `.${value}`));
const iso = (ms) => new Date(ms).toISOString();
const unicodeEscapes = (json) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The form that a time has outside a struct, or the number that stands for it inside one. */
const temporal = (type, number, toText, fromText, fromNumber) =>
  column(type, fc.oneof(number.map(String), number.map(toText).map(quoted)), (value) =>
    typeof value === 'string' ? fromText(value) : fromNumber(Number(value.value)),
  );

function plainDecimal({ value }, scale) {
  const [, before, after = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:E(-?\d+))?$/.exec(value);
  const units = BigInt(before + after) * 10n ** BigInt(scale + Number(exponent) - after.length);
  const padded = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  return (units < 0n ? '-' : '') + (scale ? `${padded.slice(0, -scale)}.${padded.slice(-scale)}` : padded);
}

function decimal(scale) {
  const exponent = maybe(fc.nat(12).map((power) => `E${power}`));
  const wire = joined(sign, whole(20), scale ? fraction(scale) : fc.constant(''), exponent);
  // Java's decimals have no negative zero.
  const possible = wire.filter((value) => !Object.is(Number(value), -0));
  return column(`DECIMAL(60, ${scale})`, possible, (value) => plainDecimal(value, scale));
}

const SCALARS = [
  column('BOOLEAN', fc.boolean().map(String), (value) => value),
  column('INTEGER', fc.integer().map(String), ({ value }) => Number(value)),
  column(
    'BIGINT',
    fc.oneof(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
      joined(sign, fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n)),
      joined(sign, whole(19)),
      joined(sign, fc.bigInt(10n ** 9n, 9n * 10n ** 12n), fc.constantFrom('000000', '999999', '500000')),
    ),
    ({ value }) => BigInt(value),
  ),
  column(
    'DOUBLE',
    fc.oneof(
      fc.double().map((value) => (Number.isFinite(value) ? String(value).toUpperCase() : `"${value}"`)),
      joined(
        sign,
        whole(18),
        fraction(25),
        maybe(fc.integer({ min: -330, max: 280 }).map((power) => `E${power}`)),
      ),
      joined(sign, whole(8), fraction(9)),
    ),
    (value) => Number(value.value ?? value),
  ),
  ...[0, 1, 2, 9].map(decimal),
  column('STRING', fc.oneof(text.map(quoted), text.map(quoted).map(unicodeEscapes)), (value) => value),
  column(
    'BYTES',
    fc.uint8Array().map((bytes) => quoted(Buffer.from(bytes).toString('base64'))),
    (value) => Uint8Array.from(Buffer.from(value, 'base64')),
  ),
  temporal(
    'TIMESTAMP',
    fc.integer({ min: Date.UTC(1583, 0), max: Date.UTC(10_000, 0) - 1 }),
    (ms) => iso(ms).slice(0, 23),
    (value) => new Date(`${value}Z`),
    (ms) => new Date(ms),
  ),
  temporal(
    'DATE',
    fc.integer({ min: -719_162, max: 2_932_896 }),
    (days) => iso(days * 86_400_000).slice(0, 10),
    (value) => value,
    (days) => iso(days * 86_400_000).slice(0, 10),
  ),
  temporal(
    'TIME',
    fc.oneof(
      fc.nat(86_399_999),
      fc.nat(1439).map((minutes) => minutes * 60_000),
    ),
    (ms) => iso(ms).slice(11, 19).replace(/:00$/, ''),
    (value) => value.padEnd(8, ':00'),
    (ms) => iso(ms).slice(11, 23).replace('.000', ''),
  ),
];

const nullable = ({ type, wire, plain }) =>
  column(type, fc.option(wire, { nil: 'null', freq: 8 }), (value) => (value == null ? null : plain(value)));
const object = (entries) => `{${entries.map(([key, value]) => `${quoted(key)}:${value}`)}}`;
const nameOf = (index) => ['A', 'AB', 'é"\\', 'b c'][index] ?? `C${index}`;
const schemaOf = (fields) => fields.map(({ type }, index) => `\`${nameOf(index)}\` ${type}`).join(', ');
const plainFields = (fields, valueAt) =>
  Object.fromEntries(fields.map(({ plain }, index) => [nameOf(index), plain(valueAt(index))]));

const array = ({ type, wire, plain }) =>
  column(
    `ARRAY<${type}>`,
    fc.array(wire, { maxLength: 3 }).map((items) => `[${items}]`),
    (items) => items.map(plain),
  );

function map({ type, wire, plain }) {
  // lossless-json cannot hold this key. The round-trip test covers it.
  const key = text.filter((value) => value !== '__proto__');
  const entries = fc.uniqueArray(fc.tuple(key, wire), { maxLength: 3, selector: ([key]) => key });
  return column(`MAP<STRING, ${type}>`, entries.map(object), (value) =>
    Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)])),
  );
}

function struct(fields) {
  const inOrder = fc.tuple(...fields.map(({ wire }, index) => wire.map((value) => [nameOf(index), value])));
  const entries = fc.oneof(
    inOrder,
    inOrder.chain((all) => fc.shuffledSubarray(all)),
  );
  return column(`STRUCT<${schemaOf(fields)}>`, entries.map(object), (value) =>
    plainFields(fields, (index) => value[nameOf(index)]),
  );
}

function columns(depth) {
  const scalar = fc.constantFrom(...SCALARS);
  if (depth === 0) return scalar.map(nullable);
  const inner = columns(depth - 1);
  const structs = fc.array(inner, { minLength: 1, maxLength: 4 }).map(struct);
  return fc.oneof({ arbitrary: scalar, weight: 4 }, inner.map(array), inner.map(map), structs).map(nullable);
}

async function check(fields, rows, v1, cuts) {
  const lines = rows.map((values) => `[${values}]`);
  const header = {
    columnNames: fields.map((_, index) => nameOf(index)),
    columnTypes: fields.map(({ type }) => type),
  };
  const elements = [
    quoted({ header: { schema: schemaOf(fields) } }),
    ...lines.map((line) => `{"row":{"columns":${line}}}`),
  ];
  const bytes = encode(v1 ? `[${elements.join(',\n')}]` : `${[quoted(header), ...lines].join('\n')}\n`);
  const edges = [0, ...cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b), bytes.length];
  const chunks = edges.slice(1).map((end, index) => bytes.slice(edges[index], end));

  const ksql = createClient({ url: 'http://ksql', fetch: async () => responseOf(chunks) });
  const actual = (await ksql.executeQuery('SELECT 1')).rows;
  const expected = lines
    .map((line) => parse(line))
    .map((values) => plainFields(fields, (index) => values[index]));
  expect(actual).toStrictEqual(expected);
  // Unlike the line above, this sees the order of keys.
  const inOrder = (all) =>
    JSON.stringify(all, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  expect(inOrder(actual)).toBe(inOrder(expected));
}

test('rows of any shape, in either format and cut anywhere, are what a lossless parse gives', async () => {
  const tables = fc
    .array(columns(2), { minLength: 1, maxLength: 6 })
    .chain((fields) => fc.tuple(fc.constant(fields), fc.array(fc.tuple(...fields.map(({ wire }) => wire)))));
  const property = fc.asyncProperty(tables, fc.boolean(), fc.array(fc.nat()), ([fields, rows], v1, cuts) =>
    check(fields, rows, v1, cuts),
  );
  await fc.assert(property, runs(300));
});

test.each(SCALARS)('thousands of values of $type are what a lossless parse gives', (scalar) =>
  check([scalar], fc.sample(fc.tuple(scalar.wire), runs(3000)), true, []),
);

test('times are spelt as a Date spells them', () => {
  const plain = (ms) => iso(ms).replace(/^([+-])0{0,2}|Z$/g, '$1');
  const instants = fc.oneof(
    fc.integer({ min: -8.64e15, max: 8.64e15 }),
    fc.integer({ min: -7e13, max: 3e14 }),
    fc.integer(),
  );
  fc.assert(
    fc.property(instants, (ms) => formatTimestamp(ms) === plain(ms)),
    { ...runs(5000), examples: [[8.64e15 - 1], [-8.64e15], [-1]] },
  );
});

test('a DECIMAL is written, or refused, the same whether or not its text takes the short cut', () => {
  const values = joined(sign, digits(1, 4), fraction(4));
  const property = fc.property(fc.nat(3), fc.nat(3), values, (before, scale, value) => {
    const check = decimalCheck(before + scale, scale);
    expect(check.text(value)).toBe(check.text(`${value}e0`));
  });
  fc.assert(property, runs(5000));
});
