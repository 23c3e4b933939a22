import { ConnectionError } from '@ksqlkit/core';
import { startTimer, type ReadChunk, type Reply, type Send } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import { whenResponseStarts, type Upstream } from '../upstream/upstream.ts';

/**
 * How long rows are held back while ksqlDB has not accepted the insert. The wait must end, because a
 * half-duplex `fetch` returns no response until the whole body is sent.
 */
const HOLD_ROWS_MS = 1000;

/**
 * Opens an `/inserts-stream` request. Rows are held back until ksqlDB has accepted the first line. Until then
 * the request can safely be retried: with new credentials, on another node, or over HTTP/1.1 if a proxy has no
 * HTTP/2.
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
  let cancelDeadline: (() => void) | undefined = upstream.startDeadline(scope);
  let responseStarted: Promise<void> | undefined;
  const nextRows = async () => {
    rowsSent = true;
    try {
      const chunk = await rows();
      // Each chunk restarts the deadline, because a half-duplex `fetch` responds only after the last row.
      cancelDeadline?.();
      cancelDeadline &&= upstream.startDeadline(scope);
      return chunk;
    } catch (error) {
      // Abort the request, so that ksqlDB does not take a broken upload for a complete one. Wait for its
      // response first: ksqlDB never frees an insert that is aborted before it has responded.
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
    const transports = transport.insertTransports().filter(({ route }) => route === 'stream');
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
