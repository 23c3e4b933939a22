// What is shown of each kind of answer, and under which labels.
import { describeFields, isRecord } from '@ksqlkit/core/internal';
import { cell } from './table.ts';

export type Json = Readonly<Record<string, unknown>>;

/** Text that is printed line by line under its label. */
export class Block {
  readonly text: string;

  constructor(text: unknown) {
    this.text = typeof text === 'string' ? text : '';
  }
}

export const records = (value: unknown): Json[] => (Array.isArray(value) ? value.filter(isRecord) : []);
export const record = (value: unknown): Json => (isRecord(value) ? value : {});
export const oneLine = (value: unknown) =>
  typeof value === 'string' ? value.replace(/\s*\n\s*/g, ' ') : value;
const timeOf = (epochMs: unknown) =>
  typeof epochMs === 'number' && epochMs > 0 ? new Date(epochMs) : undefined;

const sourceRow = (source: Json) => ({
  Name: source.name,
  Topic: source.topic,
  Key: source.keyFormat,
  Value: source.valueFormat,
  Windowed: source.isWindowed ? 'yes' : '',
});

const topicRow = ({ name, replicaInfo, consumerCount, consumerGroupCount }: Json) => ({
  Name: name,
  Partitions: Array.isArray(replicaInfo) ? replicaInfo.length : undefined,
  Replicas: Array.isArray(replicaInfo) ? Math.min(...replicaInfo.map(Number)) : undefined,
  Consumers: consumerCount,
  Groups: consumerGroupCount,
});

/** The server's own `state` calls a paused query RUNNING. Only the states of its hosts tell. */
function queryState({ state, statusCount, ksqlHostQueryStatus }: Json): unknown {
  const states = [...Object.keys(record(statusCount)), ...Object.values(record(ksqlHostQueryStatus))];
  return states.length > 0 ? [...new Set(states)] : state;
}

const queryRow = (query: Json) => ({ Id: query.id, State: queryState(query), 'Writes to': query.sinks });

const sourceDetails = (source: Json) => ({
  Name: source.name,
  Type: source.type,
  Window: source.windowType,
  Topic: source.topic,
  Partitions: source.partitions || undefined,
  Replicas: source.replication || undefined,
  'Key format': source.keyFormat,
  'Value format': source.valueFormat,
  Timestamp: source.timestamp,
  'Needed by': source.sourceConstraints,
  Columns: columnRows(source.fields),
  ...(source.extended === true && {
    Statement: new Block(source.statement),
    'Queries that write to it': records(source.writeQueries).map(queryRow),
    'Queries that read it': records(source.readQueries).map(queryRow),
    Statistics: [...records(source.clusterStatistics), ...records(source.clusterErrorStats)].map((each) => ({
      Name: each.name,
      Host: each.host,
      Value: each.value,
    })),
    'Offsets of the queries that write to it': records(source.queryOffsetSummaries).flatMap(offsetRows),
  }),
});

function offsetRows({ groupId, topicSummaries }: Json): Json[] {
  return records(topicSummaries).flatMap(({ kafkaTopic, offsets }) =>
    records(offsets).map(({ partition, logStartOffset, logEndOffset, consumerOffset }) => ({
      Query: String(groupId).replace(/^_confluent-ksql-.*?query_/, ''),
      Topic: kafkaTopic,
      Part: partition,
      Start: logStartOffset,
      End: logEndOffset,
      Lag: Number(logEndOffset) - Number(consumerOffset),
    })),
  );
}

