import { ServerError, sql, UsageError, type KsqlClient, type KsqlReadClient, type Sql } from '@ksqlkit/core';
import { keyword, listStreams, listTables, splitStatements } from '@ksqlkit/core/internal';
import * as k from 'kysely';
import type { PushQueryClauses } from './clauses.ts';
import { ColumnNames } from './column-names.ts';
import { compile, sourcesOf } from './compiler.ts';
import { insertOf } from './insert.ts';
import { unsupported, UNSUPPORTED_NODES } from './unsupported.ts';

type Client = KsqlReadClient & Partial<Pick<KsqlClient, 'insertInto'>>;

/** Kysely passes these options from version 0.29 on. */
interface Abortable {
  readonly signal?: AbortSignal | undefined;
}

const done = () => Promise.resolve();

/** What this dialect's compiler returns. */
export interface Compiled extends k.CompiledQuery {
  /** Compiles the query with the column names that are known by now. With `push`, as a push query. */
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
  const names = new ColumnNames(client);
  const transaction = () => unsupported('transactions', 'Each statement stands alone.');
  const migration = () => unsupported('locks for migrations', 'Use executeScript, or ksqlkit run.');
  return {
    createQueryCompiler: () => ({ compileQuery: (query, queryId) => compileQuery(query, queryId, names) }),
    createDriver: () => ({
      init: done,
      acquireConnection: () => Promise.resolve(connection(client, names)),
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
    createIntrospector: () => introspector(client, names),
  };
}

function compileQuery(query: k.RootOperationNode, queryId: k.QueryId, names: ColumnNames): Compiled {
  if (k.InsertQueryNode.is(query)) {
    // The rows are not sent as SQL. This text is only for Kysely's log.
    const { target, rows } = insertOf(query);
    return { query, queryId, sql: `insert into ${sql.id(target).text}`, parameters: rows };
  }
  if (!k.SelectQueryNode.is(query) && !k.RawNode.is(query))
    unsupported(
      ...(UNSUPPORTED_NODES[query.kind] ?? [
        'DDL that Kysely can build',
        "Use the client's executeStatement.",
      ]),
    );
  const toSql = (push?: PushQueryClauses) => compile(query, names, push);
  return { query, queryId, sql: toSql().text, parameters: [], toSql };
}

function connection(
  client: Client,
  names: ColumnNames,
): k.DatabaseConnection & { cancelQuery(): Promise<void> } {
  /** Runs a select. If the server refuses it, reads the schemas and tries again with their spelling of its columns. */
  async function select<T>(
    compiled: Compiled,
    signal: AbortSignal | undefined,
    run: (query: Sql | string) => Promise<T>,
  ): Promise<T> {
    const query = selectOf(compiled);
    try {
      return await run(query);
    } catch (error) {
      if (!names.isCamelCase || !(error instanceof ServerError && error.status === 400)) throw error;
      await Promise.allSettled(sourcesOf(compiled.query).map(({ name }) => names.load(name, signal)));
      const respelt = selectOf(compiled);
      if (String(respelt) === String(query)) throw error;
      return run(respelt);
    }
  }

  async function insert(
    node: k.InsertQueryNode,
    signal: AbortSignal | undefined,
  ): Promise<k.QueryResult<never>> {
    if (!client.insertInto) throw new UsageError('A read client cannot insert. Use createClient.');
    const { target, rows } = insertOf(node);
    await client.insertInto(target, rows, { signal });
    return { rows: [], numAffectedRows: BigInt(rows.length) };
  }

  // On an abort, Kysely itself rejects the caller's promise. It would print a second rejection to the console.
  return {
    async executeQuery<R>(compiled: Compiled, { signal }: Abortable = {}): Promise<k.QueryResult<R>> {
      try {
        if (k.InsertQueryNode.is(compiled.query)) return await insert(compiled.query, signal);
        const { rows } = await select(compiled, signal, (query) => client.executeQuery<R>(query, { signal }));
        return { rows };
      } catch (error) {
        if (!signal?.aborted) throw error;
        return { rows: [] };
      }
    },
    async *streamQuery<R>(
      compiled: Compiled,
      _chunkSize?: number,
      { signal }: Abortable = {},
    ): AsyncIterableIterator<k.QueryResult<R>> {
      try {
        const stream = await select(compiled, signal, (query) => client.streamQuery<R>(query, { signal }));
        for await (const rows of stream.batches()) yield { rows };
      } catch (error) {
        if (!signal?.aborted) throw error;
      }
    },
    // Kysely requires this for the strategy 'cancel query'. The signal has already cancelled the query.
    cancelQuery: done,
  };
}

function introspector(client: Client, names: ColumnNames): k.DatabaseIntrospector {
  async function getTables(): Promise<k.TableMetadata[]> {
    const sources = [...(await listStreams(client.session, {})), ...(await listTables(client.session, {}))];
    const tables = [];
    for (const { name } of sources) {
      const { type, fields } = await names.load(name);
      const columns = fields.map((field) => ({
        name: field.name,
        dataType: field.type,
        isNullable: !(field.isKey && type === 'TABLE'),
        isAutoIncrementing: false,
        hasDefaultValue: false,
      }));
      tables.push({ name, columns, isView: false, isForeign: false });
    }
    return tables;
  }
  return {
    getTables,
    getSchemas: () => Promise.resolve([]),
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Kysely 0.28 still requires it.
    getMetadata: async () => ({ tables: await getTables() }),
  };
}

function selectOf({ toSql, sql: text, parameters }: Compiled): Sql | string {
  if (keyword(splitStatements(text)[0]?.tokens[0]) !== 'SELECT')
    throw new UsageError("Kysely only reads with SELECT here. Use the client's executeStatement.");
  if (parameters.length > 0) unsupported('placeholders', "Put values in Kysely's sql tag.");
  return toSql?.() ?? text;
}
