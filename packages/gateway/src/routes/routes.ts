// ksqlDB's HTTP API. Each route checks the request's body, sends a rebuilt body to ksqlDB, and relays the
// response.
import { chunksOf, excerpt, wire, type ReadChunk } from '@ksqlkit/core/internal';
import type { GatewayOptions } from '../api.ts';
import type { AccessLog } from '../base/access-log.ts';
import type { Call } from '../base/call.ts';
import { BASE_PATH_HINT, forbidden, GatewayError } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { chunkOf, toResponse } from '../response/to-response.ts';
import { UpstreamRejection } from '../share/buffered-reply.ts';
import { Sharing, type UnsharedQuery } from '../share/sharing.ts';
import { isLeaseId } from '../share/viewer-leases.ts';
import type { Upstream, UpstreamRequest } from '../upstream/upstream.ts';
import { BodyReader } from './body-reader.ts';
import { abortAtExpiry } from './expiry.ts';
import { InsertRoutes } from './inserts.ts';
import { LargeBodyQueue } from './large-body-queue.ts';
import { OpenQueries } from './open-queries.ts';
import { recordsOnly } from './print.ts';
import { redactDescriptions } from './redact-description.ts';
import {
  RequestChecker,
  type CheckedQuery,
  type CheckedRequest,
  type CheckedStatements,
} from './request-checker.ts';

/**
 * The paths that may be forwarded. Servers disagree on what dot segments and encoded separators mean, so those
 * are excluded.
 */
const PLAIN_PATH = /^(\/(?!\.)([\w.~@:+-]|%(?!2[5ef]|5c|[01])[\da-f]{2})+)+$/i;
/** The rest of ksqlDB's routes, which only `allow: 'all'` opens. */
const OTHER_ROUTES =
  /^(GET \/(status|clusterStatus|v1\/metadata|is_valid_property)(\/|$)|POST \/ksql\/terminate$)/;

export class Routes {
  readonly sharing: Sharing;
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #heartbeatMs: number;
  readonly #checker: RequestChecker;
  readonly #inserts: InsertRoutes;
  readonly #open = new OpenQueries();
  readonly #largeBodies = new LargeBodyQueue();

  constructor(
    options: GatewayOptions,
    heartbeatMs: number,
    upstream: Upstream,
    limits: Limits,
    log: AccessLog,
  ) {
    this.#upstream = upstream;
    this.#limits = limits;
    this.#heartbeatMs = heartbeatMs;
    this.sharing = new Sharing({ share: options.share, heartbeatMs, upstream, limits, log });
    this.#checker = new RequestChecker(options, limits);
    this.#inserts = new InsertRoutes(upstream, limits, this.#largeBodies, heartbeatMs);
    this.sharing.warmUp(this.#checker.named.values());
  }

  abortQueries(): void {
    this.#open.close();
    this.sharing.close();
  }

  /** Throws a GatewayError, or returns a response. The call's scope ends when that response's body does. */
  async handle(call: Call): Promise<Response> {
    const checker = this.#checker;
    const reader = new BodyReader(call, this.#limits, this.#largeBodies);
    const { method } = call.request;
    const route = `${method} ${call.path}`;
    switch (route) {
      case 'POST /query-stream':
        return this.#query(call, await reader.whole((text) => checker.query(call, text)));
      case 'POST /query':
        return this.#query(call, await reader.whole((text) => checker.legacyQuery(text)));
      case 'POST /inserts-stream':
        return this.#inserts.stream(call, reader, await reader.firstLine((text) => checker.insert(text)));
      case 'POST /ksql':
        return this.#statements(call, await reader.whole((text) => checker.statements(call, text)));
      case 'POST /close-query':
        return this.#closeQuery(call, await reader.whole((text) => checker.closeQuery(text)));
      case 'GET /info':
      case 'GET /healthcheck':
        checker.policy.checkRead(call.caller);
        return this.#forward(call, { read: true });
    }

    if (!/^(GET|POST)$/.test(method) || !PLAIN_PATH.test(call.path) || call.path === '/ws/query')
      throw new GatewayError(403, `The gateway never passes on ${excerpt(route)}.`);
    if (!checker.policy.allowsAll) {
      if (OTHER_ROUTES.test(route)) throw forbidden(excerpt(route));
      throw new GatewayError(403, `The gateway has no route ${excerpt(route)}. ${BASE_PATH_HINT}`);
    }
    return this.#forward(
      call,
      method === 'GET' ? { read: true } : await reader.whole((body) => ({ body, multiStatement: true })),
    );
  }

  /**
   * Forwards a request whose reply is not streamed. The timeout therefore also applies to a pause within the
   * body.
   */
  async #forward(call: Call, request: Partial<UpstreamRequest>): Promise<Response> {
    const upstream = this.#upstream;
    const response = await upstream.request({ ...upstream.requestFor(call), ...request }, call.scope);
    return toResponse(call, response, { read: chunksOf(response, call.scope, upstream.timeoutMs) });
  }

