// Finds the best way for rows to reach the server. No request here holds a row, so one that fails costs only time.
import { ConnectionError, TimeoutError, UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Node } from '../session/nodes.ts';
import type { InsertTransport } from '../transport/transport.ts';
import {
  batchCarrier,
  postRows,
  sqlCarrier,
  streamCarrier,
  type Carrier,
  type InsertContext,
  type InsertRoute,
} from './carriers.ts';

/** How long an open request may go unanswered before we ask whether it is being held back. */
const PATIENCE_MS = 250;
/** How long a `fetch` gets to show that it answers while its request is still open. */
const DUPLEX_PROBE_MS = 3000;

type Lane = InsertTransport | 'sql';

const keyFor = (forced: InsertRoute | undefined): CacheKey<Lane> => `route ${forced}`;

export function forgetRoute({ session }: InsertContext, forced: InsertRoute | undefined): void {
  session.cache.deleteWhere((key) => key === keyFor(forced));
}

export class Routes {
  /** The empty requests of `#openStream` take turns, so that they add little to the load of a slow server. */
  #lastCheck: Promise<unknown> = Promise.resolve();

  /** Opens the lane that is remembered, or else finds one. `forced` is the route that the caller asked for, if any. */
  async open(context: InsertContext, target: string, forced: InsertRoute | undefined): Promise<Carrier> {
    if (forced === 'sql') return sqlCarrier(context);
    const { session, scope } = context;
    // Of inserts that start together, the first searches, and keeps the request that worked. The rest wait for its news.
    let search: Promise<[Lane, Carrier]> | undefined;
    const lane = await session.cache
      .getOrLoad(
        keyFor(forced),
        scope,
        async () => (await (search = this.#search(context, target, forced)))[0],
      )
      // A search can fail for reasons of its own insert, so then the others each make theirs.
      .catch(() => undefined);
    if (lane && !search) {
      if (lane === 'sql') return sqlCarrier(context);
      if (lane.route === 'batch') return batchCarrier(context, target, lane);
      try {
        return await this.#openStream(context, target, { ...lane, mayBeHalfDuplex: false });
      } catch (error) {
        scope.throwIfEnded();
        if (!isUnanswered(error) && !isUnsupported(error)) throw error;
        forgetRoute(context, forced);
      }
    }
    return (await (search ?? this.#search(context, target, forced)))[1];
  }

  /** Tries each lane in turn, and starts again on the next node if this one proves to be away. */
  async #search(
    context: InsertContext,
    target: string,
    forced: InsertRoute | undefined,
    tried: Node[] = [],
  ): Promise<[Lane, Carrier]> {
    const { session, scope } = context;
    const { nodes } = session.router;
    const node = nodes.current;
    tried.push(node);
    const lanes = session.transport.insertTransports().filter(({ route }) => route === (forced ?? route));
    let cause: unknown;
    for (const lane of lanes) {
      try {
        if (lane.route !== 'batch') return [lane, await this.#openStream(context, target, lane)];
        await postRows(context, target, lane);
        return [lane, batchCarrier(context, target, lane)];
      } catch (error) {
        scope.throwIfEnded();
        if (!isUnanswered(error) && !isUnsupported(error)) throw error;
        // The last lane is an ordinary request. If that gets no answer, the node is down, not HTTP/1.1 only.
        const down = isUnanswered(error) && lane === lanes.at(-1);
        if (down && error instanceof ConnectionError) nodes.failOver(node, tried);
        if (!tried.includes(nodes.current)) return this.#search(context, target, forced, tried);
        if (down) throw error;
        cause = error;
      }
    }
    if (!forced) return ['sql', sqlCarrier(context)];
    throw new UsageError(
      `The '${forced}' route does not work from here to this server. Leave route out to find one that does.`,
      { cause },
    );
  }

  /**
   * Opens a full-duplex request, unless something on the way holds it back: nginx keeps a request until it has
   * ended, or the head of a response until its first byte. That looks just like a slow server. So when no answer
   * comes, a complete request is sent as well. If that one is answered and the open one still is not, it never will be.
   */
  async #openStream(context: InsertContext, target: string, lane: InsertTransport): Promise<Carrier> {
    if (lane.route === 'websocket') return streamCarrier(context, target, lane);
    const request = new Scope(context.scope);
    const watch = new Scope(request);
    const heldBack =
      "A proxy or fetch holds back the 'stream' route. Leave route out, or in nginx, set proxy_http_version 1.1 and proxy_request_buffering off.";
    if (lane.mayBeHalfDuplex) request.setDeadline(DUPLEX_PROBE_MS, heldBack);
    void (async () => {
      await watch.sleep(PATIENCE_MS);
      const start = Date.now();
      await (this.#lastCheck = this.#lastCheck
        .then(() => postRows({ ...context, scope: watch }, target, lane))
        .catch((error: unknown) => isUnsupported(error) && request.end(error)));
      await watch.sleep(PATIENCE_MS + Date.now() - start);
      request.end(new TimeoutError(heldBack));
    })().catch(() => undefined);
    try {
      return await streamCarrier(context, target, lane, request);
    } finally {
      watch.end();
      request.clearDeadline();
    }
  }
}

function isUnanswered(error: unknown): boolean {
  return error instanceof ConnectionError || error instanceof TimeoutError;
}

/** The server wants HTTP/2, or a proxy in front of it will not pass this kind of request. */
function isUnsupported(error: unknown): boolean {
  return classifyError(error).kind === 'no such route';
}
