import type { Topic, TopicRecord } from './topic.ts';

/** How far a query has read each partition of its topic. */
export class Progress {
  readonly #topic: Topic;
  readonly #fetched: number[] = [];
  #committed: number[] = [];

  constructor(topic: Topic) {
    this.#topic = topic;
  }

  fetch(records: readonly TopicRecord[]): void {
    for (const { partition, partitionOffset } of records) this.#fetched[partition] = partitionOffset;
  }

  /** The results of all that was fetched have been sent. */
  commit(): void {
    this.#committed = this.#fetched.map((offset) => offset + 1);
  }

  /** As SHOW QUERIES EXTENDED has it. `endOffset` is the last record fetched, not the end of the topic. */
  tasks(): object[] {
    return Array.from({ length: this.#topic.partitions }, (_, partition) => ({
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
