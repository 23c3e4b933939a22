// `match` on an entry of allow.insert, and what a tenant is told of its target. Runs on KSQLDB_URL if that is set.
import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../../test/conformance/helpers.js';
import { connect, recorded, served, TRANSPORTS } from './support.ts';

const memory = createTestServer();
const upstream = process.env.KSQLDB_URL ?? (await memory.listen()).url;
const admin = createClient({ url: upstream });
const S = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
/** One more than a double can hold, so that a neighbour would pass for it. */
const ORG = 2n ** 53n + 1n;
const ANN = { account: "ann's", org: ORG };
const own = (id) => ({ ID: id, ACCOUNT: ANN.account, ORG });

beforeAll(() =>
  admin.executeStatement(
    `CREATE STREAM ${S} (account STRING, org BIGINT, id STRING KEY, extra MAP<STRING, STRING>)
     WITH (KAFKA_TOPIC='${S}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
  ),
);
afterAll(async () => {
  await eventually(() => admin.executeStatement(`DROP STREAM ${S} DELETE TOPIC`));
  await admin.close();
  await memory.close();
});

function gatewayFor(parameters, match = { account: 'account', ORG: 'org' }, more = {}) {
  const authorize = () => ({ id: 'ann', parameters });
  return served({ upstream, allow: { insert: [{ source: S, match }] }, authorize, ...more });
}

async function stored(prefix) {
  const { rows } = await admin.executeQuery(`SELECT id, account, org FROM ${S}`);
  return rows.filter(({ ID }) => ID?.startsWith(prefix));
}

async function post(url, path, body) {
  const headers = { accept: path === '/ksql' ? 'application/json' : 'application/vnd.ksqlapi.delimited.v1' };
  const response = await fetch(url + path, { method: 'POST', body, headers });
  return { status: response.status, text: await response.text() };
}

test.each(TRANSPORTS)(
  'over %s, a client writes its own rows and no others, by every route',
  async (transport) => {
    const ksql = connect({ url: (await gatewayFor(ANN)).url, transport });
    const expected = [];
    for (const route of [undefined, 'batch', 'sql']) {
      const id = `${transport} ${route}`;
      await ksql.insertInto(S, { ...own(id), EXTRA: { ACCOUNT: 'bob', ',': ')' } }, { route });
      expected.push(own(id));
      for (const change of [{ ACCOUNT: 'bob' }, { ORG: ORG - 1n }, { ACCOUNT: null }, { ORG: undefined }])
        await expect(ksql.insertInto(S, { ...own(id), ...change }, { route })).rejects.toThrow(
          /own ACCOUNT and ORG/,
        );
    }
    expect(await stored(transport)).toEqual(expected);
  },
);

test('the rows before a foreign one are acknowledged, and none after it is written', async () => {
  const ksql = connect({ url: (await gatewayFor(ANN)).url });
  const rows = [own('run 0'), own('run 1'), { ...own('run 2'), ACCOUNT: 'bob' }, own('run 3')];
  await expect(ksql.insertInto(S, rows)).rejects.toMatchObject({
    code: 'row_refused',
    seq: 2,
    acknowledged: 2,
  });
  expect(await stored('run')).toEqual(rows.slice(0, 2));
});

describe('written by hand', () => {
  const MINE = `"ACCOUNT":"ann's","ORG":${ORG}`;
  const VALUES = `'ann''s', ${ORG}`;

  test('a row passes in any spelling that the server reads as the caller’s own', async () => {
    const { url } = await gatewayFor(ANN);
    const lines = [
      `{"id":"hand","account":"\\u0061nn's","org":${ORG}}`,
      ` { "ID" : "hand", "\`ACCOUNT\`" : "ann's" , "\\"ORG\\"" : ${ORG} }\r`,
      `{"ID":"hand","EXTRA":{"ACCOUNT":"bob\\"}"},${MINE}}`,
    ];
    const { text } = await post(url, '/inserts-stream', `{"target":"${S}"}\n${lines.join('\n')}`);
    expect(text.match(/"ok"/g)).toHaveLength(3);
    const ksql = `INSERT INTO ${S} VALUES ('hand', ${VALUES}, MAP('a' := 'b', 'c' := 'd'));
      insert into \`${S}\` (org, /* account, */ id, "ACCOUNT") values (cast('${ORG}' as bigint), 'hand', '\${who}');`;
    const body = JSON.stringify({ ksql, sessionVariables: { who: ANN.account } });
    expect((await post(url, '/ksql', body)).status).toBe(200);
    expect(await stored('hand')).toEqual(Array(5).fill(own('hand')));
  });

  test('no other row does', async () => {
    const { url } = await gatewayFor(ANN);
    for (const line of [
      `{"ID":"bad",${MINE},"ACCOUNT":"bob"}`,
      `{"ID":"bad","account":"bob",${MINE}}`,
      `{"ID":"bad",${MINE},"\`ACCOUNT\`":"bob"}`,
      `{"ID":"bad",${MINE},"\\u0041CCOUNT":"bob"}`,
      `{"ID":"bad","\`account\`":"ann's","ORG":${ORG}}`,
      `{"ID":"bad","ACCOUNT":"ann's","ORG":${ORG - 1n}}`,
      `{"ID":"bad","ACCOUNT":["ann's"],"ORG":${ORG}}`,
      `{"ID":"bad","EXTRA":{${MINE}}}`,
      `{"ID":"bad"/*,${MINE},"X":1*/}`,
      `{"ID":"bad"} {${MINE}}`,
      `[{"ID":"bad",${MINE}}]`,
    ]) {
      for (const end of ['', '\n']) {
        const { text } = await post(url, '/inserts-stream', `{"target":"${S}"}\n${line}${end}`);
        expect(JSON.parse(text), line).toMatchObject({ seq: 0, error_code: 40300 });
      }
    }
    for (const rest of [
      `VALUES (${VALUES}, 'bad', NULL)`,
      `(id, account, org) VALUES ('bad', 'ann''s' + 'x', ${ORG})`,
      `(id, account, org) VALUES ('bad', '\${who}', ${ORG})`,
      `(id, account, org) VALUES ('bad', 'ann''s', ${ORG} - 1)`,
      `(id, account, org) VALUES ('bad', 'ANN''S', ${ORG})`,
      `(id, account, org, account) VALUES ('bad', ${VALUES}, 'bob')`,
      `(id, \`account\`, org) VALUES ('bad', ${VALUES})`,
      `(id, account, org) VALUES (ARRAY['bad', ${VALUES}][1], 'bob', 1)`,
      `(id, account, org) VALUES ('bad', ${VALUES}), ('bad', 'bob', 1)`,
      `(id, account, org) VALUES ('bad', ${VALUES}); INSERT INTO ${S} (id) VALUES ('bad')`,
    ]) {
      const sql = `INSERT INTO ${S} ${rest};`;
      const body = JSON.stringify({ ksql: sql, sql, sessionVariables: { who: 'bob' } });
      for (const path of ['/ksql', '/query-stream', '/query'])
        expect((await post(url, path, body)).status, rest).toBe(403);
    }
    expect(await stored('bad')).toEqual([]);
  });
});

