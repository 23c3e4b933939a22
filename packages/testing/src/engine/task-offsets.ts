import type { Topic, TopicRecord } from './topic.ts';

/** How far a query has read each partition of its topic. Kafka Streams runs one task for each partition. */
export class TaskOffsets {
  /** How many of the partitions the query has been assigned so far. */
  assigned = 0;
  readonly #topic: Topic;
  readonly #fetched: number[] = [];
  readonly #processed: number[] = [];
  #committed: number[] = [];

  constructor(topic: Topic) {
    this.#topic = topic;
  }

  markFetched(records: readonly TopicRecord[]): void {
    for (const { partition, partitionOffset } of records) this.#fetched[partition] = partitionOffset;
  }

  markProcessed(records: readonly TopicRecord[]): void {
    for (const { partition, partitionOffset } of records) this.#processed[partition] = partitionOffset;
  }

  /** A committed offset is that of the next record to process. */
  commit(): void {
    this.#committed = this.#processed.map((offset) => offset + 1);
  }

  /** `tasksMetadata` in SHOW QUERIES EXTENDED. `endOffset` is the last record fetched, not the end of the topic. */
  describe(): object[] {
    return Array.from({ length: this.assigned }, (_, partition) => ({
      taskId: `0_${partition}`,
      topicOffsets: [
        {
          topicPartitionEntity: { topic: this.#topic.name, partition },
          endOffset: this.#fetched[partition] ?? -1,
          committedOffset: this.#committed[partition] ?? -1,
        },
      ],
      timeCurrentIdlingStarted: null,
    }));
  }
}
