// Reads a caller's body, within the limits.
import { chunksOf, concat, startTimer, type ReadChunk } from '@ksqlkit/core/internal';
import { headBytes, USUAL_HEAD_BYTES, type Call } from '../base/call.ts';
import { GatewayError, tooLarge } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { LARGE_BYTES, type LargeBodyQueue } from './large-body-queue.ts';
import type { CheckedRequest } from './request-checker.ts';

const NEWLINE = 10;
const BODY_MS = 30_000;
/** The memory of a chunk beyond its bytes. Without this, a body sent one byte at a time would be undercounted. */
const CHUNK_OVERHEAD = 128;
/** V8 stores a whole string at two bytes a character if any character is outside Latin-1. */
const BYTES_PER_CHARACTER = 2;

export class BodyReader {
  readonly #call: Call;
  readonly #limits: Limits;
  readonly #largeBodies: LargeBodyQueue;
  readonly #read: ReadChunk;
  /** The size of the URL and headers beyond USUAL_HEAD_BYTES, which counts as part of the body. */
  readonly #extraBytes: number;
  /** What came after the first line. */
  #rest: Uint8Array | undefined;
  #lineBytes = 0;
  #longestBuffered = 0;

  constructor(call: Call, limits: Limits, largeBodies: LargeBodyQueue) {
    this.#call = call;
    this.#limits = limits;
    this.#largeBodies = largeBodies;
    this.#read = chunksOf(call.request, call.scope);
    this.#extraBytes = Math.max(headBytes(call.request) - USUAL_HEAD_BYTES, 0);
    call.reservation.takeBytes(this.#extraBytes);
  }

  /** Reads the whole body, and returns what `check` makes of it. */
  async whole<T extends CheckedRequest>(check: (text: string) => T): Promise<T> {
    const { bodyBytes } = this.#limits;
    if (Number(this.#call.request.headers.get('content-length')) > bodyBytes)
      throw tooLarge('The request', bodyBytes);
    return this.#check(await this.#collect(false), check);
  }

  async firstLine<T extends CheckedRequest>(check: (text: string) => T): Promise<T> {
    return this.#check(await this.#collect(true), check);
  }

  /**
   * Returns the next chunk after the first line. Throws if a row is longer than `bodyBytes`, because ksqlDB
   * would buffer a line of any length. Pass `buffered` if the gateway keeps each row until it is complete, so
   * that this memory is counted.
   */
  async rows(buffered: boolean): Promise<Uint8Array | undefined> {
    const chunk = this.#rest?.length ? this.#rest : await this.#read();
    this.#rest = undefined;
    if (!chunk) return undefined;
    const { bodyBytes } = this.#limits;
    // Jump to the last newline within `bodyBytes` of the line's start. Most chunks need only one jump.
    for (let start = -this.#lineBytes; ;) {
      const newline = chunk.lastIndexOf(NEWLINE, start + bodyBytes);
      if (newline >= Math.max(start, 0)) {
        start = newline + 1;
      } else {
        if ((this.#lineBytes = chunk.length - start) > bodyBytes) throw tooLarge('A row', bodyBytes);
        if (buffered && this.#lineBytes > this.#longestBuffered) {
          this.#call.reservation.takeBytes(this.#lineBytes - this.#longestBuffered);
          this.#longestBuffered = this.#lineBytes;
        }
        return chunk;
      }
    }
  }

  /** Runs `check`. Afterwards the limits count the rebuilt body, which may be larger than the original. */
  async #check<T extends CheckedRequest>(chunks: Uint8Array[], check: (text: string) => T): Promise<T> {
    const { scope, reservation } = this.#call;
    await this.#largeBodies.wait(expandedSize(chunks));
    scope.throwIfEnded();
    const checked = check(toText(chunks.splice(0)));
    reservation.release('bodyBytesPerCaller', 'bodyBytes');
    const length = checked.body.length + (checked.otherLength ?? 0);
    reservation.takeBytes(length * BYTES_PER_CHARACTER + this.#extraBytes);
    return checked;
  }

  async #collect(oneLine: boolean): Promise<Uint8Array[]> {
    const { scope, reservation } = this.#call;
    const { bodyBytes } = this.#limits;
    const cancel = startTimer(BODY_MS, () =>
      scope.end(new GatewayError(408, `The request did not arrive within ${BODY_MS} ms.`)),
    );
    const chunks: Uint8Array[] = [];
    try {
      for (let size = 0, chunk; !this.#rest && (chunk = await this.#read());) {
        const newline = oneLine ? chunk.indexOf(NEWLINE) : -1;
        if (newline >= 0) [chunk, this.#rest] = [chunk.subarray(0, newline), chunk.subarray(newline + 1)];
        if ((size += chunk.length) > bodyBytes) throw tooLarge('The request', bodyBytes);
        reservation.takeBytes(chunk.length + CHUNK_OVERHEAD);
        chunks.push(chunk);
      }
    } finally {
      cancel();
    }
    return chunks;
  }
}

/**
 * Estimates how much text a check will process. For a small body, that is its size if every variable expanded
 * to the whole body.
 */
function expandedSize(chunks: readonly Uint8Array[]): number {
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  return size >= LARGE_BYTES ? size : size * toText(chunks).split(/\$|\\u0024/).length;
}

function toText(chunks: readonly Uint8Array[]): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(concat(chunks));
  } catch {
    throw new GatewayError(400, 'The request is not UTF-8 text.');
  }
}