test.each([
  ['gives no parameters', {}, undefined, 403, /need account/],
  ['gives one of the wrong type', { ...ANN, org: 'private' }, undefined, 500, /supplies as org does not fit/],
  ['is right, but the column is misspelt', ANN, { ACOUNT: 'account' }, 500, /no such column/],
  ['is right, but the column is a map', ANN, { EXTRA: 'account' }, 500, /EXTRA is a MAP/],
])('nothing is written when authorize %s', async (_, parameters, match, status, why) => {
  const entries = [];
  const { url } = await gatewayFor(parameters, match, { log: (entry) => entries.push(entry) });
  const row = `{"ID":"closed","ACOUNT":"ann's","ACCOUNT":"bob"}`;
  expect((await post(url, '/inserts-stream', `{"target":"${S}"}\n${row}\n`)).status).toBe(status);
  const logged = entries[0].error?.message ?? entries[0].reason;
  expect([logged, logged.includes('private')]).toEqual([expect.stringMatching(why), false]);
});

test.each([
  [[{ source: 'S', match: undefined }], /must map columns/],
  [[{ source: 'S', match: {} }], /must map columns/],
  [[{ source: 'S', match: { A: 1 } }], /must map columns/],
  [[{ source: 'S', matches: { A: 'a' } }], /no matches/],
  [[{ match: { A: 'a' } }], /\{source, match\}/],
  [['s', { source: 'S', match: { A: 'a' } }], /S twice/],
  [[{ source: 'S', match: { A: 'a' } }, 'S'], /S twice/],
])('allow.insert %j stops the gateway from starting', (insert, message) => {
  expect(() => createGateway({ upstream: 'http://ksql', allow: { insert } })).toThrow(message);
});

test('a match turns reading off, also for a caller with no parameters', async () => {
  const { post } = recorded({
    allow: { insert: [{ source: 'S', match: { A: 'a' } }] },
    authorize: () => true,
  });
  expect((await post('/query-stream', { sql: 'SELECT * FROM s;' })).status).toBe(403);
});

describe('DESCRIBE', () => {
  const query = {
    id: 'CSAS_VIP_1',
    queryString: "CREATE STREAM VIP AS SELECT * FROM S WHERE account = 'bob';",
  };
  const described = {
    '@type': 'sourceDescription',
    sourceDescription: {
      name: 'S',
      readQueries: [query],
      writeQueries: [query],
      sourceConstraints: ['VIP'],
      statement:
        "CREATE STREAM S WITH (KAFKA_TOPIC='select') AS SELECT * FROM ALL_ROWS WHERE account <> 'bob';",
    },
  };
  const answerTo = async (read, body, status) => {
    const { send } = recorded({ allow: { read, insert: ['S'] } }, () => Response.json(body, { status }));
    return (await send('/ksql', { method: 'POST', body: '{"ksql":"DESCRIBE S;"}' })).text();
  };

  test.each([
    [[described], 200],
    [{ message: 'A later statement failed.', entities: [described] }, 400],
  ])('tells a caller who may only write nothing of the queries on its target (%#)', async (body, status) => {
    const text = await answerTo(false, body, status);
    expect(text).not.toMatch(/bob|VIP|ALL_ROWS/);
    expect(text).toContain(`"CREATE STREAM S WITH (KAFKA_TOPIC='select');"`);
  });

  test('is whole for a caller who may read', async () => {
    expect(JSON.parse(await answerTo(true, [described], 200))).toEqual([described]);
  });
});
