// Decides from a query's offsets whether it has read all of its topics' history.
import { hasCommitted, type Position, type Positions } from './listing.ts';

/**
 * The least number of polls in a round. They take as long as four fetches can, so a partition that stands still
 * through a round has nothing to fetch. Polls are counted, and not time, so that a paused server proves nothing.
 */
export const ROUND_POLLS = 8;

/** How many records a step of the query has taken in, and how many have come out of it. */
export interface Flow {
  readonly input: number;
  readonly output: number;
}

/**
 * Whether a step's output since `before` is no more than its new input could produce.
 * An update of a table can come out as two records, and a join or a hopping window multiplies records further.
 */
export function hasNoBacklog(before: Flow, now: Flow): boolean {
  const factor = 2 * Math.max(now.output / Math.max(now.input, 1), 1);
  return now.output - before.output <= factor * (now.input - before.input);
}

/**
 * Works in rounds. A round notes what the query has fetched, and lasts until all of that is committed.
 * It starts again whenever a source's partition shows a backlog.
 */
export class ReplayProgress {
  /** How many polls have found a source's partition moving that has no known end. */
  moves = 0;
  readonly #queryId: string;
  readonly #ends: ReadonlyMap<string, number>;
  #start: Positions | undefined;
  /** Where the probes were when the round began. */
  #probed: Positions = new Map();
  #polls = 0;
  #rounds = 0;

  /** `ends` has a recent offset of each partition that is known to be written to. It may grow. */
  constructor(queryId: string, ends: ReadonlyMap<string, number>) {
    this.#queryId = queryId;
    this.#ends = ends;
  }

  /** Takes the next poll's positions of the query and its probes. Returns whether the history has been read and committed. */
  isComplete(now: Positions, probed: Positions): boolean {
    const start = this.#start;
    const sources = [...now].filter(([, position]) => !this.#isInternal(position));
    const isMoving = sources.some(
      ([id, { fetched }]) => !this.#ends.has(id) && fetched !== start?.get(id)?.fetched,
    );
    if (isMoving) this.moves++;
    if (!start || isMoving || sources.some(([id, { fetched }]) => fetched < (this.#ends.get(id) ?? -1))) {
      this.#startRound(now, probed, 0);
      return false;
    }
    // With no known end, any committed offset passes, including -1.
    const hasPassedEnds = sources.every(([id, { committed }]) => committed > (this.#ends.get(id) ?? -2));
    if (++this.#polls < ROUND_POLLS || !hasPassedEnds || !hasCommitted(start, now)) return false;

    // A join or a regrouping hands records on through topics of its own. Each needs one more round.
    const internal = new Set(
      [...now.values()].filter((each) => this.#isInternal(each)).map(({ topic }) => topic),
    );
    // A consumer reads its partitions one after another, so it may not reach an internal topic during a round. Wait
    // until it has fetched a source record written after the round began, which shows that it has visited the others.
    const isBehind = sources.some(([id, { fetched }]) => fetched < (this.#probed.get(id)?.fetched ?? -1));
    if (internal.size > 0 && isBehind) return false;
    const flow = (positions: Positions, topic: string) => ({
      input: this.sourceRecords(positions),
      output: countRecords(positions, (each) => each.topic === topic),
    });
    const haveCaughtUp = [...internal].every((topic) => hasNoBacklog(flow(start, topic), flow(now, topic)));
    this.#startRound(now, probed, haveCaughtUp ? this.#rounds + 1 : 1);
    // All that is fetched now was already committed when the round began.
    const wasIdle = hasCommitted(now, start);
    return wasIdle || this.#rounds > internal.size;
  }

  /** The sum of the offsets that the query has reached in its sources. */
  sourceRecords(positions: Positions): number {
    return countRecords(positions, (each) => !this.#isInternal(each));
  }

  #startRound(now: Positions, probed: Positions, rounds: number): void {
    this.#probed = probed;
    this.#start = now;
    this.#polls = 0;
    this.#rounds = rounds;
  }

  /** Kafka Streams puts the query's id into the names of the topics that it makes. */
  #isInternal({ topic }: Position): boolean {
    return topic.includes(this.#queryId);
  }
}

function countRecords(positions: Positions, counts: (position: Position) => boolean): number {
  return [...positions.values()].filter(counts).reduce((sum, { fetched }) => sum + fetched + 1, 0);
}
