// Implements `cacheMs`: equal pull queries within that time share one reply from ksqlDB.
import { ExpiringCache, type Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { Callers, holderFor, MemoryAccount } from '../base/memory-budget.ts';
import { BufferedReply, UpstreamRejection } from './buffered-reply.ts';
import type { Requester, SharingContext } from './shared-queries.ts';

/** The largest reply that is cached, as a fraction of `limits.sharedBytes`. */
const SHARE_OF_BUDGET = 1 / 16;
const ENTRY_BYTES = 1024;

export class PullCache {
  readonly #replies = new ExpiringCache();
  /** The requests that each reply is being sent to. */
  readonly #readers = new WeakMap<BufferedReply, Set<Requester>>();
  readonly #context: SharingContext;
  /** Nobody is waiting for a reply that is only cached, so they are the first to go when memory runs short. */
  #account: MemoryAccount | undefined;

  constructor(context: SharingContext) {
    this.#context = context;
    context.lifetime.onEnd(() => this.#replies.clear());
  }

  /**
   * Returns the cached reply, or runs the query. Returns undefined if the reply does not fit in the cache, and each caller
   * then runs the query itself. The query goes on if its first caller leaves, because others may be waiting, and it
   * counts against that caller until it has ended.
   */
  async get(
    key: string,
    cacheMs: number,
    query: { body: string; accept: string },
    requester: Requester,
  ): Promise<BufferedReply | undefined> {
    const { lifetime } = this.#context;
    const size = (reply: BufferedReply | undefined) =>
      ENTRY_BYTES + 2 * key.length + (reply?.bytes.length ?? 0);
    const load = async (scope: Scope) => {
      const running = this.#run(query, requester, scope);
      requester.reservation.keepUntil(running);
      const reply = await running;
      this.#count(size(reply));
      return reply;
    };
    const keepMs = (reply: BufferedReply | undefined) =>
      lifetime.ended || (reply && hasFailed(reply)) ? 0 : cacheMs;
    const forget = (reply: BufferedReply | undefined) => {
      this.#account?.add(-size(reply));
      if (reply) this.#chargeReaders(reply);
    };
    const reply = await requester.scope.race(
      this.#replies.getOrLoad(`${cacheMs} ${key}`, lifetime, load, keepMs, forget),
    );
    if (reply) {
      const readers = this.#readers.get(reply) ?? new Set();
      this.#readers.set(reply, readers.add(requester));
      requester.scope.onEnd(() => readers.delete(requester));
    }
    return reply;
  }

  /** A reply that has left the cache counts against those who are still reading it, until the last has finished. */
  #chargeReaders(reply: BufferedReply): void {
    const readers = this.#readers.get(reply);
    if (!readers?.size) return;
    const callers = new Callers();
    const fail = (error: unknown) => readers.forEach(({ scope }) => scope.end(error));
    const account = new MemoryAccount(this.#context.budget, { callers, isLoading: true, fail });
    account.add(reply.bytes.length);
    for (const { scope, callerKey } of readers) {
      const removeCaller = callers.add(callerKey);
      scope.onEnd(() => {
        removeCaller();
        if (callers.size === 0) account.close();
      });
    }
  }

  async #run(query: { body: string; accept: string }, { credentials, callerKey }: Requester, scope: Scope) {
    const { upstream, limits, budget } = this.#context;
    const arriving = new MemoryAccount(budget, holderFor(scope, callerKey));
    try {
      limits.reserve(scope).take('queries');
      const response = await upstream.request(
        { ...query, path: '/query-stream', credentials, read: true },
        scope,
      );
      if (!response.ok) throw await UpstreamRejection.of(response, scope);
      return await BufferedReply.read(response, scope, budget.limit * SHARE_OF_BUDGET, (bytes) => {
        arriving.add(bytes);
        arriving.enforce();
      });
    } catch (error) {
      // The first caller's limit on memory must not fail the others who are waiting.
      if (error instanceof GatewayError && error.status === 413) return undefined;
      throw error;
    } finally {
      arriving.close();
    }
  }

  #count(bytes: number): void {
    const fail = () => {
      this.#replies.clear();
      this.#account = undefined;
    };
    (this.#account ??= new MemoryAccount(this.#context.budget, {
      callers: new Map(),
      isLoading: false,
      fail,
    })).add(bytes);
  }
}

/** Detects a query that failed after its 200 status: the last line is an error, or the JSON array is not closed. */
function hasFailed({ bytes }: BufferedReply): boolean {
  const text = new TextDecoder().decode(bytes).trimEnd();
  const last = text.slice(text.lastIndexOf('\n') + 1);
  return /^[[,]?\{"(errorMessage|@type)"/.test(last) || (text.startsWith('[') && !text.endsWith(']'));
}
