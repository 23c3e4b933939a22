// On a real ksqlDB with Schema Registry: over formats, types, edge values and routes, each row is refused before it is
// sent or reads back equal, but for the losses that docs/values.md lists.
import { createClient, ValueError } from 'ksqlkit';
import { inspect, isDeepStrictEqual } from 'node:util';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { ddl, UNCACHED } from '../conformance/helpers.js';
import { createStatement, SETTINGS } from './settings.ts';
import { sourcesOf } from './sources.ts';

const url = process.env.KSQLDB_URL;
const FORMATS = ['KAFKA', 'DELIMITED', 'JSON', 'JSON_SR', 'AVRO', 'PROTOBUF', 'PROTOBUF_NOSR'];
const ksql = url && createClient({ url, timeoutMs: 120_000 });
afterAll(() => ksql?.close());

const uniqueName = () => `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;

async function create(source, name = uniqueName()) {
  await ddl(ksql, createStatement(name, source));
  const drop = `DROP ${source.kind ?? 'STREAM'} ${name}`;
  // The server now and then fails to delete a topic's schemas, and then keeps the source.
  onTestFinished(() => ddl(ksql, `${drop} DELETE TOPIC`).catch(() => ddl(ksql, drop)));
  return name;
}

/** Writes the rows that the client takes, and gives them. A row that only the server refuses fails the test. */
async function writeWhatFits(name, rows, route) {
  try {
    await ksql.insertInto(name, rows, { route });
    return rows;
  } catch (error) {
    if (!(error.cause instanceof ValueError)) throw error;
    return writeWhatFits(name, rows.toSpliced(error.seq, 1), route);
  }
}

/** The first rows that a query shows. If some never come, gives those that did. */
async function readBack(name, count) {
  const rows = [];
  const signal = AbortSignal.timeout(90_000);
  const query = `SELECT ROWTIME AS at_time, * FROM ${name} EMIT CHANGES`;
  try {
    for await (const row of await ksql.streamQuery(query, { ...UNCACHED, signal }))
      if (rows.push({ ...row, ROWTIME: row.AT_TIME }) === count) break;
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  return rows;
}

const isNested = (value) => Array.isArray(value) || value?.constructor === Object;
const isDefault = (value) =>
  isNested(value)
    ? Object.values(value).every(isDefault)
    : !Number(value) && /^(|false|0|00:00:00|.*1970.*)$/.test(value);

/** Whether a value came back as it was written, or changed in a way that the manual lists. */
function survived(written, read, column) {
  const { format, type, isKey, inTable } = column;
  if (isDeepStrictEqual(written, read)) return true;
  if (written === null)
    return format.startsWith('PROTOBUF') && !(isKey && inTable && column.whole) && isDefault(read);
  if (Object.is(written, -0)) return format.startsWith('JSON') && read === 0;
  if (written === '') return format === 'DELIMITED' && !isKey && read === null;
  if (isNested(written)) {
    const names = Object.keys(written);
    const inner = { ...column, whole: false };
    return (
      isNested(read) &&
      names.length === Object.keys(read).length &&
      names.every((name) => survived(written[name], read[name], inner))
    );
  }
  if (type.includes('STRUCT')) return type.includes('DECIMAL') && Number(written) === Number(read);
  return /TIME\b/.test(type) && written.slice(0, 8) === read;
}

async function roundTrip(source) {
  const { held, edges = [], bySql = [], tombstones = [], refused = [] } = source;
  const name = await create(source);
  const written = [];
  for (const route of ['stream', 'batch', 'sql']) {
    const rows = await writeWhatFits(name, [...edges, ...bySql, ...refused.map(([row]) => row)], route);
    // No query shows a tombstone in a stream.
    await ksql.insertInto(name, tombstones, { route });
    await ksql.insertInto(name, held, { route });
    written.push(...[...rows, ...held].map((row) => ({ route, row })));
  }
  expect(written.map(({ row }) => row)).toEqual(expect.arrayContaining(bySql));

  const { fields, keyFormat, valueFormat, type } = await ksql.describeSource(name);
  const read = await readBack(name, written.length);
  const changes = written.flatMap(({ route, row }, index) => {
    const same = Object.entries(row).every(([column, value]) => {
      const field = fields.find(({ name }) => name === column) ?? { type: 'BIGINT' };
      const format = field.isKey ? keyFormat : valueFormat;
      return survived(value, read[index]?.[column], {
        ...field,
        format,
        inTable: type === 'TABLE',
        whole: true,
      });
    });
    return read[index] && same ? [] : [inspect({ route, row, read: read[index] }, { depth: 5 })];
  });
  expect(changes).toEqual([]);
}

describe.skipIf(!url)('ksqlDB', () => {
  describe.each(FORMATS)('%s', (format) => {
    test.each(Object.entries(sourcesOf(format)))('%s', (_, source) => roundTrip(source), 600_000);
  });

  test.each(Object.entries(SETTINGS).filter(([, { held }]) => held))('%s', (_, source) => roundTrip(source));
});
