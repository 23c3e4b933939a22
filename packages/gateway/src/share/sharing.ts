// Chooses how a query is served: from a shared query, from the pull cache, or by a query for this caller alone.
import { ConnectionError, UsageError } from '@ksqlkit/core';
import { BackgroundWork, follow, Scope, views, wire, type ReadChunk } from '@ksqlkit/core/internal';
import type { AccessLog } from '../base/access-log.ts';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { holderFor, MemoryAccount, MemoryBudget } from '../base/memory-budget.ts';
import type { NamedQuery } from '../named/named-query.ts';
import { pushedBody } from '../response/sink.ts';
import { toResponse } from '../response/to-response.ts';
import { forCaller } from '../rows/errors.ts';
import { filterRows } from '../rows/filter.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { UpstreamRejection } from './buffered-reply.ts';
import { Metadata } from './metadata.ts';
import { PullCache } from './pull-cache.ts';
import { SessionScans } from './session-scans.ts';
import type { ShareRequest } from './share-request.ts';
import { canUseKey, SharedQueries, type Requester, type SharingContext } from './shared-queries.ts';
import type { SharedQuery } from './shared-query.ts';
import { followForCaller } from './unshared-table.ts';
import { ViewerLeases, type Lease } from './viewer-leases.ts';
import { Viewer } from './viewer.ts';
import { keepWarm } from './warm.ts';

/** How to run a query for one caller alone. */
export interface UnsharedQuery {
  readonly body: string;
  /** Wraps the body of a 2xx response, to remove the rows that the caller may not see. */
  readonly filter?: ((read: ReadChunk) => Promise<ReadChunk>) | undefined;
}

/** A whole response, the body of a live table's, or the query to run. */
export type Served = { response: Response } | { read: ReadChunk } | UnsharedQuery;

export interface SharingOptions {
  readonly share: boolean | undefined;
  readonly heartbeatMs: number;
  readonly upstream: Upstream;
  readonly limits: Limits;
  readonly log: AccessLog;
}

/** The longest that background work, such as sorting a view, keeps other requests waiting. */
const SLICE_MS = 0.5;

export class Sharing {
  readonly leases: ViewerLeases;
  readonly sessionScans: SessionScans;
  readonly #context: SharingContext;
  readonly #shares: boolean;
  readonly #queries: SharedQueries;
  readonly #cache: PullCache | undefined;

  constructor({ share, heartbeatMs, upstream, limits, log }: SharingOptions) {
    // In a Cloudflare Worker, a request cannot use a connection that another request opened. In a Durable
    // Object it can, so `share: true` overrides this check.
    const isolated =
      !share && (globalThis as { navigator?: Navigator }).navigator?.userAgent === 'Cloudflare-Workers';
    const lifetime = new Scope();
    this.#shares = share !== false && !isolated;
    this.leases = new ViewerLeases(limits);
    this.#context = {
      upstream,
      limits,
      log,
      heartbeatMs,
      lifetime,
      metadata: new Metadata(upstream, lifetime, isolated),
      budget: new MemoryBudget(limits.sizes.sharedBytes, limits.sizes.sharedBytesPerCaller),
      background: new BackgroundWork(SLICE_MS),
      onRejection: (rejection) => this.noteRejection(rejection),
    };
    this.sessionScans = new SessionScans(this.#context);
    this.#queries = new SharedQueries(this.#context);
    this.#cache = isolated ? undefined : new PullCache(this.#context);
  }

