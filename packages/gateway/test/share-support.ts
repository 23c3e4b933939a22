import { namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { expect, onTestFinished } from 'vitest';
import { createRelay } from '../../../test/support/relay.js';
import { connect, served, until } from './support.ts';

export const V1 = 'application/vnd.ksql.v1+json';
export const QUICK = { initialDelayMs: 1, maxDelayMs: 20 };
export const TABLE = 'SELECT * FROM positions EMIT CHANGES';
export const STREAM = 'SELECT * FROM trades EMIT CHANGES';

const OWN = { parameters: { account: 'STRING' }, supplied: ['account'], match: { ACCOUNT: 'account' } };
export const ownQuery = (sql, more) => ({ sql, ...OWN, ...more });
export const named = (name, parameters) => namedQuery(name)(parameters);

/** A token is `account` or `account someone`. */
export function authorize({ headers }) {
  const [, account, someone = ''] = headers.get('authorization').split(/[ .]/);
  return { id: account + someone, parameters: { account } };
}

export async function createBehind(options) {
  const memory = createTestServer(options);
  const admin = connect({ url: 'http://ksql', fetch: memory.fetch });
  onTestFinished(memory.close);
  const columns = (key) => `(id STRING ${key}, account STRING, n BIGINT)`;
  const topic = (name) => `WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, FORMAT='JSON')`;
  await admin.executeScript(`
    CREATE TABLE positions ${columns('PRIMARY KEY')} ${topic('positions')};
    CREATE STREAM trades ${columns('KEY')} ${topic('trades')};`);
  return {
    memory,
    admin,
    put: (id, account, n = 0) => admin.insertInto('POSITIONS', { id, account, n }),
    remove: (ID) => memory.tombstone('POSITIONS', { ID }),
    trade: (account, ...numbers) =>
      admin.insertInto(
        'TRADES',
        numbers.map((n) => ({ id: `${account}-trade`, account, n })),
      ),
  };
}

/** An in-memory server with a table and a stream, a gateway in front of it, and a relay in front of that. */
export async function setUpSharing(options = {}, transport = 'http') {
  const behind = await createBehind();
  const queries = { positions: ownQuery(TABLE), trades: ownQuery(STREAM), ...options.queries };
  const front = await served({
    fetch: behind.memory.fetch,
    authorize,
    allow: { read: true },
    ...options,
    queries,
  });
  const relay = await createRelay(front.url);
  onTestFinished(relay.close);
  return {
    ...behind,
    ...front,
    relay,
    as: (token, url = relay.url) => connect({ url, transport, auth: { token } }),
    /** As a released client, or curl, would. */
    post: (token, body, accept = V1) =>
      fetch(`${front.url}/query-stream`, {
        method: 'POST',
        headers: { authorization: `Bearer ${token}`, accept },
        body: JSON.stringify(body),
      }),
    runs: (count) => until(() => expect(behind.memory.openQueries()).toHaveLength(count)),
  };
}

export const contents = ({ rows }) => Object.fromEntries(rows.map(({ ID, N }) => [ID, Number(N)]));
export const shows = (table, rows) =>
  until(() =>
    expect([table.error, table.state, table.loaded, contents(table)]).toEqual([
      undefined,
      'open',
      true,
      rows,
    ]),
  );

/** Reads a stream in the background. Gives each row's `N`, each deleted `ID`, and `'gap'`. */
export function watch(stream) {
  const seen = [];
  (async () => {
    for await (const { type, row } of stream.changes())
      seen.push(type === 'gap' ? type : type === 'delete' ? `-${row.ID}` : Number(row.N));
  })().catch((error) => seen.push(error));
  return seen;
}

export const sees = (seen, expected) => until(() => expect(seen).toEqual(expected));

/** Collects a response's text as it comes. */
export function collect(response) {
  const got = { text: '' };
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  onTestFinished(() => reader.cancel().catch(() => undefined));
  (async () => {
    for (let part; (part = (await reader.read()).value);) got.text += part;
  })().catch(() => undefined);
  return got;
}
