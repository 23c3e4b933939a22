// Decides how long a shared query runs. Each viewer holds a lease on it. A viewer that disconnects without closing
// keeps its lease for a while, so that it can resume. A query with no connected viewer is idle, and goes first when
// queries run short.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import type { Limits } from '../base/limits.ts';
import { randomId } from './change-log.ts';
import type { SharedQuery } from './shared-query.ts';

/** How long a query waits for a viewer that was disconnected, and how long a named query waits for its next viewer. */
const IDLE_MS = 30_000;
/** The most disconnected leases to remember. Dropping the oldest is safe, because the latest expiry decides when a query ends. */
const MAX_DISCONNECTED = 1000;
const LEASE_ID = /^shared_[\da-f]{32}$/;

export interface Lease {
  /** The viewer gets this as its `queryId`. */
  readonly id: string;
  readonly callerKey: string | undefined;
  /** The scope of the viewer's request. */
  readonly scope: Scope;
  /** True once the viewer has been given the id. Until then it cannot resume. */
  issued: boolean;
  /** Gives the lease up while the request goes on. Otherwise the end of the request does. */
  readonly release: () => void;
}

interface QueryLeases {
  /** When each disconnected viewer's lease expires, the earliest first. */
  readonly disconnected: Map<string, number>;
  /** The query runs at least until this time. It is Infinity for a warm one. */
  keepUntil: number;
  /** While the query is idle, it counts against the caller that left last. */
  idle?: { readonly scope: Scope; readonly callerKey: string | undefined } | undefined;
}

export const isLeaseId = (id: string): boolean => LEASE_ID.test(id);

export class ViewerLeases {
  readonly #limits: Limits;
  readonly #connected = new Map<string, Lease>();
  /** Idle queries are moved to the end, so they stand in the order in which they became idle. */
  readonly #byQuery = new Map<SharedQuery, QueryLeases>();

  constructor(limits: Limits) {
    this.#limits = limits;
    limits.onFull('queries', () => this.endIdleQuery());
    limits.onFull('queriesPerCaller', (callerKey) =>
      this.#endFirst(({ idle }) => idle?.callerKey === callerKey),
    );
  }

  /** Ends the query that has been idle longest, or else a warm one with no viewer. Returns false if there is none. */
  endIdleQuery(): boolean {
    return this.#endFirst(({ idle }) => idle !== undefined) || this.#endFirst(() => true);
  }

  keepWarm(query: SharedQuery): void {
    const leases = this.#leasesOf(query);
    leases.keepUntil = Infinity;
    leases.idle?.scope.end();
  }

  /**
   * Frees the quota that a reconnecting viewer still holds. The gateway may not yet have noticed that the
   * viewer's old connection is dead.
   */
  releasePrevious({ callerKey }: Call, id: string | undefined): void {
    const lease = this.#connected.get(id ?? '');
    if (lease && lease.callerKey === callerKey) lease.scope.end();
  }

  /** A reconnecting viewer gets the id that it had before, so that failed attempts to reconnect leave nothing behind. */
  take({ callerKey, scope }: Call, query: SharedQuery, isNamed: boolean, requestedId = ''): Lease {
    const leases = this.#leasesOf(query);
    const id =
      isLeaseId(requestedId) && !this.#connected.has(requestedId) ? requestedId : `shared_${randomId()}`;
    const held = new Scope(scope);
    const lease = { id, callerKey, scope, issued: leases.disconnected.delete(id), release: () => held.end() };
    this.#connected.set(id, lease);
    const removeCaller = query.callers.add(callerKey);
    const { idle } = leases;
    idle?.scope.end();
    held.onEnd(() => {
      this.#connected.delete(id);
      removeCaller();
      const expiry = Date.now() + IDLE_MS;
      if (lease.issued && isNamed) leases.keepUntil = Math.max(leases.keepUntil, expiry);
      if (lease.issued) leases.disconnected.set(id, expiry);
      const [oldest = ''] = leases.disconnected.keys();
      if (leases.disconnected.size > MAX_DISCONNECTED) leases.disconnected.delete(oldest);
      // A caller that was refused never watched, so the query goes back to the one that it counted against before.
      this.#review(query, leases, idle && !lease.issued ? idle.callerKey : callerKey);
    });
    return lease;
  }

  /** Ends a viewer and its lease, for `/close-query`. Returns false if another caller holds the lease. */
  close({ callerKey }: Call, id: string, mayCloseAny: boolean): boolean {
    const lease = this.#connected.get(id);
    if (lease && lease.callerKey !== callerKey && !mayCloseAny) return false;
    lease?.scope.end();
    for (const [query, leases] of this.#byQuery)
      if (leases.disconnected.delete(id)) this.#review(query, leases, leases.idle?.callerKey);
    return true;
  }

  #leasesOf(query: SharedQuery): QueryLeases {
    let leases = this.#byQuery.get(query);
    if (!leases) {
      this.#byQuery.set(query, (leases = { disconnected: new Map(), keepUntil: 0 }));
      query.scope.onEnd(() => this.#byQuery.delete(query));
    }
    return leases;
  }

  /** Ends a query that has no viewers, now or when nobody is waited for any more. */
  #review(query: SharedQuery, leases: QueryLeases, callerKey: string | undefined): void {
    if (query.callers.size > 0 || query.scope.ended) return;
    leases.idle?.scope.end();
    const waitMs = Math.max(leases.keepUntil, ...leases.disconnected.values()) - Date.now();
    if (waitMs <= 0 || query.isOutdated) {
      query.scope.end();
      return;
    }
    if (waitMs === Infinity) return;
    const scope = new Scope(query.scope);
    try {
      this.#limits.reserve(scope, callerKey).take('queriesPerCaller');
    } catch {
      query.scope.end();
      return;
    }
    leases.idle = { scope, callerKey };
    scope.onEnd(() => (leases.idle = undefined));
    scope.onEnd(startTimer(waitMs, () => query.scope.end()));
    this.#byQuery.delete(query);
    this.#byQuery.set(query, leases);
  }

  #endFirst(fits: (leases: QueryLeases) => boolean): boolean {
    const [query] =
      [...this.#byQuery].find(([each, leases]) => each.callers.size === 0 && fits(leases)) ?? [];
    query?.scope.end();
    return query !== undefined;
  }
}