  stats(): { sharedQueries: number; sharedBytes: number } {
    return { sharedQueries: this.#queries.size, sharedBytes: this.#context.budget.used };
  }

  /** Starts the queries that have `warm: true`. Throws a UsageError if the gateway does not share. */
  warmUp(queries: Iterable<NamedQuery>): void {
    const warm = [...queries].filter(({ rules }) => rules.warm);
    if (warm[0] && !this.#shares)
      throw new UsageError(
        `The query ${warm[0].name} cannot be warm, because this gateway does not share queries.`,
      );
    for (const named of warm) void keepWarm(named, this.#queries, this.leases, this.#context);
  }

  close(): void {
    this.#context.lifetime.end();
  }

  /** If ksqlDB has no room for a push query, this ends an idle one. The client tries again by itself. */
  noteRejection(rejection: UpstreamRejection): void {
    if (rejection.code === 'rate_limited' && /push queries/.test(rejection.message))
      this.leases.endIdleQuery();
  }

  /** Counts the request against its caller's limit of queries, and serves it. Throws a GatewayError. */
  async serve(call: Call, body: string, request: ShareRequest): Promise<Served> {
    try {
      return await this.#serve(call, body, request);
    } catch (error) {
      if (error instanceof UpstreamRejection)
        return { response: toResponse(call, error.reply, { read: error.reply.chunks() }) };
      if (error instanceof ConnectionError && !call.scope.ended)
        throw new GatewayError(502, 'The gateway lost its connection to ksqlDB.', { cause: error });
      throw forCaller(error, request.rules.match.length > 0);
    }
  }

  async #serve(call: Call, body: string, request: ShareRequest): Promise<Served> {
    const { scope, callerKey, reservation } = call;
    const queries = this.#queries;
    const requester = {
      credentials: this.#context.upstream.credentialsOf(call),
      callerKey,
      reservation,
      scope,
    };
    const share = this.#shares ? request.share : undefined;
    this.leases.releasePrevious(call, share?.viewer ?? undefined);
    const running = share && queries.find(request, requester.credentials);
    // Taking the lease first stops an idle query from counting against this caller a second time.
    const lease = running && this.#lease(call, running, request);
    reservation.take('queriesPerCaller');
    if (running && lease) {
      // A viewer that comes back, or changes its view, has been watching this query a moment ago.
      if (!lease.issued) await scope.race(running.check());
      if (!running.scope.ended && !running.isOutdated)
        return { response: await this.#join(call, running, lease, request) };
      lease.release();
    }

    const needsPlan =
      request.push && request.accept === wire.V1 && (share ?? request.table ?? request.filtered);
    const plan = needsPlan
      ? await queries.plan(queries.serverFor(request, body, requester), request, scope)
      : undefined;
    if (request.table && plan?.describeError && !plan.key) throw plan.describeError;
    const query = share && plan && (await queries.findOrStart(request, body, plan, requester));
    if (query) return { response: await this.#join(call, query, this.#lease(call, query, request), request) };
    return this.#serveAlone(call, body, request, plan, requester);
  }

  async #serveAlone(
    call: Call,
    body: string,
    request: ShareRequest,
    plan: follow.QueryPlan | undefined,
    requester: Requester,
  ): Promise<Served> {
    const { scope } = call;
    const { rules } = request;
    const keyed = plan && canUseKey(plan, request) ? plan : undefined;
    // The follower also says why a table cannot be scanned.
    if (plan && request.table && (keyed ?? rules.load === 'scan')) {
      this.#context.limits.countStart(call.callerKey);
      call.reservation.take('queries');
      const { account, holder } = this.#accountOf(call);
      const startedAt = performance.now();
      const onLoaded = () => {
        holder.isLoading = false;
        this.#queries.noteLoad(request, plan, performance.now() - startedAt);
      };
      const server = this.#queries.serverFor(request, body, requester);
      return { read: await followForCaller(server, plan, request, account, onLoaded, scope) };
    }

    if (rules.match.length > 0 && plan?.kind === 'table' && !keyed)
      throw new GatewayError(
        400,
        "A table with a match must select its key. If it does, name that in the query's key.",
      );
    const needsFilter =
      rules.match.length > 0 || (request.filtered && plan && (plan.kind !== 'stream' || keyed));
    const filter = (read: ReadChunk) => {
      const { account, holder } = this.#accountOf(call);
      holder.isLoading = false;
      holder.mayBeLoading = true;
      return filterRows(read, keyed?.key, request, account).catch((error: unknown) => {
        throw forCaller(error, rules.match.length > 0);
      });
    };
    if (rules.cacheMs && this.#cache) {
      const key = this.#queries.keyOf(request, requester.credentials);
      const cached = await this.#cache.get(key, rules.cacheMs, { body, accept: request.accept }, requester);
      const read = cached && (needsFilter ? await filter(cached.chunks()) : cached.chunks());
      if (cached) return { response: toResponse(call, cached, { read }) };
    }
    if (!needsFilter) return { body };
    return {
      body: keyed?.sql ? JSON.stringify({ ...(JSON.parse(body) as object), sql: keyed.sql }) : body,
      filter,
    };
  }

  /** The memory that one call holds for itself. */
  #accountOf({ scope, callerKey }: Call) {
    const holder = holderFor(scope, callerKey);
    const account = new MemoryAccount(this.#context.budget, holder);
    scope.onEnd(() => account.close());
    return { account, holder };
  }

  #lease(call: Call, query: SharedQuery, { name, share }: ShareRequest): Lease {
    return this.leases.take(call, query, name !== undefined, share?.viewer ?? undefined);
  }

  async #join(call: Call, query: SharedQuery, lease: Lease, request: ShareRequest): Promise<Response> {
    const { scope, reservation, callerKey } = call;
    const { share, rules, values, table } = request;
    const { background, heartbeatMs } = this.#context;
    reservation.take('viewers');
    reservation.release('requests');
    query.isAsDefined ||= this.#queries.isAsDefined(request);
    await scope.race(query.opened);
    const tenantLogs = await scope.race(query.tenantLogs(rules, request.name !== undefined));
    scope.throwIfEnded();
    query.scope.throwIfEnded();
    const { format, matcher, history } = tenantLogs;
    const log = tenantLogs.logOf(matcher.tenantOfCaller(rules.match, values));
    const view = table?.view && views.compileView(JSON.parse(table.view), format.layout, table.names);
    const page = view ? query.views.open(call, log, format.layout, view) : undefined;
    reservation.release('bodyBytes', 'bodyBytesPerCaller');
    const viewer = new Viewer(page ?? query, page?.log ?? log, scope, {
      resumeFrom: share ?? {},
      history,
      header: { queryId: lease.id, schema: format.schema },
      table: query.isTable ? format.describe(Boolean(table)) : undefined,
      background,
      callerKey,
      takesNewColumns: request.isCurrentRevision,
    });
    addViewer(viewer, query, lease, scope);
    const headers = { 'content-type': wire.V1, [wire.HEARTBEAT_HEADER]: String(heartbeatMs) };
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
