import {
  assertSchema,
  assertTopic,
  type AssertSchemaOptions,
  type AssertTopicOptions,
} from '../admin/asserts.ts';
import {
  createConnector,
  describeConnector,
  dropConnector,
  listConnectors,
  type ConnectorDescription,
  type ConnectorInfo,
  type CreateConnectorOptions,
  type DropConnectorOptions,
} from '../admin/connectors.ts';
import { describeSource, type SourceDescription } from '../admin/describe.ts';
import { explain, type QueryPlan } from '../admin/explain.ts';
import {
  listQueries,
  listStreams,
  listTables,
  listTopics,
  type SourceInfo,
  type TopicInfo,
} from '../admin/listings.ts';
import { printTopic, type PrintTopicOptions } from '../admin/print.ts';
import type { QueryInfo } from '../admin/query-info.ts';
import { buildRequest, type RequestBuilder } from '../admin/request.ts';
import type { ScriptResult } from '../admin/script-error.ts';
import { scriptText, type Script } from '../admin/script-text.ts';
import { executeScript, type ScriptOptions } from '../admin/script.ts';
import {
  clusterStatus,
  commandStatus,
  healthCheck,
  isValidProperty,
  serverInfo,
  serverMetadata,
  terminateCluster,
  type CommandStatus,
  type Health,
  type HostStatus,
  type ServerInfo,
  type ServerMetadata,
  type TerminateClusterOptions,
} from '../admin/server.ts';
import { executeStatement, type StatementResult } from '../admin/statement.ts';
import type { InsertOptions } from '../insert/insert.ts';
import { Inserts } from '../insert/inserts.ts';
import type { AnySchema, DeleteKeys, InsertRows, Schema } from '../insert/schema.ts';
import type { RowInput } from '../insert/input.ts';
import type { InsertStream } from '../insert/stream.ts';
import type { CallOptions, StatementOptions } from '../session/options.ts';
import type { Sql } from '../sql/tag.ts';
import { preloadQueryCode } from './preload.ts';
import { KsqlReadClient } from './read-client.ts';

/** A connection to one ksqlDB cluster. Made by `createClient`. */
export class KsqlClient<S extends Schema = AnySchema> extends KsqlReadClient {
  readonly #inserts = new Inserts(this.session);

  /** @internal */
  constructor(...settings: ConstructorParameters<typeof KsqlReadClient>) {
    super(...settings);
    preloadQueryCode();
  }

