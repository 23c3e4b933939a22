import { ApiError, UnsupportedError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import type { PersistentQuery } from './persistent-query.ts';
import type { TaskOffsets } from './task-offsets.ts';
import type { Source } from './source.ts';
import type { Timing } from './timing.ts';
import type { Topic } from './topic.ts';

export interface RunningQuery {
  readonly id: string;
  readonly sql: string;
  readonly source: Source;
  /** The columns of its results, as EXPLAIN lists them. */
  readonly fields: readonly Column[];
  readonly offsets: TaskOffsets;
}

/** A query that answers an open request. */
export interface OpenQuery {
  readonly id: string;
  readonly sql: string;
  readonly kind: 'pull' | 'push' | 'scalable' | 'print';
  /** What SHOW QUERIES says of it. Only an ordinary push query is listed there. */
  readonly listed?: RunningQuery | undefined;
  /** Aborts when the query's request ends. */
  readonly signal: AbortSignal;
  /** Ends the query, cleanly or with an error. */
  readonly end: (error?: ApiError) => void;
}

/** Made by `server.stub`. A query that matches reads the stub's source instead of the one that it names. */
export interface Stub {
  readonly source: Source;
  readonly matches: (sql: string) => boolean;
  /** True if the pattern, or a query that it matched, names this source. DESCRIBE then gives the stub's columns. */
  readonly mentionsSource: (name: string) => boolean;
}

export interface CatalogOptions {
  readonly retainRecords: number;
  readonly maxPushQueries: number;
  readonly timing: Timing | undefined;
}

/** The server's state: its sources, topics and queries. */
export class Catalog implements CatalogOptions {
  readonly retainRecords: number;
  readonly maxPushQueries: number;
  readonly timing: Timing | undefined;
  sources = new Map<string, Source>();
  topics = new Map<string, Topic>();
  persistent = new Map<string, PersistentQuery>();
  open = new Map<string, OpenQuery>();
  /** Newest first. */
  stubs: Stub[] = [];
  /** The sequence number of the last command. */
  sequence = 0;
  /** The state of a simulated second node, which holds the odd-numbered partitions. Undefined if there is none. */
  peer: 'up' | 'down' | undefined;
  #isSandbox = false;

  constructor({ retainRecords, maxPushQueries, timing }: CatalogOptions) {
    this.retainRecords = retainRecords;
    this.maxPushQueries = maxPushQueries;
    this.timing = timing;
  }

  /** A copy to try statements on. It shares topics and queries with this one, so change those in `unlessSandbox`. */
  sandbox(): Catalog {
    const copy = new Catalog(this);
    copy.sources = new Map(this.sources);
    copy.topics = new Map(this.topics);
    copy.persistent = new Map(this.persistent);
    copy.open = this.open;
    copy.stubs = this.stubs;
    copy.sequence = this.sequence;
    copy.#isSandbox = true;
    return copy;
  }

  unlessSandbox(action: () => unknown): void {
    if (!this.#isSandbox) action();
  }

  source(name: string, message = `Exception while preparing statement: ${name} does not exist.`): Source {
    const source = this.sources.get(name) ?? this.stubs.find((stub) => stub.source.name === name)?.source;
    if (!source) throw new ApiError(message);
    return source;
  }

  readonly findStub = (sql: string): string | undefined =>
    this.stubs.find((stub) => stub.matches(sql))?.source.name;

  readersOf(source: Source): PersistentQuery[] {
    return [...this.persistent.values()].filter((query) => query.source.name === source.name);
  }

  writersOf(source: Source): PersistentQuery[] {
    return [...this.persistent.values()].filter((query) => query.sink?.name === source.name);
  }

  /** Throws if a query that fills this source has stopped on an unsupported feature, since rows would be missing. */
  checkWriters(source: Source): void {
    for (const query of this.persistent.values()) {
      if ((query.sink ?? query.source).name !== source.name) continue;
      if (query.failure instanceof UnsupportedError) throw query.failure;
      if (query.sink) this.checkWriters(query.source);
    }
  }

  dependentsOf(source: Source): string[] {
    return [...this.sources.values()].filter(({ parent }) => parent === source.name).map(({ name }) => name);
  }
}
