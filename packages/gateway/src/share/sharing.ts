// Chooses how a query is served: from a shared query, from the pull cache, or by a query for this caller alone.
import { Scope, wire, type ReadChunk } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { MemoryBudget } from '../base/memory-budget.ts';
import { pushedBody } from '../response/sink.ts';
import { toResponse } from '../response/to-response.ts';
import { filterRows } from '../rows/filter.ts';
import { KEYLESS, type QueryPlan } from '../rows/plan.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { bodyFor, canShare, planQuery } from './planner.ts';
import { PullCache } from './pull-cache.ts';
import type { ShareRequest } from './share-request.ts';
import { SharedQuery } from './shared-query.ts';
import { SharedUpstream, UpstreamRejection, type Credentials } from './shared-upstream.ts';
import { ViewerLeases, type Lease } from './viewer-leases.ts';
import { Viewer } from './viewer.ts';

/** How to run a query for one caller alone. */
export interface UnsharedQuery {
  readonly body: string;
  /** Wraps the body of a 2xx response, to remove the rows that the caller may not see. */
  readonly filter?: ((read: ReadChunk) => Promise<ReadChunk>) | undefined;
}

/** The shortest idle timeout that a viewer can ask for. A query takes seconds to start. */
const MIN_IDLE_MS = 5000;

export class Sharing {
  readonly leases: ViewerLeases;
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #heartbeatMs: number;
  readonly #shares: boolean;
  readonly #lifetime = new Scope();
  readonly #sharedUpstream: SharedUpstream;
  readonly #budget: MemoryBudget;
  readonly #cache: PullCache | undefined;
  readonly #queries = new Map<string, SharedQuery>();

  constructor(share: boolean | undefined, heartbeatMs: number, upstream: Upstream, limits: Limits) {
    // In a Cloudflare Worker, a request cannot use a connection that another request opened. In a Durable
    // Object it can, so `share: true` overrides this check.
    const isolated =
      !share && (globalThis as { navigator?: Navigator }).navigator?.userAgent === 'Cloudflare-Workers';
    this.#upstream = upstream;
    this.#limits = limits;
    this.#heartbeatMs = heartbeatMs;
    this.#shares = share !== false && !isolated;
    this.leases = new ViewerLeases(limits);
    this.#sharedUpstream = new SharedUpstream(upstream, this.#lifetime, isolated);
    this.#budget = new MemoryBudget(limits.sizes.sharedBytes);
    this.#cache = isolated ? undefined : new PullCache(this.#budget, this.#lifetime);
  }

