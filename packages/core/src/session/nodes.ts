// The nodes of a cluster, and which of them a client is on.
import { UsageError } from '../base/errors.ts';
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
  /** Reaches whichever node a request's address names. */
  readonly transport: Transport;
  readonly #pending = new Set<Promise<unknown>>();

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    // A page's module is also run on the server, which has no page for a relative address. Only a call fails there.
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
      close: () => this.#close(),
    };
  }

  /** Keeps the transports open until `work`, which must have a bound, has settled. */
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
   * Avoids a node for a while, and gives the one to try next, if any is not yet `tried`. When all the
   * others are avoided too, one of them may have come back.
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
