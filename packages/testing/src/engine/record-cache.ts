import type { Plan } from './plan.ts';
import type { Change } from './topic.ts';

/**
 * The record cache of Kafka Streams, which stands between a query and its output. It keeps only the last change
 * to each key of a table until the next commit. A stream's rows pass straight through.
 */
export class RecordCache {
  readonly #isTable: boolean;
  readonly #enabled: boolean;
  readonly #sendsEveryDelete: boolean;
  readonly #pending = new Map<string, Change>();
  readonly #sentKeys: Set<string>;

  /** `previous` is the cache of the query that this one replaces. */
  constructor({ type, hasWhereOrGroupBy }: Plan, enabled: boolean, previous?: RecordCache) {
    this.#isTable = type === 'TABLE';
    this.#enabled = enabled && this.#isTable;
    // Both the cache and a filter drop the delete of a key that the query has never sent.
    this.#sendsEveryDelete = !this.#enabled && !hasWhereOrGroupBy;
    this.#sentKeys = previous ? previous.#sentKeys : new Set();
  }

  /** Holds the changes until `flush`. If the cache is off, it yields them now. */
  *put(changes: Iterable<Change>): Generator<Change, void> {
    if (!this.#enabled) return yield* this.forward(changes);
    for (const change of changes) {
      this.#pending.delete(change.key);
      this.#pending.set(change.key, change);
    }
  }

  flush(): Generator<Change, void> {
    const changes = [...this.#pending.values()];
    this.#pending.clear();
    return this.forward(changes);
  }

  /** Yields the changes as if a commit followed each one. */
  *forward(changes: Iterable<Change>): Generator<Change, void> {
    for (const change of changes) {
      if (this.#isTable && !change.deleted) this.#sentKeys.add(change.key);
      if (!change.deleted || this.#sentKeys.delete(change.key) || this.#sendsEveryDelete) yield change;
    }
  }
}
