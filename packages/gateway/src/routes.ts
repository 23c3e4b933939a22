// ksqlDB's HTTP API. Each route checks a body, builds a new one from what it checked, and sends that.
import {
  chunksOf,
  excerpt,
  HEARTBEAT_HEADER,
  isRecord,
  keyword,
  QUERY_KIND_HEADER,
  tokenize,
  type ReadChunk,
  type Scope,
} from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { GatewayOptions } from './api.ts';
import type { Call } from './call.ts';
import type { Limits } from './limits.ts';
import { namedQueries, type NamedQuery } from './named.ts';
import { Policy } from './policy.ts';
import { forbidden, Refusal } from './refusal.ts';
import { relay } from './relay.ts';
import { parseBody, Upload } from './upload.ts';
import type { Upstream } from './upstream.ts';

const record = v.nullish(v.custom<Record<string, unknown>>(isRecord), {});
const settings = v.pipe(
  record,
  v.check((given) => Object.values(given).every((value) => value === null || typeof value !== 'object')),
);
const statementsBody = v.object({
  ksql: v.string(),
  streamsProperties: settings,
  requestProperties: settings,
  sessionVariables: settings,
  commandSequenceNumber: v.nullish(v.pipe(v.number(), v.safeInteger())),
});
const queryBody = v.object({
  sql: v.optional(v.string()),
  name: v.optional(v.string()),
  parameters: record,
  properties: settings,
  requestProperties: settings,
  sessionVariables: settings,
});
const insertBody = v.object({ target: v.string(), properties: settings });
const closeBody = v.object({ queryId: v.string() });

/** Plain segments only: servers differ on what the others mean. */
const PLAIN_PATH = /^(\/(?!\.)([\w.~@:+-]|%(?!2[5ef]|5c|[01])[\da-f]{2})+)+$/i;
/** The id comes first in a query's header. */
const HEADER_START_BYTES = 512;

export class Routes {
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #heartbeatMs: number;
  readonly #policy: Policy;
  readonly #named: Map<string, NamedQuery>;
  /** The open queries, by the scope of each. */
  readonly #open = new Map<Scope, { owner: string | undefined; headerStart: string }>();

