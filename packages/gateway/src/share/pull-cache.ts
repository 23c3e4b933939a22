// Implements `cacheMs`: equal pull queries within that time share one reply from ksqlDB.
import { ExpiringCache, type Reply, type Scope } from '@ksqlkit/core/internal';
import { MemoryAccount, type MemoryBudget } from '../base/memory-budget.ts';
import { BufferedReply } from './shared-upstream.ts';

/** The largest reply that is cached, as a fraction of `limits.sharedBytes`. */
const SHARE_OF_BUDGET = 1 / 16;
const ENTRY_BYTES = 1024;

export class PullCache {
  readonly #replies = new ExpiringCache();
  readonly #budget: MemoryBudget;
  readonly #lifetime: Scope;
  readonly #account: MemoryAccount;

  constructor(budget: MemoryBudget, lifetime: Scope) {
    this.#budget = budget;
    this.#lifetime = lifetime;
    const evict = () => {
      const held = this.#account.bytes;
      this.#replies.clear();
      return this.#account.bytes < held;
    };
    this.#account = new MemoryAccount(budget, { evict, fail: evict });
    lifetime.onEnd(evict);
  }

  /**
   * Returns the cached reply, or calls `run` to get it. Returns undefined if the reply is too large to cache,
   * and each caller then runs the query itself. `run` continues if the first caller leaves, because others may
   * be waiting.
   */
  get(
    name: string,
    cacheMs: number,
    run: (scope: Scope) => Promise<Reply>,
  ): Promise<BufferedReply | undefined> {
    const size = (reply: BufferedReply | undefined) =>
      ENTRY_BYTES + 2 * name.length + (reply?.bytes.length ?? 0);
    const load = async (scope: Scope) => {
      const arriving = new MemoryAccount(this.#budget, { fail: (error) => scope.end(error) });
      try {
        const reply = await BufferedReply.read(
          await run(scope),
          scope,
          this.#budget.limit * SHARE_OF_BUDGET,
          (bytes) => {
            arriving.add(bytes);
            this.#budget.enforce();
          },
        );
        this.#account.add(size(reply));
        return reply;
      } finally {
        arriving.close();
      }
    };
    const keepMs = (reply: BufferedReply | undefined) =>
      this.#lifetime.ended || (reply && hasFailed(reply)) ? 0 : cacheMs;
    return this.#replies.getOrLoad(name, this.#lifetime, load, keepMs, (reply) =>
      this.#account.add(-size(reply)),
    );
  }
}

/** Detects a query that failed after its 200 status: the last line is an error, or the JSON array is not closed. */
function hasFailed({ bytes }: BufferedReply): boolean {
  const text = new TextDecoder().decode(bytes).trimEnd();
  const last = text.slice(text.lastIndexOf('\n') + 1);
  return /^[[,]?\{"(errorMessage|@type)"/.test(last) || (text.startsWith('[') && !text.endsWith(']'));
}
