import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { OnDemand } from '../base/on-demand.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { CallOptions } from '../session/options.ts';
import { resolveBackoff, type RetryOptions } from '../session/retry.ts';
import type { Session } from '../session/session.ts';
import { REVISION } from '../transport/headers.ts';
import { quoteName } from '../values/quote.ts';
import type { Row } from '../values/read-row.ts';
import { closeLost, openConnection, type Connection } from './connection.ts';
import { reconnecting, type ReconnectableQuery } from './reconnect.ts';
import { RECONNECT } from './reconnects.ts';
import { pendingRequest, type Query, type QueryOptions } from './request.ts';
import { closeSharedQuery, type SharePosition } from './shared.ts';
import { QueryStream, type StreamSource, type QueryState } from './stream.ts';

export interface StreamQueryOptions<R = Row> extends QueryOptions<R> {
  /**
   * Milliseconds without data after which the connection counts as lost. ksqlDB sends nothing on an idle
   * query, so by default there is no limit. Behind a gateway the default is three missed heartbeats.
   */
  idleTimeoutMs?: number;
  /**
   * Reopens a push query whose connection is lost, instead of throwing. By default it retries for ever, with
   * waits from 200 to 10,000 ms. Rows may be lost or repeated, which `changes()` reports as a `gap`. Default
   * false, or true with `resume`.
   */
  reconnect?: boolean | RetryOptions;
  /**
   * Reconnects with continuation tokens. Once the first token has arrived, no row is lost or repeated without
   * a `gap`. Pass a saved `continuationToken` to continue from there. Default false.
   */
  resume?: boolean | string;
  /**
   * With `reconnect`, lets a gateway serve this from one query for all who ask the same. Default true, except
   * for a query on a table that turns the cache off, since a shared table skips to each key's latest row.
   */
  share?: boolean;
  /** Called with each new `state`. For `'reconnecting'` and `'failed'` it also gets the error. */
  onStateChange?: (state: QueryState, error?: unknown) => void;
}

/** A stream gets a new query id at each reconnect. Its first id and the latest ones are kept, up to this many. */
const MAX_IDS = 16;

export const RESUME = /* @__PURE__ */ new OnDemand('resumes a query', () => import('./resume.ts'));

/** The query streams of one client. */
export class Queries {
  readonly #session: Session;
  /** Each open stream, with its query ids. */
  readonly #open = new Map<Pick<QueryStream, 'close'>, (string | undefined)[]>();

  constructor(session: Session) {
    this.#session = session;
  }

  async stream<R>(query: Query<R>, options: StreamQueryOptions<R>): Promise<QueryStream<R>> {
    const session = this.#session;
    const { build } = pendingRequest(session, query, options);
    const { resume = false, reconnect = resume !== false, share = true, onStateChange } = options;
    checkPositive('idleTimeoutMs', options.idleTimeoutMs ?? Infinity);
    if (resume === '' || !/^(boolean|string)$/.test(typeof resume))
      throw new UsageError('resume must be true or a continuation token.');
    if (typeof share !== 'boolean') throw new UsageError('share must be true or false.');
    const backoff = resolveBackoff('reconnect', reconnect, RECONNECT);
    const { request, checkpoint } = await session.call(options, async (loading) => {
      const [request, resuming] = await Promise.all([
        build(loading),
        resume ? RESUME.load(loading) : undefined,
      ]);
      return { request, checkpoint: resume && resuming ? new resuming.Checkpoint(resume) : undefined };
    });
    const scope = session.scope(options.signal);
    const ids: (string | undefined)[] = [];

    const place: SharePosition = { rows: 0, idleTimeoutMs: options.idleTimeoutMs, always: options.share };
    // ksqlDB, and a gateway that does not share, ignore these fields.
    const body =
      share && reconnect && !resume ? { ...request.body, share: place, revision: REVISION } : request.body;
    scope.onEnd(() => place.viewer && closeSharedQuery(session, place.viewer));

    const connect = async (previous?: Connection<R>): Promise<Connection<R>> => {
      if (previous && !place.viewer) await closeLost(session, previous.queryId, scope);
      const next = checkpoint?.request(request) ?? { ...request, body };
      const connection = await openConnection(session, next, options, scope, Boolean(previous));
      try {
        checkpoint?.check(connection, previous);
      } catch (error) {
        connection.scope.end(error);
        throw error;
      }
      const start = connection.gateway?.place;
      Object.assign(place, { viewer: start && connection.queryId, place: start, rows: 0 });
      if (ids.push(connection.queryId) > MAX_IDS) ids.splice(1, 1);
      return connection;
    };

    try {
      const connection = await connect();
      const source: ReconnectableQuery<R> & StreamSource<R> = {
        request,
        connection,
        frames: connection.frames,
        checkpoint,
        place,
        token: checkpoint?.token,
        onStateChange,
        isTransient: (error) => session.isTransient(error),
        reopen: () => connect(source.connection),
        report: (state, error) => scope.signal.aborted || stream.report(state, error),
      };
      if (reconnect || resume) source.frames = reconnecting(source, backoff, scope);
      const stream: QueryStream<R> = new QueryStream(source, scope);
      this.#open.set(stream, ids);
      scope.onEnd(() => this.#open.delete(stream));
      return stream;
    } catch (error) {
      scope.end(error);
      throw error;
    }
  }

  async terminate(queryId: string, options: CallOptions): Promise<void> {
    const session = this.#session;
    // This client's own query is ended by closing its connection. That also works for resumable queries,
    // which /close-query does not know.
    for (const [stream, ids] of this.#open) if (ids.includes(queryId)) return stream.close();
    try {
      await session.text({ path: '/close-query', body: JSON.stringify({ queryId }) }, options);
    } catch (error) {
      if (classifyError(error).kind === 'closed anyway') return;
      // /close-query works only on the node that runs the query, while TERMINATE reaches every node.
      // TERMINATE would also stop a persistent query, so it is sent only for a transient query's id.
      if (!(error instanceof ServerError && error.status === 400 && queryId.startsWith('transient_')))
        throw error;
      const body = session.statementBody(`TERMINATE ${quoteName(queryId)};`, options);
      const reply = await session.text({ path: '/ksql', body }, options).catch(() => '');
      if (!/"wasTerminated":\s*true/.test(reply)) throw error;
    }
  }
}
