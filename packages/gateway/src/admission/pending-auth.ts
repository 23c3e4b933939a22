// Where callers wait until they are admitted. They hold none of the places of those who have been.
import type { Scope } from '@ksqlkit/core/internal';
import { USUAL_HEAD_BYTES } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';

/**
 * When it is full, someone who has waited longer is put out. Turning the newcomer away would let
 * those with no token keep out everyone else, since behind a proxy nothing else tells them apart.
 */
export class PendingAuth {
  readonly #capacity: number;
  /** Both are in order of arrival. The first has the function that each leaves by. */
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
   * Gives the function to leave by, which must be called when `scope` ends if not before. A request
   * with a large head takes the places of several.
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
