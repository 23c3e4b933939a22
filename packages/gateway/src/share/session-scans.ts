// ksqlDB cannot scan a table that has SESSION windows, and usually answers with no rows. A client checks its own
// SQL for that. It does not know a named query's SQL, so the gateway checks those.
import { follow, mergeProperties, wire } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { NamedQuery } from '../named/named-query.ts';
import { UpstreamRejection } from './buffered-reply.ts';
import type { QueryBody } from './share-request.ts';
import type { ServerContext } from './table-server.ts';

export class SessionScans {
  readonly #context: ServerContext;
  /** The queries that are known not to be such a scan. That does not depend on their parameters. */
  readonly #cleared = new WeakSet<NamedQuery>();

  constructor(context: ServerContext) {
    this.#context = context;
  }

  /** Throws a GatewayError if a named pull query is such a scan. */
  async check(call: Call, named: NamedQuery, json: string): Promise<void> {
    if (this.#cleared.has(named)) return;
    const { upstream, metadata } = this.#context;
    const body = JSON.parse(json) as QueryBody;
    const table = follow.readSelect(body.sql)?.sources[0]?.name;
    const credentials = upstream.credentialsOf(call);
    let reply;
    try {
      const statement = follow.describeStatement(table ?? '');
      reply = table && (await call.scope.race(metadata.ask(statement, credentials)));
    } catch (error) {
      // If the gateway's own user may not ask, skip this check from now on. After any other failure, run the query,
      // whose own error is clearer.
      if (!(error instanceof UpstreamRejection && error.status === 403 && credentials === null)) return;
    }
    if (follow.sourceOf(reply)?.windowType === 'SESSION') {
      // The server decides which conditions are key look-ups. With scans turned off, it refuses all the others.
      const properties = mergeProperties(body.properties, { 'ksql.query.pull.table.scan.enabled': false });
      const request = { body: JSON.stringify({ ...body, properties }), accept: wire.V1, read: true };
      const { status, text } = await upstream.text({ ...upstream.requestFor(call), ...request }, call.scope);
      if (status === 400 && /table scans?\b/i.test(text))
        throw new GatewayError(
          400,
          `ksqlDB cannot scan the table of the query ${named.name}, because it has SESSION windows. Look rows up by key with = or IN, or use a push query.`,
        );
      if (status !== 200) return;
    }
    this.#cleared.add(named);
  }
}