  async #statements(
    call: Call,
    { body, read, multiStatement, extraMs, insertRules, describesTarget, asksForGateway }: CheckedStatements,
  ): Promise<Response> {
    const upstream = this.#upstream;
    const head = (status: number) =>
      new Response(null, { status, headers: { 'content-type': 'application/json' } });
    if (asksForGateway)
      return toResponse(call, head(200), {
        read: chunkOf(JSON.stringify([{ '@type': wire.GATEWAY_ENTITY }])),
      });
    if (insertRules.size > 0) await this.#inserts.checkStatements(call, body, insertRules);
    if (!describesTarget)
      return this.#forward(call, { body, read, multiStatement, timeoutMs: upstream.timeoutMs + extraMs });
    const { status, text } = await upstream.text(
      { ...upstream.requestFor(call), body, read, multiStatement },
      call.scope,
    );
    return toResponse(call, head(status), { read: chunkOf(redactDescriptions(text)) });
  }

  async #query(call: Call, query: CheckedQuery): Promise<Response> {
    const { body, named, shareRequest } = query;
    this.#open.add(call);
    abortAtExpiry(call);
    if (!shareRequest) call.reservation.take('queriesPerCaller');
    if (named && !named.push) await this.sharing.sessionScans.check(call, named, body);
    const served = shareRequest
      ? await this.#upstream.withTimeout(this.sharing.serve(call, body, shareRequest), call.scope)
      : { body };
    const response =
      'response' in served
        ? served.response
        : 'read' in served
          ? this.#tableResponse(call, served.read)
          : await this.#unsharedQuery(call, served, query);
    if (named) response.headers.set(wire.QUERY_KIND_HEADER, named.push ? 'push' : 'pull');
    return response;
  }

  #tableResponse(call: Call, read: ReadChunk): Response {
    const head = new Response(null, { headers: { 'content-type': wire.V1 } });
    return toResponse(call, head, { read: this.#open.watch(call, read), heartbeatMs: this.#heartbeatMs });
  }

  async #unsharedQuery(
    call: Call,
    { body, filter }: UnsharedQuery,
    { print, push }: CheckedQuery,
  ): Promise<Response> {
    const { scope } = call;
    const upstream = this.#upstream;
    if (push) this.#limits.countStart(call.callerKey);
    call.reservation.take('queries');

    if (print) {
      // ksqlDB sends nothing, not even a status, until there is a record.
      const request = { path: '/query', accept: 'application/json', body, read: true, timeoutMs: Infinity };
      const response = await upstream.request({ ...upstream.requestFor(call), ...request }, scope);
      const read = chunksOf(response, scope);
      // PRINT gets no heartbeats, because its output is plain text and a blank line would be data.
      return toResponse(call, response, {
        read: response.ok && call.path !== '/query' ? recordsOnly(read) : read,
      });
    }
    const response = await upstream.request(
      { ...upstream.requestFor(call), body, read: true, push: true },
      scope,
    );
    if (!response.ok) {
      const rejection = await UpstreamRejection.of(response, scope);
      this.sharing.noteRejection(rejection);
      return toResponse(call, rejection.reply, { read: rejection.reply.chunks() });
    }
    const read = this.#open.watch(call, chunksOf(response, scope));
    // ksqlDB sends a query's header together with its status, so the timeout covers the first chunk too.
    let reads = 0;
    const next = () => (reads++ === 0 ? upstream.withTimeout(read(), scope) : read());
    return toResponse(call, response, {
      read: filter ? await filter(next) : next,
      // On /query, ksqlDB sends blank lines itself.
      heartbeatMs: call.path === '/query' ? undefined : this.#heartbeatMs,
    });
  }

  async #closeQuery(call: Call, { body, queryId }: CheckedRequest & { queryId: string }): Promise<Response> {
    const { allowsAll } = this.#checker.policy;
    const notOwn = () => forbidden('closing a query that this caller does not have open');
    const closed = () => toResponse(call, new Response(), { read: () => Promise.resolve(undefined) });
    if (isLeaseId(queryId)) {
      if (this.sharing.leases.close(call, queryId, allowsAll)) return closed();
      throw notOwn();
    }
    const ownScope = this.#open.owned(call, queryId);
    if (!ownScope && !allowsAll) throw notOwn();
    const response = await this.#upstream.request({ ...this.#upstream.requestFor(call), body }, call.scope);
    if (!ownScope || response.status !== 400) return toResponse(call, response);
    // Only the node that runs a query knows its id, and the gateway may since have switched nodes.
    // Disconnecting closes the query too.
    ownScope.end();
    return closed();
  }
}
