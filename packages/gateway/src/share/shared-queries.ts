// The shared queries that are running: which one a request may join, and how one is started.
import { follow, Scope, type BackgroundWork, type TableServer } from '@ksqlkit/core/internal';
import type { AccessLog } from '../base/access-log.ts';
import type { Reservation } from '../base/limits.ts';
import { sizeOf, type MemoryBudget } from '../base/memory-budget.ts';
import type { Credentials } from './metadata.ts';
import type { ShareRequest } from './share-request.ts';
import { SharedQuery } from './shared-query.ts';
import { tableServer, type ServerContext } from './table-server.ts';

export interface SharingContext extends ServerContext {
  readonly budget: MemoryBudget;
  readonly background: BackgroundWork;
  readonly log: AccessLog;
  readonly heartbeatMs: number;
  /** Ends when the gateway closes. */
  readonly lifetime: Scope;
}

/** Who asks for a query: a caller, or the gateway itself for a warm one. */
export interface Requester {
  readonly credentials: Credentials;
  readonly callerKey: string | undefined;
  readonly reservation: Reservation;
  readonly scope: Scope;
}

/** The shortest idle timeout that a viewer can ask for. A query takes seconds to start. */
const MIN_IDLE_MS = 5000;
/** After a replay that took this long, the log suggests a scan. */
const SLOW_REPLAY_MS = 10_000;

export class SharedQueries {
  readonly #context: SharingContext;
  readonly #byKey = new Map<string, { query: SharedQuery; defaultFrom: string | undefined }>();
  /** This includes outdated queries, which have left `#byKey`. */
  size = 0;

  constructor(context: SharingContext) {
    this.#context = context;
  }

