import { ApiError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import type { Plan } from './plan.ts';
import { RecordCache } from './record-cache.ts';
import { timeOf, write, type Source } from './source.ts';
import { TaskOffsets } from './task-offsets.ts';
import type { Timing } from './timing.ts';
import { fellBehind, type Change } from './topic.ts';

interface Definition {
  readonly id: string;
  readonly sql: string;
  /** Its columns are in the order of the sink's. */
  readonly plan: Plan;
  /** Undefined for the query behind a source table, which writes no topic. */
  readonly sink: Source | undefined;
  readonly cached: boolean;
  readonly fromEarliest: boolean;
}

/** A query that runs until it is terminated. It processes each record as soon as that is written. */
export class PersistentQuery {
  readonly id: string;
  readonly sql: string;
  readonly plan: Plan;
  readonly source: Source;
  readonly sink: Source | undefined;
  readonly fields: readonly Column[];
  readonly offsets: TaskOffsets;
  paused = false;
  /** The error that stopped the query for good. */
  failure: ApiError | undefined;
  readonly #cache: RecordCache;
  readonly #timing: Timing | undefined;
  #offset: number;
  #isCommitScheduled = false;

  /** With CREATE OR REPLACE, the query continues from where `previous` has got to. */
  constructor(definition: Definition, timing: Timing | undefined, previous?: PersistentQuery) {
    const { id, sql, plan, sink, cached, fromEarliest } = definition;
    const { source } = plan;
    this.id = id;
    this.sql = sql;
    this.plan = plan;
    this.source = source;
    this.sink = sink;
    this.fields = (sink ?? source).declared;
    this.offsets = new TaskOffsets(source.topic);
    this.offsets.assigned = source.topic.partitions;
    this.#cache = new RecordCache(plan, cached, previous ? previous.#cache : undefined);
    this.#timing = timing;
    this.#offset = previous ? previous.#offset : fromEarliest ? 0 : source.topic.end;
  }

  takeStateFrom({ plan: { groups } }: PersistentQuery): void {
    if (groups) this.plan.groups?.takeStateFrom(groups);
    // ksqlDB applies the SELECT when a row is pulled, so old rows show the new columns although the topic lacks them.
    if (this.sink?.store) for (const change of this.plan.currentRows()) this.#store(change);
  }

  start(): void {
    this.#process(true);
    this.source.topic.listeners.add(this.catchUp);
  }

  stop(): void {
    this.source.topic.listeners.delete(this.catchUp);
    this.#commit();
  }

  /** Processes what has been written since the last call. */
  readonly catchUp = (): void => this.#process(false);

  #process(isHistory: boolean): void {
    if (this.paused || this.failure) return;
    const { topic } = this.source;
    if (!isHistory && this.#offset < topic.intactFrom) {
      this.failure = fellBehind(topic);
      return;
    }
    const records = topic.read(this.#offset);
    this.#offset = topic.end;
    this.offsets.markFetched(records);
    try {
      const changes = this.#storeEach(this.sink ? this.plan.run(records) : []);
      this.#write(isHistory || this.#timing ? this.#cache.put(changes) : this.#cache.forward(changes));
      this.offsets.markProcessed(records);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.failure = error;
    }
    if (!this.#timing) this.#commit();
    else if (!this.#isCommitScheduled) this.#timing.scheduleCommit(() => this.#commit());
    this.#isCommitScheduled = this.#timing !== undefined;
  }

  #commit(): void {
    this.#isCommitScheduled = false;
    this.#write(this.#cache.flush());
    this.offsets.commit();
  }

  /** The state store is updated ahead of the cache, so a pull query can see a row that never reaches the topic. */
  *#storeEach(changes: Iterable<Change>): Generator<Change, void> {
    for (const change of changes) {
      this.#store(change);
      yield change;
    }
  }

  #store(change: Change): void {
    const { sink } = this;
    if (change.deleted) sink?.store?.delete(change.key);
    else sink?.store?.set(change.key, { ...change, schema: sink });
  }

  #write(changes: Iterable<Change>): void {
    const { sink } = this;
    if (!sink) return;
    for (const change of changes) {
      const time = timeOf(sink, change);
      if (time !== undefined) write(sink, change.row, time, change.deleted);
    }
  }
}
