import { sql, UsageError, type KsqlClient, type KsqlReadClient, type Sql } from '@ksqlkit/core';
import { keyword, splitStatements } from '@ksqlkit/core/internal';
import * as k from 'kysely';
import type { PushQueryClauses } from './clauses.ts';
import { compile } from './compiler.ts';
import { insertOf } from './insert.ts';
import { lacks, MISSING_NODES } from './unsupported.ts';

type Client = KsqlReadClient & Partial<Pick<KsqlClient, 'insertInto'>>;

/** What this dialect's compiler gives. */
export interface Compiled extends k.CompiledQuery {
  /** The query with its values kept apart from its SQL. With `push`, as a push query. */
  readonly toSql?: (push?: PushQueryClauses) => Sql;
}

/**
 * Lets Kysely run on a client. `execute()` and `stream()` are pull queries, and `insertInto` is the
 * client's. `destroy()` leaves the client open.
 *
 * @example
 * import { Kysely } from 'kysely';
 * import { ksqlDialect } from 'ksqlkit/kysely';
 * import type { Tables } from './ksql-types.js';
 *
 * const db = new Kysely<Tables>({ dialect: ksqlDialect(ksql) });
 */
export function ksqlDialect(client: KsqlReadClient): k.Dialect {
  if (typeof (client as Partial<Client> | undefined)?.executeQuery !== 'function')
    throw new UsageError('ksqlDialect takes a client, as in ksqlDialect(createClient({ url })).');
  const camel = client.session.values.names === 'camelCase';
  const done = () => Promise.resolve();
  const transaction = () => lacks('transactions', 'Each statement stands alone.');
  const migration = () => lacks('locks for migrations', 'Use executeScript, or ksqlkit run.');
  return {
    createQueryCompiler: () => ({ compileQuery: (query, queryId) => compileQuery(query, queryId, camel) }),
    createDriver: () => ({
      init: done,
      acquireConnection: () => Promise.resolve(connection(client)),
      beginTransaction: transaction,
      commitTransaction: transaction,
      rollbackTransaction: transaction,
      releaseConnection: done,
      destroy: done,
    }),
    createAdapter: () => ({
      supportsCreateIfNotExists: false,
      supportsTransactionalDdl: false,
      supportsReturning: false,
      acquireMigrationLock: migration,
      releaseMigrationLock: migration,
    }),
    createIntrospector: () =>
      lacks('catalogue for Kysely', "Use the client's listTables and describeSource."),
  };
}

function compileQuery(query: k.RootOperationNode, queryId: k.QueryId, camel: boolean): Compiled {
  if (k.InsertQueryNode.is(query)) {
    // The rows do not travel as SQL. This text is for Kysely's log.
    const { target, rows } = insertOf(query);
    return { query, queryId, sql: `insert into ${sql.id(target).text}`, parameters: rows };
  }
  if (!k.SelectQueryNode.is(query) && !k.RawNode.is(query))
    lacks(
      ...(MISSING_NODES[query.kind] ?? ['DDL that Kysely can build', "Use the client's executeStatement."]),
    );
  const pull = compile(query, camel);
  return {
    query,
    queryId,
    sql: pull.text,
    parameters: [],
    toSql: (push) => (push ? compile(query, camel, push) : pull),
  };
}

function connection(client: Client): k.DatabaseConnection {
  return {
    async executeQuery<R>(compiled: Compiled): Promise<k.QueryResult<R>> {
      if (!k.InsertQueryNode.is(compiled.query))
        return { rows: (await client.executeQuery<R>(selectOf(compiled))).rows };
      if (!client.insertInto) throw new UsageError('A read client cannot insert. Use createClient.');
      const { target, rows } = insertOf(compiled.query);
      await client.insertInto(target, rows);
      return { rows: [], numAffectedRows: BigInt(rows.length) };
    },
    async *streamQuery<R>(compiled: Compiled): AsyncIterableIterator<k.QueryResult<R>> {
      const stream = await client.streamQuery<R>(selectOf(compiled));
      for await (const rows of stream.batches()) yield { rows };
    },
  };
}

function selectOf({ toSql, sql: text, parameters }: Compiled): Sql | string {
  if (keyword(splitStatements(text)[0]?.tokens[0]) !== 'SELECT')
    throw new UsageError("Kysely only reads with SELECT here. Use the client's executeStatement.");
  if (parameters.length > 0) lacks('placeholders', "Put values in Kysely's sql tag.");
  return toSql?.() ?? text;
}
