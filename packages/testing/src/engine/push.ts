// Runs an ordinary push query, which on a real server is a Kafka Streams application of its own.
import type { Consumer } from './consumer.ts';
import type { Plan } from './plan.ts';
import type { RecordCache } from './record-cache.ts';
import type { TaskOffsets } from './task-offsets.ts';
import type { Timing } from './timing.ts';
import type { Change, TopicRecord } from './topic.ts';

interface PushQuery {
  readonly plan: Plan;
  readonly cache: RecordCache;
  readonly consumer: Consumer;
  readonly offsets: TaskOffsets;
  readonly fromEarliest: boolean;
}

/**
 * Starts the query now, and runs it until it has a row for its caller. So a query that sends no rows keeps reading
 * and committing even if nobody reads its response.
 */
export function startPush(query: PushQuery, timing: Timing | undefined): AsyncGenerator<Change, void> {
  const changes = timing ? runWithDelays(query, timing) : runAtOnce(query);
  const first = changes.next();
  // The caller gets any error when it reads the first row.
  first.catch(() => undefined);
  return (async function* () {
    const { done, value } = await first;
    if (done) return;
    yield value;
    yield* changes;
  })();
}

/** The existing records pass through the cache as one batch. Later records are sent at once. */
async function* runAtOnce(query: PushQuery): AsyncGenerator<Change, void> {
  const { plan, cache, consumer, offsets, fromEarliest } = query;
  offsets.assigned = consumer.topic.partitions;
  let records = fromEarliest ? consumer.topic.read(0) : [];
  for (let isHistory = true; !consumer.ended; isHistory = false) {
    offsets.markFetched(records);
    yield* isHistory ? cache.put(plan.run(records)) : cache.forward(plan.run(records));
    yield* cache.flush();
    offsets.markProcessed(records);
    offsets.commit();
    records = await consumer.next();
  }
}

/**
 * The loop of a stream thread: fetch from one partition, process, and commit when the interval is up.
 *
 * The offsets do not change while a fetch is processed. The next fetch follows at once, so with a backlog the
 * fetched offset stays ahead of the committed one, as on a real server.
 */
async function* runWithDelays(query: PushQuery, timing: Timing): AsyncGenerator<Change, void> {
  const { plan, cache, consumer, offsets } = query;
  const backlog = await startListening(query, timing);
  await timing.processingDelay();

  let fetched: TopicRecord[] = [];
  const commit = { isScheduled: false, isDue: false };
  const onCommitDue = () => {
    commit.isDue = true;
    consumer.notifier.notify();
  };

  while (!consumer.ended) {
    let delivered: Promise<void> | undefined;
    if (commit.isDue) {
      commit.isDue = commit.isScheduled = false;
      delivered = timing.lateRowsDelay();
      if (!delivered) yield* cache.flush();
      offsets.commit();
    }
    if (fetched.length === 0) {
      backlog.add(consumer.poll(Infinity));
      fetched = backlog.fetch(timing);
      offsets.markFetched(fetched);
    }
    if (delivered) {
      await delivered;
      yield* cache.flush();
    } else if (fetched.length > 0) {
      await timing.processingDelay();
      const records = fetched.splice(0, timing.fetchSize());
      yield* cache.put(plan.run(records));
      offsets.markProcessed(records);
      if (!commit.isScheduled) timing.scheduleCommit(onCommitDue);
      commit.isScheduled = true;
    } else {
      await consumer.wait();
      await timing.fetchDelay();
    }
  }
}

/**
 * With several stream threads, which is ksqlDB's default, a query starts on one partition after another.
 * From `latest`, it misses what is written to a partition before that partition's task is listed.
 */
async function startListening(
  { consumer, offsets, fromEarliest }: PushQuery,
  timing: Timing,
): Promise<Backlog> {
  const { topic } = consumer;
  await timing.startDelay();
  const backlog = new Backlog(fromEarliest ? topic.read(0) : []);
  consumer.offset = topic.end;
  for (let partition = 0; partition < topic.partitions; partition++) {
    if (partition > 0) await timing.fetchDelay();
    backlog.add(consumer.poll(Infinity));
    if (!fromEarliest) backlog.skip(partition);
    offsets.assigned++;
  }
  return backlog;
}

/** The records that a query has yet to fetch, by partition. */
class Backlog {
  readonly #partitions = new Map<number, TopicRecord[]>();

  constructor(records: readonly TopicRecord[]) {
    this.add(records);
  }

  add(records: readonly TopicRecord[]): void {
    for (const record of records) {
      const queue = this.#partitions.get(record.partition);
      if (queue) queue.push(record);
      else this.#partitions.set(record.partition, [record]);
    }
  }

  skip(partition: number): void {
    this.#partitions.delete(partition);
  }

  /** Removes the first few records of one partition. */
  fetch(timing: Timing): TopicRecord[] {
    const queues = [...this.#partitions.values()].filter((queue) => queue.length > 0);
    return queues[timing.randomBelow(queues.length)]?.splice(0, timing.fetchSize()) ?? [];
  }
}
