import { assert } from 'chai';
import { collect, ddl, eventually, range, rejection, stored } from './helpers.js';

const FILE_SINK = 'org.apache.kafka.connect.file.FileStreamSinkConnector';
const named = (items, name) => items.find((item) => item.name === name);

/** Cases that need Connect, Schema Registry or a route that the in-memory server lacks. */
export const realOnly = {
  async 'creates, lists, describes and drops a connector'({ ksql, api, connect, unique, afterwards }) {
    const name = `${unique()}-sink`;
    afterwards(async () => {
      const other = connect();
      await other.dropConnector(name, { ifExists: true }).finally(() => other.close());
    });
    // A pattern that matches nothing keeps Connect from creating a topic.
    const config = { 'connector.class': FILE_SINK, 'topics.regex': name, 'tasks.max': 1 };
    const options = { type: 'sink', config };
    assert.deepEqual(await ksql.createConnector(name, options), { warnings: [] });
    await rejection(ksql.createConnector(name, options), api.ServerError, { status: 409 });
    assert.lengthOf((await ksql.createConnector(name, { ...options, ifNotExists: true })).warnings, 1);
    await eventually(async () => {
      const identity = { name, type: 'sink', className: FILE_SINK };
      assert.deepInclude(await ksql.describeConnector(name), {
        ...identity,
        state: 'RUNNING',
        tasks: [{ id: 0, state: 'RUNNING', trace: undefined }],
      });
      assert.deepInclude(named(await ksql.listConnectors(), name), identity);
    });
    await ksql.dropConnector(name);
    await rejection(ksql.dropConnector(name), api.ServerError, { status: 404 });
    assert.lengthOf((await ksql.dropConnector(name, { ifExists: true })).warnings, 1);
  },

  async 'asserts a schema'({ ksql, api, create }) {
    const name = await create(
      'STREAM',
      (topic) => `(N INT) WITH (KAFKA_TOPIC='${topic}', PARTITIONS=1, VALUE_FORMAT='AVRO')`,
    );
    const subject = `${name}-value`;
    await ksql.assertSchema({ subject, timeoutMs: 5000 });
    await ksql.assertSchema({ id: 2 ** 30, exists: false });
    await ksql.assertSchema({ subject: `${name}'s`, exists: false });
    for (const wrong of [{ id: 2 ** 30 }, { exists: false }])
      await rejection(ksql.assertSchema({ subject, ...wrong }), api.ServerError, { status: 417 });
  },

  async 'explains, pauses, resumes and terminates a query'({ ksql, createStream }) {
    const [from, into] = [await createStream('N INT'), await createStream('N INT')];
    const { queryId, commandId } = await ddl(ksql, `INSERT INTO ${into} SELECT * FROM ${from}`);
    try {
      assert.deepInclude(await ksql.commandStatus(commandId), { status: 'SUCCESS', queryId });
      assert.deepInclude(await ksql.explain(queryId), { id: queryId, sources: [from], sinks: [into] });
      const state = async () => (await ksql.listQueries()).find(({ id }) => id === queryId).state;
      await ddl(ksql, `PAUSE ${queryId}`);
      await eventually(async () => assert.equal(await state(), 'PAUSED'));
      await ddl(ksql, `RESUME ${queryId}`);
      await eventually(async () => assert.equal(await state(), 'RUNNING'));
    } finally {
      await ddl(ksql, `TERMINATE ${queryId}`);
    }
    const plan = await ksql.explain('SELECT N + 1 AS M FROM ${from} EMIT CHANGES', { variables: { from } });
    assert.deepInclude(plan, { type: 'PUSH', sources: [from], state: undefined });
    assert.include(plan.executionPlan, 'PROJECT');
  },

  async 'reads the metadata, the hosts and the rules for properties'({ ksql }) {
    const { version, ksqlServiceId } = await ksql.serverInfo();
    const metadata = await ksql.serverMetadata();
    assert.deepEqual([metadata.version, metadata.clusters['ksql-cluster']], [version, ksqlServiceId]);
    assert.isTrue((await ksql.clusterStatus()).some(({ hostAlive }) => hostAlive));
    assert.isTrue(await ksql.isValidProperty('auto.offset.reset'));
    assert.isFalse(await ksql.isValidProperty('ksql.service.id'));
  },
};

