// Runs the statements that following a query needs, such as DESCRIBE, once for all who ask at the same time.
import { ExpiringCache, Scope, type Node } from '@ksqlkit/core/internal';
import type { Upstream } from '../upstream/upstream.ts';
import { BufferedReply, UpstreamRejection } from './buffered-reply.ts';

/** The caller's `Authorization` header, if the gateway forwards it to ksqlDB. */
export type Credentials = string | null;

/** Their answers change only when a server restarts. */
const LASTING = /^SHOW (PROPERTIES|FUNCTIONS);$/;

/**
 * Lets callers share one run of an async function, and never gives one a result that is older than its call.
 * Those who call while a run is under way share the next.
 */
export class Batcher<T> {
  readonly #running = new Map<string, Promise<T>>();

  async run(key: string, work: () => Promise<T>): Promise<T> {
    const earlier = this.#running.get(key);
    if (earlier) await earlier.catch(() => undefined);
    let result = this.#running.get(key);
    if (!result) this.#running.set(key, (result = work().finally(() => this.#running.delete(key))));
    return result;
  }
}

export class Metadata {
  readonly #upstream: Upstream;
  readonly #lifetime: Scope;
  readonly #isolated: boolean;
  readonly #batcher = new Batcher<unknown>();
  readonly #lasting = new ExpiringCache();

  /** `isolated` is for runtimes in which one request cannot wait for another's I/O. */
  constructor(upstream: Upstream, lifetime: Scope, isolated: boolean) {
    this.#upstream = upstream;
    this.#lifetime = lifetime;
    this.#isolated = isolated;
  }

  /** Resolves to the first element of the reply. It goes on if its caller leaves, since others may be waiting. */
  ask(ksql: string, credentials: Credentials, node?: Node): Promise<unknown> {
    const load = () => this.#send(ksql, credentials, node);
    if (this.#isolated) return load();
    const key = JSON.stringify([ksql, credentials, node?.url]);
    // Nothing is kept for a caller's own credentials, since there is no limit to how many of those there are.
    return LASTING.test(ksql) && credentials === null
      ? this.#lasting.getOrLoad(key, this.#lifetime, load)
      : this.#batcher.run(key, load);
  }

  async #send(ksql: string, credentials: Credentials, node: Node | undefined): Promise<unknown> {
    const scope = new Scope(this.#lifetime);
    try {
      const request = { path: '/ksql', body: JSON.stringify({ ksql }), credentials, node, read: true };
      const response = await this.#upstream.request(request, scope);
      if (!response.ok) throw await UpstreamRejection.of(response, scope);
      const json = (await BufferedReply.read(response, scope))?.json();
      return Array.isArray(json) ? (json[0] as unknown) : undefined;
    } finally {
      scope.end();
    }
  }
}
