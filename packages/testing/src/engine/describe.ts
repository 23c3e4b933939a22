import type { Listing, SourceType } from '../sql/ast.ts';
import type { SqlType } from '../values/types.ts';
import type { Catalog, PersistentQuery } from './catalog.ts';
import type { Source } from './source.ts';

export type Entity = { '@type': string } & Record<string, unknown>;

export function list(catalog: Catalog, what: Listing, variables: ReadonlyMap<string, string>): Entity {
  const summarize = ({ type, name, topic, keyFormat, valueFormat }: Source) => {
    return { type, name, topic: topic.name, keyFormat, valueFormat, isWindowed: false };
  };
  switch (what) {
    case 'STREAMS':
      return { '@type': 'streams', streams: sourcesOf(catalog, 'STREAM').map(summarize) };
    case 'TABLES':
      return { '@type': 'tables', tables: sourcesOf(catalog, 'TABLE').map(summarize) };
    case 'TOPICS': {
      const topics = [...catalog.topics.values()]
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .map(({ name, partitions }) => ({ name, replicaInfo: Array<number>(partitions).fill(1) }));
      return { '@type': 'kafka_topics', topics };
    }
    case 'QUERIES': {
      const pushes = [...catalog.open.values()].filter(({ kind }) => kind === 'push');
      const queries = [...catalog.persistent.values(), ...pushes].map(describeQuery);
      return { '@type': 'queries', queries };
    }
    case 'CONNECTORS':
      return { '@type': 'connector_list', warnings: [], connectors: [] };
    case 'TYPES':
      return { '@type': 'type_list', types: {} };
    case 'VARIABLES':
      return { '@type': 'variables', variables: [...variables].map(([name, value]) => ({ name, value })) };
  }
}

export function sourcesOf(catalog: Catalog, type: SourceType): Source[] {
  return [...catalog.sources.values()].filter((source) => source.type === type);
}

function describeQuery({ id, sql, source, sink, paused }: Partial<PersistentQuery>): object {
  const state = paused ? 'PAUSED' : 'RUNNING';
  return {
    queryString: sql,
    sinks: sink ? [sink.name] : [],
    sinkKafkaTopics: sink ? [sink.topic.name] : [],
    id,
    statusCount: { [state]: 1 },
    queryType: source ? 'PERSISTENT' : 'PUSH',
    state,
  };
}

export function describeSource(catalog: Catalog, source: Source): object {
  return {
    name: source.name,
    windowType: null,
    readQueries: catalog.readersOf(source).map(describeQuery),
    writeQueries: catalog.writersOf(source).map(describeQuery),
    fields: source.columns.map(({ name, type, role, headerKey }) => ({
      name,
      schema: describeType(type),
      headerKey,
      type: role === 'value' ? undefined : role.toUpperCase(),
    })),
    type: source.type,
    timestamp: source.timestamp,
    statistics: '',
    errorStats: '',
    extended: false,
    keyFormat: source.keyFormat,
    valueFormat: source.valueFormat,
    topic: source.topic.name,
    partitions: source.topic.partitions,
    replication: 1,
    statement: source.statement,
    queryOffsetSummaries: [],
    sourceConstraints: catalog.dependentsOf(source),
    clusterStatistics: [],
    clusterErrorStats: [],
  };
}

function describeType(type: SqlType): object {
  const member = type.kind === 'ARRAY' ? type.item : type.kind === 'MAP' ? type.value : null;
  return {
    type: type.kind,
    fields:
      type.kind === 'STRUCT'
        ? type.fields.map(({ name, type }) => ({ name, schema: describeType(type) }))
        : null,
    memberSchema: member && describeType(member),
    parameters: type.kind === 'DECIMAL' ? { precision: type.precision, scale: type.scale } : undefined,
  };
}
