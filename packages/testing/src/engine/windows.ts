import { ApiError } from '../errors.ts';
import type { WindowClause } from '../sql/ast.ts';
import type { Value } from '../values/types.ts';
import type { Topic } from './topic.ts';

/** Puts each record of a windowed aggregate into its tumbling or hopping windows. */
export class Windows {
  readonly #clause: WindowClause;
  readonly #topic: Topic;
  /** The latest record time seen in each partition. Windows close by this, never by the clock. */
  readonly #streamTimes: number[] = [];

  constructor(clause: WindowClause, topic: Topic) {
    const { sizeMs, advanceMs, graceMs, retentionMs } = clause;
    if (sizeMs === 0 || advanceMs === 0 || advanceMs > sizeMs)
      throw new ApiError(
        'A window needs a SIZE above 0, and must ADVANCE BY more than 0 and at most its SIZE.',
      );
    if (retentionMs < sizeMs + graceMs) {
      throw new ApiError(
        "A window's RETENTION must be at least its SIZE plus its GRACE PERIOD, which is 24 hours together by default.",
      );
    }
    this.#clause = clause;
    this.#topic = topic;
  }

  /** The start and end of each window that contains `time`, leaving out those whose grace period is over. */
  assign(key: Value[], time: number): [bigint, bigint][] {
    const { sizeMs, advanceMs, graceMs } = this.#clause;
    const partition = this.#topic.partitionOf(key);
    const streamTime = (this.#streamTimes[partition] = Math.max(this.#streamTimes[partition] ?? 0, time));
    const first = Math.floor(Math.max(0, time - sizeMs + advanceMs) / advanceMs) * advanceMs;
    const windows: [bigint, bigint][] = [];
    for (let start = first; start <= time; start += advanceMs) {
      if (start + sizeMs + graceMs > streamTime) windows.push([BigInt(start), BigInt(start + sizeMs)]);
    }
    return windows;
  }
}
