// Finds the fastest route that works. No request here contains a row, so any of them may fail or be repeated.
import { ConnectionError, TimeoutError, UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Node } from '../session/nodes.ts';
import type { InsertTransport } from '../transport/transport.ts';
import {
  batchSender,
  postRows,
  sqlSender,
  streamSender,
  type Sender,
  type InsertContext,
  type InsertRoute,
} from './senders.ts';

/** How long a streaming request may go unanswered before we test whether a proxy is buffering it. */
const BUFFERING_CHECK_MS = 250;
/** How long to wait for a response from a `fetch` that may not support full duplex. */
const DUPLEX_PROBE_MS = 3000;

type RouteChoice = InsertTransport | 'sql';

const keyFor = (forced: InsertRoute | undefined): CacheKey<RouteChoice> => `route ${forced}`;

export function forgetRoute({ session }: InsertContext, forced: InsertRoute | undefined): void {
  session.cache.deleteWhere((key) => key === keyFor(forced));
}

export class Routes {
  /** The probes of `#openStream` run one at a time, so that they add little load to a slow server. */
  #probeQueue: Promise<unknown> = Promise.resolve();

  /** Opens the cached route, or else searches for one. `forced` is the route that the caller asked for, if any. */
  async open(context: InsertContext, target: string, forced: InsertRoute | undefined): Promise<Sender> {
    if (forced === 'sql') return sqlSender(context);
    const { session, scope } = context;
    // When inserts start together, only the first searches. It keeps the request that worked; the others open their own.
    let search: Promise<[RouteChoice, Sender]> | undefined;
    const transport = await session.cache
      .getOrLoad(
        keyFor(forced),
        scope,
        async () => (await (search = this.#search(context, target, forced)))[0],
      )
      // The search may have failed only because its insert was aborted, so each waiting insert then searches for itself.
      .catch(() => undefined);
    if (transport && !search) {
      if (transport === 'sql') return sqlSender(context);
      if (transport.route === 'batch') return batchSender(context, target, transport);
      try {
        return await this.#openStream(context, target, { ...transport, mayBeHalfDuplex: false });
      } catch (error) {
        scope.throwIfEnded();
        if (!isUnanswered(error) && !isUnsupported(error)) throw error;
        forgetRoute(context, forced);
      }
    }
    return (await (search ?? this.#search(context, target, forced)))[1];
  }

  /** Tries each route in turn, and starts again on the next node if this one is down. */
  async #search(
    context: InsertContext,
    target: string,
    forced: InsertRoute | undefined,
    tried: Node[] = [],
  ): Promise<[RouteChoice, Sender]> {
    const { session, scope } = context;
    const { nodes } = session.router;
    const node = nodes.current;
    tried.push(node);
    const transports = session.transport
      .insertTransports()
      .filter(({ route }) => route === (forced ?? route));
    let cause: unknown;
    for (const transport of transports) {
      try {
        if (transport.route !== 'batch')
          return [transport, await this.#openStream(context, target, transport)];
        await postRows(context, target, transport);
        return [transport, batchSender(context, target, transport)];
      } catch (error) {
        scope.throwIfEnded();
        if (!isUnanswered(error) && !isUnsupported(error)) throw error;
        // The last route uses an ordinary request. No answer to that means that the node is down, not that it lacks HTTP/2.
        const down = isUnanswered(error) && transport === transports.at(-1);
        if (down && error instanceof ConnectionError) nodes.failOver(node, tried);
        if (!tried.includes(nodes.current)) return this.#search(context, target, forced, tried);
        if (down) throw error;
        cause = error;
      }
    }
    if (!forced) return ['sql', sqlSender(context)];
    throw new UsageError(
      `The '${forced}' route does not work from here to this server. Leave route out to find one that does.`,
      { cause },
    );
  }

  /**
   * Opens a full-duplex request, or fails if a proxy buffers it. nginx can buffer a request until its end, or a
   * response's headers until the first byte of the body. Both look like a slow server, so if no response comes, we
   * send a complete, empty request as a probe. If only the probe is answered, the streaming request is being buffered.
   */
  async #openStream(context: InsertContext, target: string, transport: InsertTransport): Promise<Sender> {
    if (transport.route === 'websocket') return streamSender(context, target, transport);
    const request = new Scope(context.scope);
    const watch = new Scope(request);
    const buffered =
      "A proxy or fetch holds back the 'stream' route. Leave route out, or in nginx, set proxy_http_version 1.1 and proxy_request_buffering off.";
    if (transport.mayBeHalfDuplex) request.setDeadline(DUPLEX_PROBE_MS, buffered);
    void (async () => {
      await watch.sleep(BUFFERING_CHECK_MS);
      const start = Date.now();
      await (this.#probeQueue = this.#probeQueue
        .then(() => postRows({ ...context, scope: watch }, target, transport))
        .catch((error: unknown) => isUnsupported(error) && request.end(error)));
      await watch.sleep(BUFFERING_CHECK_MS + Date.now() - start);
      request.end(new TimeoutError(buffered));
    })().catch(() => undefined);
    try {
      return await streamSender(context, target, transport, request);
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
