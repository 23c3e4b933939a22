// One request and its response in a tunnel. Both ends use this class: each receives one body and sends the
// other.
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
  /** Returns a promise to wait for, if the socket has too much unsent data. */
  congestion?(): Promise<void> | undefined;
}

interface BlockedWrite {
  readonly until: Promise<void>;
  readonly rest: Uint8Array;
}

/** When more chunks than this are queued they are joined, so that tiny frames cannot waste memory. */
const MAX_CHUNKS = 64;

export class Channel {
  /** Ends when nothing more will be sent or received. */
  readonly scope = new Scope();
  /** The incoming body. It yields everything that has arrived before it ends or fails. */
  readonly incoming: ReadableStream<Uint8Array>;

  readonly #id: number;
  readonly #link: Link;
  #chunks: Uint8Array[] = [];
  #incomingEnded = false;
  /** The bytes received since the last CREDIT frame was sent. */
  #uncredited = 0;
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
    let isAllowed = true;
    if (frame[0] === DATA) {
      isAllowed = !this.#incomingEnded && (this.#uncredited += frame[2].length) <= WINDOW_BYTES;
      // The bytes are copied, because a view would keep the whole socket buffer alive.
      if (isAllowed && this.#chunks.push(new Uint8Array(frame[2])) > MAX_CHUNKS)
        this.#chunks = [concat(this.#chunks)];
    } else if (frame[0] === CREDIT) {
      isAllowed = (this.#credit += frame[2]) <= WINDOW_BYTES;
      this.#wakeWriter?.();
    } else if (frame[0] === END) {
      this.#incomingEnded = true;
    } else {
      this.scope.end(new ConnectionError('The other end of the tunnel broke off the exchange.'));
    }
    if (!isAllowed) throw new ProtocolError("A tunnel frame oversteps its exchange's window.");
    this.#wakeReader?.();
  }

  /** Sends a body as fast as the other end reads it. If the body fails, the exchange is reset. Never rejects. */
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

  /**
   * Sends part of a body. If it has to wait it returns a promise, and must not be called again until that
   * resolves.
   */
  write(chunk: Uint8Array): Promise<void> | undefined {
    const wait = this.#sendSome(chunk);
    return wait && this.#sendRest(wait);
  }

  /** Tells the other end that the body is complete. */
  finish(): void {
    if (!this.scope.ended) this.#link.send([END, this.#id]);
  }

  /** Aborts the exchange, and tells the other end. */
  reset(reason?: unknown): void {
    if (!this.scope.signal.aborted) this.#link.send([RESET, this.#id]);
    this.scope.end(reason);
  }

  #sendSome(chunk: Uint8Array): BlockedWrite | undefined {
    for (let at = 0; at < chunk.length && !this.scope.ended;) {
      const size = Math.min(chunk.length - at, this.#credit, MAX_DATA_BYTES);
      const until = size
        ? this.#link.congestion?.()
        : new Promise<void>((resolve) => (this.#wakeWriter = resolve));
      if (until) return { until, rest: chunk.subarray(at) };
      this.#credit -= size;
      // A whole chunk is passed as the same object, so that the gateway can encode it once for many sockets.
      this.#link.send([DATA, this.#id, size === chunk.length ? chunk : chunk.subarray(at, at + size)]);
      at += size;
    }
    return undefined;
  }

  async #sendRest(first: BlockedWrite): Promise<void> {
    for (let wait: BlockedWrite | undefined = first; wait; wait = this.#sendSome(wait.rest)) await wait.until;
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { signal } = this.scope;
    while (this.#chunks.length === 0 && !this.#incomingEnded && !signal.aborted) {
      await new Promise<void>((resolve) => (this.#wakeReader = resolve));
    }
    const chunks = this.#chunks.splice(0);
    if (chunks[0]) controller.enqueue(chunks[1] ? concat(chunks) : chunks[0]);
    else if (this.#incomingEnded) controller.close();
    else controller.error(signal.reason);
    if (this.#uncredited < WINDOW_BYTES / 4 || signal.aborted) return;
    this.#link.send([CREDIT, this.#id, this.#uncredited]);
    this.#uncredited = 0;
  }
}
