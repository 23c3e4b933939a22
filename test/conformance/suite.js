// The conformance suite: what a client can count on, from the in-memory server and a real one alike.
// It uses only web standards, so that the same cases run in every runtime.
//
// A file of cases exports an object from a case's name to an async function of a context, and is
// listed in GROUPS. Every source has a name of its own and is removed, so a shared cluster is safe.
import admin from './admin.js';
import aggregates from './aggregates.js';
import { ddl } from './helpers.js';
import inserts from './inserts.js';
import live from './live.js';
import loading from './loading.js';
import queries from './queries.js';
import schemaChanges from './schema-changes.js';
import statements from './statements.js';
import values from './values.js';

const GROUPS = {
  statements,
  queries,
  values,
  inserts,
  admin,
  live,
  aggregates,
  'schema changes': schemaChanges,
  loading,
};

export const cases = Object.entries(GROUPS).flatMap(([group, named]) =>
  Object.entries(named).map(([name, run]) => ({ name: `${group}: ${name}`, run })),
);

/**
 * Runs one case against `target`:
 * - `api`: the exports of `ksqlkit`;
 * - `options`: for `createClient`;
 * - `routes`: the insert routes that should work, with the one that the client should choose first;
 * - `real`: whether the server is a real ksqlDB;
 * - `nodes`: the URL of each node, for a cluster.
 */
export async function runCase({ run }, { api, options, routes, real, nodes = [] }) {
  const clients = [];
  const cleanUps = [];
  const connect = (more) => clients[clients.push(api.createClient({ ...options, ...more })) - 1];
  // It makes the sources too, since only a client's own DDL is sure to be known to every node.
  const ksql = connect();
  const cleanUpClient = api.createClient(options);
  const unique = () =>
    `KSQLKIT_${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`.toUpperCase();

  /** Runs `CREATE <kind> <name> <rest(name)>`, and gives the name. */
  async function create(kind, rest, name = unique()) {
    await ddl(ksql, `CREATE ${kind} \`${name}\` ${rest(name)}`, {
      properties: { 'auto.offset.reset': 'earliest' },
    });
    const type = kind.replace('SOURCE ', '');
    const topic = type === kind ? 'DELETE TOPIC' : '';
    const drop = `DROP ${type} IF EXISTS \`${name}\``;
    cleanUps.push(async () => {
      await ddl(cleanUpClient, `${drop} ${topic}`);
      // A node stalls for 30 s if a topic is deleted under a query that it has yet to stop. It catches up before it runs DDL.
      for (const url of nodes.length > 1 ? nodes : []) {
        const client = api.createClient({ url });
        await ddl(client, drop).finally(() => client.close());
      }
    });
    return name;
  }
  const withColumns =
    (kind) =>
    (columns, { partitions = 1, name = unique() } = {}) =>
      create(
        kind,
        () => `(${columns}) WITH (KAFKA_TOPIC='${name}', PARTITIONS=${partitions}, VALUE_FORMAT='JSON')`,
        name,
      );

  try {
    await run({
      api,
      sql: api.sql,
      routes,
      real,
      ksql,
      connect,
      unique,
      create,
      createStream: withColumns('STREAM'),
      createTable: withColumns('TABLE'),
      /** Runs a function after the case, last in, first out. It is given a client that is still open. */
      afterwards: (cleanUp) => cleanUps.push(cleanUp),
    });
  } finally {
    await Promise.all(clients.map((client) => client.close()));
    for (const cleanUp of cleanUps.reverse()) await cleanUp(cleanUpClient);
    await cleanUpClient.close();
  }
}
