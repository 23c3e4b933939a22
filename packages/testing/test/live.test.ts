import { describe, expect, test } from 'vitest';
import { create, EARLIEST, fetchHttp2, reading, start } from './support.ts';

const UNCACHED = { ...EARLIEST, 'cache.max.bytes.buffering': 0 };
const TOKENS = { 'ksql.query.push.v2.enabled': true, 'ksql.query.push.v2.continuation.tokens.enabled': true };

/** The rows of a v1 body, a delete's with `-` before it. */
const changes = (text) =>
  [...text.matchAll(/"columns":(\[.*\])(,"tombstone")?/g)].map(([, row, gone]) => (gone ? `-${row}` : row));

async function setUp(options = {}, derived = '') {
  const ksql = await start(options);
  await ksql.run(
    create('STREAM S (K STRING KEY, N INT)') + create('TABLE T (K STRING PRIMARY KEY, N INT)') + derived,
  );
  return {
    ...ksql,
    insert: (target, ...rows) =>
      ksql.run(rows.map(([k, n]) => `INSERT INTO ${target} VALUES ('${k}', ${n});`).join('')),
    history: async (sql, properties, last) =>
      changes(await (await ksql.push(sql, { properties })).until(last)),
  };
}

describe('tables', () => {
  test('aggregates are exact, and a pull query reads them by key', async () => {
    const { insert, rows } = await setUp(
      {},
      `CREATE TABLE G AS SELECT COUNT(*) C, K, COUNT(N), SUM(N + 9007199254740992), SUM(N * 0.1), AVG(N), MIN(N), MAX(N),
         EARLIEST_BY_OFFSET(N), LATEST_BY_OFFSET(N) FROM S GROUP BY K;`,
    );
    await insert('S', ['b', 'NULL'], ['a', 2], ['a', 1], ['a', 'NULL']);
    expect(await rows('SELECT * FROM G;')).toEqual([
      '["a",3,2,18014398509481987,0.3,1.5,1,2,2,1]',
      '["b",1,0,0,0.0,0.0,null,null,null,null]',
    ]);
  });

  test('history is folded, unless the cache is off', async () => {
    const derived = 'CREATE TABLE H AS SELECT K, SUM(N) AS N FROM S GROUP BY K HAVING SUM(N) < 100;';
    const { insert, history } = await setUp({}, derived);
    await insert('S', ['a', 1], ['a', 200], ['a', 1], ['c', 5], ['c', 6]);
    const sql = 'SELECT * FROM H EMIT CHANGES;';
    expect(await history(sql, EARLIEST, '11]')).toEqual(['["c",11]']);
    expect(await history(sql, UNCACHED, '11]')).toEqual(['["a",1]', '-["a",null]', '["c",5]', '["c",11]']);
  });

  test('a row that stops matching, or gets a tombstone, is deleted', async () => {
    const { server, insert, push, rows } = await setUp({}, 'CREATE TABLE Q AS SELECT * FROM T;');
    const body = await push('SELECT * FROM Q WHERE N < 100 EMIT CHANGES;');
    await insert('T', ['a', 1], ['b', 2], ['c', 300], ['a', 100]);
    server.tombstone('t', { k: 'b' });
    expect(changes(await body.until('["b",null]'))).toEqual([
      '["a",1]',
      '["b",2]',
      '-["a",null]',
      '-["b",null]',
    ]);
    expect(await rows('SELECT K FROM Q;')).toEqual(['["a"]', '["c"]']);
    expect(() => server.tombstone('T', {})).toThrow('Key field must be specified: K');
    expect(() => server.tombstone('S', { K: 'a' })).toThrow('is a stream');
  });

  test('a table is read from its start by default; from its end, only an uncached query sees every delete', async () => {
    const { server, insert, push } = await setUp();
    await insert('T', ['a', 1]);
    const latest = { 'auto.offset.reset': 'latest' };
    const bodies = [];
    for (const properties of [{}, latest, { ...UNCACHED, ...latest }])
      bodies.push(await push('SELECT * FROM T EMIT CHANGES;', { properties }));
    server.tombstone('T', { K: 'a' });
    await insert('T', ['b', 2]);
    expect((await Promise.all(bodies.map((body) => body.until('2]')))).map(changes)).toEqual([
      ['["a",1]', '-["a",null]', '["b",2]'],
      ['["b",2]'],
      ['-["a",null]', '["b",2]'],
    ]);
  });

  // What ksqlDB 8.3.1 sends.
  test.each([
    ['K AS J, N FROM T WHERE N > 0', '-[null,null]'],
    ['K AS J, K, K AS M FROM T WHERE N > 0', '-[null,"a",null]'],
    ['K AS J, COUNT(*) FROM S GROUP BY K HAVING COUNT(*) < 2', '-["a",null]'],
    ["K + '!', COUNT(*) FROM S GROUP BY K + '!' HAVING COUNT(*) < 2", '-["a!",null]'],
  ])('a delete from SELECT %s is %s', async (select, expected) => {
    const { insert, history } = await setUp();
    for (const target of ['S', 'T']) await insert(target, ['a', 1], ['a', 0]);
    expect((await history(`SELECT ${select} EMIT CHANGES;`, UNCACHED, 'tombstone')).at(-1)).toBe(expected);
  });

  test('SHOW QUERIES EXTENDED says how far each partition has been fetched, and how far sent', async () => {
    const { run, post } = await start();
    await run(create('TABLE P (K INT PRIMARY KEY, N INT)').replace('PARTITIONS=1', 'PARTITIONS=2'));
    await run('INSERT INTO P VALUES (1, 1); INSERT INTO P VALUES (1, 2);');
    const offsets = async () => {
      const [{ tasksMetadata }] = (await run('SHOW QUERIES EXTENDED;'))[0].queryDescriptions;
      return tasksMetadata.map(({ topicOffsets: [it] }) => `${it.endOffset} ${it.committedOffset}`).sort();
    };
    const response = await post('/query-stream', { sql: 'SELECT * FROM P EMIT CHANGES;' });
    expect(await offsets()).toEqual(['-1 -1', '1 -1']);
    void response.text().catch(() => {});
    await expect.poll(offsets).toEqual(['-1 -1', '1 2']);
    await run('INSERT INTO P VALUES (1, 3);');
    await expect.poll(offsets).toEqual(['-1 -1', '2 3']);
  });

  test('a tombstone takes a key of any type', async () => {
    const { server, run, rows } = await start();
    await run(`CREATE TABLE W (A BIGINT PRIMARY KEY, B STRUCT<\`t\` TIMESTAMP, Y BYTES> PRIMARY KEY, N INT)
        WITH (KAFKA_TOPIC='w', PARTITIONS=1, FORMAT='JSON');
      CREATE TABLE Q AS SELECT * FROM W;
      INSERT INTO W VALUES (9007199254740993, STRUCT(\`t\` := '1970', Y := 'AQ=='), 1);`);
    const b = { t: new Date(0), y: Uint8Array.of(1) };
    server.tombstone('W', { a: 9007199254740992n, b });
    expect(await rows('SELECT N FROM Q;')).toEqual(['[1]']);
    server.tombstone('W', { a: 9007199254740993n, b });
    expect(await rows('SELECT N FROM Q;')).toEqual([]);
  });
});

