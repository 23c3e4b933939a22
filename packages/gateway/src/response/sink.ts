// A response body that its producer writes to. Over HTTP it is read as a ReadableStream. The tunnel connects
// the producer directly to its channel, which saves a stream for each viewer and several promises for each
// batch.
import type { wire } from '@ksqlkit/core/internal';

export interface ResponseSink {
  /** False while the reader is behind. When it becomes true again, the producer's `sendPending` is called. */
  readonly ready: boolean;
  /** The same bytes are written to other sinks, so they must not be modified. */
  write(bytes: Uint8Array): void;
  /** Ends the body after `last`. If that is undefined, aborts the response instead. */
  end(last: Uint8Array | undefined): void;
}

export interface BodyProducer {
  start(sink: ResponseSink): void;
  sendPending(): void;
  /** Called when the reader has disconnected. */
  cancel(): void;
}

const producers = new WeakMap<object, BodyProducer>();

export function pushedBody(producer: BodyProducer): ReadableStream<Uint8Array> {
  let sink: StreamSink | undefined;
  const body = new ReadableStream<Uint8Array>(
    {
      pull(controller) {
        if (!sink) {
          producer.start((sink = new StreamSink(controller)));
          return;
        }
        sink.ready = true;
        producer.sendPending();
      },
      cancel: () => producer.cancel(),
    },
    { highWaterMark: 0 },
  );
  producers.set(body, producer);
  return body;
}

/** Sends any response body through a tunnel's channel, and then ends the exchange. Never rejects. */
export async function sendBody(
  channel: wire.Channel,
  body: ReadableStream<Uint8Array> | null,
): Promise<void> {
  const producer = body && producers.get(body);
  if (producer) {
    connect(channel, producer);
    return;
  }
  await channel.send(body);
  channel.scope.end();
}

/** This is separate from `sendBody` so that its closure does not keep the unused stream in memory. */
function connect(channel: wire.Channel, producer: BodyProducer): void {
  channel.scope.onEnd(() => producer.cancel());
  producer.start(new ChannelSink(channel, producer));
}

class StreamSink implements ResponseSink {
  ready = true;
  readonly #controller: ReadableStreamDefaultController<Uint8Array>;

  constructor(controller: ReadableStreamDefaultController<Uint8Array>) {
    this.#controller = controller;
  }

  write(bytes: Uint8Array): void {
    this.ready = false;
    this.#controller.enqueue(bytes);
  }

  end(last: Uint8Array | undefined): void {
    try {
      if (!last) {
        this.#controller.error(new Error('The response was cut off.'));
        return;
      }
      this.write(last);
      this.#controller.close();
    } catch {
      // It has been cancelled.
    }
  }
}

class ChannelSink implements ResponseSink {
  ready = true;
  readonly #channel: wire.Channel;
  readonly #producer: BodyProducer;

  constructor(channel: wire.Channel, producer: BodyProducer) {
    this.#channel = channel;
    this.#producer = producer;
  }

  write(bytes: Uint8Array): void {
    const rest = this.#channel.write(bytes);
    if (!rest) return;
    this.ready = false;
    void rest.then(() => {
      this.ready = true;
      this.#producer.sendPending();
    });
  }

  /**
   * If the reader is behind, the exchange is reset. Waiting for it would hold memory that no limit counts any
   * more.
   */
  end(last: Uint8Array | undefined): void {
    if (last && this.ready && !this.#channel.write(last)) this.#channel.finish();
    else this.#channel.reset();
    this.#channel.scope.end();
  }
}
