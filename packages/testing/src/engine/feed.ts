import { Refusal } from '../refusal.ts';
import { Wakeup } from '../wakeup.ts';
import type { Catalog, OpenQuery } from './catalog.ts';
import type { Topic, TopicRecord } from './topic.ts';

/** The most records that a Kafka consumer takes at once. */
const BATCH = 500;

/** An open query's place in its topic. It is listed in the catalog until it ends or its request does. */
export class Feed {
  /** The offset of the next record. */
  offset: number;
  ended = false;
  error: Refusal | undefined;
  readonly #topic: Topic;
  readonly #wakeup = new Wakeup();
  readonly #unlist: () => void;

  constructor(catalog: Catalog, query: Omit<OpenQuery, 'end'>, topic: Topic) {
    const { signal } = query;
    signal.throwIfAborted();
    this.#topic = topic;
    this.offset = topic.end;
    this.#unlist = () => catalog.open.delete(query.id);
    catalog.open.set(query.id, { ...query, end: this.end });
    topic.listeners.add(this.#wakeup.notify);
    signal.addEventListener('abort', () => this.end());
  }

  readonly end = (error?: Refusal): void => {
    if (this.ended) return;
    this.ended = true;
    this.error = error;
    this.#unlist();
    this.#topic.listeners.delete(this.#wakeup.notify);
    this.#wakeup.notify();
  };

  /** Waits for more records. Gives none once the query has ended. */
  async next(): Promise<TopicRecord[]> {
    const topic = this.#topic;
    while (!this.ended) {
      const records = topic.read(this.offset, BATCH);
      const last = records.at(-1);
      if (this.offset < topic.intactFrom) {
        this.end(
          new Refusal(`The query fell behind what ${topic.name} retains. Raise retainRecords.`, 50000),
        );
      } else if (last) {
        this.offset = last.offset + 1;
        return records;
      } else if (topic.deleted) {
        const cause = 'org.apache.kafka.streams.errors.MissingSourceTopicException';
        this.end(new Refusal(`${cause}: One or more source topics were missing during rebalance`, 50000));
      } else {
        await this.#wakeup.wait();
      }
    }
    return [];
  }
}
