import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { inBrowser, type CreateTransport, type Send, type InsertTransport } from './transport.ts';
import { tunnelTransport } from './tunnel/transport.ts';

/** The caller's `fetch`, or else the platform's `fetch` and WebSocket. */
export const fetchTransport: CreateTransport = ({ fetch: own, tls, transport = 'auto' }, url) => {
  if (tls) {
    throw new UsageError(
      "The tls option needs Node, Deno or Bun, and cannot be combined with fetch or transport: 'websocket'.",
    );
  }
  if (transport === 'websocket') {
    if (own) throw new UsageError("fetch carries every request, so transport cannot be 'websocket'.");
    return tunnelTransport(url);
  }
  const send: Send = (url, { method, headers, body, scope }) => {
    const init = {
      method,
      headers: new Headers(headers),
      body,
      // `fetch` would carry custom headers, and the body, to wherever a redirect points.
      redirect: 'manual' as const,
      // Bun's own option: without it, a silent response dies after some minutes.
      timeout: false,
      ...(typeof body === 'object' ? forStreamedBody(url, scope) : { signal: scope.signal }),
    };
    return (own ?? fetch)(url, init);
  };
  if (transport === 'auto' && !own && inBrowser()) return tunnelTransport(url, send);
  const batch: InsertTransport = { route: 'batch', fetch: send };
  return {
    fetch: send,
    // Chromium answers only after a streamed body has ended, and Firefox sends the stream's name.
    insertTransports: () =>
      inBrowser() ? [batch] : [{ route: 'stream', fetch: send, mayBeHalfDuplex: true }, batch],
    close: () => undefined,
  };
};

function forStreamedBody(url: string, scope: Scope): RequestInit & { duplex: 'half' } {
  // workerd reports an upload that is aborted with a reason as an uncaught exception.
  const controller = new AbortController();
  scope.onEnd(() => controller.abort());
  let redirect: RequestRedirect = 'manual';
  try {
    // Node keeps a streamed body in memory, for a redirect, unless redirects are errors.
    ({ redirect } = new Request(url, { redirect: 'error' }));
  } catch {
    // workerd has no such mode.
  }
  return { redirect, signal: controller.signal, duplex: 'half' };
}
