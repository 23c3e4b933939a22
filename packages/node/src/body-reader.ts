import { concat } from '@ksqlkit/core/internal';
import type { Readable } from 'node:stream';
import { ReadThrottle } from './read-throttle.ts';

/**
 * Reads a response body. Each read returns everything that has arrived, so small chunks are joined for a slow
 * reader.
 */
export class BodyReader {
  readonly #body: Readable;
  readonly #abort: () => void;
  readonly #throttle = new ReadThrottle();
  #wake: (() => void) | undefined;
  #ending: { error?: unknown } | undefined;

  /** `isComplete` is called when the body ends, and returns false if it was cut off. */
  constructor(body: Readable, isComplete: () => boolean, abort: () => void) {
    this.#body = body;
    this.#abort = abort;
    const cut = () => this.#ending ?? this.fail(new Error('the connection closed'));
    body.on('readable', () => this.#wake?.());
    body.on('end', () => (isComplete() ? this.#end({}) : cut()));
    body.on('error', (error) => this.fail(error));
    body.on('close', cut);
  }

  /** `value` is undefined at the end of the body. */
  async read(): Promise<{ value?: Uint8Array }> {
    if (this.#throttle.busy && this.#body.readableLength === 0 && !this.#ending) await this.#throttle.pause();
    let value: Uint8Array | undefined;
    while (!(value = readAll(this.#body)) && !this.#ending)
      await new Promise<void>((resolve) => (this.#wake = resolve));
    this.#throttle.count(value?.length ?? 0);
    if (!value && this.#ending && 'error' in this.#ending) throw this.#ending.error;
    return { value };
  }

  cancel(): Promise<void> {
    // After a complete response, the connection may already be serving another request.
    if (!this.#ending || 'error' in this.#ending) this.#abort();
    this.#end({});
    return Promise.resolve();
  }

  fail(error: unknown): void {
    this.#end({ error });
  }

  #end(how: { error?: unknown }): void {
    this.#ending ??= how;
    this.#wake?.();
  }
}

/** In Bun and newer versions of Node, `read()` gives only one of the chunks that are waiting. */
function readAll(body: Readable): Uint8Array | undefined {
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = body.read() as Uint8Array | null);) chunks.push(chunk);
  return chunks.length > 1 ? concat(chunks) : chunks[0];
}
