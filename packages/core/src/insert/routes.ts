// Finds the best way for rows to reach the server. No request here holds a row, so one that fails costs only time.
import { ConnectionError, TimeoutError, UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { InsertLane } from '../transport/transport.ts';
import {
  batchCarrier,
  postRows,
  sqlCarrier,
  streamCarrier,
  type Carrier,
  type InsertContext,
  type InsertRoute,
} from './carriers.ts';

const NEEDS_HTTP2 = 40004;
/** How long a route is remembered. What ruled out the faster ones may have been an outage. */
export const ROUTE_MAX_AGE_MS = 60_000;
/** How long an open request may go unanswered before we ask whether it is being held back. */
const PATIENCE_MS = 250;
/** How long a `fetch` gets to show that it answers while its request is still open. */
const DUPLEX_PROBE_MS = 3000;

export class Routes {
  /** By the route that was asked for, if one was. */
  readonly #lanes = new Map<InsertRoute | undefined, { lane: InsertLane | 'sql'; expires: number }>();
  /** The empty requests of `#openStream` take turns, so that they add little to the load of a slow server. */
  #lastCheck: Promise<unknown> = Promise.resolve();

  forget(forced: InsertRoute | undefined): void {
    this.#lanes.delete(forced);
  }

  /** Opens the remembered lane, or else each in turn. */
  async open(context: InsertContext, target: string, forced: InsertRoute | undefined): Promise<Carrier> {
    const entry = this.#lanes.get(forced);
    const known = forced === 'sql' ? forced : entry && entry.expires > Date.now() && entry.lane;
    if (known === 'sql') return sqlCarrier(context);
    if (known) {
      try {
        if (known.route === 'batch') return batchCarrier(context, target, known);
        return await this.#openStream(context, target, { ...known, mayBeHalfDuplex: false });
      } catch (error) {
        this.forget(forced);
        context.scope.signal.throwIfAborted();
        if (!isUnreachable(error) && !isUnsupported(error)) throw error;
      }
    }
    const { lane, carrier } = await this.#findLane(context, target, forced);
    this.#lanes.set(forced, { lane, expires: Date.now() + ROUTE_MAX_AGE_MS });
    return carrier;
  }

  async #findLane(
    context: InsertContext,
    target: string,
    forced: InsertRoute | undefined,
  ): Promise<{ lane: InsertLane | 'sql'; carrier: Carrier }> {
    const lanes = context.session.transport.insertLanes().filter(({ route }) => route === (forced ?? route));
    let cause: unknown;
    for (const lane of lanes) {
      try {
        if (lane.route !== 'batch') return { lane, carrier: await this.#openStream(context, target, lane) };
        await postRows(context, target, lane);
        return { lane, carrier: batchCarrier(context, target, lane) };
      } catch (error) {
        context.scope.signal.throwIfAborted();
        // The last lane is an ordinary request. If that gets no answer, the server is down, not HTTP/1.1 only.
        if (isUnreachable(error) ? lane === lanes.at(-1) : !isUnsupported(error)) throw error;
        cause = error;
      }
    }
    if (!forced) return { lane: 'sql', carrier: sqlCarrier(context) };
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
  async #openStream(context: InsertContext, target: string, lane: InsertLane): Promise<Carrier> {
    if (lane.route === 'websocket') return streamCarrier(context, target, lane);
    const request = new Scope(context.scope.signal);
    const watch = new Scope(request.signal);
    const heldBack =
      "A proxy or fetch holds back the 'stream' route. Leave route out, or give nginx proxy_request_buffering off and proxy_http_version 1.1.";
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

function isUnreachable(error: unknown): boolean {
  return error instanceof ConnectionError || error instanceof TimeoutError;
}

/** The server wants HTTP/2, or a proxy in front of it will not pass this kind of request. */
function isUnsupported(error: unknown): boolean {
  if (!(error instanceof ServerError)) return false;
  return (
    error.errorCode === NEEDS_HTTP2 || (!error.errorCode && [404, 405, 411, 501, 505].includes(error.status))
  );
}
