import type { Column, Listing, SourceType } from '../sql/ast.ts';
import type { SqlType } from '../values/types.ts';
import type { Catalog, RunningQuery } from './catalog.ts';
import type { PersistentQuery } from './persistent-query.ts';
import type { Source } from './source.ts';

export type Entity = { '@type': string } & Record<string, unknown>;

export function list(
  catalog: Catalog,
  what: Listing | 'QUERIES EXTENDED',
  variables: ReadonlyMap<string, string>,
): Entity {
  const summarize = ({ type, name, topic, keyFormat, valueFormat, window }: Source) => {
    return { type, name, topic: topic.name, keyFormat, valueFormat, isWindowed: window !== undefined };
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
      return {
        '@type': 'queries',
        queries: runningQueries(catalog).map((query) => describeQuery(query, catalog)),
      };
    case 'QUERIES EXTENDED':
      return {
        '@type': 'query_descriptions',
        queryDescriptions: runningQueries(catalog).map((query) => explainQuery(query, catalog)),
      };
    case 'CONNECTORS':
      return { '@type': 'connector_list', warnings: [], connectors: [] };
    case 'TYPES':
      return { '@type': 'type_list', types: {} };
    case 'PROPERTIES':
      return {
        '@type': 'properties',
        properties: serverProperties(catalog),
        overwrittenProperties: [],
        defaultProperties: [],
      };
    case 'VARIABLES':
      return { '@type': 'variables', variables: [...variables].map(([name, value]) => ({ name, value })) };
  }
}

export const SERVICE_ID = 'default_';

/** The intervals are short, so that a client which paces itself by them does not slow a test down. */
function serverProperties({ timing }: Catalog): object[] {
  const values = {
    'ksql.service.id': SERVICE_ID,
    'ksql.streams.commit.interval.ms': timing?.commitMs ?? 0,
    'ksql.streams.consumer.fetch.max.wait.ms': Math.ceil(timing?.fetchWaitMs ?? 20),
  };
  return Object.entries(values).map(([name, value]) => {
    return { name, scope: 'KSQL', value: String(value), editable: false, level: 'SERVER' };
  });
}

export function sourcesOf(catalog: Catalog, type: SourceType): Source[] {
  return [...catalog.sources.values()].filter((source) => source.type === type);
}

/** A query that EXPLAIN describes has no offsets, and only a persistent one has the other optional fields. */
type AnyQuery = Omit<RunningQuery, 'offsets'> &
  Partial<Pick<PersistentQuery, 'offsets' | 'sink' | 'paused' | 'failure'>>;

function runningQueries(catalog: Catalog): AnyQuery[] {
  return [
    ...catalog.persistent.values(),
    ...[...catalog.open.values()].flatMap(({ listed }) => listed ?? []),
  ];
}

const NO_PLAN = 'A plan is not supported by the in-memory server.';

const statusOf = ({ paused, failure }: AnyQuery) => (failure ? 'ERROR' : paused ? 'PAUSED' : 'RUNNING');

/**
 * The query's status on each node. ksqlDB finds its peers through its persistent queries. If a peer does not answer,
 * it is marked in every query, even in a push query that it does not run.
 */
function statusByHost(query: AnyQuery, catalog?: Catalog): Record<string, string> {
  const statuses: Record<string, string> = { 'in-memory:8088': statusOf(query) };
  if (catalog?.peer === 'down' && catalog.persistent.size > 0) statuses['peer:8088'] = 'UNRESPONSIVE';
  else if (catalog?.peer === 'up' && catalog.persistent.has(query.id))
    statuses['peer:8088'] = statusOf(query);
  return statuses;
}

export function explainQuery(query: AnyQuery, catalog: Catalog): object {
  const { id, sql, source, sink, fields, offsets, paused, failure } = query;
  return {
    id,
    statementText: sql,
    windowType: sink?.window?.type ?? null,
    fields: fields.map(describeField),
    sources: [source.name],
    sinks: sink ? [sink.name] : [],
    topology: NO_PLAN,
    executionPlan: NO_PLAN,
    overriddenProperties: {},
    ksqlHostQueryStatus: offsets ? statusByHost(query, catalog) : {},
    queryType: paused === undefined ? 'PUSH' : 'PERSISTENT',
    queryErrors: failure ? [{ errorMessage: failure.message }] : [],
    tasksMetadata: offsets?.describe() ?? [],
    state: failure ? 'ERROR' : offsets ? 'RUNNING' : null,
  };
}

/** Only SHOW QUERIES passes the catalog. DESCRIBE does not ask other nodes for their status. */
function describeQuery(query: AnyQuery, catalog?: Catalog): object {
  const { id, sql, sink, paused } = query;
  const statusCount: Record<string, number> = {};
  for (const status of Object.values(statusByHost(query, catalog)))
    statusCount[status] = (statusCount[status] ?? 0) + 1;
  return {
    queryString: sql,
    sinks: sink ? [sink.name] : [],
    sinkKafkaTopics: sink ? [sink.topic.name] : [],
    id,
    statusCount,
    queryType: paused === undefined ? 'PUSH' : 'PERSISTENT',
    state: statusOf(query),
  };
}

export function describeSource(catalog: Catalog, source: Source): object {
  return {
    name: source.name,
    windowType: source.window?.type ?? null,
    readQueries: catalog.readersOf(source).map((query) => describeQuery(query)),
    writeQueries: catalog.writersOf(source).map((query) => describeQuery(query)),
    fields: source.declared.map(describeField),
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
