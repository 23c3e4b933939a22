import { Closeable } from '../base/closeable.ts';
import { OnDemand } from '../base/on-demand.ts';
import { executeQuery, type ExecuteQueryOptions, type QueryResult } from '../query/execute.ts';
import { Queries, type StreamQueryOptions } from '../query/open.ts';
import { pendingRequest, type Query } from '../query/request.ts';
import type { QueryStream } from '../query/stream.ts';
import type { CallOptions, ClientOptions } from '../session/options.ts';
import { Session } from '../session/session.ts';
import type { VariableValue } from '../sql/prepare.ts';
import type { CreateTransport } from '../transport/transport.ts';
import type { Row } from '../values/read-row.ts';
import { createTrace, endingWith, type EndSpan, type CallTarget, type Trace } from './tracing.ts';

export const PAGE = /* @__PURE__ */ new OnDemand('reads a page of a result', () => import('../live/page.ts'));

/** The part of a client that runs queries, which is all that a dashboard needs. Made by `createReadClient`. */
export class KsqlReadClient extends Closeable {
  /** @internal */
  readonly session: Session;
  readonly #queries: Queries;
  readonly #trace: Trace;

  /** @internal */
  constructor(options: ClientOptions, createTransport: CreateTransport) {
    super();
    this.session = new Session(options, createTransport);
    this.#queries = new Queries(this.session);
    this.#trace = createTrace(options, this.session);
  }

  /**
   * Runs a query that ends, and collects its rows. It rejects if there are more than `maxRows`.
   *
   * @example
   * const { rows } = await ksql.executeQuery(sql`SELECT * FROM totals WHERE account = ${account}`);
   */
  executeQuery<R = Row>(
    query: Query<R>,
    options: ExecuteQueryOptions<R> & { view: object },
  ): Promise<QueryResult<R> & { total: number }>;
  executeQuery<R = Row>(query: Query<R>, options?: ExecuteQueryOptions<R>): Promise<QueryResult<R>>;
  executeQuery<R = Row>(query: Query<R>, options: ExecuteQueryOptions<R> = {}): Promise<QueryResult<R>> {
    const run = () =>
      options.view ? this.#executeWithView(query, options) : executeQuery(this.session, query, options);
    return this.call('executeQuery', options, run, { query });
  }

  /**
   * Starts a query, and resolves once its columns are known. A push query may start listening a
   * moment later, so a row written straight away can be missed unless it reads from `earliest`.
   *
   * @example
   * for await (const trade of await ksql.streamQuery('SELECT * FROM trades EMIT CHANGES')) console.log(trade);
   */
  streamQuery<R = Row>(query: Query<R>, options: StreamQueryOptions<R> = {}): Promise<QueryStream<R>> {
    return this.call(
      'streamQuery',
      options,
      (keepOpen) => this.#queries.stream(query, endingWith(keepOpen(), options)),
      { query },
    );
  }

  /** Ends a push query. If it is this client's, its loop finishes quietly. Another client's loop throws. */
  terminatePushQuery(queryId: string, options: CallOptions = {}): Promise<void> {
    return this.call('terminatePushQuery', options, () => this.#queries.terminate(queryId, options));
  }

  /** Sets a variable for `${name}` in the SQL of later calls. */
  define(name: string, value: VariableValue): void {
    this.session.define(name, value);
  }

  undefine(name: string): void {
    this.session.variables.delete(name);
  }

  /** A copy of the client's variables. */
  getVariables(): Record<string, VariableValue> {
    return Object.fromEntries(this.session.variables);
  }

  /** Ends everything that is open. Query streams finish quietly, and other calls reject with the code `closed`. */
  close(): Promise<void> {
    this.session.close();
    return Promise.resolve();
  }

  /** @internal Checks a call's options, and runs it in a span. */
  call<T>(
    name: string,
    options: object,
    work: (keepOpen: () => EndSpan) => T | Promise<T>,
    target?: CallTarget,
  ): Promise<T> {
    const checked = (keepOpen: () => EndSpan) => {
      this.session.checkOptions(name, options);
      return work(keepOpen);
    };
    return this.#trace(name, checked, target);
  }

  #executeWithView<R>(query: Query<R>, options: ExecuteQueryOptions<R>): Promise<QueryResult<R>> {
    const { session } = this;
    const request = pendingRequest(session, query, options);
    return session.call(options, async (scope) =>
      (await PAGE.load(scope)).readPage(session, request, options, scope),
    );
  }
}
