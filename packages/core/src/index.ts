import { KsqlClient } from './client/client.ts';
import { KsqlReadClient } from './client/read-client.ts';
import type { AnySchema, Schema } from './insert/schema.ts';
import type { ClientOptions } from './session/options.ts';
import { fetchTransport } from './transport/fetch.ts';

/**
 * Makes a client. Nothing is sent until the first call. With the `Schema` that `npx ksqlkit types`
 * writes, inserts are checked at compile time.
 *
 * @example
 * const ksql = createClient({ url: 'http://localhost:8088' });
 */
export function createClient<S extends Schema = AnySchema>(
  options: ClientOptions & S['options'],
): KsqlClient<S> {
  return new KsqlClient(options, fetchTransport);
}

/**
 * Makes a client that only runs queries. It serves `liveTable` and the hooks, in a smaller bundle.
 *
 * @example
 * const ksql = createReadClient({ url: '/ksql' });
 */
export function createReadClient(options: ClientOptions): KsqlReadClient {
  return new KsqlReadClient(options, fetchTransport);
}

export type { KsqlClient, KsqlReadClient };
export { oauthClientCredentials, type OAuthOptions } from './session/oauth.ts';
export { namedQuery } from './query/named.ts';
export { sql, type Sql, type TypedSql } from './sql/tag.ts';
export {
  ConnectionError,
  InsertError,
  KsqlError,
  ProtocolError,
  TimeoutError,
  UsageError,
  ValueError,
  type ErrorCode,
} from './base/errors.ts';
export { ScriptError } from './admin/script-error.ts';
export { ServerError } from './replies/server-error.ts';

export type { Auth, Credentials } from './session/auth.ts';
export type { RetryOptions } from './session/retry.ts';
export type { CallOptions, ClientOptions, StatementOptions } from './session/options.ts';
export type { ValueOptions } from './values/options.ts';
export type { Tracer } from './session/tracer.ts';
export type { Row } from './values/read-row.ts';

export type { ExecuteQueryOptions, QueryResult } from './query/execute.ts';
export type { Column } from './query/frames.ts';
export type { StreamQueryOptions } from './query/open.ts';
export type { NamedQuery, Query } from './query/request.ts';
export type { Change, QueryState, QueryStream } from './query/stream.ts';

export { liveTable } from './client/live-table.ts';
export type { LiveTableOptions } from './live/options.ts';
export type { LiveState, LiveTable } from './live/table.ts';
export type { View } from './view/view.ts';

export type { InsertRoute } from './insert/senders.ts';
export type { InsertOptions } from './insert/insert.ts';
export type { InsertStream } from './insert/stream.ts';

export type { FieldDescription, SourceDescription } from './admin/describe.ts';
export type { QueryInfo } from './admin/query-info.ts';
export type { StatementResult } from './admin/statement.ts';
export type { AssertSchemaOptions, AssertTopicOptions } from './admin/asserts.ts';
export type {
  ConnectorDescription,
  ConnectorInfo,
  CreateConnectorOptions,
  DropConnectorOptions,
} from './admin/connectors.ts';
export type { QueryPlan } from './admin/explain.ts';
export type { SourceInfo, TopicInfo } from './admin/listings.ts';
export type { PrintTopicOptions } from './admin/print.ts';
export type { RawResponse, RequestBuilder } from './admin/request.ts';
export type { ScriptResult } from './admin/script-error.ts';
export type {
  CommandStatus,
  Health,
  HostStatus,
  ServerInfo,
  ServerMetadata,
  TerminateClusterOptions,
} from './admin/server.ts';
