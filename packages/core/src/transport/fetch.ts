import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { offlineWatcher } from './offline.ts';
import { inBrowser, type CreateTransport, type Send, type InsertTransport } from './transport.ts';
import { tunnelTransport } from './tunnel/transport.ts';

/** Uses the caller's `fetch`, or else the platform's `fetch` and WebSocket. */
export const fetchTransport: CreateTransport = ({ fetch: customFetch, tls, transport = 'auto' }, url) => {
  if (tls) {
    throw new UsageError(
      "The tls option needs Node, Deno or Bun, and cannot be combined with fetch or transport: 'websocket'.",
    );
  }
  const send: Send = (url, { method, headers, body, scope }) => {
    const init = {
      method,
      headers: new Headers(headers),
      body,
      // Following a redirect would send custom headers and the body to another address.
      redirect: 'manual' as const,
      // Without this option, Bun aborts a response that is silent for some minutes.
      timeout: false,
      ...(typeof body === 'object' ? forStreamedBody(url, scope) : { signal: scope.signal }),
    };
    return (customFetch ?? fetch)(url, init);
  };
  const endWhenOffline = offlineWatcher(url, send);
  if (transport === 'websocket') {
    if (customFetch) throw new UsageError("fetch sends every request, so transport cannot be 'websocket'.");
    return tunnelTransport(url, endWhenOffline);
  }
  if (transport === 'auto' && !customFetch && inBrowser()) return tunnelTransport(url, endWhenOffline, send);
  const batch: InsertTransport = { route: 'batch', fetch: send };
  return {
    fetch: send,
    // Browsers cannot stream inserts. Chromium returns no response until the upload ends, and Firefox sends
    // the text "[object ReadableStream]".
    insertTransports: () =>
      inBrowser() ? [batch] : [{ route: 'stream', fetch: send, mayBeHalfDuplex: true }, batch],
    endWhenOffline,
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
