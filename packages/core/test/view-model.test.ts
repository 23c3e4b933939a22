// Compares views with a plain filter and sort, for every scalar type, under random writes, deletes and changes of view.
import fc from 'fast-check';
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { expect, test } from 'vitest';
import { rowLine } from '../src/values/cells.ts';
import { encodeParameter } from '../src/values/encode-parameter.ts';
import { parseColumns } from '../src/values/types.ts';
import { compileView, ViewIndex } from '../src/view/index.ts';
import { until } from './live-support.ts';

/** Each column's values in ascending order, so that the model can compare their positions. */
const VALUES = {
  B: ['BOOLEAN', false, true],
  I: ['INT', -(2 ** 31), -1, 0, 9, 10],
  L: ['BIGINT', -(2n ** 63n), -1n, 9n, 10n, 2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n],
  F: ['DOUBLE', -Infinity, -1.5, 0, 1e-7, 9, 1e21, Infinity],
  D: [
    'DECIMAL(22, 2)',
    '-10.00',
    '-9.99',
    '0.00',
    '0.01',
    '9.00',
    '12345678901234567890.01',
    '12345678901234567890.02',
  ],
  S: ['STRING', '', '"\\', '.*', '10', '9', 'Ab', 'aB', 'null', 'é', '😀', '\uffff'],
  Y: ['BYTES', ...[[], [0], [0, 1], [127], [255]].map((bytes) => Uint8Array.from(bytes))],
  TS: ['TIMESTAMP', ...[-1e12, -1, 0, 1, 2e12].map((ms) => new Date(ms))],
  DT: ['DATE', '1969-12-31', '2024-02-29', '2024-10-01'],
  TM: ['TIME', '00:00:00', '09:59:59', '10:15:00', '10:15:01'],
};
const COLUMNS = Object.keys(VALUES);
const valuesOf = (column) => VALUES[column].slice(1);
const value = (column) => fc.constantFrom(...valuesOf(column));
const rank = (column, given) => valuesOf(column).indexOf(given);

const TESTS = {
  in: (column, own, values) => values.includes(own),
  not: (column, own, other) => own !== other,
  gt: (column, own, bound) => own !== null && rank(column, own) > rank(column, bound),
  gte: (column, own, bound) => own !== null && rank(column, own) >= rank(column, bound),
  lt: (column, own, bound) => own !== null && rank(column, own) < rank(column, bound),
  lte: (column, own, bound) => own !== null && rank(column, own) <= rank(column, bound),
  contains: (column, own, text) => own !== null && own.toLowerCase().includes(text.toLowerCase()),
};

function modelOf(rows, { where = {}, orderBy = [], limit = Infinity, offset = 0 }) {
  const passes = (row) =>
    Object.entries(where).every(([column, condition]) =>
      condition?.constructor === Object
        ? Object.entries(condition).every(([name, operand]) => TESTS[name](column, row[column], operand))
        : row[column] === condition,
    );
  const compare = (a, b) => {
    for (const [column, direction] of orderBy.flatMap(Object.entries)) {
      if (a[column] === b[column]) continue;
      if (a[column] === null || b[column] === null) return a[column] === null ? 1 : -1;
      return (rank(column, a[column]) - rank(column, b[column])) * (direction === 'asc' ? 1 : -1);
    }
    return a.K - b.K;
  };
  const all = rows.filter(passes).sort(compare);
  return { rows: all.slice(offset, offset + limit), total: all.length };
}

const condition = (column) =>
  fc.oneof(
    fc.option(value(column)),
    fc.record({ in: fc.array(fc.option(value(column)), { maxLength: 4 }) }, { noNullPrototype: true }),
    fc.record({ not: fc.option(value(column)) }, { noNullPrototype: true }),
    fc.dictionary(fc.constantFrom('gt', 'gte', 'lt', 'lte'), value(column), {
      minKeys: 1,
      maxKeys: 2,
      noNullPrototype: true,
    }),
    ...(column === 'S' ? [fc.constantFrom('AB', '.*', 'É', '', '\\').map((contains) => ({ contains }))] : []),
  );
const column = fc.constantFrom(...COLUMNS);
const view = fc
  .tuple(
    fc.array(
      column.chain((name) => condition(name).map((it) => [name, it])),
      { maxLength: 2 },
    ),
    fc.array(fc.tuple(column, fc.constantFrom('asc', 'desc')), { maxLength: 3 }),
    fc.option(fc.record({ limit: fc.nat(8), offset: fc.nat(4) }), { freq: 4 }),
  )
  .map(([where, order, page]) => ({
    where: Object.fromEntries(where),
    orderBy: order.map(([name, direction]) => ({ [name]: direction })),
    ...page,
  }));
const key = fc.integer({ min: -12, max: 12 });
const row = fc.record({
  K: key,
  ...Object.fromEntries(COLUMNS.map((name) => [name, fc.option(value(name), { freq: 4 })])),
});
const step = fc.oneof(
  { weight: 2, arbitrary: fc.tuple(fc.constant('write'), fc.array(row, { minLength: 1, maxLength: 6 })) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('delete'), key) },
  { weight: 4, arbitrary: fc.tuple(fc.constant('views'), fc.array(view, { minLength: 1, maxLength: 2 })) },
);
const scenario = fc.record({
  rows: fc.array(row, { minLength: 30, maxLength: 40 }),
  view,
  steps: fc.array(step, { minLength: 20, maxLength: 25 }),
});

