import { assert } from 'chai';
import { follow, pulls } from './follow.js';
import { ddl, EARLIEST, rejection } from './helpers.js';

export default {
  async 'ALTER adds a column, which is null in old rows and unknown to a running query'(context) {
    const { api, ksql, createStream } = context;
    const name = await createStream('N INT');
    await ksql.insertInto(name, { N: 1 });
    const next = await follow(ksql, `SELECT * FROM ${name}`);
    await ddl(ksql, `ALTER STREAM ${name} ADD COLUMN S STRING`);
    await ksql.executeStatement(`INSERT INTO ${name} VALUES (2, 'new')`);
    await pulls(ksql, `SELECT * FROM ${name}`, ['1 null', '2 new']);
    await next('1', '2');
    await rejection(ddl(ksql, `ALTER STREAM ${name} ADD COLUMN S INT`), api.ServerError, {
      message: /same name already exists/,
    });
  },

  async 'CREATE OR REPLACE can add a column to a table, but not remove one'({ api, ksql, createTable }) {
    const name = await createTable('K INT PRIMARY KEY, N INT');
    const replace = (columns) =>
      ddl(
        ksql,
        `CREATE OR REPLACE TABLE ${name} (K INT PRIMARY KEY, ${columns}) WITH (KAFKA_TOPIC='${name}', VALUE_FORMAT='JSON')`,
      );
    await ksql.insertInto(name, { K: 1, N: 1 });
    const before = await follow(ksql, `SELECT * FROM ${name}`);
    await replace('N INT, S STRING');
    await ksql.executeStatement(`INSERT INTO ${name} VALUES (2, 2, 'new')`);
    await before('1 1', '2 2');
    const after = await follow(ksql, `SELECT * FROM ${name}`);
    await after('1 1 null', '2 2 new');
    await rejection(replace('S STRING'), api.ServerError, { message: /changed, missing or reordered/ });
  },

  async 'a replaced query keeps its id, its offsets and its aggregates'({ api, ksql, create, createStream }) {
    const source = await createStream('K STRING KEY, N INT');
    const select = (columns) => `AS SELECT K, ${columns} FROM ${source} GROUP BY K`;
    const name = await create('TABLE', () => select('SUM(N) AS N'));
    const replace = (columns) => ddl(ksql, `CREATE OR REPLACE TABLE ${name} ${select(columns)}`, EARLIEST);
    await ksql.insertInto(source, [
      { K: 'a', N: 1 },
      { K: 'b', N: 2 },
    ]);
    await pulls(ksql, `SELECT * FROM ${name}`, ['a 1', 'b 2']);
    const [{ id }] = (await ksql.describeSource(name)).writeQueries;

    assert.equal((await replace("SUM(N) AS N, K + '!' AS S")).queryId, id);
    await ksql.insertInto(source, { K: 'a', N: 4 });
    await pulls(ksql, `SELECT * FROM ${name}`, ['a 5 a!', 'b 2 b!']);
    await rejection(replace("MAX(N) AS N, K + '!' AS S"), api.ServerError, { message: /not upgradeable/ });
  },

  async 'a push query goes on reading the topic of a dropped source'({ ksql, create, createStream, unique }) {
    const [topic, name] = [await createStream('N INT'), unique()];
    await create('SOURCE STREAM', () => `(N INT) WITH (KAFKA_TOPIC='${topic}', VALUE_FORMAT='JSON')`, name);
    const next = await follow(ksql, `SELECT * FROM ${name}`);
    await ddl(ksql, `DROP STREAM ${name}`);
    await ksql.insertInto(topic, { N: 1 });
    await next('1');
  },

  async 'the service id and LATEST_BY_OFFSET serve a record of migrations'({ ksql, create, createStream }) {
    const { properties } = (await ksql.executeStatement('SHOW PROPERTIES')).answer;
    const serviceId = properties.find(({ name }) => name === 'ksql.service.id').value;
    assert.equal(serviceId, (await ksql.serverInfo()).ksqlServiceId);

    const events = await createStream('VERSION_KEY STRING KEY, STATE STRING');
    const versions = await create(
      'TABLE',
      (name) => `WITH (KAFKA_TOPIC='${serviceId}ksql_${name}')
        AS SELECT VERSION_KEY, LATEST_BY_OFFSET(STATE) AS STATE FROM ${events} GROUP BY VERSION_KEY`,
    );
    const step = (STATE) => ['CURRENT', '1'].map((VERSION_KEY) => ({ VERSION_KEY, STATE }));
    await ksql.insertInto(events, [...step('RUNNING'), ...step('MIGRATED')]);
    await pulls(ksql, `SELECT * FROM ${versions} WHERE VERSION_KEY IN ('1', '2')`, ['1 MIGRATED']);
  },
};
