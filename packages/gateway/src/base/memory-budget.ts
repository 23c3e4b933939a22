// Keeps what shared queries, row filters and cached answers hold within limits.sharedBytes.
import { GatewayError } from './gateway-error.ts';

/** What a string costs in a map or a list, at most: some engines take two bytes for each character. */
export const sizeOf = (text: string): number => 2 * text.length + 48;

export interface MemoryHolder {
  /** Lets go of some of what is only good to have. Gives false if there is no more of that. */
  evict?(): boolean;
  /** Lets go of everything. */
  fail(error: GatewayError): void;
}

export class MemoryBudget {
  readonly limit: number;
  used = 0;
  readonly accounts = new Map<MemoryAccount, MemoryHolder>();

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Called after each batch of additions. Logs go first. Then the largest holder does, so that it cannot crowd out the rest. */
  enforce(): void {
    while (this.used > this.limit) {
      let evict = false;
      for (const holder of this.accounts.values()) evict = holder.evict?.() === true || evict;
      if (evict) continue;
      const [account, holder] = [...this.accounts].reduce((a, b) => (b[0].bytes > a[0].bytes ? b : a));
      const message =
        "The query's rows do not fit in the gateway. Narrow it, set retainMs, or raise limits.sharedBytes.";
      holder.fail(new GatewayError(413, message));
      // Its bytes come back a moment later, which must not cost the next largest its life too.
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