async function run({ rows, view: firstView, steps }) {
  const server = createTestServer();
  const direct = createClient({ url: 'http://ksql', fetch: server.fetch });
  const gateway = createGateway({ upstream: 'http://ksql', fetch: server.fetch });
  const viewer = createClient({
    url: 'http://localhost',
    fetch: (url, init) => gateway.fetch(new Request(url, init)),
  });
  const columns = COLUMNS.map((name) => `${name} ${VALUES[name][0]}`);
  await direct.executeStatement(
    `CREATE TABLE T (K INT PRIMARY KEY, ${columns}) WITH (KAFKA_TOPIC='t', PARTITIONS=2, FORMAT='JSON')`,
  );
  const model = new Map();
  let current = firstView;
  const actions = {
    write: (written) =>
      direct.insertInto(
        'T',
        written.map((each) => (model.set(each.K, { ...each }), { ...each })),
      ),
    delete: (K) => (model.delete(K), server.tombstone('T', { K })),
    views: (views) =>
      Promise.all(views.flatMap((each) => tables.map((table) => table.setView((current = each))))),
  };
  await actions.write(rows);
  const sql = 'SELECT * FROM T EMIT CHANGES';
  // How values are read must not change the result, so the last table rounds its decimals.
  const tables = [
    liveTable(direct, sql, { view: firstView }),
    liveTable(viewer, sql, { view: firstView }),
    liveTable(viewer, sql, { view: firstView, share: false, values: { decimal: 'number' } }),
  ];
  const check = () => {
    const expected = modelOf([...model.values()], current);
    const keys = ({ rows, total }) => [rows.map(({ K }) => K), total];
    expect(tables.map((table) => table.error ?? keys(table))).toEqual(Array(3).fill(keys(expected)));
    expect(tables[1].rows).toEqual(expected.rows);
  };
  try {
    await until(() => expect(tables.map(({ loaded }) => loaded)).toEqual([true, true, true]));
    for (const [name, argument] of steps) {
      await until(check);
      await actions[name](argument);
    }
    await until(check);
    expect(await viewer.executeQuery(sql, { view: current })).toMatchObject(
      modelOf([...model.values()], current),
    );
    expect(server.openQueries()).toHaveLength(3);
  } finally {
    await Promise.all([direct.close(), viewer.close(), gateway.close()]);
    await server.close();
  }
}

const { MODEL_RUNS, MODEL_SEED } = process.env;
const settings = (runs) => ({
  seed: Number(MODEL_SEED ?? 25),
  numRuns: Number(MODEL_RUNS ?? runs),
  endOnFailure: true,
});

test(
  'a view gives what a plain sort does, in the client and in the gateway',
  () => fc.assert(fc.asyncProperty(scenario, run), settings(10)),
  600_000,
);

test('the index stays in order as its blocks split and empty', () => {
  const columns = { fields: parseColumns('`K` INTEGER, `I` INTEGER', 1), shown: 2, key: [0] };
  const compiled = compileView(
    encodeParameter({ where: { I: { gte: 10 } }, orderBy: { I: 'desc' } }, 'view'),
    columns,
    'exact',
  );
  const random = fc.sample(fc.tuple(fc.nat(2999), fc.nat(200)), { seed: 25, numRuns: 6000, unbiased: true });
  const index = new ViewIndex(compiled);
  const rows = new Map();
  const set = (K, I) => {
    const row = I === undefined ? undefined : { key: String(K), line: rowLine([K, I]), K, I };
    index.update(rows.get(K), row);
    rows.set(K, row);
  };
  const check = () => {
    const sorted = [...rows.values()].filter((row) => row?.I >= 10).sort((a, b) => b.I - a.I || a.K - b.K);
    expect(index.size).toBe(sorted.length);
    for (const offset of [0, 255, 700, 1500, 9999])
      expect(index.slice(offset, 600)).toEqual(sorted.slice(offset, offset + 600));
  };
  for (const [K, I] of random) set(K, I);
  check();
  for (const row of rows.values()) if (row.I > 40 && row.I < 190) set(row.K, undefined);
  check();
});

test.each([
  ['DOUBLE', ['"-Infinity"', '-1.5', '0', '"Infinity"', '"NaN"']],
  ['BIGINT', ['-9007199254740993', '-9007199254740992', '0', '9007199254740992', '9007199254740993']],
])('the index orders a %s whose values a plain subtraction cannot tell apart', (type, ascending) => {
  const columns = { fields: parseColumns(`\`K\` INTEGER, \`V\` ${type}`, 1), shown: 2, key: [0] };
  for (const direction of ['asc', 'desc']) {
    const cells = [...(direction === 'asc' ? ascending : ascending.toReversed()), 'null'];
    // The keys fall as the values rise, so an order by key alone would be wrong.
    const rows = cells.map((cell, at) => ({ key: String(9 - at), line: rowLine([9 - at, cell]) }));
    const view = encodeParameter({ orderBy: { V: direction } }, 'view');
    const index = new ViewIndex(compileView(view, columns, 'exact'));
    for (const at of [3, 0, 5, 1, 4, 2]) index.update(undefined, rows[at]);
    expect(index.slice(0, 9)).toEqual(rows);
    for (const row of rows) expect(index.update(row, undefined)).toBe(true);
  }
});
