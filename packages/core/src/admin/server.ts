// The routes that take no SQL.
import * as v from 'valibot';
import { show } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';
import { checkReply } from '../replies/shape.ts';
import { requestReply } from '../session/request-reply.ts';
import { entities } from '../session/ksql.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { parseJson } from '../transport/body.ts';
import { CHECKS } from '../values/check.ts';
import { optionalText } from './fields.ts';
import { statementResult } from './statement.ts';

export interface ServerInfo {
  version: string;
  kafkaClusterId: string;
  ksqlServiceId: string;
  /** Such as `'RUNNING'` or `'DEGRADED'`. */
  status: string | undefined;
}

export interface Health {
  isHealthy: boolean;
  /** By part: `metastore`, `kafka` and `commandRunner`. */
  details: Record<string, { isHealthy: boolean }>;
  /** Such as `'READY'`. */
  serverState: string | undefined;
}

export interface HostStatus {
  /** With its port. */
  host: string;
  hostAlive: boolean;
  /** In epoch milliseconds. */
  lastStatusUpdateMs: number;
  /** The stores and partitions that it holds for each query, as the server sends them. */
  activeStandbyPerQuery?: unknown;
  /** How far each of its stores is behind, as the server sends it. */
  hostStoreLags?: unknown;
}

export interface ServerMetadata {
  version: string;
  /** Ids by kind: `kafka-cluster` and `ksql-cluster`. */
  clusters: Record<string, string>;
}

export interface CommandStatus {
  /** Such as `'QUEUED'`, `'EXECUTING'`, `'SUCCESS'` or `'ERROR'`. */
  status: string;
  message: string | undefined;
  queryId: string | undefined;
}

export interface TerminateClusterOptions extends CallOptions {
  /** Names or regular expressions. The topics of persistent queries that match are deleted. Default none. */
  deleteTopics?: readonly string[];
}

async function get<Schema extends v.GenericSchema>(
  session: Session,
  path: string,
  schema: Schema,
  options: CallOptions,
): Promise<v.InferOutput<Schema>> {
  return checkReply(schema, parseJson((await requestReply(session, { path, read: true }, options)).text));
}

/**
 * Encodes one segment of a path. `.` and `..` are refused, because a URL resolves them even when they are
 * encoded.
 */
function segment(text: string): string {
  if (/^\.{0,2}$/.test(CHECKS.STRING.text(text) ?? ''))
    throw new UsageError(`${show(text)} cannot be part of a path.`);
  return encodeURIComponent(text);
}

const info = v.object({
  KsqlServerInfo: v.object({
    version: v.string(),
    kafkaClusterId: v.string(),
    ksqlServiceId: v.string(),
    serverStatus: optionalText,
  }),
});

export async function serverInfo(session: Session, options: CallOptions): Promise<ServerInfo> {
  const { serverStatus, ...rest } = (await get(session, '/info', info, options)).KsqlServerInfo;
  return { ...rest, status: serverStatus };
}

const health = v.object({
  isHealthy: v.boolean(),
  details: v.record(v.string(), v.object({ isHealthy: v.boolean() })),
  serverState: optionalText,
});

export function healthCheck(session: Session, options: CallOptions): Promise<Health> {
  return get(session, '/healthcheck', health, options);
}

const cluster = v.object({
  clusterStatus: v.record(
    v.string(),
    v.looseObject({ hostAlive: v.boolean(), lastStatusUpdateMs: v.number() }),
  ),
});

export async function clusterStatus(session: Session, options: CallOptions): Promise<HostStatus[]> {
  const reply = await get(session, '/clusterStatus', cluster, options);
  return Object.entries(reply.clusterStatus).map(([host, status]) => ({ ...status, host }));
}

const metadata = v.object({
  version: v.string(),
  clusterId: v.object({ scope: v.object({ clusters: v.record(v.string(), v.string()) }) }),
});

export async function serverMetadata(session: Session, options: CallOptions): Promise<ServerMetadata> {
  const { version, clusterId } = await get(session, '/v1/metadata', metadata, options);
  return { version, ...clusterId.scope };
}

const command = v.object({ status: v.string(), message: optionalText, queryId: optionalText });

export function commandStatus(session: Session, id: string, options: CallOptions): Promise<CommandStatus> {
  // The name in the middle may have slashes of its own.
  const parts = /^(\w+)\/(.+)\/(\w+)$/s.exec(id)?.slice(1);
  if (!parts) throw new UsageError(`Expected a command id such as stream/\`A\`/create, not ${show(id)}.`);
  return get(session, `/status/${parts.map(segment).join('/')}`, command, options);
}

export function isValidProperty(session: Session, name: string, options: CallOptions): Promise<boolean> {
  return get(session, `/is_valid_property/${segment(name)}`, v.boolean(), options).catch((error: unknown) => {
    if (error instanceof ServerError && error.status === 400 && error.errorCode) return false;
    throw error;
  });
}

export async function terminateCluster(session: Session, options: TerminateClusterOptions): Promise<void> {
  const body = JSON.stringify({ deleteTopicList: options.deleteTopics ?? [] });
  const { text } = await requestReply(session, { path: '/ksql/terminate', body }, options);
  statementResult(checkReply(entities, parseJson(text)));
}
