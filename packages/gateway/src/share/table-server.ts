// Implements the core's TableServer in the gateway: the requests to ksqlDB that following one query needs.
import {
  cellsReader,
  mergeProperties,
  readConnection,
  Scope,
  wire,
  type Node,
  type TableQuery,
  type TableServer,
  type TextConnection,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { Limits, Reservation } from '../base/limits.ts';
import { forCore } from '../rows/errors.ts';
import { READ_LIMITS } from '../rows/filter.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { UpstreamRejection } from './buffered-reply.ts';
import type { Credentials, Metadata } from './metadata.ts';
import type { QueryBody } from './share-request.ts';

/** What all of a gateway's queries have in common. */
export interface ServerContext {
  readonly upstream: Upstream;
  readonly metadata: Metadata;
  readonly limits: Limits;
  /** Told of each query that ksqlDB refuses. */
  readonly onRejection: (rejection: UpstreamRejection) => void;
}

export interface ServerOptions {
  /** The query's body as JSON, which takes far less memory than the parsed one. */
  readonly body: string;
  readonly credentials: Credentials;
  /** Kept for as long as ksqlDB works on a request. */
  readonly reservation: Reservation;
  /** The caller whose limit the probes count towards. */
  readonly callerKey: string | undefined;
  /** A silence of this length ends the main query. */
  readonly idleMs: number;
}

export function tableServer(
  { upstream, metadata, limits, onRejection }: ServerContext,
  options: ServerOptions,
): TableServer {
  const { credentials, reservation } = options;
  const rethrow = (error: unknown): never => {
    throw forCore(error);
  };

  async function open({ sql, properties, role }: TableQuery, scope: Scope): Promise<TextConnection> {
    const given = JSON.parse(options.body) as QueryBody;
    const body = JSON.stringify({
      ...given,
      sql: sql ?? given.sql,
      properties: mergeProperties(given.properties, properties),
    });
    const held = role === 'probe' ? limits.reserve(scope, options.callerKey) : reservation;
    if (role === 'probe') held.take('queriesPerCaller', 'queries');
    const request = {
      path: '/query-stream',
      accept: wire.V1,
      body,
      credentials,
      reservation: held,
      read: true,
      push: true,
    };
    const { response, node } = await upstream.send(request, scope);
    if (!response.ok) {
      const rejection = await UpstreamRejection.of(response, scope);
      onRejection(rejection);
      throw rejection;
    }
    const reading = readConnection(response, node, scope, {
      rowReader: cellsReader,
      names: 'exact',
      limits: READ_LIMITS,
      push: role !== 'scan',
      idleMs: role === 'main' || role === 'tail' ? options.idleMs : Infinity,
    });
    const connection = await upstream.withTimeout(reading, scope);
    if (connection.format !== 'v1')
      throw new GatewayError(406, `ksqlDB did not answer in the format ${wire.V1}.`);
    return connection;
  }

  return {
    query(query, parent) {
      const scope = new Scope(parent);
      return open(query, scope).catch((error: unknown) => {
        scope.end();
        return rethrow(error);
      });
    },
    ask(statement, scope, node) {
      const reply = metadata.ask(statement, credentials, node);
      reservation.keepUntil(reply);
      return scope.race(reply).catch(rethrow);
    },
    ping: (node: Node, scope) => upstream.text({ path: '/info', credentials, node }, scope).catch(rethrow),
    avoid: (node) => upstream.avoid(node),
  };
}
