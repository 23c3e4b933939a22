import { assert } from 'chai';
import { collect, EARLIEST, rejection, stored } from './helpers.js';

/** For each type, values that must come back exactly, at the top of a row and at any depth. */
const EDGES = {
  BOOLEAN: [true, false],
  INT: [0, -(2 ** 31), 2 ** 31 - 1],
  BIGINT: [0n, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 63n - 1n],
  DOUBLE: [3, 0.1, 1e20, -5e-324, Number.MAX_VALUE, -Infinity],
  'DECIMAL(12,3)': ['0.000', '-0.001', '100.000', '999999999.999'],
  STRING: ['', 'é😀\n\0\u2028"\\ ],[ {x}', "'; -- ${v} /*"],
  BYTES: [new Uint8Array(0), Uint8Array.from({ length: 256 }, (_, byte) => byte)],
  TIMESTAMP: [
    '2024-03-10T02:30:00.123Z',
    '1969-12-31T23:59:59.999Z',
    '1500-03-10T00:00:00Z',
    '+010000-01-01T00:00:00Z',
  ].map((text) => new Date(text)),
  DATE: ['2024-02-29', '1969-12-31', '1500-03-10'],
  TIME: ['00:00:00', '10:15:00', '23:59:59'],
};

const columns = Object.entries(EDGES).map(([type, values], index) => ({ name: `c${index}`, type, values }));
const fieldList = columns.map(({ name, type }) => `\`${name}\` ${type}`).join(', ');
const longest = Math.max(...columns.map(({ values }) => values.length));
/** One record for each position in the lists above, and one of nulls. */
const records = Array.from({ length: longest + 1 }, (_, index) =>
  Object.fromEntries(columns.map(({ name, values }) => [name, values[index] ?? null])),
);

export default {
  async 'every route stores the same exact values, at every depth'({ ksql, createStream, routes }) {
    const struct = `STRUCT<${fieldList}>`;
    const lists = columns.map(({ name, type }) => `\`${name}s\` ARRAY<${type}>`).join(', ');
    const name = await createStream(
      `K STRING KEY, ${fieldList}, ${lists}, S ${struct}, M MAP<STRING, ARRAY<${struct}>>`,
    );
    const rows = routes.flatMap((route) =>
      records.map((record, index) => ({
        K: route,
        ...record,
        ...Object.fromEntries(
          columns.map(({ name, values }) => [`${name}s`, [[...values, null], [], [null]][index] ?? null]),
        ),
        S: record,
        M: index === 0 ? {} : Object.fromEntries([['__proto__', [record, null]], ["it's", []], ['', null]]), // prettier-ignore
      })),
    );
    ksql.define('v', 'oops');
    for (const route of routes) {
      await ksql.insertInto(name, rows.filter((row) => row.K === route), { route }); // prettier-ignore
    }
    assert.deepEqual(await stored(ksql, name), rows);
    const live = await ksql.streamQuery(`SELECT * FROM ${name} EMIT CHANGES LIMIT ${rows.length}`, EARLIEST);
    assert.deepEqual(await collect(live), rows);
  },

  async 'keeps all 38 digits of a DECIMAL, and the milliseconds of a TIME'({ ksql, createStream, routes }) {
    const name = await createStream('D DECIMAL(38,20), S STRUCT<T TIME>');
    const row = { D: '-123456789012345678.12345678901234567890', S: { T: '10:15:30.123' } };
    for (const route of routes) await ksql.insertInto(name, row, { route });
    assert.deepEqual(await stored(ksql, name), Array(routes.length).fill(row));
  },

  async 'writes back whatever a read gives, in every form'({ ksql, connect, createStream }) {
    const name = await createStream('ORDER_ID BIGINT, PRICE DECIMAL(6,2), SHIP_TO STRUCT<SENT_AT TIMESTAMP>');
    const row = { ORDER_ID: 7n, PRICE: '19.90', SHIP_TO: { SENT_AT: new Date(1500) } };
    await ksql.insertInto(name, row);
    const forms = [
      [
        { bigint: 'number', decimal: 'number', timestamp: 'number' },
        { ORDER_ID: 7, PRICE: 19.9, SHIP_TO: { SENT_AT: 1500 } },
      ],
      [
        { bigint: 'string', timestamp: 'string', names: 'camelCase' },
        { orderId: '7', price: '19.90', shipTo: { sentAt: '1970-01-01T00:00:01.500Z' } },
      ],
    ];
    for (const [values, expected] of forms) {
      const other = connect({ values });
      const [read] = await stored(other, name);
      assert.deepEqual(read, expected);
      await other.insertInto(name, read);
    }
    assert.deepEqual(await stored(ksql, name), [row, row, row]);
  },

  async 'will not round a BIGINT into a number'({ ksql, api, connect, createStream }) {
    const name = await createStream('ID BIGINT');
    await ksql.insertInto(name, [{ ID: 1 }, { ID: 2n ** 53n + 1n }]);
    const rows = (await connect({ values: { bigint: 'number' } }).streamQuery(`SELECT * FROM ${name}`))[
      Symbol.asyncIterator
    ]();
    assert.deepEqual((await rows.next()).value, { ID: 1 });
    await rejection(rows.next(), api.ValueError, { column: 'ID', message: /9007199254740993/ });
  },
};