  /**
   * Writes a row, or an array of them, and resolves when all are acknowledged. If one does not fit
   * the target's schema, none is sent.
   *
   * @example
   * await ksql.insertInto('trades', { account: 'a-1', id: 9007199254740993n, price: '19.90' });
   */
  insertInto<Target extends keyof InsertRows<S> & string>(
    target: Target,
    rowOrRows: InsertRows<S>[Target] | readonly InsertRows<S>[Target][],
    options: InsertOptions = {},
  ): Promise<void> {
    return this.call('insertInto', options, () => this.#inserts.insert(target, rowOrRows, options), {
      source: target,
      rows: rowOrRows,
    });
  }

  /**
   * Writes rows as a source gives them, and resolves once the route is open.
   *
   * @example
   * const inserts = await ksql.streamInserts('trades', readTrades());
   * const { count } = await inserts.done();
   */
  streamInserts<Target extends keyof InsertRows<S> & string>(
    target: Target,
    rows: RowInput<InsertRows<S>[Target]>,
    options: InsertOptions = {},
  ): Promise<InsertStream> {
    return this.call(
      'streamInserts',
      options,
      async (keepOpen) => {
        const inserts = await this.#inserts.stream(target, rows, options);
        const end = keepOpen();
        inserts.done().then(() => end(), end);
        return inserts;
      },
      { source: target },
    );
  }

  /**
   * Deletes a table's row by its key, or several by an array of keys. It needs the stream `<TABLE>_DELETES` on the
   * table's topic. If there is none, the error has the statement that creates it.
   *
   * @example
   * await ksql.deleteFrom('accounts', { id: 'a-1' });
   */
  deleteFrom<Table extends keyof DeleteKeys<S> & string>(
    table: Table,
    keyOrKeys: DeleteKeys<S>[Table] | readonly DeleteKeys<S>[Table][],
    options: InsertOptions = {},
  ): Promise<void> {
    return this.call('deleteFrom', options, () => this.#inserts.insert(table, keyOrKeys, options, 'delete'), {
      source: table,
      rows: keyOrKeys,
    });
  }

  /** Runs exactly one statement, such as CREATE, DROP, PAUSE or INSERT INTO … SELECT. */
  executeStatement(statement: string | Sql, options: StatementOptions = {}): Promise<StatementResult> {
    return this.call('executeStatement', options, () => executeStatement(this.session, statement, options), {
      query: statement,
    });
  }

  /**
   * Runs the statements of a `.sql` file in order, from its text or its bytes. `SET` and `DEFINE` hold
   * to its end, and `timeoutMs` applies to each statement. A `ScriptError` says where it stopped.
   *
   * @example
   * await ksql.executeScript(await readFile('schema.sql'));
   */
  async executeScript(script: Script, options: ScriptOptions = {}): Promise<ScriptResult[]> {
    const text = scriptText(script);
    return this.call('executeScript', options, () => executeScript(this.session, text, options), {
      query: text,
    });
  }

  /** The streams of the cluster. */
  listStreams(options: CallOptions = {}): Promise<SourceInfo[]> {
    return this.call('listStreams', options, () => listStreams(this.session, options));
  }

  /** The tables of the cluster. */
  listTables(options: CallOptions = {}): Promise<SourceInfo[]> {
    return this.call('listTables', options, () => listTables(this.session, options));
  }

  /** The Kafka topics, without internal ones. */
  listTopics(options: CallOptions = {}): Promise<TopicInfo[]> {
    return this.call('listTopics', options, () => listTopics(this.session, options));
  }

  /** The persistent and push queries that are running. */
  listQueries(options: CallOptions = {}): Promise<QueryInfo[]> {
    return this.call('listQueries', options, () => listQueries(this.session, options));
  }

  /** Describes the stream or table with exactly this name, or else with it in upper case. */
  describeSource(name: string, options: CallOptions = {}): Promise<SourceDescription> {
    return this.call('describeSource', options, () => describeSource(this.session, name, options), {
      source: name,
    });
  }

  /** The plan of a statement, or of the running query with this id. Text with no space in it is an id. */
  explain(sqlOrId: string | Sql, options: StatementOptions = {}): Promise<QueryPlan> {
    return this.call('explain', options, () => explain(this.session, sqlOrId, options), { query: sqlOrId });
  }

  /**
   * A topic's records as lines of text. It starts when it is read, and `break` ends it.
   *
   * @example
   * for await (const line of ksql.printTopic('trades', { fromBeginning: true, limit: 5 })) console.log(line);
   */
  async *printTopic(name: string, options: PrintTopicOptions = {}): AsyncGenerator<string, void> {
    yield* await this.call('printTopic', options, (keepOpen) =>
      printTopic(this.session, name, options, keepOpen()),
    );
  }

  /** Creates a Kafka Connect connector, named exactly as given. */
  createConnector(name: string, options: CreateConnectorOptions): Promise<StatementResult> {
    return this.call('createConnector', options, () => createConnector(this.session, name, options));
  }

  /** Removes a connector. Its topics stay. */
  dropConnector(name: string, options: DropConnectorOptions = {}): Promise<StatementResult> {
    return this.call('dropConnector', options, () => dropConnector(this.session, name, options));
  }

  /** The connectors of the Connect cluster that ksqlDB uses. */
  listConnectors(options: CallOptions = {}): Promise<ConnectorInfo[]> {
    return this.call('listConnectors', options, () => listConnectors(this.session, options));
  }

  /** A connector's state, tasks, sources and topics. */
  describeConnector(name: string, options: CallOptions = {}): Promise<ConnectorDescription> {
    return this.call('describeConnector', options, () => describeConnector(this.session, name, options));
  }

  /** Resolves once the topic is as described, or rejects with a `ServerError` of status 417. */
  assertTopic(name: string, options: AssertTopicOptions = {}): Promise<void> {
    return this.call('assertTopic', options, () => assertTopic(this.session, name, options));
  }

  /** Resolves once Schema Registry is as described, or rejects with a `ServerError` of status 417. */
  assertSchema(options: AssertSchemaOptions): Promise<void> {
    return this.call('assertSchema', options, () => assertSchema(this.session, options));
  }

  /** The server's version, ids and status. */
  serverInfo(options: CallOptions = {}): Promise<ServerInfo> {
    return this.call('serverInfo', options, () => serverInfo(this.session, options));
  }

  /** The server's own checks. An unhealthy server is a result, not an error. */
  healthCheck(options: CallOptions = {}): Promise<Health> {
    return this.call('healthCheck', options, () => healthCheck(this.session, options));
  }

  /** The cluster's hosts. The server needs `ksql.heartbeat.enable`. */
  clusterStatus(options: CallOptions = {}): Promise<HostStatus[]> {
    return this.call('clusterStatus', options, () => clusterStatus(this.session, options));
  }

  /** The server's version, and the ids of its clusters. */
  serverMetadata(options: CallOptions = {}): Promise<ServerMetadata> {
    return this.call('serverMetadata', options, () => serverMetadata(this.session, options));
  }

  /** The status of a statement, by the `commandId` of its result. */
  commandStatus(id: string, options: CallOptions = {}): Promise<CommandStatus> {
    return this.call('commandStatus', options, () => commandStatus(this.session, id, options));
  }

  /**
   * Whether the server allows a caller to set a property. It is also true for a name that the server does not
   * know.
   */
  isValidProperty(name: string, options: CallOptions = {}): Promise<boolean> {
    return this.call('isValidProperty', options, () => isValidProperty(this.session, name, options));
  }

  /** Shuts the whole cluster down permanently: its queries stop and its definitions are deleted. */
  terminateCluster(options: TerminateClusterOptions = {}): Promise<void> {
    return this.call('terminateCluster', options, () => terminateCluster(this.session, options));
  }

  /**
   * Starts a request to any route, with the client's auth, properties and variables.
   *
   * @example
   * const reply = await ksql.buildRequest('POST', '/ksql').payload('ksql', 'SHOW FUNCTIONS;').send();
   */
  buildRequest(method: string, path: string): RequestBuilder {
    return buildRequest(this.session, method, path, (options, send) => this.call('request', options, send));
  }

  /**
   * Ends everything that is open. Query streams finish quietly, inserts get two seconds for their acks, and
   * other calls reject with the code `closed`.
   */
  override async close(): Promise<void> {
    await this.#inserts.close();
    await super.close();
  }
}
