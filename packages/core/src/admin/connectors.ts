import * as v from 'valibot';
import { UsageError } from '../base/errors.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { isNumeric } from '../values/check.ts';
import { listOf, optionalText } from './fields.ts';
import { listing } from './listings.ts';
import { readEntity } from './read.ts';
import { executeStatement, type StatementResult } from './statement.ts';

export interface CreateConnectorOptions extends CallOptions {
  type: 'source' | 'sink';
  /** Reaches Kafka Connect as written, `${file:…}` included. Variables are not substituted. */
  config: Readonly<Record<string, string | number | bigint | boolean>>;
  /** Gives a warning in place of an error when the name is taken. Default false. */
  ifNotExists?: boolean;
}

export interface DropConnectorOptions extends CallOptions {
  /** Gives a warning in place of an error when there is no such connector. Default false. */
  ifExists?: boolean;
}

/** Only `name` is always set, because Connect may fail to describe a connector that it lists. */
export interface ConnectorInfo {
  name: string;
  /** `'source'`, `'sink'` or `'unknown'`. */
  type: string | undefined;
  className: string | undefined;
  /** Such as `'RUNNING'`. A listing adds a count: `'RUNNING (1/1 tasks RUNNING)'`. */
  state: string | undefined;
}

export interface ConnectorDescription extends ConnectorInfo {
  /** Why the connector failed, if it did. */
  trace: string | undefined;
  tasks: { id: number; state: string | undefined; trace: string | undefined }[];
  /** The streams and tables on its topics. */
  sources: string[];
  topics: string[];
}

export function createConnector(
  session: Session,
  name: string,
  options: CreateConnectorOptions,
): Promise<StatementResult> {
  if (!/^(source|sink)$/.test(options.type)) throw new UsageError('type must be one of source, sink.');
  const type = options.type.toUpperCase();
  const config = Object.entries({ ...options.config }).map(([key, value]) => {
    if (isNumeric(value) || typeof value === 'boolean') return sql`${key}=${String(value)}`;
    throw new UsageError(`The config ${key} must be a string, number, bigint or boolean.`);
  });
  if (config.length === 0) throw new UsageError('config needs at least connector.class.');
  const create = sql.unsafe(`CREATE ${type} CONNECTOR${options.ifNotExists ? ' IF NOT EXISTS' : ''}`);
  return executeStatement(session, sql`${create} ${sql.id(name)} WITH (${sql.list(config)});`, options);
}

export function dropConnector(
  session: Session,
  name: string,
  options: DropConnectorOptions,
): Promise<StatementResult> {
  const ifExists = sql.unsafe(options.ifExists ? 'IF EXISTS ' : '');
  return executeStatement(session, sql`DROP CONNECTOR ${ifExists}${sql.id(name)};`, options);
}

const identity = { name: v.string(), type: optionalText };
const condition = { state: optionalText, trace: optionalText };

export const listConnectors = listing<ConnectorInfo>(
  'connectors',
  v.object({ ...identity, className: optionalText, state: optionalText }),
);

const description = v.object({
  connectorClass: optionalText,
  status: v.object({
    ...identity,
    connector: v.object(condition),
    tasks: listOf(v.object({ id: v.number(), ...condition })),
  }),
  sources: listOf(v.object({ name: v.string() })),
  topics: listOf(v.string()),
});

export async function describeConnector(
  session: Session,
  name: string,
  options: CallOptions,
): Promise<ConnectorDescription> {
  const reply = await readEntity(session, sql`DESCRIBE CONNECTOR ${sql.id(name)};`, description, options);
  const { connector, ...status } = reply.status;
  return {
    ...status,
    ...connector,
    className: reply.connectorClass,
    sources: reply.sources.map((source) => source.name),
    topics: reply.topics,
  };
}
