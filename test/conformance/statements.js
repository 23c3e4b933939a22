import { assert } from 'chai';
import { ddl, eventually, rejection, stored } from './helpers.js';

export default {
  async 'describes a source, by its exact name or the upper-case one'({ ksql, createStream }) {
    const name = await createStream(
      'ID BIGINT KEY, `price` DECIMAL(10,2), S STRUCT<`a, b>` ARRAY<INT>, M MAP<STRING,BYTES>>',
    );
    const source = await ksql.describeSource(name.toLowerCase());
    assert.deepInclude(source, {
      name,
      type: 'STREAM',
      topic: name,
      keyFormat: 'KAFKA',
      valueFormat: 'JSON',
      readQueries: [],
      writeQueries: [],
      timestampColumn: undefined,
      windowType: undefined,
      sourceConstraints: [],
    });
    assert.include(source.sqlStatement, name);
    assert.deepEqual(
      source.fields.map((field) => [field.name, field.type, field.isKey]),
      [
        ['ID', 'BIGINT', true],
        ['price', 'DECIMAL(10, 2)', false],
        ['S', 'STRUCT<`a, b>` ARRAY<INTEGER>, `M` MAP<STRING, BYTES>>', false],
      ],
    );
  },

  async 'prefers the exact name when both exist'({ ksql, createStream, unique }) {
    const upper = unique();
    const lower = upper.toLowerCase();
    await createStream('A INT', { name: upper });
    await createStream('B INT', { name: lower });
    await ksql.insertInto(lower, { b: 2 });
    assert.deepEqual(await stored(ksql, lower), [{ B: 2 }]);
    assert.deepEqual(await stored(ksql, upper), []);
  },

  async 'gives the id of the query that a statement starts, and warnings as results'(context) {
    const { ksql, createStream, unique, afterwards, connect } = context;
    const name = await createStream('N INT');
    const copy = unique();
    const create = `CREATE STREAM IF NOT EXISTS ${copy} AS SELECT * FROM ${name}`;
    const { queryId, warnings } = await ddl(ksql, create);
    afterwards(async () => {
      const other = connect();
      // Another client's node may not know of it yet.
      await eventually(() => ddl(other, `DROP STREAM ${copy} DELETE TOPIC`)).finally(() => other.close());
    });
    assert.deepEqual(warnings, []);
    const { readQueries, sourceConstraints } = await ksql.describeSource(name);
    assert.deepInclude(readQueries[0], { id: queryId, type: 'PERSISTENT', sink: copy });
    assert.deepEqual(sourceConstraints, [copy]);

    const again = await ddl(ksql, create);
    assert.isUndefined(again.queryId);
    assert.match(again.warnings.join(), /already exists/);
  },

  async 'reports a bad statement with its line'({ ksql, api, unique }) {
    await rejection(ksql.executeQuery('SELECT *\nFORM x'), api.ServerError, {
      status: 400,
      errorCode: 40001,
      retriable: false,
      message: /line 2:/,
    });
    await rejection(ksql.describeSource(unique()), api.ServerError, { status: 400 });
  },

  async "ignores the case of a variable's name in a statement, but not in a query"({ ksql, createStream }) {
    const name = await createStream('S STRING');
    const script = `DEFINE a = '1'; DEFINE A = '2'; DEFINE b = '3'; UNDEFINE B;
      INSERT INTO ${name} (S) VALUES ('\${ENV} \${a} \${b}');`;
    const variables = { env: 'prod' };
    await ksql.executeScript(script, { variables });
    const { rows } = await ksql.executeQuery(`SELECT S, '\${ENV} \${env}' AS Q FROM ${name}`, { variables });
    assert.deepEqual(rows, [{ S: 'prod 2 ${b}', Q: '${ENV} prod' }]);
  },

  async 'refuses a variable that is only part of a name'({ api, ksql, createStream }) {
    const name = await createStream('S STRING');
    const variables = { start: name.slice(0, 7), end: name.slice(1) };
    for (const source of [`\${start}${name.slice(7)}`, `${name[0]}\${end}`])
      await rejection(
        ksql.executeStatement(`INSERT INTO ${source} (S) VALUES ('x')`, { variables }),
        api.ServerError,
      );
  },

  async 'substitutes variables, as they were when the call was made'({ ksql, createStream }) {
    const name = await createStream('S STRING');
    await ksql.insertInto(name, [{ S: "O'Brien" }, { S: 'other' }]);
    ksql.define('source', name);
    ksql.define('who', "O'Brien");
    const query = "SELECT * FROM ${source} WHERE S = '${who}'";
    const pending = ksql.executeQuery(query);
    ksql.undefine('who');
    assert.deepEqual(ksql.getVariables(), { source: name });
    assert.deepEqual((await pending).rows, [{ S: "O'Brien" }]);
    assert.deepEqual((await ksql.executeQuery(query, { variables: { who: 'other' } })).rows, [
      { S: 'other' },
    ]);
  },

  async 'delivers any text in the sql tag unchanged, with or without variables'({ ksql, sql, createStream }) {
    const name = await createStream('S STRING');
    const texts = [
      "'; DROP STREAM x; --",
      '${v} $${v} ${w:-d} ${${v}} $$${ $',
      '\\ " ` /* \r\n --\n é😀',
      '',
    ];
    const insert = (into, text, options) =>
      ksql.executeStatement(sql`INSERT INTO ${into} (S) VALUES (${text})`, options);
    const variables = { v: 'oops', name };
    for (const text of texts) {
      await insert(sql.id(name), text);
      await insert(sql.id(name), text, { variables });
      await insert(sql.unsafe('${name}'), text, { variables });
    }
    assert.deepEqual(
      (await stored(ksql, name)).map((row) => row.S),
      texts.flatMap((text) => [text, text, text]),
    );
  },

  async 'writes every kind of value in the sql tag as a literal of its type'({ ksql, sql, createStream }) {
    const name = await createStream('N INT');
    await ksql.insertInto(name, [{ N: 1 }, { N: 2 }, { N: 3 }]);
    const date = new Date('2024-03-10T02:30:00.123Z');
    const bytes = new Uint8Array([0, 255]);
    const { rows } = await ksql.executeQuery(sql`
      SELECT ${-(2n ** 63n)} AS A, ${0.1} AS B, ${sql.decimal('-19.90')} AS C, ${date} AS D, ${bytes} AS E,
        ${['x', null]} AS F, ${{ k: true }} AS G, ${sql.struct({ 'a b': 1 })} AS H, N -${-5} AS I
      FROM ${sql.id(name)} WHERE N IN (${sql.list([2, 9])})`);
    assert.deepEqual(rows, [
      {
        A: -(2n ** 63n),
        B: 0.1,
        C: '-19.90',
        D: date,
        E: bytes,
        F: ['x', null],
        G: { k: true },
        H: { 'a b': 1 },
        I: 7,
      },
    ]);
  },
};