describe('persistent queries', () => {
  test('start at the end of a stream unless told otherwise, and catch up after a pause', async () => {
    const { insert, run, rows } = await setUp();
    await insert('S', ['a', 1]);
    const [late] = await run(`CREATE STREAM LATE AS SELECT * FROM S;
      SET 'auto.offset.reset'='earliest'; CREATE STREAM EARLY AS SELECT * FROM S;`);
    const id = late.commandStatus.queryId;
    await run(`PAUSE ${id};`);
    await insert('S', ['b', 2]);
    expect([await rows('SELECT N FROM LATE;'), await rows('SELECT N FROM EARLY;')]).toEqual([
      [],
      ['[1]', '[2]'],
    ]);
    await run(`RESUME ${id}; TERMINATE ${id};`);
    await insert('S', ['c', 3]);
    expect(await rows('SELECT N FROM LATE;')).toEqual(['[2]']);
  });

  test('INSERT INTO … SELECT feeds a stream, but never its own input', async () => {
    const { insert, run, rows } = await setUp({}, create('STREAM U (K STRING KEY, N INT)'));
    await run('INSERT INTO U SELECT K, N * 2 AS N FROM S WHERE N > 1;');
    await insert('S', ['a', 1], ['b', 2]);
    expect(await rows('SELECT * FROM U;')).toEqual(['["b",4]']);
    await expect(run('INSERT INTO S SELECT * FROM U;')).rejects.toThrow('feeds its own input');
  });

  test('a request with a mistake anywhere in it changes nothing', async () => {
    const { run, rows } = await setUp();
    const script =
      "INSERT INTO S VALUES ('a', 1); DROP STREAM S DELETE TOPIC; INSERT INTO S VALUES ('b', 2);";
    await expect(run(script)).rejects.toThrow('unknown stream/table');
    expect(await rows('SELECT * FROM S;')).toEqual([]);
  });
});

