import { ConnectionError, excerpt, messageOf, ProtocolError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { Reply } from './transport.ts';

const NEWLINE = 10;
/** A buffer that has grown beyond this size is released after use. */
const KEPT_BYTES = 256 * 1024;

/** Returns a body's next chunk, or `undefined` at its end. */
export type ReadChunk = () => Promise<Uint8Array | undefined>;

/** Reads a body until `scope` ends. If one read waits for `idleMs`, the scope ends with a time-out. */
export function chunksOf(
  response: Pick<Reply, 'body' | 'reader' | 'headers'>,
  scope: Scope,
  idleMs = Infinity,
): ReadChunk {
  const reader = response.reader ?? response.body?.getReader();
  // The reader is cancelled as well as the request aborted. Node can lose an abort, and Firefox a cancel.
  scope.onEnd(() => void reader?.cancel().catch(() => undefined));
  const hasIdleLimit = idleMs < Infinity;
  const idleMessage = `The connection was silent for ${idleMs} ms.`;
  return async () => {
    if (hasIdleLimit) scope.setDeadline(idleMs, idleMessage);
    try {
      const result = await reader?.read();
      scope.throwIfEnded();
      return result?.value;
    } catch (cause) {
      scope.throwIfEnded();
      // Once a response has begun, nginx can enforce its limits only by closing the connection.
      const hint = response.headers.get('server')?.startsWith('nginx')
        ? ' (nginx cuts at proxy_read_timeout and client_max_body_size)'
        : '';
      throw new ConnectionError(`The connection was lost during the response: ${messageOf(cause)}${hint}`, {
        cause,
      });
    } finally {
      if (hasIdleLimit) scope.clearDeadline();
    }
  };
}

/**
 * Turns chunks into blocks of whole lines. Every block ends with a newline, except that the last
 * holds whatever followed the body's last newline.
 */
export async function* lineBlocks(read: ReadChunk, maxLineBytes: number): AsyncGenerator<string, void> {
  // Splitting at newline bytes keeps characters whole, so blocks need no streaming decoder, which is slower.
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
  // A truncated body may end inside a character. The code that parses the line reports the truncation.
  if (pending.length > 0) yield new TextDecoder().decode(pending.take());
}

/** A growable buffer that is reused. Allocating for each chunk takes a third of the time in Chromium. */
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

  /** Empties the buffer and returns its bytes, which are valid until the next `add`. */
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

/** Returns undefined for text that is not JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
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
