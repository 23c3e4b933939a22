// Keeps the memory of shared queries, row filters and cached replies within `limits.sharedBytes`.
import { GatewayError } from './gateway-error.ts';

/** An upper bound on the memory of a string in a map or array. Engines may use two bytes for each character. */
export const sizeOf = (text: string): number => 2 * text.length + 48;

export interface MemoryHolder {
  /** Frees some memory that is not essential. Returns false if there is none left. */
  evict?(): boolean;
  /** Fails with this error, and frees all its memory. */
  fail(error: GatewayError): void;
}

export class MemoryBudget {
  readonly limit: number;
  used = 0;
  readonly accounts = new Map<MemoryAccount, MemoryHolder>();

  constructor(limit: number) {
    this.limit = limit;
  }

  /**
   * Call this after each batch of additions. It first evicts what is not essential. If that is not enough, it
   * fails the largest holder, so that one query cannot crowd out the rest.
   */
  enforce(): void {
    while (this.used > this.limit) {
      let evict = false;
      for (const holder of this.accounts.values()) evict = holder.evict?.() === true || evict;
      if (evict) continue;
      const [account, holder] = [...this.accounts].reduce((a, b) => (b[0].bytes > a[0].bytes ? b : a));
      const message =
        "The query's rows do not fit in the gateway. Narrow it, set retainMs, or raise limits.sharedBytes.";
      holder.fail(new GatewayError(413, message));
      // This holder frees its memory asynchronously. Stop here, or the next largest would be failed too.
      if (this.accounts.has(account)) return;
    }
  }
}

/** One holder's part of the budget. */
export class MemoryAccount {
  bytes = 0;
  /** The part of `bytes` that is logs. */
  logBytes = 0;
  #budget: MemoryBudget | undefined;

  constructor(budget: MemoryBudget, holder: MemoryHolder) {
    this.#budget = budget;
    budget.accounts.set(this, holder);
  }

  add(bytes: number): void {
    this.bytes += bytes;
    if (this.#budget) this.#budget.used += bytes;
  }

  addToLogs(bytes: number): void {
    this.logBytes += bytes;
    this.add(bytes);
  }

  close(): void {
    this.add(-this.bytes);
    this.#budget?.accounts.delete(this);
    this.#budget = undefined;
  }
}