describe('push queries', () => {
  const sql = 'SELECT * FROM S EMIT CHANGES;';

  test('end on /close-query or TERMINATE', async () => {
    const { server, post, run, push } = await setUp();
    const bodies = [await push(sql), await push(sql)];
    const [first, second] = server.openQueries().map(({ id }) => id);
    expect((await run('SHOW QUERIES;'))[0].queries).toMatchObject([
      { id: first, queryType: 'PUSH' },
      { id: second },
    ]);
    expect((await post('/close-query', { queryId: first })).status).toBe(200);
    expect(await run(`TERMINATE \`${second}\`;`)).toMatchObject([{ wasTerminated: true }]);
    for (const body of bodies) expect(await body.rest()).toMatch(/"Query Completed"\}\]$/);
  });

  test('fail when their topic is deleted', async () => {
    const { run, push } = await setUp();
    const body = await push(sql);
    await run('DROP STREAM S DELETE TOPIC;');
    expect(await body.rest()).toContain('MissingSourceTopicException');
  });

  test("PRINT shows a windowed key with its window's start", async () => {
    const windowed =
      'CREATE TABLE W AS SELECT K, COUNT(*) N FROM S WINDOW TUMBLING (SIZE 1 SECOND) GROUP BY K;';
    const { post, run } = await setUp({}, windowed);
    await run("INSERT INTO S (ROWTIME, K) VALUES (1500, 'a');");
    const response = await post('/query-stream', { sql: 'PRINT W FROM BEGINNING LIMIT 1;' });
    expect(await response.text()).toContain('key: ["a"@1000/-], value: {"N":1}');
  });

  test('PRINT follows a topic', async () => {
    const { post, run } = await setUp();
    const body = reading(await post('/query-stream', { sql: 'PRINT S LIMIT 1;' }));
    await run('INSERT INTO S (ROWTIME, N) VALUES (1000, 7);');
    expect(await body.rest()).toBe(
      'rowtime: 1970/01/01 00:00:01.000 Z, key: <null>, value: {"N":7}, partition: 0\n',
    );
  });

  test('PRINT on /query names the formats, sends an empty line while idle, and needs HTTP/1.1', async () => {
    const { server, post, run, url } = await start({}, 'HTTP/1.1');
    await run(`CREATE STREAM S (K STRING KEY, N INT) WITH (KAFKA_TOPIC='S', PARTITIONS=1, VALUE_FORMAT='JSON');
      INSERT INTO S (ROWTIME, K, N) VALUES (0, 'a', 1);`);
    const request = { ksql: 'PRINT S FROM BEGINNING;' };
    const body = reading(await post('/query', request));
    expect(await body.until('\n\n')).toBe(
      'Key format: KAFKA_STRING\nValue format: JSON or KAFKA_STRING\n' +
        'rowtime: 1970/01/01 00:00:00.000 Z, key: a, value: {"N":1}, partition: 0\n\n',
    );
    await body.cancel();
    const refused = await fetchHttp2(`${url}/query`, { method: 'POST', body: JSON.stringify(request) });
    expect(refused.status).toBe(405);
    expect(await (await post('/query', { ksql: 'PRINT s;' })).json()).toMatchObject({ error_code: 40000 });
    await expect.poll(server.openQueries).toEqual([]);
  });
});

