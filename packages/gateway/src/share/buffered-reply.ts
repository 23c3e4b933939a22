import { ServerError } from '@ksqlkit/core';
import {
  chunksOf,
  concat,
  tryParseJson,
  type ReadChunk,
  type Reply,
  type Scope,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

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
    return tryParseJson(new TextDecoder().decode(this.bytes));
  }

  chunks(): ReadChunk {
    let at = 0;
    // The body is returned in pieces, so that a filter never decodes all of a large reply at once.
    return () =>
      Promise.resolve(at < this.bytes.length ? this.bytes.subarray(at, (at += PIECE_BYTES)) : undefined);
  }
}

/** A reply from ksqlDB that is not 2xx. Every caller that was waiting gets that reply unchanged. */
export class UpstreamRejection extends ServerError {
  readonly reply: BufferedReply;

  constructor(reply: BufferedReply) {
    const { status } = reply;
    const { message, error_code: code } = Object(reply.json()) as Partial<Record<string, unknown>>;
    super(typeof message === 'string' ? message : `ksqlDB answered ${status}.`, {
      status,
      errorCode: typeof code === 'number' ? code : undefined,
    });
    this.reply = reply;
  }

  /** Reads the body of a response that is not 2xx. */
  static async of(response: Reply, scope: Scope): Promise<UpstreamRejection> {
    const reply = await BufferedReply.read(response, scope);
    return new UpstreamRejection(reply ?? new BufferedReply(response, new Uint8Array()));
  }
}
