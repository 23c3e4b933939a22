import { ApiError } from '../errors.ts';
import { Notifier } from '../waiting.ts';
import type { Catalog, OpenQuery } from './catalog.ts';
import { fellBehind, type Topic, type TopicRecord } from './topic.ts';

/** Kafka's default for `max.poll.records`. */
const MAX_POLL_RECORDS = 500;

/** Reads a topic for one open query, and keeps that query in the catalog until it or its request ends. */
export class Consumer {
  readonly topic: Topic;
  /** Notified when a record is written, the topic is deleted or the query ends. */
  readonly notifier = new Notifier();
  /** The offset of the next record to read. It starts at the end of the topic. */
  offset: number;
  ended = false;
  error: ApiError | undefined;
  readonly #unregister: () => void;

  constructor(catalog: Catalog, query: Omit<OpenQuery, 'end'>, topic: Topic) {
    const { signal } = query;
    signal.throwIfAborted();
    this.topic = topic;
    this.offset = topic.end;
    this.#unregister = () => catalog.open.delete(query.id);
    catalog.open.set(query.id, { ...query, end: this.end });
    topic.listeners.add(this.notifier.notify);
    signal.addEventListener('abort', () => this.end());
  }

  readonly end = (error?: ApiError): void => {
    if (this.ended) return;
    this.ended = true;
    this.error = error;
    this.#unregister();
    this.topic.listeners.delete(this.notifier.notify);
    this.notifier.notify();
  };

  /** The next records, without waiting. Ends the query if its records have been trimmed or its topic deleted. */
  poll(max = MAX_POLL_RECORDS): TopicRecord[] {
    const { topic } = this;
    if (this.offset < topic.intactFrom) this.end(fellBehind(topic));
    const records = this.ended ? [] : topic.read(this.offset, max);
    const last = records.at(-1);
    if (last) {
      this.offset = last.offset + 1;
    } else if (topic.deleted) {
      const cause = 'org.apache.kafka.streams.errors.MissingSourceTopicException';
      this.end(new ApiError(`${cause}: One or more source topics were missing during rebalance`, 50000));
    }
    return records;
  }

  /** Waits for the notifier, unless the query has ended. */
  async wait(): Promise<void> {
    if (!this.ended) await this.notifier.wait();
  }

  /** Waits for the next records. Returns none once the query has ended. */
  async next(): Promise<TopicRecord[]> {
    for (;;) {
      const records = this.poll();
      if (records.length > 0 || this.ended) return records;
      await this.notifier.wait();
    }
  }
}
