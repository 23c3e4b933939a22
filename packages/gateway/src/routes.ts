// ksqlDB's HTTP API. Each route has its body checked and rebuilt, sends that, and relays the answer.
import { chunksOf, excerpt, splitStatements, startTimer, wire, type ReadChunk } from '@ksqlkit/core/internal';
import type { GatewayOptions } from './api.ts';
import { Bodies, type Checked, type Query, type Statements } from './bodies.ts';
import type { Call } from './call.ts';
import { columnsOf, withoutQueries } from './describe.ts';
import type { Limits } from './limits.ts';
import { OpenQueries } from './open-queries.ts';
import type { Settings } from './options.ts';
import { checkSupplied, OwnRows } from './own-rows.ts';
import { insertTarget, type Grant } from './policy.ts';
import { recordsOnly } from './print.ts';
import { BASE_PATH_HINT, forbidden, Refusal } from './refusal.ts';
import { chunkOf, reply } from './reply.ts';
import { Sharing, type OwnQuery } from './share/sharing.ts';
import { isTicketId } from './share/tickets.ts';
import { Turns } from './turns.ts';
import { Upload } from './upload.ts';
import type { Upstream, UpstreamRequest } from './upstream.ts';

/** Plain segments only: servers differ on what the others mean. */
const PLAIN_PATH = /^(\/(?!\.)([\w.~@:+-]|%(?!2[5ef]|5c|[01])[\da-f]{2})+)+$/i;
/** The rest of ksqlDB's routes, which only `allow: 'all'` opens. */
const OTHER_ROUTES =
  /^(GET \/(status|clusterStatus|v1\/metadata|is_valid_property)(\/|$)|POST \/ksql\/terminate$)/;

const EXPIRED = "This caller's credentials have expired";

export class Routes {
  readonly sharing: Sharing;
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #heartbeatMs: number;
  readonly #bodies: Bodies;
  readonly #open = new OpenQueries();
  readonly #turns = new Turns();

  constructor(options: GatewayOptions, { heartbeatMs }: Settings, upstream: Upstream, limits: Limits) {
    this.#upstream = upstream;
    this.#limits = limits;
    this.#heartbeatMs = heartbeatMs;
    this.sharing = new Sharing(options.share, heartbeatMs, upstream, limits);
    this.#bodies = new Bodies(options, limits);
  }

  cutQueries(): void {
    this.#open.close();
    this.sharing.close();
  }

  /** Throws a Refusal, or gives a response whose body ends the call's scope. */
  async answer(call: Call): Promise<Response> {
    const bodies = this.#bodies;
    const upload = new Upload(call, this.#limits, this.#turns);
    const { method } = call.request;
    const route = `${method} ${call.path}`;
    switch (route) {
      case 'POST /query-stream':
        return this.#query(call, await upload.whole((text) => bodies.query(call, text)));
      case 'POST /query':
        return this.#query(call, await upload.whole((text) => bodies.oldQuery(text)));
      case 'POST /inserts-stream':
        return this.#insert(call, upload);
      case 'POST /ksql':
        return this.#statements(call, await upload.whole((text) => bodies.statements(call, text)));
      case 'POST /close-query':
        return this.#closeQuery(call, await upload.whole((text) => bodies.closeQuery(text)));
      case 'GET /info':
      case 'GET /healthcheck':
        bodies.policy.checkRead(call.caller);
        return this.#pass(call, { read: true });
    }

    if (!/^(GET|POST)$/.test(method) || !PLAIN_PATH.test(call.path) || call.path === '/ws/query')
      throw new Refusal(403, `The gateway never passes on ${excerpt(route)}.`);
    if (!bodies.policy.allowsAll) {
      if (OTHER_ROUTES.test(route)) throw forbidden(excerpt(route));
      throw new Refusal(403, `The gateway has no route ${excerpt(route)}. ${BASE_PATH_HINT}`);
    }
    return this.#pass(call, method === 'GET' ? { read: true } : await upload.whole((body) => ({ body })));
  }

  /** For a reply that comes all at once, so that a silence in the middle of it is a stall too. */
  async #pass(call: Call, request: Partial<UpstreamRequest>): Promise<Response> {
    const upstream = this.#upstream;
    const response = await upstream.request({ ...upstream.for(call), ...request }, call.scope);
    return reply(call, response, { read: chunksOf(response, call.scope, upstream.timeoutMs) });
  }

