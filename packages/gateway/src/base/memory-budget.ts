// Keeps the memory of shared queries, views, row filters and cached replies within `limits.sharedBytes`.
import type { Scope } from '@ksqlkit/core/internal';
import { GatewayError } from './gateway-error.ts';

/** An upper bound on the memory of a string in a map or array. Engines may use two bytes for each character. */
export const sizeOf = (text: string): number => 2 * text.length + 48;

/** Change logs are not trimmed below this fraction of the budget to make room for a loading query. That query is refused. */
const LOGS_SHARE = 1 / 8;

/** The callers for whom memory is held, each with its number of open requests. */
export class Callers extends Map<string | undefined, number> {
  /** Counts a caller until the returned function is called. */
  add(callerKey: string | undefined): () => void {
    this.set(callerKey, (this.get(callerKey) ?? 0) + 1);
    return () => {
      const count = (this.get(callerKey) ?? 0) - 1;
      if (count > 0) this.set(callerKey, count);
      else this.delete(callerKey);
    };
  }
}

export interface MemoryHolder {
  /** The callers that use it. With none it is idle, and is evicted first. */
  readonly callers: ReadonlyMap<string | undefined, unknown>;
  /** True until its first load is complete. */
  readonly isLoading: boolean;
  /** True if it cannot tell when its load is complete. If it grows and no log can be trimmed, it is refused. */
  readonly mayBeLoading?: boolean;
  /** True for a named query with no SQL parameters and no overrides. It is exempt from `sharedBytesPerCaller`. */
  readonly isAsDefined?: boolean;
  /** Frees some of its logs. Returns false if there is nothing left to free. */
  trimLogs?(): boolean;
  /** Ends with this error, and closes its account. */
  fail(error: GatewayError): void;
}

/** A holder for one caller's work, which ends `scope` if it does not fit. */
export function holderFor(scope: Scope, callerKey: string | undefined) {
  return {
    callers: new Map([[callerKey, 1]]),
    isLoading: true,
    mayBeLoading: false,
    fail: (error: unknown) => scope.end(error),
  };
}

export class MemoryBudget {
  readonly limit: number;
  used = 0;
  /** Oldest first. */
  readonly accounts = new Set<MemoryAccount>();
  readonly #limitPerCaller: number;

  constructor(limit: number, limitPerCaller: number) {
    this.limit = limit;
    this.#limitPerCaller = limitPerCaller;
  }

  /**
   * Call this after a batch of additions to an account. Idle things go first, and then logs. After that, what is
   * still loading is refused, so that what others are watching runs on.
   */
  enforce(grown: MemoryAccount): void {
    const owner = this.#limitPerCaller < Infinity ? grown.owner : undefined;
    while (owner !== undefined && this.#heldBy(owner) > this.#limitPerCaller)
      if (!grown.holder.trimLogs?.()) {
        fail(grown, 'sharedBytesPerCaller');
        return;
      }

    while (this.used > this.limit) {
      const all = [...this.accounts];
      // Warm queries are the oldest, so they go last.
      const idle = all.findLast(({ holder, bytes }) => holder.callers.size === 0 && bytes > 0);
      // If the idle query is the one that grew, trim its logs before ending it.
      if (idle === grown && grown.holder.trimLogs?.()) continue;
      const loading = all.filter(({ holder }) => holder.isLoading && holder.callers.size > 0);
      const logBytes = all.reduce((sum, account) => sum + account.logBytes, 0);
      const mayTrim = !idle && (loading.length === 0 || logBytes > this.limit * LOGS_SHARE);
      if (mayTrim && all.filter(({ holder }) => holder.trimLogs?.()).length > 0) continue;
      if (grown.holder.mayBeLoading && this.accounts.has(grown)) loading.push(grown);
      fail(idle ?? this.#costliest(loading.length > 0 ? loading : all), 'sharedBytes');
    }
  }

  /** Makes room for memory that a caller is about to add to something already running. If there is none, `scope` ends. */
  makeRoom(bytes: number, scope: Scope, callerKey: string | undefined, trimLogs: () => boolean): void {
    const account = new MemoryAccount(this, { ...holderFor(scope, callerKey), trimLogs });
    account.add(bytes);
    account.enforce();
    account.close();
  }

  #heldBy(callerKey: string): number {
    let bytes = 0;
    for (const account of this.accounts) if (account.owner === callerKey) bytes += account.bytes;
    return bytes;
  }

  /** Finds the caller who takes the most memory, and returns its largest account. One that it holds alone comes first. */
  #costliest(candidates: readonly MemoryAccount[]): MemoryAccount {
    const shares = new Map<string | undefined, number>();
    for (const { holder, bytes } of this.accounts)
      for (const key of holder.callers.keys())
        shares.set(key, (shares.get(key) ?? 0) + bytes / holder.callers.size);
    const ranked = candidates.map((account) => {
      const { callers } = account.holder;
      let share = 0;
      for (const key of callers.keys()) share = Math.max(share, shares.get(key) ?? 0);
      return { account, share, isAlone: Number(callers.size === 1) };
    });
    return ranked.reduce((a, b) =>
      (b.share - a.share || b.isAlone - a.isAlone || b.account.bytes - a.account.bytes) > 0 ? b : a,
    ).account;
  }
}

function fail(account: MemoryAccount, limit: string): void {
  const message = `The query's rows do not fit in the gateway. Narrow it, set retainMs, or raise limits.${limit}.`;
  account.holder.fail(new GatewayError(413, message));
  account.close();
}

/** One holder's part of the budget. */
export class MemoryAccount {
  readonly holder: MemoryHolder;
  bytes = 0;
  /** The part of `bytes` that is logs. */
  logBytes = 0;
  #budget: MemoryBudget | undefined;

  constructor(budget: MemoryBudget, holder: MemoryHolder) {
    this.holder = holder;
    this.#budget = budget;
    budget.accounts.add(this);
  }

  /** The caller that it is charged to, if it is held for one alone. */
  get owner(): string | undefined {
    const { callers, isAsDefined } = this.holder;
    return callers.size === 1 && !isAsDefined ? callers.keys().next().value : undefined;
  }

  add(bytes: number): void {
    this.bytes += bytes;
    if (this.#budget) this.#budget.used += bytes;
  }

  addToLogs(bytes: number): void {
    this.logBytes += bytes;
    this.add(bytes);
  }

  /** Applies the limits, which may end this account's holder or another. */
  enforce(): void {
    this.#budget?.enforce(this);
  }

  close(): void {
    this.add(-this.bytes);
    this.#budget?.accounts.delete(this);
    this.#budget = undefined;
  }
}