const queryDetails = (query: Json) => ({
  Id: query.id,
  Type: query.queryType,
  State: queryState(query),
  Window: query.windowType,
  Reads: query.sources,
  'Writes to': query.sinks,
  'Consumer group': query.consumerGroupId,
  Statement: new Block(query.statementText),
  Columns: columnRows(query.fields),
  Hosts: query.ksqlHostQueryStatus,
  Properties: query.overriddenProperties,
  Errors: new Block(
    records(query.queryErrors)
      .map(({ timestamp, errorMessage }) => `${cell(timeOf(timestamp) ?? '')} ${String(errorMessage)}`)
      .join('\n'),
  ),
  Tasks: records(query.tasksMetadata).flatMap(({ taskId, topicOffsets }) =>
    records(topicOffsets).map(({ topicPartitionEntity, endOffset, committedOffset }) => ({
      Task: taskId,
      Topic: record(topicPartitionEntity).topic,
      Partition: record(topicPartitionEntity).partition,
      Fetched: endOffset,
      Committed: committedOffset,
    })),
  ),
  'Execution plan': new Block(query.executionPlan),
  Topology: new Block(query.topology),
});

const functionDetails = ({ name, type, author, version, path, description, functions }: Json) => ({
  Name: name,
  Type: type,
  Author: author,
  Version: version,
  Jar: path,
  Description: new Block(description),
  Variants: new Block(
    records(functions)
      .flatMap((variant) => {
        const parameters = records(variant.arguments);
        const list = parameters.map((each) =>
          `${cell(each.name ?? '')} ${String(each.type)}${each.isVariadic ? '...' : ''}`.trim(),
        );
        const notes = parameters.filter((each) => each.description);
        return [
          `${String(name)}(${list.join(', ')}) → ${String(variant.returnType)}`,
          ...(variant.description ? [`    ${cell(oneLine(variant.description))}`] : []),
          ...notes.map((each) => `    ${String(each.name)}: ${cell(oneLine(each.description))}`),
        ];
      })
      .join('\n'),
  ),
});

function connectorDetails({ connectorClass, status, sources, topics }: Json): Json {
  const { name, type, connector, tasks } = record(status);
  const traces = [record(connector), ...records(tasks)].flatMap(({ trace }) => (trace ? [trace] : []));
  return {
    Name: name,
    Type: type,
    Class: connectorClass,
    State: record(connector).state,
    Worker: record(connector).worker_id,
    Topics: topics,
    Sources: records(sources).map((source) => source.name),
    Tasks: records(tasks).map(({ id, state, worker_id }) => ({ Id: id, State: state, Worker: worker_id })),
    Errors: new Block(traces.map(String).join('\n')),
  };
}

/** By an answer's `@type`: whether its items share a table or get a section each, and what is shown of an item. */
export const VIEWS: Partial<Record<string, ['list' | 'details', (item: Json) => Json]>> = {
  streams: ['list', sourceRow],
  tables: ['list', sourceRow],
  kafka_topics: ['list', topicRow],
  kafka_topics_extended: ['list', topicRow],
  queries: ['list', (query) => ({ ...queryRow(query), Type: query.queryType, SQL: query.queryString })],
  function_names: ['list', ({ name, type, category }) => ({ Name: name, Type: type, Category: category })],
  type_list: ['list', ({ name, type }) => ({ Name: name, Type: type })],
  variables: ['list', ({ name, value }) => ({ Name: name, Value: value })],
  connector_list: ['list', (it) => ({ Name: it.name, Type: it.type, State: it.state, Class: it.className })],
  connector_plugins_list: ['list', (it) => ({ Class: it.className, Type: it.type, Version: it.version })],
  sourceDescription: ['details', sourceDetails],
  source_descriptions: ['details', sourceDetails],
  queryDescription: ['details', queryDetails],
  query_descriptions: ['details', queryDetails],
  describe_function: ['details', functionDetails],
  connector_description: ['details', connectorDetails],
};

function columnRows(fields: unknown): Json[] {
  return records(fields).map(({ name, schema, type }) => ({
    Column: name,
    Type: typeOf(schema),
    Role: typeof type === 'string' ? type.toLowerCase() : '',
  }));
}

export function typeOf(schema: unknown): string | undefined {
  return describeFields([{ name: '', schema }], Infinity)[0]?.type;
}
