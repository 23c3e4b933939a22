// The requests that sharing makes to ksqlDB. Each may serve many callers, so it does not end when one of them
// leaves.
import {
  chunksOf,
  concat,
  ExpiringCache,
  following,
  quoteName,
  Scope,
  type ReadChunk,
  type Reply,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { tryParse } from '../base/json.ts';
import type { Upstream, UpstreamRequest } from '../upstream/upstream.ts';

/** The caller's `Authorization` header, if the gateway forwards it to ksqlDB. */
export type Credentials = string | null;

export interface QueryRequest extends Pick<UpstreamRequest, 'accept' | 'reservation' | 'push'> {
  readonly body: string;
  readonly credentials: Credentials;
}

/**
 * How long metadata is cached: long enough for viewers that arrive together, and short enough to notice a
 * source that was dropped and created again.
 */
const KEEP_MS = 1000;
/** Reading a reply fails if its body stalls for this long. */
const STALL_MS = 30_000;
const PIECE_BYTES = 64 * 1024;
const MAX_REPLY_BYTES = 16 * 2 ** 20;

/** A response from ksqlDB that has been read into memory, so that it can be sent to any number of callers. */
export class BufferedReply implements Reply {
  readonly ok: boolean;
  /** Read the body with `chunks()`. */
  readonly body = null;
  readonly status: number;
  readonly bytes: Uint8Array;
  readonly headers: Reply['headers'];

  constructor({ ok, status, headers }: Reply, bytes: Uint8Array) {
    this.ok = ok;
    this.status = status;
    this.bytes = bytes;
    this.headers = headers;
  }

  /** Returns undefined if the body is longer than `maxBytes`. `count` is called with the size of each chunk. */
  static async read(
    response: Reply,
    scope: Scope,
    maxBytes = MAX_REPLY_BYTES,
    count?: (bytes: number) => void,
  ): Promise<BufferedReply | undefined> {
    const read = chunksOf(response, scope, STALL_MS);
    const chunks = [];
    try {
      for (let size = 0, chunk; (chunk = await read()); chunks.push(chunk)) {
        if ((size += chunk.length) > maxBytes) return undefined;
        count?.(chunk.length);
      }
    } catch (cause) {
      throw cause instanceof GatewayError
        ? cause
        : new GatewayError(502, "ksqlDB's answer was cut off.", { cause });
    }
    return new BufferedReply(response, concat(chunks));
  }

  /** Returns undefined if the body is not JSON. */
  json(): unknown {
    return tryParse(new TextDecoder().decode(this.bytes));
  }

  chunks(): ReadChunk {
    let at = 0;
    // The body is returned in pieces, so that a filter never decodes all of a large reply at once.
    return () =>
      Promise.resolve(at < this.bytes.length ? this.bytes.subarray(at, (at += PIECE_BYTES)) : undefined);
  }
}

/** A reply from ksqlDB that is not 2xx. Every caller that was waiting gets that reply unchanged. */
export class UpstreamRejection extends Error {
  readonly reply: BufferedReply;

  constructor(reply: BufferedReply) {
    super(`ksqlDB answered ${reply.status}.`);
    this.reply = reply;
  }
}

export class SharedUpstream {
  readonly #upstream: Upstream;
  readonly #lifetime: Scope;
  readonly #cache: ExpiringCache | undefined;

  /** `isolated` turns the cache off, for runtimes in which one request cannot wait for another's I/O. */
  constructor(upstream: Upstream, lifetime: Scope, isolated: boolean) {
    this.#cache = isolated ? undefined : new ExpiringCache();
    this.#upstream = upstream;
    this.#lifetime = lifetime;
  }

  /** Throws an UpstreamRejection unless the query starts. */
  async query(request: QueryRequest, scope: Scope): Promise<Reply> {
    const response = await this.#upstream.request({ ...request, path: '/query-stream', read: true }, scope);
    if (response.ok) return response;
    throw new UpstreamRejection(
      (await BufferedReply.read(response, scope)) ?? new BufferedReply(response, new Uint8Array()),
    );
  }

  async describe(name: string, credentials: Credentials): Promise<following.Source | undefined> {
    const reply = await this.#runStatement(`DESCRIBE ${quoteName(name)};`, credentials, KEEP_MS);
    return (reply as { sourceDescription?: following.Source } | undefined)?.sourceDescription;
  }

  /** The server's own `auto.offset.reset`, if it has one. */
  async offsetReset(credentials: Credentials): Promise<string | undefined> {
    const reply = await this.#runStatement('SHOW PROPERTIES;', credentials, KEEP_MS);
    const { properties } = Object(reply) as { properties?: { name: string; value?: string | null }[] };
    if (!Array.isArray(properties)) return undefined;
    return properties.find(({ name }) => name === 'ksql.streams.auto.offset.reset')?.value ?? undefined;
  }

  queries(credentials: Credentials): Promise<following.Listing | undefined> {
    return this.#runStatement(following.SHOW_QUERIES, credentials, 0) as Promise<
      following.Listing | undefined
    >;
  }

  /**
   * Runs one statement, and returns the first element of its reply, or undefined if ksqlDB rejects the
   * statement. Throws if ksqlDB is unreachable or overloaded.
   */
  #runStatement(ksql: string, credentials: Credentials, keepMs: number): Promise<unknown> {
    const load = async () => {
      const scope = new Scope(this.#lifetime);
      try {
        const request = { path: '/ksql', body: JSON.stringify({ ksql }), credentials, read: true };
        const reply = await BufferedReply.read(await this.#upstream.request(request, scope), scope);
        if (reply && (reply.status === 429 || reply.status > 501)) throw new UpstreamRejection(reply);
        const json = reply?.status === 200 ? reply.json() : undefined;
        return Array.isArray(json) ? (json[0] as unknown) : undefined;
      } finally {
        scope.end();
      }
    };
    return (
      this.#cache?.getOrLoad(JSON.stringify([ksql, credentials]), this.#lifetime, load, keepMs) ?? load()
    );
  }
}