  constructor(
    { allow, queries = {} }: GatewayOptions,
    upstream: Upstream,
    limits: Limits,
    heartbeatMs: number,
  ) {
    this.#upstream = upstream;
    this.#limits = limits;
    this.#heartbeatMs = heartbeatMs;
    this.#named = namedQueries(queries);
    const hasTenants = [...this.#named.values()].some(({ supplied }) => supplied.length > 0);
    this.#policy = new Policy(allow, limits.bodyBytes, hasTenants);
  }

  cutQueries(): void {
    for (const scope of this.#open.keys()) scope.end();
  }

  /** Throws a Refusal, or gives a response whose body ends the call's scope. */
  async answer(call: Call): Promise<Response> {
    const upload = new Upload(call, this.#limits);
    const { method } = call.request;
    const route = `${method} ${call.path}`;
    if (route === 'POST /query-stream') return this.#query(call, await upload.text());
    if (route === 'POST /inserts-stream') return this.#insert(call, upload);

    let body;
    if (route === 'POST /ksql') body = this.#statements(call, await upload.text());
    else if (route === 'POST /close-query') body = this.#closeQuery(call, await upload.text());
    else if (route === 'GET /info' || route === 'GET /healthcheck') this.#policy.checkRead(call.caller);
    else if (!/^(GET|POST)$/.test(method) || !PLAIN_PATH.test(call.path) || call.path === '/ws/query')
      throw new Refusal(403, `The gateway never passes on ${excerpt(route)}.`);
    else if (!this.#policy.allowsAll) throw forbidden(excerpt(route));
    else if (method === 'POST') body = await upload.text();
    if (route === 'POST /query') this.#track(call);
    return reply(call, await this.#upstream.send(call, body));
  }

  #statements({ caller }: Call, text: string): string {
    const given = parseBody(statementsBody, text);
    const { text: ksql, sessionVariables } = this.#policy.sql(
      given.ksql,
      given.sessionVariables,
      caller,
      '/ksql',
    );
    return JSON.stringify({
      ksql,
      sessionVariables,
      streamsProperties: this.#policy.properties(given.streamsProperties),
      requestProperties: this.#policy.requestProperties(given.requestProperties),
      commandSequenceNumber: given.commandSequenceNumber,
    });
  }

  async #query(call: Call, text: string): Promise<Response> {
    const given = parseBody(queryBody, text);
    if ((given.sql === undefined) === (given.name === undefined))
      throw new Refusal(400, 'A query needs either sql or a name.');
    const named = given.name === undefined ? undefined : this.#named.get(given.name);
    if (given.name !== undefined && !named)
      throw forbidden(`a query named ${excerpt(given.name)}`, 'queries', '--queries');
    const { text: sql, sessionVariables } = named
      ? { text: named.sql(given.parameters, call.caller, this.#limits.bodyBytes) }
      : this.#policy.sql(given.sql ?? '', given.sessionVariables, call.caller, '/query-stream');
    const body = JSON.stringify({
      sql,
      sessionVariables,
      properties: layOver(this.#policy.properties(given.properties), named?.properties),
      requestProperties: this.#policy.requestProperties(given.requestProperties),
    });

    const query = this.#track(call);
    const response = await this.#upstream.send(call, body, { push: !isPrint(sql) });
    const read = chunksOf(response, call.scope);
    const noteHeader = async () => {
      const chunk = await read();
      query.headerStart += new TextDecoder().decode(chunk?.subarray(0, HEADER_START_BYTES));
      return chunk;
    };
    // The lines of PRINT are plain text, where a blank one would be data.
    const answer = reply(call, response, isPrint(sql) ? undefined : this.#heartbeatMs, () =>
      query.headerStart.length < HEADER_START_BYTES ? noteHeader() : read(),
    );
    if (named) answer.headers.set(QUERY_KIND_HEADER, named.push ? 'push' : 'pull');
    return answer;
  }

  #track({ key, scope }: Call): { headerStart: string } {
    this.#limits.takeQuery(key, scope);
    const query = { owner: key, headerStart: '' };
    this.#open.set(scope, query);
    scope.onEnd(() => this.#open.delete(scope));
    return query;
  }

  #closeQuery({ key }: Call, text: string): string {
    const { queryId } = parseBody(closeBody, text);
    const own = [...this.#open.values()].some(
      ({ owner, headerStart }) =>
        key !== undefined &&
        owner === key &&
        /^[[{\s]*(?:"header":\{)?"queryId":"([^"]+)"/.exec(headerStart)?.[1] === queryId,
    );
    if (!own && !this.#policy.allowsAll)
      throw forbidden('closing a query that this caller does not have open');
    return JSON.stringify({ queryId });
  }

  async #insert(call: Call, upload: Upload): Promise<Response> {
    const given = parseBody(insertBody, await upload.firstLine());
    const target = this.#policy.target(given.target);
    const firstLine = `${JSON.stringify({ target, properties: this.#policy.properties(given.properties) })}\n`;
    return reply(call, await this.#upstream.insert(call, firstLine, () => upload.rows()), this.#heartbeatMs);
  }
}

/** A Kafka Streams property has two names, and the server picks for itself when it is given both. */
function layOver(given: object, own: object = {}): object {
  const bare = (name: string) => name.replace(/^ksql\.streams\./, '');
  const taken = Object.keys(own).map(bare);
  return {
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !taken.includes(bare(name)))),
    ...own,
  };
}

function isPrint(sql: string): boolean {
  for (const token of tokenize(sql)) if (token.kind !== 'comment') return keyword(token) === 'PRINT';
  return false;
}

/** The caller's copy of a response. Of the server's headers it has only those that a client needs. */
function reply({ scope }: Call, response: Response, heartbeatMs?: number, read?: ReadChunk): Response {
  const { status, ok } = response;
  const headers = new Headers();
  for (const name of ['content-type', 'retry-after']) {
    const value = response.headers.get(name);
    if (value !== null) headers.set(name, value);
  }
  if (status === 204 || status === 205) {
    scope.end();
    return new Response(null, { status, headers });
  }
  const beat = ok ? heartbeatMs : undefined;
  if (beat) headers.set(HEARTBEAT_HEADER, String(beat));
  return new Response(relay(read ?? chunksOf(response, scope), scope, beat), { status, headers });
}
