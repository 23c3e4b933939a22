// Who keeps each shared query running: its viewers, and for a while those that were lost and may come back.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import type { Limits } from '../base/limits.ts';
import { randomId } from './change-log.ts';
import type { SharedQuery } from './shared-query.ts';

/** How long a viewer that is lost is waited for. */
const RECONNECT_GRACE_MS = 30_000;
const LEASE_ID = /^shared_[\da-f]{32}$/;

export interface Lease {
  /** What its viewer knows as the `queryId`. */
  readonly id: string;
  readonly query: SharedQuery;
  owner: string | undefined;
  /** The call that holds it, unless the viewer is lost. */
  scope: Scope | undefined;
  /** Whether a viewer has been told of it, and so could come back. */
  issued: boolean;
  cancel?: () => void;
}

interface QueryLeases {
  readonly leases: Set<Lease>;
  connected: number;
  /** While no one is present, the query counts against the last caller, who could otherwise leave any number behind. */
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

  /** Frees what a viewer that comes back may still hold of its caller's limits. Its old connection may look alive. */
  releasePrevious({ callerKey }: Call, id: string | undefined, query: SharedQuery | undefined): void {
    const lease = this.#byId.get(id ?? '');
    if (lease && lease.owner === callerKey) lease.scope?.end();
    if (query) this.#byQuery.get(query)?.idle?.end();
  }

  /** A viewer that comes back keeps its id, so that attempts which it never hears of leave nothing behind. */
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

  /** A viewer's goodbye. Gives false if the ticket is another caller's. */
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
