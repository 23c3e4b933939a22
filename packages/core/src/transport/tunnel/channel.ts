// One exchange of a tunnel, as either end sees it: a body coming in and a body going out.
import { concat } from '../../base/bytes.ts';
import { ConnectionError, ProtocolError } from '../../base/errors.ts';
import { Scope } from '../../base/scope.ts';
import {
  CREDIT,
  DATA,
  END,
  MAX_DATA_BYTES,
  RESET,
  WINDOW_BYTES,
  type BodyFrame,
  type Frame,
} from './frames.ts';

export interface Link {
  send(frame: Frame): void;
  /** Gives a while to wait, if the socket has too much unsent. */
  congestion?(): Promise<void> | undefined;
}

interface Wait {
  readonly until: Promise<void>;
  readonly rest: Uint8Array;
}

/** Past this, waiting chunks are joined, so that tiny frames cost no more memory than their bytes. */
const MAX_CHUNKS = 64;

export class Channel {
  /** Ends when nothing more will be sent or received. */
  readonly scope = new Scope();
  /** Gives all that arrived before it ends or fails. */
  readonly incoming: ReadableStream<Uint8Array>;

  readonly #id: number;
  readonly #link: Link;
  #chunks: Uint8Array[] = [];
  #received = false;
  /** Bytes that have arrived and for which no credit has gone back. */
  #owed = 0;
  #credit = WINDOW_BYTES;
  #wakeReader: (() => void) | undefined;
  #wakeWriter: (() => void) | undefined;

  constructor(id: number, link: Link, onCancel?: () => void) {
    this.#id = id;
    this.#link = link;
    this.incoming = new ReadableStream(
      { pull: (controller) => this.#pull(controller), cancel: onCancel },
      { highWaterMark: 0 },
    );
    this.scope.onEnd(() => {
      this.#wakeReader?.();
      this.#wakeWriter?.();
    });
  }

  /** Throws a ProtocolError if the other end breaks the rules. */
  receive(frame: BodyFrame): void {
    let fair = true;
    if (frame[0] === DATA) {
      fair = !this.#received && (this.#owed += frame[2].length) <= WINDOW_BYTES;
      // A copy, since a view would hold on to the socket's whole buffer.
      if (fair && this.#chunks.push(new Uint8Array(frame[2])) > MAX_CHUNKS)
        this.#chunks = [concat(this.#chunks)];
    } else if (frame[0] === CREDIT) {
      fair = (this.#credit += frame[2]) <= WINDOW_BYTES;
      this.#wakeWriter?.();
    } else if (frame[0] === END) {
      this.#received = true;
    } else {
      this.scope.end(new ConnectionError('The other end of the tunnel broke off the exchange.'));
    }
    if (!fair) throw new ProtocolError("A tunnel frame oversteps its exchange's window.");
    this.#wakeReader?.();
  }

  /** Sends a body as fast as the other end takes it. One that fails resets the exchange. Never rejects. */
  async send(body: ReadableStream<Uint8Array> | null): Promise<void> {
    try {
      const reader = body?.getReader();
      this.scope.onEnd(() => void reader?.cancel().catch(() => undefined));
      for (let chunk; (chunk = (await reader?.read())?.value);) await this.write(chunk);
      this.finish();
    } catch (error) {
      this.reset(error);
    }
  }

  /** Sends a part of a body. Gives a promise only if some of it has to wait, and then no more may be written meanwhile. */
  write(chunk: Uint8Array): Promise<void> | undefined {
    const wait = this.#sendSome(chunk);
    return wait && this.#sendRest(wait);
  }

  /** Says that the body is complete. */
  finish(): void {
    if (!this.scope.ended) this.#link.send([END, this.#id]);
  }

  /** Breaks the exchange off, and tells the other end. */
  reset(reason?: unknown): void {
    if (!this.scope.signal.aborted) this.#link.send([RESET, this.#id]);
    this.scope.end(reason);
  }

  #sendSome(chunk: Uint8Array): Wait | undefined {
    for (let at = 0; at < chunk.length && !this.scope.ended;) {
      const size = Math.min(chunk.length - at, this.#credit, MAX_DATA_BYTES);
      const until = size
        ? this.#link.congestion?.()
        : new Promise<void>((resolve) => (this.#wakeWriter = resolve));
      if (until) return { until, rest: chunk.subarray(at) };
      this.#credit -= size;
      // The gateway knows a whole chunk again, and so frames it once for many sockets.
      this.#link.send([DATA, this.#id, size === chunk.length ? chunk : chunk.subarray(at, at + size)]);
      at += size;
    }
    return undefined;
  }

  async #sendRest(first: Wait): Promise<void> {
    for (let wait: Wait | undefined = first; wait; wait = this.#sendSome(wait.rest)) await wait.until;
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { signal } = this.scope;
    while (this.#chunks.length === 0 && !this.#received && !signal.aborted) {
      await new Promise<void>((resolve) => (this.#wakeReader = resolve));
    }
    const chunks = this.#chunks.splice(0);
    if (chunks[0]) controller.enqueue(chunks[1] ? concat(chunks) : chunks[0]);
    else if (this.#received) controller.close();
    else controller.error(signal.reason);
    if (this.#owed < WINDOW_BYTES / 4 || signal.aborted) return;
    this.#link.send([CREDIT, this.#id, this.#owed]);
    this.#owed = 0;
  }
}
