// Chooses how a query is served: from a shared query, from a cached answer, or by a query of its own with a filter.
import { Scope, wire, type ReadChunk } from '@ksqlkit/core/internal';
import type { Call } from '../call.ts';
import type { Limits } from '../limits.ts';
import { Refusal } from '../refusal.ts';
import { reply } from '../reply.ts';
import type { Upstream } from '../upstream.ts';
import { Budget } from './budget.ts';
import { AnswerCache } from './cache.ts';
import { Feed } from './feed.ts';
import { filterRows } from './filter.ts';
import { pushedBody } from './outlet.ts';
import { bodyFor, canShare, KEYLESS, planQuery, type Plan } from './plan.ts';
import { Rejection, Server, type Credentials } from './server.ts';
import { Tickets, type Ticket } from './tickets.ts';
import { Viewer } from './viewer.ts';
import type { Wish } from './wish.ts';

/** How to run a query for one caller alone. */
export interface OwnQuery {
  readonly body: string;
  /** For the body of a response that is 2xx. */
  readonly filter?: ((read: ReadChunk) => Promise<ReadChunk>) | undefined;
}

/** A query takes seconds to start. */
const MIN_IDLE_MS = 5000;

export class Sharing {
  readonly tickets: Tickets;
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #heartbeatMs: number;
  readonly #shares: boolean;
  readonly #lifetime = new Scope();
  readonly #server: Server;
  readonly #budget: Budget;
  readonly #cache: AnswerCache | undefined;
  readonly #feeds = new Map<string, Feed>();

  constructor(share: boolean | undefined, heartbeatMs: number, upstream: Upstream, limits: Limits) {
    // A Worker lets no request use what another has opened. A Durable Object does, and can say `share: true`.
    const isolated =
      !share && (globalThis as { navigator?: Navigator }).navigator?.userAgent === 'Cloudflare-Workers';
    this.#upstream = upstream;
    this.#limits = limits;
    this.#heartbeatMs = heartbeatMs;
    this.#shares = share !== false && !isolated;
    this.tickets = new Tickets(limits);
    this.#server = new Server(upstream, this.#lifetime, isolated);
    this.#budget = new Budget(limits.sizes.sharedBytes);
    this.#cache = isolated ? undefined : new AnswerCache(this.#budget, this.#lifetime);
  }

