// Bounds the requests or WebSockets that are not authenticated yet. They do not count towards the limits of
// authenticated callers.
import type { Scope } from '@ksqlkit/core/internal';
import { USUAL_HEAD_BYTES } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';

/**
 * When it is full, an older entry is evicted. Refusing the newest would let clients without credentials lock
 * everyone out, because behind a proxy all clients have the same address.
 */
export class PendingAuth {
  readonly #capacity: number;
  /** Both maps are in order of arrival. `#all` has the function that removes each entry. */
  readonly #all = new Map<Scope, () => void>();
  readonly #byAddress = new Map<string | undefined, Set<Scope>>();
  #totalWeight = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get size(): number {
    return this.#all.size;
  }

  /**
   * Returns the function that removes the entry. Call it when `scope` ends, at the latest. A request with large
   * headers counts as several entries.
   */
  add(scope: Scope, address: string | undefined, headBytes: number): () => void {
    const weight = Math.ceil(headBytes / USUAL_HEAD_BYTES);
    const sameAddress = this.#byAddress.get(address) ?? new Set();
    const remove = () => {
      if (!this.#all.delete(scope)) return;
      this.#totalWeight -= weight;
      if (sameAddress.delete(scope) && sameAddress.size === 0) this.#byAddress.delete(address);
    };
    this.#byAddress.set(address, sameAddress.add(scope));
    this.#all.set(scope, remove);
    for (this.#totalWeight += weight; this.#totalWeight > this.#capacity;) {
      // An address with at least the average number of entries loses its own oldest one.
      const overItsShare = sameAddress.size > 1 && sameAddress.size >= this.#all.size / this.#byAddress.size;
      const [oldest = scope] = overItsShare ? sameAddress : this.#all.keys();
      this.#all.get(oldest)?.();
      oldest.end(tooManyPending());
    }
    return remove;
  }
}

export function tooManyPending(): GatewayError {
  return new GatewayError(
    429,
    "Too many wait to be admitted. Try again later, or raise the gateway's limits.requests.",
  );
}
