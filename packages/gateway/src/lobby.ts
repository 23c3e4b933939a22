// Where callers wait until they are admitted. They hold none of the places of those who have been.
import type { Scope } from '@ksqlkit/core/internal';
import { Refusal } from './refusal.ts';

/**
 * When it is full, someone who has waited longer is put out. Turning the newcomer away would let
 * those with no token keep out everyone else, since behind a proxy nothing else tells them apart.
 */
export class Lobby {
  readonly #capacity: number;
  /** Both are in order of arrival. */
  readonly #all = new Set<Scope>();
  readonly #byAddress = new Map<string | undefined, Set<Scope>>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get size(): number {
    return this.#all.size;
  }

  /** Gives the function to leave by, which must be called when `scope` ends if not before. */
  enter(scope: Scope, address: string | undefined): () => void {
    const own = this.#byAddress.get(address) ?? new Set();
    this.#byAddress.set(address, own.add(scope));
    if (this.#all.add(scope).size > this.#capacity) {
      const overItsShare = own.size > 1 && own.size >= this.#all.size / this.#byAddress.size;
      const [longest] = overItsShare ? own : this.#all;
      if (longest) this.#all.delete(longest);
      longest?.end(lobbyIsFull());
    }
    return () => {
      this.#all.delete(scope);
      if (own.delete(scope) && own.size === 0) this.#byAddress.delete(address);
    };
  }
}

export function lobbyIsFull(): Refusal {
  return new Refusal(
    429,
    "Too many wait to be admitted. Try again later, or raise the gateway's limits.requests.",
  );
}