  stats(): { sharedQueries: number; sharedBytes: number } {
    return { sharedQueries: this.#feeds.size, sharedBytes: this.#budget.used };
  }

  close(): void {
    this.#lifetime.end();
  }

  /** Comes before the call is counted against its caller's limits. */
  expect(call: Call, wish: Wish): void {
    if (wish.share)
      this.tickets.expect(call, wish.share.viewer ?? undefined, this.#feeds.get(this.#nameOf(call, wish)));
  }

  /** Gives the answer, or says how to get it. Throws a Refusal. */
  async serve(call: Call, body: string, wish: Wish): Promise<{ answer: Response } | OwnQuery> {
    try {
      return await this.#serve(call, body, wish);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      return { answer: reply(call, error.reply, { read: error.reply.chunks() }) };
    }
  }

  async #serve(call: Call, body: string, wish: Wish): Promise<{ answer: Response } | OwnQuery> {
    const { scope } = call;
    const credentials = this.#upstream.credentialsOf(call);
    const name = this.#nameOf(call, wish);
    const shares = this.#shares && wish.share;
    let feed = shares && this.#feeds.get(name);
    let plan = KEYLESS;
    if (!feed && wish.push && wish.accept === wire.V1 && (shares || wish.filtered)) {
      plan = await scope.race(planQuery(this.#server, credentials, wish));
      if (shares && (await scope.race(canShare(this.#server, credentials, wish, plan))))
        feed = this.#feeds.get(name) ?? this.#start(call, name, { body, credentials, plan, wish });
    }
    if (feed) return { answer: await this.#view(call, feed, wish) };

    if (wish.rules.match.length > 0 && plan.kind === 'table' && !plan.keyPlan)
      throw new Refusal(
        400,
        "A table with a match must select its key. If it does, name that in the query's key.",
      );
    const needsFilter =
      wish.rules.match.length > 0 || (wish.filtered && (plan.kind !== 'stream' || plan.keyPlan));
    const filter = needsFilter
      ? (read: ReadChunk) => filterRows(read, plan, wish, this.#budget, scope)
      : undefined;
    const cached = await this.#cached(call, name, body, wish, credentials);
    if (!cached) return { body: filter ? bodyFor(plan, body) : body, filter };
    const read = filter ? await filter(cached.chunks()) : cached.chunks();
    return { answer: reply(call, cached, { read }) };
  }

  #nameOf(call: Call, wish: Wish): string {
    return wish.identity + JSON.stringify([this.#upstream.credentialsOf(call), this.#idleMs(wish)]);
  }

  /**
   * A time-out shorter than the heartbeat says that the query itself is never silent for so long. Those who
   * say so share a query of their own, which is replaced when it is, so that they cannot cause gaps for others.
   */
  #idleMs({ share }: Wish): number {
    const ms = share?.idleTimeoutMs ?? Infinity;
    return ms < this.#heartbeatMs ? Math.max(ms, MIN_IDLE_MS) : Infinity;
  }

  #cached({ scope }: Call, name: string, body: string, { accept, rules }: Wish, credentials: Credentials) {
    const run = (own: Scope) => {
      this.#limits.claim(own).take('queries');
      return this.#server.query({ body, accept, credentials }, own);
    };
    return rules.cacheMs && this.#cache
      ? scope.race(this.#cache.get(`${rules.cacheMs} ${name}`, rules.cacheMs, run))
      : undefined;
  }

  #start(
    call: Call,
    name: string,
    query: { body: string; credentials: Credentials; plan: Plan; wish: Wish },
  ): Feed {
    const { body, credentials, plan, wish } = query;
    call.scope.throwIfEnded();
    const scope = new Scope(this.#lifetime);
    const claim = this.#limits.claim(scope);
    try {
      claim.take('queries');
    } catch (error) {
      scope.end();
      throw error;
    }
    const feed = new Feed(scope, {
      server: this.#server,
      budget: this.#budget,
      heartbeatMs: this.#heartbeatMs,
      idleMs: this.#idleMs(wish),
      request: { body: bodyFor(plan, body), accept: wire.V1, credentials, claim, push: true },
      plan,
      retainMs: wish.rules.retainMs,
    });
    this.#feeds.set(name, feed);
    scope.onEnd(() => this.#feeds.delete(name));
    return feed;
  }

  async #view(call: Call, feed: Feed, { share, rules, values }: Wish): Promise<Response> {
    const { scope, claim } = call;
    const ticket = this.tickets.take(call, feed, share?.viewer ?? undefined);
    claim.take('viewers');
    claim.giveBack('requests');
    const shape = await scope.race(feed.opened);
    scope.throwIfEnded();
    feed.scope.throwIfEnded();
    claim.giveBack('bodyBytes', 'bodyBytesPerCaller');
    const audience = feed.audience(rules);
    const log = audience.logOf(audience.match.ownerOfCaller(rules.match, values));
    const viewer = new Viewer(feed, log, scope, {
      back: share ?? {},
      history: audience.history,
      header: { ...shape.header, queryId: ticket.id },
      table: shape.table,
    });
    seat(viewer, feed, ticket, scope);
    this.#budget.enforce();
    const headers = { 'content-type': wire.V1, [wire.HEARTBEAT_HEADER]: String(this.#heartbeatMs) };
    return new Response(pushedBody(viewer), { headers });
  }
}

/** A function of its own, so that a viewer keeps nothing else of its request in memory. */
function seat(viewer: Viewer, feed: Feed, ticket: Ticket, scope: Scope): void {
  ticket.issued = true;
  feed.viewers.add(viewer);
  scope.onEnd(() => {
    feed.viewers.delete(viewer);
    viewer.end();
  });
}
