import { assert } from 'chai';
import { changesOf, collect, ddl, range, rejection, stored } from './helpers.js';

const keyed = (count, from = 0) => range(count, (index) => ({ K: `k${from + index}`, N: from + index }));
const byNumber = (rows) => rows.sort((a, b) => a.N - b.N);

export default {
  async 'finds the best route, and acknowledges in order across partitions'({ ksql, createStream, routes }) {
    const name = await createStream('K STRING KEY, N INT', { partitions: 4 });
    const rows = keyed(routes[0] === 'sql' ? 60 : 4500);
    const inserts = await ksql.streamInserts(name, rows);
    assert.equal(inserts.route, routes[0]);
    assert.deepEqual(await collect(inserts), range(rows.length, (seq) => ({ seq }))); // prettier-ignore
    assert.deepEqual(await inserts.done(), { count: rows.length });
    assert.deepEqual(byNumber(await stored(ksql, name)), rows);
  },

  async 'acknowledges a row before the next exists, on every route'({ ksql, createStream, routes }) {
    const name = await createStream('N INT');
    for (const route of routes) {
      let source;
      const rows = new ReadableStream({ start: (controller) => void (source = controller) });
      const inserts = await ksql.streamInserts(name, rows, { route });
      const acks = inserts[Symbol.asyncIterator]();
      for (const seq of range(3)) {
        source.enqueue({ N: seq });
        assert.deepEqual((await acks.next()).value, { seq });
      }
      source.close();
      assert.deepEqual(await inserts.done(), { count: 3 });
    }
    assert.lengthOf(await stored(ksql, name), 3 * routes.length);
  },

  async 'takes a source with no rows'({ ksql, createStream, routes }) {
    const name = await createStream('N INT');
    for (const route of routes)
      assert.deepEqual(await (await ksql.streamInserts(name, [], { route })).done(), { count: 0 });
  },

  async 'refuses what the server would lose, and sends none of the array'({ ksql, api, createStream }) {
    const name = await createStream(
      'K STRING KEY, D DECIMAL(4,2), S STRUCT<`mixedCase` INT>, T STRING, H ARRAY<STRUCT<KEY STRING, VALUE BYTES>> HEADERS',
    );
    const refused = [
      [{ nope: 1 }, 'nope', /no such column/],
      [{ S: { mixedcase: 1 } }, 'S.mixedcase', /no such column or field/],
      [{ D: '1.234' }, 'D', /"1.234" does not fit DECIMAL\(4, 2\)/],
      [{ D: 100 }, 'D', /100 does not fit DECIMAL\(4, 2\)/],
      [{ K: undefined }, 'K', /key is missing/],
      [{ K: null }, 'K', /key is null/],
      [{ T: '\ud83d' }, 'T', /whole Unicode/],
      [{ H: [{ KEY: 'a', VALUE: null }] }, 'H', /headers/],
      [{ T: 'é'.repeat(600_000) }, undefined, /rowBytes/],
    ];
    const good = { K: 'k', D: '1.20', S: { mixedCase: 1 }, T: null, H: [] };
    for (const [change, column, message] of refused) {
      const error = await rejection(ksql.insertInto(name, [good, { ...good, ...change }]), api.InsertError, {
        code: 'row_refused',
        seq: 1,
        acknowledged: 0,
        unconfirmed: [],
        message,
      });
      assert.equal(error.cause.column, column);
    }
    await ksql.insertInto(name, good);
    assert.deepEqual(await stored(ksql, name), [good]);
  },

  async 'acknowledges every row before one that it refuses, and writes none after'({
    ksql,
    api,
    createStream,
    routes,
  }) {
    const name = await createStream('K STRING KEY, N INT', { partitions: 4 });
    const expected = [];
    for (const route of routes) {
      const good = keyed(30, expected.length);
      expected.push(...good);
      const inserts = await ksql.streamInserts(name, [...good, { K: 'bad', N: 'x' }, { K: 'late', N: -1 }], {
        route,
      });
      const acks = [];
      const reading = (async () => {
        for await (const { seq } of inserts) acks.push(seq);
      })();
      await rejection(reading, api.InsertError, {
        seq: 30,
        acknowledged: 30,
        unconfirmed: [],
        message: /Row 30, N: "x"/,
      });
      assert.deepEqual(acks, range(30));
    }
    assert.deepEqual(byNumber(await stored(ksql, name)), expected);
  },

  async 'accounts for every row when the server refuses one'({ connect, api, createStream, routes }) {
    const ksql = connect({ limits: { rowBytes: Infinity } });
    for (const route of routes) {
      const name = await createStream('N INT, S STRING');
      const rows = range(7, (N) => ({ N, S: N === 3 ? 'x'.repeat(1_100_000) : '' }));
      const error = await rejection(ksql.insertInto(name, rows, { route }), api.InsertError);
      assert.instanceOf(error.cause, api.ServerError);
      assert.equal(error.seq, route === 'sql' ? undefined : 3);
      const written = (await stored(ksql, name)).map((row) => row.N);
      assert.includeMembers(written, range(error.acknowledged));
      assert.includeMembers(
        [...range(error.acknowledged), ...error.unconfirmed.map(({ seq }) => seq)],
        written,
      );
      for (const { seq, row } of error.unconfirmed) assert.deepEqual(row, rows[seq]);
    }
  },

  async 'keeps ROWTIME, and the order of rows with and without it'({ ksql, api, createStream, routes }) {
    const name = await createStream('N INT');
    const time = BigInt(Date.now() - 60_000);
    await ksql.insertInto(name, [
      { N: 0 },
      { N: 1, ROWTIME: time },
      { N: 2 },
      { N: 3, rowtime: Number(time) },
      { N: 4 },
    ]);
    const { rows } = await ksql.executeQuery(`SELECT ROWTIME, N FROM ${name}`);
    assert.deepEqual(
      rows.map((row) => [row.N, row.ROWTIME === time]),
      range(5, (N) => [N, N % 2 === 1]),
    );
    if (routes[0] === 'sql') return;
    const forced = ksql.insertInto(name, { ROWTIME: time }, { route: routes[0] });
    await rejection(forced, api.InsertError, { message: /ROWTIME.*would drop it/ });
  },

  async 'writes a null key only when asked for the sql route'({ ksql, createStream }) {
    const name = await createStream('K STRING KEY, N INT');
    await ksql.insertInto(name, { K: null, N: 1 }, { route: 'sql' });
    assert.deepEqual(await stored(ksql, name), [{ K: null, N: 1 }]);
  },

  async "deletes a table's rows on every route, once the stream in its error exists"({
    ksql,
    api,
    createTable,
    routes,
    afterwards,
  }) {
    const table = await createTable('ID BIGINT PRIMARY KEY, N INT');
    const keys = range(routes.length + 2, (index) => ({ ID: 2n ** 53n + BigInt(index) }));
    await ksql.insertInto(
      table,
      keys.map((key) => ({ ...key, N: 1 })),
    );
    const { message } = await rejection(ksql.deleteFrom(table, keys[0]), api.UsageError);
    await ddl(ksql, /CREATE STREAM .*;/.exec(message)[0]);
    afterwards((client) => ddl(client, `DROP STREAM ${table}_DELETES`));

    for (const bad of [{}, { ID: null }, { ID: 'x' }, { ...keys[0], N: 1 }])
      await rejection(ksql.deleteFrom(table, [keys.at(-1), bad]), api.InsertError, {
        seq: 1,
        acknowledged: 0,
      });
    await ksql.deleteFrom(table.toLowerCase(), keys.slice(0, 2));
    for (const [index, route] of routes.entries()) await ksql.deleteFrom(table, keys[index + 2], { route });
    assert.deepEqual(
      (await changesOf(ksql, table, 2 * keys.length)).slice(keys.length),
      keys.map((key) => ['delete', { ...key, N: null }]),
    );
  },

  async 'refuses to delete from a stream, or from a table that a query writes'({
    ksql,
    api,
    create,
    createStream,
  }) {
    const stream = await createStream('K STRING KEY, N INT');
    const counts = await create('TABLE', () => `AS SELECT K, COUNT(*) AS N FROM ${stream} GROUP BY K`);
    await rejection(ksql.deleteFrom(stream, { K: 'a' }), api.UsageError, { message: /is a stream/ });
    await rejection(ksql.deleteFrom(counts, { K: 'a' }), api.UsageError, { message: /A query writes/ });
  },

  async "writes a null to a KAFKA stream on a table's topic as a delete"({ ksql, createTable, afterwards }) {
    const table = await createTable('K STRING PRIMARY KEY, N INT');
    const stream = `${table}_DELETES`;
    await ddl(
      ksql,
      `CREATE STREAM ${stream} (K STRING KEY, V STRING) WITH (KAFKA_TOPIC='${table}', VALUE_FORMAT='KAFKA')`,
    );
    afterwards((client) => ddl(client, `DROP STREAM ${stream}`));
    await ksql.insertInto(table, keyed(3));
    await ksql.insertInto(stream, { K: 'k0', V: null });
    await ksql.insertInto(stream, { K: 'k1' });
    await ksql.deleteFrom(table, { K: 'k2' });
    assert.deepEqual(
      (await changesOf(ksql, table, 6)).slice(3),
      keyed(3).map(({ K }) => ['delete', { K, N: null }]),
    );
  },

  async 'refuses a read-only or unknown target'({ ksql, api, create, createStream, unique }) {
    const topic = await createStream('N INT');
    const name = await create(
      'SOURCE STREAM',
      () => `(N INT) WITH (KAFKA_TOPIC='${topic}', VALUE_FORMAT='JSON')`,
    );
    await rejection(ksql.insertInto(name, { N: 1 }), api.UsageError, { message: /read-only/ });
    await rejection(ksql.insertInto(unique(), { N: 1 }), api.ServerError, { status: 400 });
    assert.deepEqual(await stored(ksql, topic), []);
  },

  async 'fetches the schema again when someone else has changed it'({ ksql, connect, createStream }) {
    const name = await createStream('A INT');
    await ksql.insertInto(name, { A: 1 });
    const other = connect();
    await ddl(other, `DROP STREAM ${name}`);
    await ddl(
      other,
      `CREATE STREAM ${name} (A INT, B INT) WITH (KAFKA_TOPIC='${name}', VALUE_FORMAT='JSON')`,
    );
    await (await ksql.streamInserts(name, [{ A: 2, B: 3 }])).done();
    assert.deepEqual(await stored(ksql, name), [
      { A: 1, B: null },
      { A: 2, B: 3 },
    ]);
  },
};