export default {
  async 'lists streams, tables and topics'({ ksql, createStream, createTable }) {
    const stream = await createStream('N INT', { partitions: 2 });
    const table = await createTable('K INT PRIMARY KEY, N INT');
    const info = (name) => ({
      name,
      topic: name,
      keyFormat: 'KAFKA',
      valueFormat: 'JSON',
      isWindowed: false,
    });
    assert.deepEqual(named(await ksql.listStreams(), stream), info(stream));
    assert.deepEqual(named(await ksql.listTables(), table), info(table));
    const topic = named(await ksql.listTopics(), stream);
    assert.deepEqual([topic.partitions, topic.replicasPerPartition.length], [2, 2]);
  },

  async 'gives the version and health'({ ksql }) {
    assert.match((await ksql.serverInfo()).version, /^\d+\.\d+/);
    assert.deepEqual((await ksql.healthCheck()).details.kafka, { isHealthy: true });
  },

  async 'asserts a topic'({ ksql, api, createStream }) {
    const name = await createStream('N INT', { partitions: 2 });
    await ksql.assertTopic(name, { partitions: 2, replicas: 1, timeoutMs: 1 });
    await ksql.assertTopic(name.toLowerCase(), { exists: false });
    const fails = (wrong) => rejection(ksql.assertTopic(name, wrong), api.ServerError, { status: 417 });
    await Promise.all([{ partitions: 3, timeoutMs: 1 }, { exists: false }].map(fails));
  },

  async 'prints a topic'({ ksql, api, createStream }) {
    const name = await createStream('N INT');
    const rows = range(3, (N) => ({ N }));
    await ksql.insertInto(name, rows);
    const lines = await collect(ksql.printTopic(name, { fromBeginning: true, limit: 2 }));
    assert.deepEqual(
      lines.map((line) => /value: (.*),/.exec(line)[1]),
      ['{"N":0}', '{"N":1}'],
    );
    await rejection(collect(ksql.printTopic(`${name}_not`)), api.ServerError);
  },

  async 'prints every record of a long topic'({ ksql, createStream }) {
    const name = await createStream('N INT');
    await ksql.insertInto(
      name,
      range(450, (N) => ({ N })),
    );
    const lines = await collect(ksql.printTopic(name, { fromBeginning: true, limit: 450 }));
    assert.equal(new Set(lines.map((line) => /"N":(\d+)/.exec(line)[1])).size, 450);
  },

  async 'runs a script, and says where it stopped'({ ksql, api, createStream }) {
    const name = await createStream('S STRING');
    const script = [
      `\uFEFFDEFINE target = '${name}';`,
      "DEFINE b = '${a}''s';",
      '--',
      "INSERT INTO ${target} (S) VALUES ('${b} --",
      ";'); /* ; */ ;",
      "SET 'auto.offset.reset' = 'earliest'; UNDEFINE b;",
      "INSERT INTO ${target} (S) VALUES ('${b}');",
      'UNDEFINE target;',
      "INSERT INTO ${target} (S) VALUES ('never')",
    ].join('\n');
    const running = ksql.executeScript(script, { variables: { a: 'it' } });
    const { results } = await rejection(running, api.ScriptError, { line: 9 });
    assert.deepEqual(
      results.map(({ line }) => line),
      [1, 2, 4, 6, 6, 7, 8],
    );
    assert.deepEqual(await stored(ksql, name), [{ S: "it's --\n;" }, { S: '${b}' }]);
    assert.deepEqual(ksql.getVariables(), {});
  },

  async 'sends a request of its own, and gives any status back'({ ksql, createStream }) {
    const name = await createStream('N INT');
    ksql.define('name', name);
    const send = (text) => ksql.buildRequest('POST', '/ksql').payload('ksql', text).send();
    assert.equal((await send('DESCRIBE ${name};')).json()[0].sourceDescription.name, name);
    assert.equal((await send('DESCRIBE;')).status, 400);
  },
};
