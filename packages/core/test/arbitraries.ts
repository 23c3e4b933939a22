// Random column types, with values in their default JavaScript form.
import fc from 'fast-check';

/** Seeded, so that a failure repeats. FUZZ_RUNS and FUZZ_SEED make a longer or different search. */
export const runs = (numRuns) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? numRuns),
});

const TRICKY = [
  "'",
  "''",
  '`',
  '"',
  '\\',
  ';',
  '--',
  '/*',
  '*/',
  '\n',
  '\r',
  '$',
  '${',
  '${v}',
  '$${v}',
  '}',
  ':-',
  ',',
  ']',
  '\0',
];

/** Text that is rich in whatever means something to SQL or JSON. */
export const text = fc
  .array(
    fc.oneof(
      fc.constantFrom(...TRICKY, '__proto__', 'null', '😀'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    ),
    { maxLength: 6 },
  )
  .map((parts) => parts.join(''));

const instant = fc.integer({ min: -62_135_596_800_000, max: 300_000_000_000_000 });
const pad = (number, width = 2) => String(number).padStart(width, '0');

const decimal = fc
  .tuple(fc.integer({ min: 0, max: 19 }), fc.integer({ min: 1, max: 19 }))
  .map(([scale, whole]) => ({
    type: `DECIMAL(${whole + scale}, ${scale})`,
    value: fc.bigInt(1n - 10n ** BigInt(whole + scale), 10n ** BigInt(whole + scale) - 1n).map((units) => {
      const digits = pad(units < 0n ? -units : units, scale + 1);
      return (
        (units < 0n ? '-' : '') + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits)
      );
    }),
  }));

const scalar = fc.oneof(
  decimal,
  ...Object.entries({
    BOOLEAN: fc.boolean(),
    INTEGER: fc.integer(),
    BIGINT: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    DOUBLE: fc
      .oneof(
        fc.double({ noNaN: true }),
        fc.integer().map((cents) => cents / 100),
      )
      .map((number) => number + 0 || 0),
    STRING: text,
    BYTES: fc.uint8Array(),
    TIMESTAMP: instant.map((ms) => new Date(ms)),
    DATE: fc
      .integer({ min: -719_162, max: 2_932_896 })
      .map((days) => new Date(days * 86_400_000).toISOString().slice(0, 10)),
    // Whole seconds: the server drops the milliseconds of a TIME outside a struct.
    TIME: fc
      .tuple(fc.nat(23), fc.nat(59), fc.nat(59))
      .map((parts) => parts.map((part) => pad(part)).join(':')),
  }).map(([type, value]) => fc.constant({ type, value })),
);

const nullable = (value) => fc.option(value, { freq: 6 });

// The server cannot store a name that holds a backtick.
const fieldName = fc.constantFrom(
  'A',
  'b',
  'mixedCase',
  'a b',
  'p>q, r',
  '__proto__',
  'constructor',
  'é"\\',
  "it's",
);

const fieldsOf = (member) =>
  fc
    .uniqueArray(fc.tuple(fieldName, member), { minLength: 1, maxLength: 4, selector: ([name]) => name })
    .map((fields) => ({
      type: fields.map(([name, { type }]) => `\`${name}\` ${type}`).join(', '),
      value: fc
        .tuple(...fields.map(([, { value }]) => nullable(value)))
        .map((values) => Object.fromEntries(fields.map(([name], index) => [name, values[index]]))),
    }));

function nested(depth, inStruct) {
  // Inside a struct the server passes a DECIMAL through a double, which holds 15 digits.
  const leaf = scalar.filter(({ type }) => !inStruct || !(Number(/DECIMAL\((\d+)/.exec(type)?.[1]) > 15));
  if (depth === 0) return leaf;
  const inner = nested(depth - 1, inStruct);
  return fc.oneof(
    { arbitrary: leaf, weight: 2 },
    inner.map(({ type, value }) => ({
      type: `ARRAY<${type}>`,
      value: fc.array(nullable(value), { maxLength: 3 }),
    })),
    inner.map(({ type, value }) => ({
      type: `MAP<STRING, ${type}>`,
      value: fc
        .array(fc.tuple(text, nullable(value)), { maxLength: 3 })
        .map((entries) => Object.fromEntries(entries)),
    })),
    fieldsOf(nested(depth - 1, true)).map(({ type, value }) => ({ type: `STRUCT<${type}>`, value })),
  );
}

/** `columns`, as in CREATE STREAM, and rows that fit them. */
export const table = fieldsOf(nested(4, false)).chain(({ type, value }) =>
  fc.record({ columns: fc.constant(type), rows: fc.array(value, { minLength: 1, maxLength: 4 }) }),
);