  /** Requests with the same key share one query or one cached reply. */
  keyOf(request: ShareRequest, credentials: Credentials): string {
    return request.identity + JSON.stringify([credentials, this.#idleMs(request)]);
  }

  /** Whether a request is for a named query with no SQL parameters, and changes nothing about how it runs. */
  isAsDefined(request: ShareRequest): boolean {
    return request.isAsDefined && this.#idleMs(request) === Infinity;
  }

  /** The running query that a request may join, if that can be told without asking ksqlDB. */
  find(request: ShareRequest, credentials: Credentials): SharedQuery | undefined {
    const { query, defaultFrom } = this.#byKey.get(this.keyOf(request, credentials)) ?? {};
    const from = query && !query.isOutdated && sharedFrom(query.plan, request);
    return from && from === (request.from ?? defaultFrom) ? query : undefined;
  }

  /** The TableServer through which one query's requests go to ksqlDB. They count towards `reservation`. */
  serverFor(
    request: ShareRequest,
    body: string,
    { credentials, callerKey, reservation }: Omit<Requester, 'scope'>,
  ): TableServer {
    return tableServer(this.#context, {
      body,
      credentials,
      reservation,
      callerKey,
      idleMs: this.#idleMs(request),
    });
  }

  async plan(
    server: TableServer,
    { sql, rules, forTable }: ShareRequest,
    scope: Scope,
  ): Promise<follow.QueryPlan> {
    const plan = await follow.planQuery(server, sql, rules, scope);
    // A stream has no key, unless a live table reads it for the latest row of each.
    return plan.kind === 'stream' && !forTable ? { ...plan, key: undefined, sql: undefined } : plan;
  }

  /** Returns the query to join, which it starts if need be. Returns undefined if the request cannot share one. */
  async findOrStart(
    request: ShareRequest,
    body: string,
    plan: follow.QueryPlan,
    requester: Requester,
  ): Promise<SharedQuery | undefined> {
    const from = sharedFrom(plan, request);
    if (!from) return undefined;
    const server = this.serverFor(request, body, requester);
    const defaultFrom = request.from ? undefined : await defaultOffsetReset(server, plan, requester.scope);
    if ((request.from ?? defaultFrom) !== from) return undefined;
    const key = this.keyOf(request, requester.credentials);
    await requester.scope.race(this.#byKey.get(key)?.query.check());
    const running = this.#byKey.get(key);
    if (running && !running.query.isOutdated) {
      running.defaultFrom ??= defaultFrom;
      return running.query;
    }
    const query = this.#start(request, body, plan, requester);
    this.#byKey.set(key, { query, defaultFrom });
    this.size++;
    query.scope.onEnd(() => {
      this.size--;
      if (this.#byKey.get(key)?.query === query) this.#byKey.delete(key);
    });
    return query;
  }

  /** Logs a suggestion if a table that could be scanned was slow to replay. */
  noteLoad({ name, rules }: Pick<ShareRequest, 'name' | 'rules'>, plan: follow.QueryPlan, ms: number): void {
    if (ms < SLOW_REPLAY_MS || rules.load === 'scan' || 'reason' in follow.planScan(plan)) return;
    const advice = `The table took ${Math.round(ms / 1000)} s to replay. With load: 'scan', it would read only its current rows.`;
    this.#context.log.notice(name, 200, advice);
  }

  #start(request: ShareRequest, body: string, plan: follow.QueryPlan, requester: Requester): SharedQuery {
    const { limits, lifetime, budget, background, heartbeatMs } = this.#context;
    const { name, rules } = request;
    const isAsDefined = this.isAsDefined(request);
    if (!isAsDefined) limits.countStart(requester.callerKey);
    const scope = new Scope(lifetime);
    const reservation = limits.reserve(scope);
    try {
      reservation.take('queries');
    } catch (error) {
      scope.end();
      throw error;
    }
    const callerKey = isAsDefined ? undefined : requester.callerKey;
    const query = new SharedQuery(scope, {
      server: this.serverFor(request, body, { credentials: requester.credentials, callerKey, reservation }),
      plan,
      rules,
      isAsDefined,
      budget,
      background,
      heartbeatMs,
      requestBytes: 2 * sizeOf(body),
      onLoaded: (ms) => this.noteLoad({ name, rules }, plan, ms),
    });
    // A caller that leaves before ksqlDB has answered is still charged until it has.
    requester.reservation.keepUntil(query.opened.catch(() => reservation.whenReleased()));
    return query;
  }

  /**
   * An `idleTimeoutMs` below the heartbeat interval means that the viewer expects rows at least that often, so
   * the query restarts after such a silence. These viewers get a separate shared query, so that its restarts
   * affect nobody else.
   */
  #idleMs({ share }: ShareRequest): number {
    const ms = share?.idleTimeoutMs ?? Infinity;
    return ms < this.#context.heartbeatMs ? Math.max(ms, MIN_IDLE_MS) : Infinity;
  }
}

/** Whether this request can use the plan's key. A key with hidden columns needs a live table of a client newer than 0.2.0. */
export function canUseKey({ key }: follow.QueryPlan, { table, rules }: ShareRequest): boolean {
  // A live table that names its own key keeps it. With a `match`, that key could be the same for two tenants' rows.
  return Boolean(key && (!key.hidden || (table && (!table.hasKey || rules.match.length > 0))));
}

/** The `auto.offset.reset` with which this query can be shared. Undefined if it never can be. */
export function sharedFrom(plan: follow.QueryPlan, request: ShareRequest): 'earliest' | 'latest' | undefined {
  const { kind, select, sources } = plan;
  if (kind === 'stream') return sources.length === 1 && !request.forTable ? 'latest' : undefined;
  // A viewer of a shared table gets the current rows, and not each change that led to them.
  const isShareable =
    kind === 'table' && canUseKey(plan, request) && !select?.isVolatile && !request.wantsEveryChange;
  return isShareable ? 'earliest' : undefined;
}

/** Where a query reads from if its request does not say. */
async function defaultOffsetReset(
  server: TableServer,
  { sources }: follow.QueryPlan,
  scope: Scope,
): Promise<string> {
  const reply = await follow.askIfAllowed(server, 'SHOW PROPERTIES;', scope);
  const configured = follow.serverProperty(reply, 'ksql.streams.auto.offset.reset')?.toLowerCase();
  return configured ?? (sources.every((source) => source?.type === 'TABLE') ? 'earliest' : 'latest');
}