test('acks come out of order across partitions', async () => {
  const { run, post } = await start();
  await run(create('STREAM P (K INT KEY, N INT)').replace('PARTITIONS=1', 'PARTITIONS=4'));
  const seqs = [0, 1, 2, 3, 4, 5, 6, 7];
  const response = await post(
    '/inserts-stream',
    ['{"target":"P"}', ...seqs.map((k) => `{"K":${k}}`)].join('\n'),
  );
  const acked = (await response.text()).match(/\d+/g).map(Number);
  expect(acked).not.toEqual(seqs);
  expect(acked.toSorted()).toEqual(seqs);
});

describe('continuation tokens', () => {
  const derived = 'CREATE STREAM C AS SELECT * FROM S;';
  const sql = 'SELECT N FROM C EMIT CHANGES;';
  const from = (token) => ({
    properties: TOKENS,
    requestProperties: { 'request.ksql.query.push.continuation.token': token },
  });

  test('follow each batch, and replay what came after', async () => {
    const { server, insert, push, post } = await setUp({}, derived);
    await insert('S', ['a', 1], ['a', 2], ['a', 3]);
    const first = await push(sql, { properties: TOKENS });
    await insert('S', ['a', 4]);
    // The token that a real server gave for its fourth record.
    const token = 'eyJzIjp7Im8iOlszXX0sImUiOnsibyI6WzRdfSwidiI6MH0=';
    await first.until(`[4]}},\n{"continuationToken":{"continuationToken":"${token}"}},\n`);
    expect((await post('/close-query', { queryId: server.openQueries()[0].id })).status).toBe(400);
    await server.restart();
    await insert('S', ['a', 5], ['a', 6]);
    expect(changes(await (await push(sql, from(token))).until('continuationToken'))).toEqual(['[5]', '[6]']);
    expect(await (await push(sql, from('nonsense'))).rest()).toContain(
      "Couldn't decode push offset range token",
    );
  });

  test.each([
    ['SCALABLE_PUSH_QUERY_', sql, TOKENS],
    ['transient_', sql, {}],
    ['transient_', sql, { ...TOKENS, ...EARLIEST }],
    ['transient_', 'SELECT * FROM S EMIT CHANGES;', TOKENS],
    ['transient_', 'SELECT K, COUNT(*) FROM C GROUP BY K EMIT CHANGES;', TOKENS],
  ])('the id starts with %s for %s with %j', async (prefix, query, properties) => {
    const { push } = await setUp({}, derived);
    expect(await (await push(query, { properties })).until('\n')).toContain(`"queryId":"${prefix}`);
  });
});

describe('retention', () => {
  const many = Array.from({ length: 100 }, (_, n) => ['busy', n]);

  test("drops a stream's oldest records, but no current row of a table", async () => {
    const { insert, rows, history } = await setUp({ retainRecords: 5 });
    await insert('S', ...many);
    await insert('T', ['quiet', -1], ...many);
    expect(await rows('SELECT N FROM S;')).toEqual(['[95]', '[96]', '[97]', '[98]', '[99]']);
    const table = await history('SELECT N FROM T EMIT CHANGES;', UNCACHED, '[99]');
    expect(table).toEqual(['[-1]', '[95]', '[96]', '[97]', '[98]', '[99]']);
  });

  test('fails a paused query that it has overtaken', async () => {
    const { insert, run } = await setUp(
      { retainRecords: 5 },
      'CREATE TABLE G AS SELECT K, COUNT(*) FROM S GROUP BY K;',
    );
    await run('PAUSE ALL;');
    await insert('S', ...many);
    await run('RESUME ALL;');
    expect(JSON.stringify(await run('SHOW QUERIES EXTENDED;'))).toContain('Raise retainRecords');
  });

  test('fails a reader that it has overtaken, and no derived source', async () => {
    const derived = 'CREATE TABLE G AS SELECT K, COUNT(*) FROM S GROUP BY K;';
    const { insert, rows, post } = await setUp({ retainRecords: 5 }, derived);
    const unread = await post('/query-stream', { sql: 'SELECT * FROM S EMIT CHANGES;' });
    await insert('S', ...many);
    expect(await unread.text()).toContain('Raise retainRecords');
    expect(await rows('SELECT * FROM G;')).toEqual(['["busy",100]']);
  });
});
