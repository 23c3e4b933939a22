import { ConnectionError } from '@ksqlkit/core';
import { startTimer, type ReadChunk, type Reply, type Send } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import { startDeadline, whenResponseStarts, type Upstream } from '../upstream/upstream.ts';

/** How long rows wait for the server to accept an insert. A half-duplex `fetch` needs them first. */
const HOLD_ROWS_MS = 1000;

/**
 * Opens an insert. Rows are held back until the server has accepted the first line, so until then
 * it can be tried again: with new credentials, on another node, or on HTTP/1.1 for a proxy that has no HTTP/2.
 */
export async function openInsert(
  upstream: Upstream,
  call: Call,
  firstLine: string,
  rows: ReadChunk,
): Promise<Reply> {
  const { scope } = call;
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  let attempts = 0;
  let rowsSent = false;
  let cancelHold: (() => void) | undefined;
  let cancelDeadline: (() => void) | undefined = startDeadline(scope, upstream.timeoutMs);
  let responseStarted: Promise<void> | undefined;
  const nextRows = async () => {
    rowsSent = true;
    try {
      const chunk = await rows();
      // A half-duplex `fetch` answers only after the last row, however long that takes to come.
      cancelDeadline?.();
      cancelDeadline &&= startDeadline(scope, upstream.timeoutMs);
      return chunk;
    } catch (error) {
      // An upload that broke must not reach the server as one that ended, nor be a hang-up that comes too early.
      scope.end(error);
      await responseStarted;
      throw error;
    }
  };
  const body = () => {
    if (rowsSent) throw new ConnectionError('The insert was refused after rows had been sent.');
    const attempt = ++attempts;
    cancelHold?.();
    cancelHold = startTimer(HOLD_ROWS_MS, release);
    return new ReadableStream<Uint8Array>(
      {
        start: (controller) => controller.enqueue(new TextEncoder().encode(firstLine)),
        async pull(controller) {
          await released;
          const chunk = attempt === attempts ? await nextRows() : undefined;
          if (chunk) controller.enqueue(chunk);
          else controller.close();
        },
      },
      { highWaterMark: 0 },
    );
  };

  try {
    const { transport } = upstream;
    const transports = transport.insertLanes().filter(({ route }) => route === 'stream');
    for (let at = 0; ; at++) {
      const fetch: Send = (url, init) => {
        const sent = (transports[at] ?? transport).fetch(url, init);
        responseStarted = whenResponseStarts(sent, init.scope);
        return sent;
      };
      try {
        const request = {
          ...upstream.requestFor(call),
          body,
          fetch,
          read: true,
          push: true,
          timeoutMs: Infinity,
        };
        const response = await upstream.request(request, scope);
        if (response.ok) release();
        return response;
      } catch (error) {
        const unreachable = error instanceof GatewayError && error.cause instanceof ConnectionError;
        if (!unreachable || at + 1 >= transports.length) throw error;
      }
    }
  } finally {
    cancelHold?.();
    cancelDeadline();
    cancelDeadline = undefined;
  }
}
