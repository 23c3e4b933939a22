// What must be true of the server before a scan counts. A scan that fails often ends cleanly with part of the table.
import type { Scope } from '../base/scope.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import {
  createPoller,
  findQuery,
  hasCommitted,
  isListening,
  NoOffsets,
  positionsOf,
  type ListedQuery,
  type Listing,
  type ListingPoller,
  type Positions,
} from './listing.ts';
import type { ScanPlan } from './scan-plan.ts';
import { describe } from './sources.ts';

/** For a caller that may not see the offsets, every scan counts, and the waits last `settleMs`. */
export class ScanEvidence {
  readonly #server: TableServer;
  readonly #plan: ScanPlan;
  readonly #settleMs: number;
  readonly #scope: Scope;
  #poller: ListingPoller | undefined;
  /** How many partitions the persistent query reads. */
  #partitions: number | undefined;
  /** What it had fetched when the last scan ended. */
  #scanned: Positions = new Map();

  constructor(server: TableServer, plan: ScanPlan, settleMs: number, scope: Scope) {
    this.#server = server;
    this.#plan = plan;
    this.#settleMs = settleMs;
    this.#scope = scope;
  }

  /** Whether every node answered the scan that has just ended. */
  async wasComplete(tail: TextConnection): Promise<boolean> {
    const listing = await this.#next(tail);
    if (!listing) return true;
    this.#scanned = positionsOf(listing, this.#plan.storeQueryId);
    return this.#isStoreWhole(listing);
  }

  /** Waits until the tail is listening, all that the last scan saw has reached the topic, and the whole store is up. */
  async waitForNextScan(tail: TextConnection): Promise<void> {
    const { source, storeQueryId } = this.#plan;
    for (let listing; (listing = await this.#next(tail));) {
      if (
        isListening(positionsOf(listing, tail.queryId), [source]) &&
        (await this.#isStoreWhole(listing)) &&
        hasCommitted(this.#scanned, positionsOf(listing, storeQueryId))
      )
        return;
      // A task that has moved to another node starts its offsets again, and commits nothing until it has a record.
      const positions = positionsOf(listing, storeQueryId);
      this.#scanned = new Map([...this.#scanned].filter(([id]) => positions.get(id)?.fetched !== -1));
    }
    await this.#scope.sleep(this.#settleMs);
  }

  async #next(tail: TextConnection): Promise<Listing | undefined> {
    this.#poller ??= await createPoller(this.#server, this.#scope);
    return this.#poller.next(tail).catch((error: unknown) => {
      if (error instanceof NoOffsets) return undefined;
      throw error;
    });
  }

  /** Whether every node answers, and every task of the persistent query is running on one of them. */
  async #isStoreWhole(listing: Listing): Promise<boolean> {
    const query = findQuery(listing, this.#plan.storeQueryId);
    const states = Object.values(query?.ksqlHostQueryStatus ?? {});
    if (!query || states.some((state) => state !== 'RUNNING' && state !== 'PAUSED')) return false;
    const partitions = (this.#partitions ??= await this.#countPartitions(query));
    // A task's id is the number of its stage, and then that of its partition.
    const tasks = new Set(query.tasksMetadata?.map(({ taskId }) => taskId));
    const stages = query.topology?.match(/Sub-topology:/g)?.length ?? 1;
    return tasks.size >= stages * partitions;
  }

  async #countPartitions({ sources = [] }: ListedQuery): Promise<number> {
    const described = await Promise.all(sources.map((name) => describe(this.#server, name, this.#scope)));
    return Math.min(
      ...(described.length > 0 ? described : [undefined]).map((source) => source?.partitions ?? 1),
    );
  }
}
