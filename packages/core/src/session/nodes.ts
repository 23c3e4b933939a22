// The nodes of a cluster, and which of them the client is using.
import { UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import type { CreateTransport, Send, Transport } from '../transport/transport.ts';
import { ExpiringCache, type CacheKey } from '../base/cache.ts';
import { resolveUrl, type ClientOptions } from './options.ts';

export interface Node {
  readonly url: string;
  readonly transport: Transport;
  readonly cache: ExpiringCache;
}

const AVOIDED: CacheKey<true> = 'avoided';
/** About as long as a node takes to start or stop. */
const AVOID_MS = 30_000;

export class Nodes {
  readonly all: readonly Node[];
  current: Node;
  /** Sends each request through the transport of the node that its URL names. */
  readonly transport: Transport;
  /** Ends when the client is closed. */
  readonly closed = new Scope();
  readonly #pending = new Set<Promise<unknown>>();

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    // With server-side rendering, a page's client is also created on the server, where a relative URL cannot
    // be resolved. That must not fail until a call is made.
    const isRelative = (url: unknown) =>
      !(globalThis as { location?: Location }).location && /^[./]/.test(String(url));
    const urls = new Set([options.url].flat().map((url) => (isRelative(url) ? '.' : resolveUrl(url))));
    const all = Array.from(urls, (url) => ({
      url,
      transport: createTransport(options, url),
      cache: new ExpiringCache(),
    }));
    const [first] = (this.all = all);
    if (!first) throw new UsageError('url must name at least one node.');
    this.current = first;
    const via =
      (pick: (transport: Transport) => { fetch: Send } | undefined): Send =>
      (url, init) =>
        (
          pick((all.find((node) => url.startsWith(`${node.url}/`)) ?? first).transport) ?? first.transport
        ).fetch(url, init);
    this.transport = {
      fetch: via((transport) => transport),
      insertTransports: () =>
        first.transport
          .insertTransports()
          .map((insert, at) => ({ ...insert, fetch: via((it) => it.insertTransports()[at]) })),
      close: () => {
        this.closed.end();
        this.#close();
      },
    };
  }

  /** Delays `close()` of the transports until `work` has settled. `work` must have a time-out. */
  keepOpenUntil(work: Promise<unknown>): void {
    const release = () => this.#pending.delete(work);
    this.#pending.add(work);
    work.then(release, release);
  }

  #close(): void {
    if (this.#pending.size > 0) void Promise.allSettled(this.#pending).then(() => this.#close());
    else for (const { transport } of this.all) transport.close();
  }

  /**
   * Marks a node as unavailable for a while, and moves to the next one that is not in `tried`. If all of
   * those are marked too, it takes the first, which may have recovered.
   */
  failOver(node: Node, tried: readonly Node[] = [node]): Node | undefined {
    node.cache.set(AVOIDED, true, AVOID_MS);
    const at = this.all.indexOf(this.current);
    const others = [...this.all.slice(at), ...this.all.slice(0, at)].filter((it) => !tried.includes(it));
    const next = others.find(({ cache }) => !cache.get(AVOIDED)) ?? others[0];
    if (next) this.current = next;
    return next;
  }
}
