// Where callers wait until they are admitted. They hold none of the places of those who have been.
import type { Scope } from '@ksqlkit/core/internal';
import { USUAL_HEAD_BYTES } from './call.ts';
import { Refusal } from './refusal.ts';

/**
 * When it is full, someone who has waited longer is put out. Turning the newcomer away would let
 * those with no token keep out everyone else, since behind a proxy nothing else tells them apart.
 */
export class Lobby {
  readonly #capacity: number;
  /** Both are in order of arrival. The first has the function that each leaves by. */
  readonly #all = new Map<Scope, () => void>();
  readonly #byAddress = new Map<string | undefined, Set<Scope>>();
  #taken = 0;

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
  enter(scope: Scope, address: string | undefined, headBytes: number): () => void {
    const places = Math.ceil(headBytes / USUAL_HEAD_BYTES);
    const own = this.#byAddress.get(address) ?? new Set();
    const leave = () => {
      if (!this.#all.delete(scope)) return;
      this.#taken -= places;
      if (own.delete(scope) && own.size === 0) this.#byAddress.delete(address);
    };
    this.#byAddress.set(address, own.add(scope));
    this.#all.set(scope, leave);
    for (this.#taken += places; this.#taken > this.#capacity;) {
      const overItsShare = own.size > 1 && own.size >= this.#all.size / this.#byAddress.size;
      const [longest = scope] = overItsShare ? own : this.#all.keys();
      this.#all.get(longest)?.();
      longest.end(lobbyIsFull());
    }
    return leave;
  }
}

export function lobbyIsFull(): Refusal {
  return new Refusal(
    429,
    "Too many wait to be admitted. Try again later, or raise the gateway's limits.requests.",
  );
}
