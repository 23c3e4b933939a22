// A response body that is pushed to. Any runtime can read it as a stream, but a tunnel writes it directly,
// which saves a stream and several promises for each viewer and batch.
import type { wire } from '@ksqlkit/core/internal';

export interface ResponseSink {
  /** Whether to write now. Once it is again, the producer's `pump` is called. */
  readonly ready: boolean;
  /** Other outlets are given the same bytes, so they must not be changed. */
  write(bytes: Uint8Array): void;
  /** With no last bytes, the response is broken off. */
  end(last: Uint8Array | undefined): void;
}

export interface BodyProducer {
  start(sink: ResponseSink): void;
  sendPending(): void;
  /** The reader has gone. */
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

/** Sends any body down a tunnel's exchange, and then ends the exchange. Never rejects. */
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

/** Apart from `sendBody`, so that no closure holds on to the stream that is not used. */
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

  /** A reader that is behind is not waited for: nothing would count its exchange any more. */
  end(last: Uint8Array | undefined): void {
    if (last && this.ready && !this.#channel.write(last)) this.#channel.finish();
    else this.#channel.reset();
    this.#channel.scope.end();
  }
}
