import { describeSource, type SourceDescription } from './admin/describe.ts';
import { executeStatement, type StatementResult } from './admin/statement.ts';
import { Session } from './http/session.ts';
import type { CreateTransport } from './http/transport.ts';
import { Inserts, type InsertOptions } from './insert/inserts.ts';
import type { RowSource } from './insert/source.ts';
import type { InsertStream } from './insert/stream.ts';
import type { CallOptions, ClientOptions, StatementOptions, VariableValue } from './options.ts';
import { executeQuery, type ExecuteQueryOptions, type QueryResult } from './query/execute.ts';
import { Queries, type StreamQueryOptions } from './query/open.ts';
import type { Query } from './query/request.ts';
import type { QueryStream } from './query/stream.ts';
import type { Sql } from './sql/tag.ts';
import type { Row } from './values/read-row.ts';

/** A connection to one ksqlDB cluster. Made by `createClient`. */
export class KsqlClient implements AsyncDisposable {
  readonly #session: Session;
  readonly #queries: Queries;
  readonly #inserts: Inserts;

  /** @internal */
  constructor(options: ClientOptions, createTransport: CreateTransport) {
    this.#session = new Session(options, createTransport);
    this.#queries = new Queries(this.#session);
    this.#inserts = new Inserts(this.#session);
  }

  /**
   * Runs a query that ends, and collects its rows. Past `maxRows` it hangs up and rejects.
   *
   * @example
   * const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
   */
  executeQuery<R = Row>(query: Query<R>, options: ExecuteQueryOptions<R> = {}): Promise<QueryResult<R>> {
    return executeQuery(this.#session, query, options);
  }

  /**
   * Starts a query, and resolves once its columns are known. A push query may start listening a
   * moment later, so a row written straight away can be missed unless it reads from `earliest`.
   *
   * @example
   * for await (const trade of await ksql.streamQuery('SELECT * FROM trades EMIT CHANGES')) console.log(trade);
   */
  streamQuery<R = Row>(query: Query<R>, options: StreamQueryOptions<R> = {}): Promise<QueryStream<R>> {
    return this.#queries.stream(query, options);
  }

  /** Ends a push query: this client's quietly, another's with an error in its loop. */
  terminatePushQuery(queryId: string, options: CallOptions = {}): Promise<void> {
    return this.#queries.terminate(queryId, options);
  }

  /**
   * Writes a row, or an array of them, and resolves when all are acknowledged. If one does not fit
   * the target's schema, none is sent.
   *
   * @example
   * await ksql.insertInto('trades', { account: 'a-1', id: 9007199254740993n, price: '19.90' });
   */
  insertInto(
    target: string,
    rowOrRows: object | readonly object[],
    options: InsertOptions = {},
  ): Promise<void> {
    return this.#inserts.insert(target, rowOrRows, options);
  }

  /**
   * Writes rows as a source gives them, and resolves once the route is open.
   *
   * @example
   * const inserts = await ksql.streamInserts('trades', readTrades());
   * const { count } = await inserts.done();
   */
  streamInserts(target: string, rows: RowSource<object>, options: InsertOptions = {}): Promise<InsertStream> {
    return this.#inserts.stream(target, rows, options);
  }

  /** Runs exactly one statement, such as CREATE, DROP, PAUSE or INSERT INTO … SELECT. */
  executeStatement(statement: string | Sql, options: StatementOptions = {}): Promise<StatementResult> {
    return executeStatement(this.#session, statement, options);
  }

  /** Describes the stream or table with exactly this name, or else with it in upper case. */
  describeSource(name: string, options: CallOptions = {}): Promise<SourceDescription> {
    return describeSource(this.#session, name, options);
  }

  /** Sets a variable for `${name}` in the SQL of later calls. */
  define(name: string, value: VariableValue): void {
    this.#session.define(name, value);
  }

  undefine(name: string): void {
    this.#session.variables.delete(name);
  }

  /** A copy of the client's variables. */
  getVariables(): Record<string, VariableValue> {
    return Object.fromEntries(this.#session.variables);
  }

  /**
   * Ends all that is open. Query streams finish quietly, inserts get two seconds for their acks, and
   * any other call rejects with the code `closed`.
   */
  async close(): Promise<void> {
    await this.#inserts.close();
    this.#session.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
