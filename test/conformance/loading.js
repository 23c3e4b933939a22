// What loading a live table depends on.
import { assert } from 'chai';
import { follow, pulls } from './follow.js';
import { eventually, rejection } from './helpers.js';

const TAIL = {
  properties: {
    'auto.offset.reset': 'latest',
    'cache.max.bytes.buffering': 0,
    'ksql.query.push.v2.enabled': false,
  },
};

/** Waits until a push query's partitions have these `endOffset committedOffset` pairs, in any order. */
function hasOffsets(ksql, { queryId }, expected) {
  return eventually(async () => {
    const { queryDescriptions } = (await ksql.executeStatement('SHOW QUERIES EXTENDED')).answer;
    const offsets = queryDescriptions
      .find(({ id }) => id === queryId)
      .tasksMetadata.flatMap(({ topicOffsets }) => topicOffsets)
      .map(({ endOffset, committedOffset }) => `${endOffset} ${committedOffset}`);
    assert.sameMembers(offsets, expected);
  });
}

export default {
  async 'a replay and a probe show offsets only for the partitions that they have fetched'(context) {
    const { ksql, createTable } = context;
    const name = await createTable('K INT PRIMARY KEY, N INT', { partitions: 2 });
    const put = (N) => ksql.insertInto(name, { K: 1, N });
    await put(1);
    await put(2);
    const replay = await follow(ksql, `SELECT * FROM ${name}`);
    const probe = await follow(ksql, `SELECT * FROM ${name} WHERE 1 = 0`, TAIL);
    const replayed = replay('1 1', '1 2', '1 3');
    await hasOffsets(ksql, replay, ['1 2', '-1 -1']);
    await hasOffsets(ksql, probe, ['-1 -1', '-1 -1']);
    await put(3);
    await hasOffsets(ksql, probe, ['2 3', '-1 -1']);
    await replayed;
  },

  async 'from latest, a query with a WHERE misses the delete of a key that it has not sent'(context) {
    const { ksql, create, createStream } = context;
    const source = await createStream('K STRING KEY, N INT');
    const name = await create(
      'TABLE',
      () => `AS SELECT K, SUM(N) AS N FROM ${source} GROUP BY K HAVING SUM(N) > 0`,
    );
    const everything = await follow(ksql, `SELECT * FROM ${name}`);
    const add = (K, N) => ksql.insertInto(source, { K, N });
    await add('a', 1);
    await add('b', 1);
    await everything('a 1', 'b 1');

    const filtered = await follow(ksql, `SELECT * FROM ${name} WHERE N < 10`, TAIL);
    const tail = await follow(ksql, `SELECT K, K AS J, N < 10 AS M FROM ${name}`, TAIL);
    for (const query of [filtered, tail]) await hasOffsets(ksql, query, ['-1 -1']);
    await add('a', -1);
    await add('b', 10);
    await add('c', 1);
    await tail('-a null null', 'b b false', 'c c true');
    await filtered('c 1');
  },

  async 'only a table that has a query of its own can be scanned, and not with IS NULL'(context) {
    const { api, ksql, create, createTable } = context;
    const plain = await createTable('K INT PRIMARY KEY, N INT');
    const derived = await create('TABLE', () => `AS SELECT * FROM ${plain}`);
    const source = await create(
      'SOURCE TABLE',
      () => `(K INT PRIMARY KEY, N INT) WITH (KAFKA_TOPIC='${plain}', VALUE_FORMAT='JSON')`,
    );
    await ksql.insertInto(plain, { K: 1, N: 2 });
    for (const name of [derived, source]) await pulls(ksql, `SELECT * FROM ${name}`, ['1 2']);
    await rejection(ksql.executeQuery(`SELECT * FROM ${derived} WHERE N IS NULL`), api.ServerError);
    const error = await ksql.executeQuery(`SELECT * FROM ${plain}`).catch((reason) => reason);
    assert.match(error.message, /isn't queryable/);

    const prefixes = async (name) => {
      const { readQueries, writeQueries } = await ksql.describeSource(name);
      return [readQueries, writeQueries].map((queries) => queries.map(({ id }) => id.split('_')[0]).join());
    };
    assert.deepEqual(await prefixes(plain), ['CTAS', '']);
    assert.deepEqual(await prefixes(derived), ['', 'CTAS']);
    assert.deepEqual(await prefixes(source), ['CST', '']);
  },
};