  async #statements(
    call: Call,
    { body, read, extraMs, grants, describesTarget }: Statements,
  ): Promise<Response> {
    const upstream = this.#upstream;
    for (const [source, grant] of grants) {
      const own = await this.#ownRows(call, source, grant);
      await this.#turns.wait(body.length);
      checkInserts(body, source, own);
    }
    if (!describesTarget) return this.#pass(call, { body, read, timeoutMs: upstream.timeoutMs + extraMs });
    const { status, text } = await upstream.text({ ...upstream.for(call), body, read }, call.scope);
    const head = new Response(null, { status, headers: { 'content-type': 'application/json' } });
    return reply(call, head, { read: chunkOf(withoutQueries(text)) });
  }

  async #query(call: Call, { body, print, named, wish }: Query): Promise<Response> {
    this.#open.add(call);
    cutAtExpiry(call);
    if (wish) this.sharing.expect(call, wish);
    call.claim.take('queriesPerCaller');
    const way = wish
      ? await this.#upstream.inTime(this.sharing.serve(call, body, wish), call.scope)
      : { body };
    const answer = 'answer' in way ? way.answer : await this.#ownQuery(call, way, print);
    if (named) answer.headers.set(wire.QUERY_KIND_HEADER, named.push ? 'push' : 'pull');
    return answer;
  }

  async #ownQuery(call: Call, { body, filter }: OwnQuery, print: boolean): Promise<Response> {
    const { scope } = call;
    const upstream = this.#upstream;
    call.claim.take('queries');

    if (print) {
      // The server sends nothing, not even a status, while it has no record.
      const request = { path: '/query', accept: 'application/json', body, read: true, timeoutMs: Infinity };
      const response = await upstream.request({ ...upstream.for(call), ...request }, scope);
      const read = chunksOf(response, scope);
      // It gets no heartbeats: its lines are plain text, where a blank one would be data.
      return reply(call, response, {
        read: response.ok && call.path !== '/query' ? recordsOnly(read) : read,
      });
    }
    const response = await upstream.request({ ...upstream.for(call), body, read: true, push: true }, scope);
    const read = this.#open.watch(call, chunksOf(response, scope));
    // The server sends a query's header with its status, so only after that may it be silent.
    let reads = 0;
    const next = () => (reads++ === 0 ? upstream.inTime(read(), scope) : read());
    return reply(call, response, {
      read: filter && response.ok ? await filter(next) : next,
      // On its older route, the server sends blank lines of its own.
      heartbeatMs: call.path === '/query' ? undefined : this.#heartbeatMs,
    });
  }

  async #closeQuery(call: Call, { body, queryId }: Checked & { queryId: string }): Promise<Response> {
    const { allowsAll } = this.#bodies.policy;
    const notOwn = () => forbidden('closing a query that this caller does not have open');
    const closed = () => reply(call, new Response(), { read: () => Promise.resolve(undefined) });
    if (isTicketId(queryId)) {
      if (this.sharing.tickets.close(call, queryId, allowsAll)) return closed();
      throw notOwn();
    }
    const own = this.#open.owned(call, queryId);
    if (!own && !allowsAll) throw notOwn();
    const response = await this.#upstream.request({ ...this.#upstream.for(call), body }, call.scope);
    if (!own || response.status !== 400) return reply(call, response);
    // Only the node that runs a query knows its id, and the gateway may have moved to another since.
    own.end();
    return closed();
  }

  async #insert(call: Call, upload: Upload): Promise<Response> {
    const { scope } = call;
    const { body, source, grant } = await upload.firstLine((text) => this.#bodies.insert(text));
    let rows: ReadChunk = () => upload.rows(Boolean(grant));
    let lastWords: ReadChunk | undefined;
    if (grant) {
      rows = (await this.#ownRows(call, source, grant)).guard(
        rows,
        this.#limits.bodyBytes,
        (refusal, seq) => {
          call.notes.reason = refusal.reason;
          // As the server reports a bad row.
          lastWords = chunkOf(`${JSON.stringify({ status: 'error', seq, ...refusal.toJSON() })}\n`);
        },
      );
    }
    let begun = false;
    // A status of 401 would say that nothing was written, and have the client send its rows again.
    atExpiry(call, () => scope.end(begun ? new Refusal(401, EXPIRED) : undefined));
    const response = await this.#upstream.insert(call, body, rows);
    begun = true;
    const acks = chunksOf(response, scope);
    if (!response.ok) return reply(call, response, { read: acks });
    // Some proxies hold a response's head until its first byte, and the client sends no row before the head.
    const heartbeat = chunkOf('\n');
    const read = async () => (await heartbeat()) ?? (await acks()) ?? lastWords?.();
    return reply(call, response, { read, heartbeatMs: this.#heartbeatMs });
  }

  /** The source is described each time, since it may have been made again with other columns. */
  async #ownRows(call: Call, source: string, grant: Grant): Promise<OwnRows> {
    checkSupplied(grant, source, call.caller);
    return new OwnRows(grant, source, await columnsOf(this.#upstream, call, source), call.caller);
  }
}

/** As a cut, which every client takes as a reason to reconnect. */
function cutAtExpiry(call: Call): void {
  const { scope } = call;
  atExpiry(call, () => scope.end());
}

function atExpiry({ caller: { expiresAt }, scope, notes }: Call, end: () => void): void {
  if (expiresAt === undefined) return;
  const expire = () => {
    notes.reason = `${EXPIRED}.`;
    end();
  };
  scope.onEnd(startTimer(expiresAt - Date.now(), expire));
}

/** Reads the statements out of the body again, since their tokens were too large to keep while the source was described. */
function checkInserts(body: string, source: string, own: OwnRows): void {
  for (const { tokens } of splitStatements((JSON.parse(body) as { ksql: string }).ksql))
    if (insertTarget(tokens) === source) own.checkStatement(tokens);
}
