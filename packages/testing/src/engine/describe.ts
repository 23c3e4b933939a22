import type { Column, Listing, SourceType } from '../sql/ast.ts';
import type { SqlType } from '../values/types.ts';
import type { Catalog, PersistentQuery, RunningQuery } from './catalog.ts';
import { isWindowBound } from './names.ts';
import type { Source } from './source.ts';

export type Entity = { '@type': string } & Record<string, unknown>;

export function list(
  catalog: Catalog,
  what: Listing | 'QUERIES EXTENDED',
  variables: ReadonlyMap<string, string>,
): Entity {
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
    case 'QUERIES':
      return { '@type': 'queries', queries: runningQueries(catalog).map(describeQuery) };
    case 'QUERIES EXTENDED':
      return { '@type': 'query_descriptions', queryDescriptions: runningQueries(catalog).map(explainQuery) };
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

type AnyQuery = Omit<RunningQuery, 'progress'> & Partial<PersistentQuery>;

function runningQueries(catalog: Catalog): AnyQuery[] {
  return [
    ...catalog.persistent.values(),
    ...[...catalog.open.values()].flatMap(({ listed }) => listed ?? []),
  ];
}

const NO_PLAN = 'A plan is not supported by the in-memory server.';

/** A query with no `progress` is not running. */
export function explainQuery({ id, sql, source, sink, fields, progress, paused, failure }: AnyQuery): object {
  return {
    id,
    statementText: sql,
    windowType: source.windowType ?? null,
    fields: fields.map(describeField),
    sources: [source.name],
    sinks: sink ? [sink.name] : [],
    topology: NO_PLAN,
    executionPlan: NO_PLAN,
    overriddenProperties: {},
    ksqlHostQueryStatus: progress ? { 'in-memory:8088': paused ? 'PAUSED' : 'RUNNING' } : {},
    queryType: paused === undefined ? 'PUSH' : 'PERSISTENT',
    queryErrors: failure ? [{ errorMessage: failure.message }] : [],
    tasksMetadata: progress?.tasks() ?? [],
    state: failure ? 'ERROR' : progress ? 'RUNNING' : null,
  };
}

function describeQuery({ id, sql, sink, paused, failure }: AnyQuery): object {
  const state = failure ? 'ERROR' : paused ? 'PAUSED' : 'RUNNING';
  return {
    queryString: sql,
    sinks: sink ? [sink.name] : [],
    sinkKafkaTopics: sink ? [sink.topic.name] : [],
    id,
    statusCount: { [state]: 1 },
    queryType: paused === undefined ? 'PUSH' : 'PERSISTENT',
    state,
  };
}

export function describeSource(catalog: Catalog, source: Source): object {
  return {
    name: source.name,
    windowType: source.windowType ?? null,
    readQueries: catalog.readersOf(source).map(describeQuery),
    writeQueries: catalog.writersOf(source).map(describeQuery),
    fields: source.declared.filter(({ name }) => !isWindowBound(name)).map(describeField),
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

function describeField({ name, type, role, headerKey }: Column): object {
  return {
    name,
    schema: describeType(type),
    headerKey,
    type: role === 'value' ? undefined : role.toUpperCase(),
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
