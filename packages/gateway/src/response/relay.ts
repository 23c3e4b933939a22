// Passes an upstream body on at the caller's pace, joining small chunks when busy and filling silences.
import { concat, startTimer, type ReadChunk, type Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

const NEWLINE = 10;
/** A stream is busy once this many lines come within JOIN_MS. Then it is left to fill for as long. */
const BUSY_LINES = 8;
const JOIN_MS = 4;
const JOIN_BYTES = 64 * 1024;

/** The body ends `scope` when it ends, fails or is cancelled, and fails if `scope` ends first. */
export function relay(read: ReadChunk, scope: Scope, heartbeatMs = Infinity): ReadableStream<Uint8Array> {
  const reader = new TimedReader(read);
  let betweenLines = true;
  let windowStart = 0;
  let lines = 0;
  let full = false;

  /** Undefined after a silence, or at the end. */
  async function nextChunk(): Promise<Uint8Array | undefined> {
    let chunks: Uint8Array[] = [];
    if (lines >= BUSY_LINES) {
      // Not reading is what saves the work: the socket then wakes the process once for many rows.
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
          // As ksqlDB reports an error that comes after its status.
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

/** Reads that can be given up on. One that is stays pending, and its chunk comes with the next. */
class TimedReader {
  ending: { error?: unknown } | undefined;
  readonly #read: ReadChunk;
  #arrived: Uint8Array | undefined;
  #reading = false;
  #wake: (() => void) | undefined;

  constructor(read: ReadChunk) {
    this.#read = read;
  }

  /** What arrives until there are `bytes`, `ms` have passed, or the body ends. */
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
