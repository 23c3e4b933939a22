import { assert } from 'chai';
import { collect, EARLIEST, eventually, gone, queryIds, range, rejection, UNCACHED } from './helpers.js';

async function numbers({ ksql, createStream }, count) {
  const name = await createStream('N INT');
  const rows = range(count, (N) => ({ N }));
  await ksql.insertInto(name, rows);
  return { name, rows, push: `SELECT * FROM ${name} EMIT CHANGES` };
}

/** A push query that has given its first row, and so is fully started. */
async function running(ksql, push, options) {
  const stream = await ksql.streamQuery(push, { ...EARLIEST, ...options });
  const rows = stream[Symbol.asyncIterator]();
  await rows.next();
  return { stream, rows };
}

export default {
  async 'pulls from a stream'(context) {
    const { name, rows } = await numbers(context, 5);
    const result = await context.ksql.executeQuery(`SELECT * FROM ${name} WHERE N >= 2 -- no semicolon`);
    assert.deepEqual(result.rows, rows.slice(2));
    assert.deepEqual(result.columns, [{ name: 'N', type: 'INTEGER' }]);
    assert.isString(result.queryId);
  },

  async 'pulls from a table by key'({ ksql, sql, create, createStream }) {
    const name = await createStream('K STRING KEY, N BIGINT');
    const totals = await create('TABLE', () => `AS SELECT K, SUM(N) AS TOTAL FROM ${name} GROUP BY K`);
    await ksql.insertInto(name, [
      { K: 'a', N: 2n ** 53n },
      { K: 'b', N: 5 },
      { K: 'a', N: 1 },
    ]);
    const pull = async (key) =>
      (await ksql.executeQuery(sql`SELECT * FROM ${sql.id(totals)} WHERE K = ${key}`)).rows;
    await eventually(async () => assert.deepEqual(await pull('a'), [{ K: 'a', TOTAL: 2n ** 53n + 1n }]));
    assert.deepEqual(await pull('nobody'), []);
  },

  async 'pushes rows that are written while it runs'(context) {
    const { name, push } = await numbers(context, 1);
    const { rows } = await running(context.ksql, push);
    for (const N of [10, 20]) {
      await context.ksql.insertInto(name, { N });
      assert.deepEqual(await rows.next(), { done: false, value: { N } });
    }
  },

  async 'ends at a LIMIT, whichever way it is read'(context) {
    const { rows, push } = await numbers(context, 4);
    const open = () => context.ksql.streamQuery(`${push} LIMIT 3`, EARLIEST);
    const expected = rows.slice(0, 3);

    const stream = await open();
    assert.deepEqual((await collect(stream.batches())).flat(), expected);
    assert.equal(stream.state, 'completed');
    const reader = (await open()).toReadableStream().getReader();
    for (const value of expected) assert.deepEqual(await reader.read(), { done: false, value });
    assert.isTrue((await reader.read()).done);
    assert.deepEqual((await context.ksql.executeQuery(`${push} LIMIT 3`, EARLIEST)).rows, expected);
  },

  async 'polls, and loses no row to a time-out'(context) {
    const { name, push } = await numbers(context, 1);
    const stream = await context.ksql.streamQuery(push, EARLIEST);
    assert.deepEqual(await stream.poll(), { N: 0 });
    assert.isUndefined(await stream.poll(20));
    assert.equal(stream.state, 'open');
    await context.ksql.insertInto(name, { N: 7 });
    assert.deepEqual(await stream.poll(), { N: 7 });
  },

  async 'shows a row that leaves a table as a delete'({ ksql, createTable }) {
    const name = await createTable('ID INT PRIMARY KEY, N INT');
    await ksql.insertInto(name, { ID: 1, N: 1 });
    const changes = (
      await ksql.streamQuery(`SELECT * FROM ${name} WHERE N < 10 EMIT CHANGES`, UNCACHED)
    ).changes();
    assert.deepEqual((await changes.next()).value, { type: 'upsert', row: { ID: 1, N: 1 } });
    await ksql.insertInto(name, { ID: 1, N: 99 });
    assert.deepEqual((await changes.next()).value, { type: 'delete', row: { ID: 1, N: null } });
  },

  async 'hangs up past maxRows'(context) {
    const { ksql, api } = context;
    const { name, push } = await numbers(context, 4);
    assert.lengthOf((await ksql.executeQuery(`SELECT * FROM ${name}`, { maxRows: 4 })).rows, 4);
    await rejection(ksql.executeQuery(push, { ...EARLIEST, maxRows: 3 }), api.UsageError, {
      code: 'too_many_rows',
      message: /streamQuery/,
    });
    await eventually(async () => assert.notInclude((await queryIds(ksql)).join(), name));
  },

  async 'leaves no query on the server after break'(context) {
    const { ksql } = context;
    const stream = await ksql.streamQuery((await numbers(context, 1)).push, EARLIEST);
    for await (const row of stream) {
      assert.deepEqual(row, { N: 0 });
      assert.include(await queryIds(ksql), stream.queryId);
      break;
    }
    assert.equal(stream.state, 'closed');
    await gone(ksql, stream.queryId);
  },

  async 'leaves no query on the server after an abort'(context) {
    const controller = new AbortController();
    const { stream, rows } = await running(context.ksql, (await numbers(context, 1)).push, {
      signal: controller.signal,
    });
    const waiting = rows.next();
    controller.abort(new RangeError('enough'));
    await rejection(waiting, RangeError, { message: 'enough' });
    await gone(context.ksql, stream.queryId);
  },

  async 'leaves no query on the server after the client closes'(context) {
    const other = context.connect();
    const { stream, rows } = await running(other, (await numbers(context, 1)).push);
    const waiting = rows.next();
    await other.close();
    assert.isTrue((await waiting).done);
    await gone(context.ksql, stream.queryId);
    await rejection(other.executeQuery('SELECT 1'), context.api.UsageError, { code: 'closed' });
  },

  async "terminates its own push query quietly, and another's with an error"(context) {
    const { ksql, api } = context;
    const { push } = await numbers(context, 1);
    const own = await running(ksql, push);
    await ksql.terminatePushQuery(own.stream.queryId);
    assert.isTrue((await own.rows.next()).done);
    await gone(ksql, own.stream.queryId);

    const theirs = await running(context.connect(), push);
    await ksql.terminatePushQuery(theirs.stream.queryId);
    await rejection(theirs.rows.next(), api.ConnectionError, { code: 'query_ended' });
    await rejection(ksql.terminatePushQuery('transient_NOTHING_1'), api.ServerError);
  },

  async 'keeps odd column names'(context) {
    const { name } = await numbers(context, 1);
    const { rows, columns } = await context.ksql.executeQuery(
      'SELECT N AS `a b, c`, N AS `x``y`, N AS `__proto__`, STRUCT(`p>q` := N) AS S FROM ' + name,
    );
    const expected = [['a b, c', 0], ['x`y', 0], ['__proto__', 0], ['S', { 'p>q': 0 }]]; // prettier-ignore
    assert.deepEqual(Object.entries(rows[0]), expected);
    assert.deepEqual(
      columns.map((column) => column.name),
      Object.keys(rows[0]),
    );
  },
};
