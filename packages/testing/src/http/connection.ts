import { Notifier } from '../waiting.ts';
import type { Reply } from './exchange.ts';

/** Simulates the connection of one request, so that a test can cut or stall it. */
export class Connection {
  readonly #closed = new AbortController();
  readonly #notifier = new Notifier();
  readonly signal = this.#closed.signal;
  readonly request: Request;
  #stalled = false;
  #bytesLeft = Infinity;

  constructor(request: Request) {
    this.request = request;
    this.signal.addEventListener('abort', this.#notifier.notify);
  }

  /** Ends the exchange. A caller that is still waiting or reading gets the reason. */
  close(reason: unknown = new TypeError('terminated: the in-memory server cut the connection')): void {
    this.#closed.abort(reason);
  }

  cutAfter(bytes: number): void {
    this.#bytesLeft = bytes;
  }

  stall(stalled: boolean): void {
    this.#stalled = stalled;
    this.#notifier.notify();
  }

  /** Throws if the connection has closed. */
  async waitWhileStalled(): Promise<void> {
    while (this.#stalled && !this.signal.aborted) await this.#notifier.wait();
    this.signal.throwIfAborted();
  }

  /** Settles as `work` does, unless the exchange ends first. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.signal.addEventListener('abort', () => reject(this.signal.reason));
      work.then(resolve, reject);
    });
  }

  respond({ status = 200, headers, body }: Reply): Response {
    this.signal.throwIfAborted();
    if (!body) this.close();
    const chunks = typeof body === 'string' ? [body].values() : body;
    return new Response(body && chunks ? this.#stream(chunks) : null, { status, headers: headers ?? {} });
  }

  // Nothing is queued, so the reader sets the pace and a cut loses no byte that came before it.
  #stream(chunks: Iterator<string, void> | AsyncIterator<string, void>): ReadableStream<Uint8Array> {
    const encoder = new TextEncoder();
    const source: UnderlyingDefaultSource<Uint8Array> = {
      start: (controller) => {
        this.signal.addEventListener('abort', () => controller.error(this.signal.reason));
      },
      pull: async (controller) => {
        try {
          if (this.#bytesLeft === 0) {
            this.close();
            return;
          }
          let next = await chunks.next();
          while (next.value === '') next = await chunks.next();
          if (this.#stalled) await this.waitWhileStalled();
          if (next.done) {
            controller.close();
            this.close();
            return;
          }
          const bytes = encoder.encode(next.value).subarray(0, this.#bytesLeft);
          this.#bytesLeft -= bytes.length;
          controller.enqueue(bytes);
          if (this.#bytesLeft === 0) this.close();
        } catch (error) {
          this.close(error);
        }
      },
      cancel: () => this.close(),
    };
    return new ReadableStream(source, { highWaterMark: 0 });
  }
}
