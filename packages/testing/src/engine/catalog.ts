import { Refusal, Unsupported } from '../refusal.ts';
import type { Column } from '../sql/ast.ts';
import type { Progress } from './progress.ts';
import type { Source } from './source.ts';
import type { Topic } from './topic.ts';

export interface RunningQuery {
  readonly id: string;
  readonly sql: string;
  readonly source: Source;
  /** The columns of its results, as EXPLAIN lists them. */
  readonly fields: readonly Column[];
  readonly progress: Progress;
}

export interface PersistentQuery extends RunningQuery {
  /** The query behind a source table has none. */
  readonly sink: Source | undefined;
  /** Processes what has been written since it last ran. */
  readonly catchUp: (isHistory?: boolean) => void;
  paused: boolean;
  /** What stopped it for good. */
  failure?: Refusal;
}

/** A query that answers an open request. */
export interface OpenQuery {
  readonly id: string;
  readonly sql: string;
  readonly kind: 'pull' | 'push' | 'scalable' | 'print';
  /** What SHOW QUERIES says of it. Only an ordinary push query is listed there. */
  readonly listed?: RunningQuery | undefined;
  /** Aborts when its request is over. */
  readonly signal: AbortSignal;
  /** Ends it as if its results had run out, or with an error. */
  readonly end: (error?: Refusal) => void;
}

/** A source that no statement made, and that the queries which match read in place of their own. */
export interface Stub {
  readonly source: Source;
  readonly matches: (sql: string) => boolean;
  /** Whether the pattern, or a query that it matched, reads from this name. DESCRIBE then gives the stub's columns. */
  readonly standsFor: (name: string) => boolean;
}

/** All that the server knows. */
export class Catalog {
  readonly retainRecords: number;
  sources = new Map<string, Source>();
  topics = new Map<string, Topic>();
  persistent = new Map<string, PersistentQuery>();
  open = new Map<string, OpenQuery>();
  /** The latest first. */
  stubs: Stub[] = [];
  /** The number of the last command. */
  sequence = 0;
  #isRehearsal = false;

  constructor(retainRecords: number) {
    this.retainRecords = retainRecords;
  }

  /** A copy to try statements on. It shares topics and queries, so changes to those go through `effect`. */
  rehearsal(): Catalog {
    const copy = new Catalog(this.retainRecords);
    copy.sources = new Map(this.sources);
    copy.topics = new Map(this.topics);
    copy.persistent = new Map(this.persistent);
    copy.open = this.open;
    copy.stubs = this.stubs;
    copy.sequence = this.sequence;
    copy.#isRehearsal = true;
    return copy;
  }

  effect(action: () => unknown): void {
    if (!this.#isRehearsal) action();
  }

  source(name: string, complaint = `Exception while preparing statement: ${name} does not exist.`): Source {
    const source = this.sources.get(name) ?? this.stubs.find((stub) => stub.source.name === name)?.source;
    if (!source) throw new Refusal(complaint);
    return source;
  }

  readonly findStub = (sql: string): string | undefined =>
    this.stubs.find((stub) => stub.matches(sql))?.source.name;

  readersOf(source: Source): PersistentQuery[] {
    return [...this.persistent.values()].filter((query) => query.source === source);
  }

  writersOf(source: Source): PersistentQuery[] {
    return [...this.persistent.values()].filter((query) => query.sink === source);
  }

  /** A source whose query met something unsupported has rows missing that ksqlDB's would have. */
  checkWriters(source: Source): void {
    for (const query of this.persistent.values()) {
      if ((query.sink ?? query.source) !== source) continue;
      if (query.failure instanceof Unsupported) throw query.failure;
      if (query.sink) this.checkWriters(query.source);
    }
  }

  dependentsOf(source: Source): string[] {
    return [...this.sources.values()].filter(({ parent }) => parent === source).map(({ name }) => name);
  }
}

/** A request's properties. */
export type Properties = ReadonlyMap<string, unknown>;

/** A Kafka Streams property, which may also be given with ksqlDB's prefix. */
function streamsProperty(properties: Properties, name: string): unknown {
  return properties.get(name) ?? properties.get(`ksql.streams.${name}`);
}

/** Unless told otherwise, a table is read from its start and a stream from its end. */
export function readsFromEarliest(properties: Properties, type: Source['type']): boolean {
  const reset =
    streamsProperty(properties, 'auto.offset.reset') ?? (type === 'TABLE' ? 'earliest' : 'latest');
  if (reset === 'earliest' || reset === 'latest') return reset === 'earliest';
  if (typeof reset === 'string' && /^(none|by_duration:.*)$/.test(reset))
    throw new Unsupported(`auto.offset.reset=${reset}`);
  throw new Refusal(`Invalid value ${JSON.stringify(reset)} for configuration auto.offset.reset`);
}

/** Whether the record cache is on, which folds a table's history into its outcome. */
export function isCached(properties: Properties): boolean {
  const bytes =
    streamsProperty(properties, 'statestore.cache.max.bytes') ??
    streamsProperty(properties, 'cache.max.bytes.buffering');
  if (bytes != null && !/^"?\d+"?$/.test(JSON.stringify(bytes)))
    throw new Refusal(`Invalid value ${JSON.stringify(bytes)} for the size of the cache`);
  return bytes !== 0 && bytes !== '0';
}
