// Reads how far queries have got. ksqlDB marks nothing in a result, but SHOW QUERIES EXTENDED gives each query's offsets.
import { KsqlError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { Node } from '../session/nodes.ts';
import type { TableServer } from '../table/server.ts';
import { askIfAllowed, type Source } from './sources.ts';

/** One query in the reply, as the server spells it. */
export interface ListedQuery {
  readonly id?: string;
  readonly sources?: readonly string[];
  readonly topology?: string;
  readonly ksqlHostQueryStatus?: Readonly<Record<string, string>>;
  /** Empty until the query is listening. */
  readonly tasksMetadata?: readonly {
    readonly taskId: string;
    readonly topicOffsets: readonly {
      readonly topicPartitionEntity: { readonly topic: string; readonly partition: number };
      readonly endOffset: number;
      readonly committedOffset: number;
    }[];
  }[];
}

export type Listing = readonly ListedQuery[];

export interface Position {
  readonly topic: string;
  /** The offset of the last record fetched, which need not be the last in the topic. -1 before the first. */
  readonly fetched: number;
  /** The results of all records before this offset have left the query. */
  readonly committed: number;
}

/** A query's position in each partition that it reads. */
export type Positions = ReadonlyMap<string, Position>;

export const findQuery = (listing: Listing, queryId: string | undefined) =>
  listing.find(({ id }) => id === queryId);

export function positionsOf(listing: Listing, queryId: string | undefined): Positions {
  const tasks = findQuery(listing, queryId)?.tasksMetadata ?? [];
  return new Map(
    tasks
      .flatMap(({ topicOffsets }) => topicOffsets)
      .map(({ topicPartitionEntity: { topic, partition }, endOffset, committedOffset }) => [
        `${topic} ${partition}`,
        { topic, fetched: endOffset, committed: committedOffset },
      ]),
  );
}

/** Whether a query's tasks are listed. With several threads, some of a topic's partitions can be listed before the others. */
export function isListening(positions: Positions, sources: readonly (Source | undefined)[]): boolean {
  const topics = Array.from(positions.values(), ({ topic }) => topic);
  const isPartial = ({ topic, partitions = 0 }: Source = {}) => {
    const { length } = topics.filter((each) => each === topic);
    return length > 0 && length < partitions;
  };
  return topics.length > 0 && !sources.some(isPartial);
}

/** Whether all that had been fetched at one time has been committed by a later one. */
export function hasCommitted(earlier: Positions, now: Positions): boolean {
  return [...earlier].every(([id, { fetched }]) => fetched < 0 || (now.get(id)?.committed ?? -1) > fetched);
}

/** This caller may not list queries, or may not run a probe. */
export class NoOffsets extends Error {}

const ANSWER_MS = 10_000;
/** Behind a balancer, a request may reach a node that does not know the query. This many in a row mean that all will. */
const MAX_MISSES = 20;

/** Asks again and again for the listing of the node that runs a query. */
export class ListingPoller {
  readonly intervalMs: number;
  readonly #server: TableServer;
  readonly #scope: Scope;
  #hasAnswered = false;
  #misses = 0;

  constructor(server: TableServer, intervalMs: number, scope: Scope) {
    this.intervalMs = intervalMs;
    this.#server = server;
    this.#scope = scope;
  }

  /** Waits one interval, and resolves to the next listing that has the query. Throws NoOffsets if none ever will. */
  async next(query: { queryId: string | undefined; node: Node }): Promise<Listing> {
    for (;;) {
      await this.#scope.sleep(this.intervalMs);
      const listing = await this.ask(query.node);
      if (listing && findQuery(listing, query.queryId)) {
        this.#hasAnswered = true;
        return listing;
      }
      if (listing && !this.#hasAnswered && ++this.#misses >= MAX_MISSES) throw new NoOffsets();
    }
  }

  /** Undefined if the request failed, which says nothing about any query. */
  async ask(node: Node): Promise<Listing | undefined> {
    const scope = new Scope(this.#scope);
    scope.setDeadline(ANSWER_MS, 'The server did not list its queries.');
    let reply;
    try {
      reply = await scope.race(this.#server.ask('SHOW QUERIES EXTENDED;', scope, node));
    } catch (error) {
      this.#scope.throwIfEnded();
      if (scope.ended || !(error instanceof KsqlError) || error.retriable) return undefined;
      // Such an error may pass, or may come from a proxy that never lets the request through. It counts as a miss.
      if (classifyError(error).transient) return [];
    } finally {
      scope.end();
    }
    const { queryDescriptions } = Object(reply) as { queryDescriptions?: Listing };
    if (!queryDescriptions && !this.#hasAnswered) throw new NoOffsets();
    return queryDescriptions;
  }
}

/** Kafka's default for the longest that a broker keeps a fetch waiting. */
const FETCH_WAIT_MS = 500;

/** Polls twice in the time that a fetch can take, so that a few polls show whether a query is still fetching. */
export async function createPoller(server: TableServer, scope: Scope): Promise<ListingPoller> {
  const reply = await askIfAllowed(server, 'SHOW PROPERTIES;', scope).catch(() => undefined);
  const waitMs = Number(serverProperty(reply, 'ksql.streams.consumer.fetch.max.wait.ms'));
  return new ListingPoller(server, (waitMs > 0 ? waitMs : FETCH_WAIT_MS) / 2, scope);
}

/** Looks a property up in the reply to SHOW PROPERTIES. */
export function serverProperty(reply: unknown, wanted: string): string | undefined {
  const { properties } = Object(reply) as { properties?: { name: string; value?: string | null }[] };
  return (Array.isArray(properties) && properties.find(({ name }) => name === wanted)?.value) || undefined;
}
