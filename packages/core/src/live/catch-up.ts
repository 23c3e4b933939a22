// Finds the moment at which a table's query has read the table's history. ksqlDB sends no marker, but
// SHOW QUERIES EXTENDED says how far a query has read. A caller that may not ask goes by what arrives.
import type { Scope } from '../base/scope.ts';

export const SHOW_QUERIES = 'SHOW QUERIES EXTENDED;';
export const SETTLE_MS = 3000;

/** One element of the reply to SHOW_QUERIES, as the server spells it. */
export interface Listing {
  readonly queryDescriptions?: readonly { id?: string; tasksMetadata?: readonly Task[] }[];
}

interface Task {
  readonly taskId: string;
  readonly topicOffsets: readonly {
    readonly topicPartitionEntity: { readonly topic: string; readonly partition: number };
    /** The last record fetched, which is not the end of the log. -1 before the first. */
    readonly endOffset: number;
    /** The results of all records before this one have been sent. */
    readonly committedOffset: number;
  }[];
}

/** The time between looks. Two in quick succession could both fall between two fetches. */
const LOOK_MS = { least: 25, most: 200 };
/** While a query has a backlog, it fetches this many records at a time. */
const BATCH = 1000;
/**
 * Gaps in a topic's offsets hide that, so more than this between two looks is taken for a backlog too.
 * The bar rises by as much again each RISE_MS, so that a table busier than that loads in the end.
 */
const BURST = BATCH / 2;
const RISE_MS = 10_000;

/** Follows a query's offsets from one look to the next. */
class Progress {
  #fetched = new Map<string, number>();
  /** What had been fetched when the backlog seemed to end. It counts once it has been committed. */
  #target = this.#fetched;
  #rounds = 0;

  /**
   * `changes` have come since the last look. Undefined while nothing has been fetched, when an empty
   * table looks like a slow start.
   */
  isComplete(tasks: readonly Task[], changes: number, burst: number, patient: boolean): boolean | undefined {
    const fetched = new Map<string, number>();
    let growth = 0;
    let committed = true;
    for (const { topicPartitionEntity, endOffset, committedOffset } of tasks.flatMap((t) => t.topicOffsets)) {
      if (endOffset < 0) continue;
      const name = `${topicPartitionEntity.topic} ${topicPartitionEntity.partition}`;
      fetched.set(name, endOffset);
      growth += endOffset - (this.#fetched.get(name) ?? -Infinity);
      committed &&= committedOffset > (this.#target.get(name) ?? Infinity);
    }
    this.#fetched = fetched;
    if (fetched.size === 0) return undefined;
    // Each stage of a join or a regrouping feeds the next through a topic, and needs commits of its own.
    const needed = 3 * new Set(tasks.map(({ taskId }) => parseInt(taskId))).size - 1;
    const backlog = growth >= burst || (patient && growth > 0 && growth % BATCH === 0);
    if (!backlog && !committed) return false;
    this.#rounds = backlog ? 0 : this.#rounds + 1;
    if (this.#rounds < needed - 1) this.#target = fetched;
    // Rows may still be on their way after the commit.
    return this.#rounds >= needed && changes < (growth > 0 ? burst : 1);
  }
}

export class CatchUp {
  #changes = 0;
  #sawHistory = false;

  /** Notes a change that the query has sent, and whether there is a sign that it is history. */
  note(isHistory = false): void {
    this.#changes++;
    this.#sawHistory ||= isHistory;
  }

  /**
   * Resolves once the history has been read, and rejects if `scope` ends first. When `ask` gives no
   * offsets for the query, that is once `settleMs` has passed with no sign of history.
   */
  async wait(
    queryId: string | undefined,
    ask: () => Promise<Listing | undefined>,
    settleMs: number,
    scope: Scope,
  ): Promise<void> {
    const progress = new Progress();
    const lookMs = Math.min(Math.max(settleMs / 4, LOOK_MS.least), LOOK_MS.most);
    const start = Date.now();
    for (let counted = 0, calmSince = start, started = false, waitMs = lookMs / 4; ; waitMs = lookMs) {
      await scope.sleep(waitMs);
      const listing = await scope.race(ask().catch(() => undefined));
      const tasks = listing?.queryDescriptions?.find(({ id }) => id === queryId)?.tasksMetadata;
      const now = Date.now();
      const burst = BURST * (1 + (now - start) / RISE_MS);
      const changes = this.#changes - counted;
      // A sign that never stops, such as a row that has started again from a lower version, is not believed for ever.
      const patient = now - start < 200 * settleMs;
      const complete = tasks && progress.isComplete(tasks, changes, burst, patient);
      if (complete) return;

      const begins: boolean = !started && (this.#changes > 0 || !!tasks?.length);
      started ||= begins;
      const history = changes >= burst || (this.#sawHistory && patient);
      if (complete === false || begins || history) calmSince = now;
      // A server can take many seconds to start a query. One that lists it says that it is still at it.
      if (now - calmSince >= settleMs * (started ? 1 : tasks ? 20 : 5)) return;
      counted = this.#changes;
      this.#sawHistory = false;
    }
  }
}