  stats(): { sharedQueries: number; sharedBytes: number } {
    return { sharedQueries: this.#queries.size, sharedBytes: this.#budget.used };
  }

  close(): void {
    this.#lifetime.end();
  }

  /**
   * Frees what a reconnecting viewer's previous connection holds. Call it before the new request is counted
   * against the caller's limits.
   */
  releasePrevious(call: Call, request: ShareRequest): void {
    if (request.share)
      this.leases.releasePrevious(
        call,
        request.share.viewer ?? undefined,
        this.#queries.get(this.#nameOf(call, request)),
      );
  }

  /**
   * Returns the response if the query is shared or cached, and otherwise the query to run. Throws a
   * GatewayError.
   */
  async serve(
    call: Call,
    body: string,
    request: ShareRequest,
  ): Promise<{ response: Response } | UnsharedQuery> {
    try {
      return await this.#serve(call, body, request);
    } catch (error) {
      if (!(error instanceof UpstreamRejection)) throw error;
      return { response: toResponse(call, error.reply, { read: error.reply.chunks() }) };
    }
  }

  async #serve(
    call: Call,
    body: string,
    request: ShareRequest,
  ): Promise<{ response: Response } | UnsharedQuery> {
    const { scope } = call;
    const credentials = this.#upstream.credentialsOf(call);
    const name = this.#nameOf(call, request);
    const shares = this.#shares && request.share;
    let query = shares && this.#queries.get(name);
    let plan = KEYLESS;
    if (!query && request.push && request.accept === wire.V1 && (shares || request.filtered)) {
      plan = await scope.race(planQuery(this.#sharedUpstream, credentials, request));
      if (shares && (await scope.race(canShare(this.#sharedUpstream, credentials, request, plan))))
        query = this.#queries.get(name) ?? this.#start(call, name, { body, credentials, plan, request });
    }
    if (query) return { response: await this.#join(call, query, request) };

    if (request.rules.match.length > 0 && plan.kind === 'table' && !plan.keyPlan)
      throw new GatewayError(
        400,
        "A table with a match must select its key. If it does, name that in the query's key.",
      );
    const needsFilter =
      request.rules.match.length > 0 || (request.filtered && (plan.kind !== 'stream' || plan.keyPlan));
    const filter = needsFilter
      ? (read: ReadChunk) => filterRows(read, plan, request, this.#budget, scope)
      : undefined;
    const cached = await this.#cached(call, name, body, request, credentials);
    if (!cached) return { body: filter ? bodyFor(plan, body) : body, filter };
    const read = filter ? await filter(cached.chunks()) : cached.chunks();
    return { response: toResponse(call, cached, { read }) };
  }

  /** Requests with the same name share one query or one cached reply. */
  #nameOf(call: Call, request: ShareRequest): string {
    return request.identity + JSON.stringify([this.#upstream.credentialsOf(call), this.#idleMs(request)]);
  }

  /**
   * An `idleTimeoutMs` below the heartbeat interval means that the viewer expects rows at least that often, so
   * the query restarts after such a silence. These viewers get a separate shared query, so that its restarts
   * affect nobody else.
   */
  #idleMs({ share }: ShareRequest): number {
    const ms = share?.idleTimeoutMs ?? Infinity;
    return ms < this.#heartbeatMs ? Math.max(ms, MIN_IDLE_MS) : Infinity;
  }

  #cached(
    { scope }: Call,
    name: string,
    body: string,
    { accept, rules }: ShareRequest,
    credentials: Credentials,
  ) {
    const run = (queryScope: Scope) => {
      this.#limits.reserve(queryScope).take('queries');
      return this.#sharedUpstream.query({ body, accept, credentials }, queryScope);
    };
    return rules.cacheMs && this.#cache
      ? scope.race(this.#cache.get(`${rules.cacheMs} ${name}`, rules.cacheMs, run))
      : undefined;
  }

  #start(
    call: Call,
    name: string,
    source: { body: string; credentials: Credentials; plan: QueryPlan; request: ShareRequest },
  ): SharedQuery {
    const { body, credentials, plan, request } = source;
    call.scope.throwIfEnded();
    const scope = new Scope(this.#lifetime);
    const reservation = this.#limits.reserve(scope);
    try {
      reservation.take('queries');
    } catch (error) {
      scope.end();
      throw error;
    }
    const query = new SharedQuery(scope, {
      upstream: this.#sharedUpstream,
      budget: this.#budget,
      heartbeatMs: this.#heartbeatMs,
      idleMs: this.#idleMs(request),
      request: { body: bodyFor(plan, body), accept: wire.V1, credentials, reservation, push: true },
      plan,
      retainMs: request.rules.retainMs,
    });
    this.#queries.set(name, query);
    scope.onEnd(() => this.#queries.delete(name));
    return query;
  }

  async #join(call: Call, query: SharedQuery, { share, rules, values }: ShareRequest): Promise<Response> {
    const { scope, reservation } = call;
    const lease = this.leases.take(call, query, share?.viewer ?? undefined);
    reservation.take('viewers');
    reservation.release('requests');
    const layout = await scope.race(query.opened);
    scope.throwIfEnded();
    query.scope.throwIfEnded();
    reservation.release('bodyBytes', 'bodyBytesPerCaller');
    const tenantLogs = query.tenantLogs(rules);
    const log = tenantLogs.logOf(tenantLogs.matcher.tenantOfCaller(rules.match, values));
    const viewer = new Viewer(query, log, scope, {
      resumeFrom: share ?? {},
      history: tenantLogs.history,
      header: { ...layout.header, queryId: lease.id },
      table: layout.table,
    });
    addViewer(viewer, query, lease, scope);
    this.#budget.enforce();
    const headers = { 'content-type': wire.V1, [wire.HEARTBEAT_HEADER]: String(this.#heartbeatMs) };
    return new Response(pushedBody(viewer), { headers });
  }
}

/** This is a separate function so that its closure does not keep the rest of the request in memory. */
function addViewer(viewer: Viewer, query: SharedQuery, lease: Lease, scope: Scope): void {
  lease.issued = true;
  query.viewers.add(viewer);
  scope.onEnd(() => {
    query.viewers.delete(viewer);
    viewer.end();
  });
}
