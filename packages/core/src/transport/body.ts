import { ConnectionError, excerpt, messageOf, ProtocolError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { Reply } from './transport.ts';

const NEWLINE = 10;
/** Memory that a longer block needed is given back. */
const KEPT_BYTES = 256 * 1024;

/** Gives a body's next chunk, or `undefined` at its end. */
export type ReadChunk = () => Promise<Uint8Array | undefined>;

/** Reads a body until `scope` ends. With `idleMs`, a read that waits that long ends the scope. */
export function chunksOf(
  response: Pick<Reply, 'body' | 'reader' | 'headers'>,
  scope: Scope,
  idleMs = Infinity,
): ReadChunk {
  const reader = response.reader ?? response.body?.getReader();
  // Aborting alone can be lost in Node, and cancelling alone in Firefox.
  scope.onEnd(() => void reader?.cancel().catch(() => undefined));
  const watched = idleMs < Infinity;
  const silence = `The connection was silent for ${idleMs} ms.`;
  return async () => {
    if (watched) scope.setDeadline(idleMs, silence);
    try {
      const result = await reader?.read();
      scope.throwIfEnded();
      return result?.value;
    } catch (cause) {
      scope.throwIfEnded();
      // Once a response has begun, nginx can enforce its limits only by hanging up.
      const hint = response.headers.get('server')?.startsWith('nginx')
        ? ' (nginx cuts at proxy_read_timeout and client_max_body_size)'
        : '';
      throw new ConnectionError(`The connection was lost during the response: ${messageOf(cause)}${hint}`, {
        cause,
      });
    } finally {
      if (watched) scope.clearDeadline();
    }
  };
}

/**
 * Turns chunks into blocks of whole lines. Every block ends with a newline, except that the last
 * holds whatever followed the body's last newline.
 */
export async function* lineBlocks(read: ReadChunk, maxLineBytes: number): AsyncGenerator<string, void> {
  // Cutting on bytes keeps characters whole, so each block decodes alone, which is the fast way.
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const pending = new ByteBuffer();
  for (let chunk; (chunk = await read());) {
    if (pending.length + chunk.length > maxLineBytes) checkLineLengths(chunk, pending.length, maxLineBytes);
    const cut = chunk.lastIndexOf(NEWLINE) + 1;
    if (cut > 0) {
      const lines = cut === chunk.length ? chunk : chunk.subarray(0, cut);
      let text;
      try {
        text = decoder.decode(pending.length > 0 ? pending.add(lines).take() : lines);
      } catch (cause) {
        throw new ProtocolError('The response is not UTF-8 text.', { cause });
      }
      yield text;
    }
    if (cut < chunk.length) pending.add(chunk.subarray(cut));
  }
  // A body that was cut may stop inside a character. That is for the reader of the line to report.
  if (pending.length > 0) yield new TextDecoder().decode(pending.take());
}

/** Joins bytes in memory that it uses again, since new memory for each chunk costs Chromium a third of its time. */
class ByteBuffer {
  length = 0;
  #bytes = new Uint8Array(0);

  add(bytes: Uint8Array): this {
    const length = this.length + bytes.length;
    if (length > this.#bytes.length) {
      const old = this.#bytes;
      (this.#bytes = new Uint8Array(Math.ceil(length * 1.5))).set(old);
    }
    this.#bytes.set(bytes, this.length);
    this.length = length;
    return this;
  }

  /** Empties it. The bytes are good until the next `add`. */
  take(): Uint8Array {
    const bytes = this.#bytes.subarray(0, this.length);
    if (this.length > KEPT_BYTES) this.#bytes = new Uint8Array(0);
    this.length = 0;
    return bytes;
  }
}

/** The lines of a block, without their newlines. */
export function linesOf(block: string): string[] {
  return (block.endsWith('\n') ? block.slice(0, -1) : block).split('\n');
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw notKsql(text, cause);
  }
}

export function notKsql(text: string, cause?: unknown): ProtocolError {
  return new ProtocolError(
    `The response is not what ksqlDB sends. Check the url. It has: ${excerpt(text, 200)}`,
    {
      cause,
    },
  );
}

function checkLineLengths(chunk: Uint8Array, pendingBytes: number, maxLineBytes: number): void {
  for (let start = -pendingBytes; start < chunk.length;) {
    const newline = chunk.indexOf(NEWLINE, Math.max(start, 0));
    const end = newline < 0 ? chunk.length : newline;
    if (end - start > maxLineBytes) throw lineTooLong(maxLineBytes);
    start = end + 1;
  }
}

export function lineTooLong(maxBytes: number): ProtocolError {
  return new ProtocolError(`A line of the response is over ${maxBytes} bytes. Raise limits.lineBytes.`, {
    code: 'limit_exceeded',
  });
}
