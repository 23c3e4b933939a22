// Streams a body from ksqlDB to the caller, reading only as fast as the caller does. It joins small chunks when
// the stream is busy, and sends a blank line as a heartbeat when it is idle.
import { concat, startTimer, type ReadChunk, type Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

const NEWLINE = 10;
/** A stream is busy when this many lines arrive within JOIN_MS. Reading then pauses for JOIN_MS. */
const BUSY_LINES = 8;
const JOIN_MS = 4;
const JOIN_BYTES = 64 * 1024;

/** The returned stream ends `scope` when it ends, fails or is cancelled. It fails if `scope` ends first. */
export function relay(read: ReadChunk, scope: Scope, heartbeatMs = Infinity): ReadableStream<Uint8Array> {
  const reader = new TimedReader(read);
  let betweenLines = true;
  let windowStart = 0;
  let lines = 0;
  let full = false;

  /** Returns undefined when a heartbeat is due, or the body has ended. */
  async function nextChunk(): Promise<Uint8Array | undefined> {
    let chunks: Uint8Array[] = [];
    if (lines >= BUSY_LINES) {
      // The pause lets rows collect in the socket, so that the process wakes once for many of them.
      if (!full) await new Promise((resolve) => setTimeout(resolve, JOIN_MS));
      chunks = await reader.take(1, JOIN_BYTES);
      lines = 0;
    }
    if (chunks.length === 0) chunks = await reader.take(betweenLines ? heartbeatMs : Infinity, 1);
    const chunk = chunks.length > 1 ? concat(chunks) : chunks[0];
    if (!chunk) return undefined;

    const now = performance.now();
    if (now - windowStart > JOIN_MS) [windowStart, lines] = [now, 0];
    for (let at = 0; lines < BUSY_LINES && (at = chunk.indexOf(NEWLINE, at) + 1) > 0;) lines++;
    full = chunk.length >= JOIN_BYTES;
    betweenLines = chunk.at(-1) === NEWLINE;
    return chunk;
  }

  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await nextChunk();
        const { ending } = reader;
        if (chunk || !ending) {
          controller.enqueue(chunk ?? Uint8Array.of(NEWLINE));
          return;
        }
        scope.end(ending.error);
        if (!('error' in ending)) {
          controller.close();
        } else if (ending.error instanceof GatewayError && betweenLines) {
          // This is how ksqlDB reports an error in the middle of a response.
          controller.enqueue(new TextEncoder().encode(`${JSON.stringify(ending.error)}\n`));
          controller.close();
        } else {
          controller.error(new Error('The response was cut off.'));
        }
      },
      cancel: () => scope.end(),
    },
    { highWaterMark: 0 },
  );
}

/** Reads with a timeout. A read that times out stays pending, and the next `take` returns its chunk. */
class TimedReader {
  ending: { error?: unknown } | undefined;
  readonly #read: ReadChunk;
  #arrived: Uint8Array | undefined;
  #reading = false;
  #wake: (() => void) | undefined;

  constructor(read: ReadChunk) {
    this.#read = read;
  }

  /** Collects chunks until there are `bytes` of them, `ms` have passed, or the body ends. */
  async take(ms: number, bytes: number): Promise<Uint8Array[]> {
    const chunks: Uint8Array[] = [];
    const wait = { over: false };
    const cancel = startTimer(ms, () => {
      wait.over = true;
      this.#wake?.();
    });
    for (let size = 0; size < bytes;) {
      if (this.#arrived?.length) {
        chunks.push(this.#arrived);
        size += this.#arrived.length;
        this.#arrived = undefined;
      } else if (this.ending || wait.over) {
        break;
      } else {
        if (!this.#reading) void this.#fetch();
        await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    }
    cancel();
    return chunks;
  }

  async #fetch(): Promise<void> {
    this.#reading = true;
    try {
      if (!(this.#arrived = await this.#read())) this.ending = {};
    } catch (error) {
      this.ending = { error };
    }
    this.#reading = false;
    this.#wake?.();
  }
}
