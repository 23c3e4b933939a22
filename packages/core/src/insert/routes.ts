import { ConnectionError, TimeoutError, UsageError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';
import type { InsertLane } from '../transport/transport.ts';
import {
  batchCarrier,
  sqlCarrier,
  streamCarrier,
  type Carrier,
  type InsertContext,
  type InsertRoute,
} from './carriers.ts';

const NEEDS_HTTP2 = 40004;

/** Finds a way for one client's rows to reach the server, and remembers it. */
export class Routes {
  /** By the route that was asked for, if one was. */
  readonly #lanes = new Map<InsertRoute | undefined, InsertLane | 'sql'>();

  forget(forced: InsertRoute | undefined): void {
    this.#lanes.delete(forced);
  }

  /** Opens the remembered lane, or else each in turn. No row is sent, so a lane that fails costs nothing. */
  async open(context: InsertContext, target: string, forced: InsertRoute | undefined): Promise<Carrier> {
    const known = forced === 'sql' ? forced : this.#lanes.get(forced);
    if (known === 'sql') return sqlCarrier(context);
    const found = known ? [known] : context.session.transport.insertLanes();
    const lanes = found.filter(({ route }) => route === (forced ?? route));
    let refusal: unknown;
    for (const lane of lanes) {
      try {
        const carrier = await (lane.route === 'batch'
          ? batchCarrier(context, target, lane, !known)
          : streamCarrier(context, target, known ? { ...lane, mayBeHalfDuplex: false } : lane));
        this.#lanes.set(forced, lane);
        return carrier;
      } catch (error) {
        context.scope.signal.throwIfAborted();
        const unreachable = error instanceof ConnectionError || error instanceof TimeoutError;
        if (!unreachable && !isUnsupported(error)) throw error;
        this.#lanes.delete(forced);
        if (known) return this.open(context, target, forced);
        // The last lane is an ordinary request. If that gets no answer, the server is down, not HTTP/1.1 only.
        if (unreachable && lane === lanes.at(-1)) throw error;
        refusal = error;
      }
    }
    if (forced) {
      throw new UsageError(
        `The '${forced}' route does not work from here to this server. Leave route out to find one that does.`,
        {
          cause: refusal,
        },
      );
    }
    this.#lanes.set(undefined, 'sql');
    return sqlCarrier(context);
  }
}

/** The server wants HTTP/2, or a proxy in front of it will not pass this kind of request. */
function isUnsupported(error: unknown): boolean {
  if (!(error instanceof ServerError)) return false;
  return (
    error.errorCode === NEEDS_HTTP2 || (!error.errorCode && [404, 405, 411, 501, 505].includes(error.status))
  );
}
