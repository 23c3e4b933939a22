// Each viewer holds a lease on its shared query, and the query ends when its last lease is released. A viewer
// that disconnects without closing keeps its lease for a while, so that it can resume.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import type { Limits } from '../base/limits.ts';
import { randomId } from './change-log.ts';
import type { SharedQuery } from './shared-query.ts';

/** How long a disconnected viewer keeps its lease. */
const RECONNECT_GRACE_MS = 30_000;
const LEASE_ID = /^shared_[\da-f]{32}$/;

export interface Lease {
  /** The viewer gets this as its `queryId`. */
  readonly id: string;
  readonly query: SharedQuery;
  /** The `callerKey` of the caller that holds the lease. */
  owner: string | undefined;
  /** The scope of the viewer's request. Undefined while the viewer is disconnected. */
  scope: Scope | undefined;
  /** True once the viewer has been given the id. Until then it cannot resume. */
  issued: boolean;
  /** Cancels the timer that releases a disconnected viewer's lease. */
  cancel?: () => void;
}

interface QueryLeases {
  readonly leases: Set<Lease>;
  connected: number;
  /**
   * While no viewer is connected, this scope counts the query against the caller that left last. Otherwise one
   * caller could leave any number of queries running.
   */
  idle?: Scope;
}

export const isLeaseId = (id: string): boolean => LEASE_ID.test(id);

export class ViewerLeases {
  readonly #limits: Limits;
  readonly #byId = new Map<string, Lease>();
  readonly #byQuery = new Map<SharedQuery, QueryLeases>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /**
   * Frees the quota that a reconnecting viewer still holds. The gateway may not yet have noticed that the
   * viewer's old connection is dead.
   */
  releasePrevious({ callerKey }: Call, id: string | undefined, query: SharedQuery | undefined): void {
    const lease = this.#byId.get(id ?? '');
    if (lease && lease.owner === callerKey) lease.scope?.end();
    if (query) this.#byQuery.get(query)?.idle?.end();
  }

  /**
   * Returns a viewer's lease. A reconnecting viewer gets the id that it had before, so that failed attempts to
   * reconnect do not pile up leases.
   */
  take({ callerKey, scope }: Call, query: SharedQuery, requestedId = ''): Lease {
    const queryLeases = this.#leasesOf(query);
    const old = this.#byId.get(requestedId);
    if (old && !old.scope && old.query !== query) this.#release(old);
    const id = isLeaseId(requestedId) && !old?.scope ? requestedId : `shared_${randomId()}`;
    const lease = this.#byId.get(id) ?? { id, query, owner: callerKey, scope, issued: false };
    lease.cancel?.();
    Object.assign(lease, { owner: callerKey, scope, cancel: undefined });
    this.#byId.set(id, lease);
    queryLeases.leases.add(lease);
    queryLeases.connected++;
    queryLeases.idle?.end();
    scope.onEnd(() => this.#onDisconnect(lease, queryLeases));
    return lease;
  }

  /** Ends a viewer and releases its lease, for `/close-query`. Returns false if another caller holds the lease. */
  close({ callerKey }: Call, id: string, mayCloseAny: boolean): boolean {
    const lease = this.#byId.get(id);
    if (lease?.scope && lease.owner !== callerKey && !mayCloseAny) return false;
    lease?.scope?.end();
    if (lease) this.#release(lease);
    return true;
  }

  #leasesOf(query: SharedQuery): QueryLeases {
    const known = this.#byQuery.get(query);
    if (known) return known;
    const queryLeases: QueryLeases = { leases: new Set(), connected: 0 };
    this.#byQuery.set(query, queryLeases);
    query.scope.onEnd(() => {
      for (const lease of queryLeases.leases) {
        lease.cancel?.();
        this.#byId.delete(lease.id);
      }
      this.#byQuery.delete(query);
    });
    return queryLeases;
  }

  #onDisconnect(lease: Lease, queryLeases: QueryLeases): void {
    const { query } = lease;
    lease.scope = undefined;
    queryLeases.connected--;
    if (lease.issued && !query.scope.ended)
      lease.cancel = startTimer(RECONNECT_GRACE_MS, () => this.#release(lease));
    else this.#release(lease);
    if (queryLeases.connected > 0 || query.scope.ended) return;
    try {
      this.#limits.reserve((queryLeases.idle = new Scope(query.scope)), lease.owner).take('queriesPerCaller');
    } catch {
      query.scope.end();
    }
  }

  #release(lease: Lease): void {
    const queryLeases = this.#byQuery.get(lease.query);
    lease.cancel?.();
    if (!queryLeases?.leases.delete(lease)) return;
    this.#byId.delete(lease.id);
    if (queryLeases.leases.size === 0) lease.query.scope.end();
  }
}
