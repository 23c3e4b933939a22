import { chunksOf, wire, type ReadChunk, type Reply } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { RETRY_AFTER_SECONDS } from '../base/gateway-error.ts';
import { relay } from './relay.ts';

interface ReplyOptions {
  /** The interval of heartbeats while a 2xx response is idle. Default: none. */
  heartbeatMs?: number | undefined;
  /** Replaces the response's own body. */
  read?: ReadChunk | undefined;
}

/** Makes the caller's response from ksqlDB's. It copies only the headers that a client needs. */
export function toResponse(
  { scope }: Call,
  response: Reply,
  { heartbeatMs, read }: ReplyOptions = {},
): Response {
  const { status, ok } = response;
  const headers = new Headers(status === 429 ? { 'retry-after': RETRY_AFTER_SECONDS } : {});
  for (const name of ['content-type', 'retry-after']) {
    const value = response.headers.get(name);
    if (value !== null) headers.set(name, value);
  }
  if (status === 204 || status === 205) {
    scope.end();
    return new Response(null, { status, headers });
  }
  const intervalMs = ok ? heartbeatMs : undefined;
  if (intervalMs) headers.set(wire.HEARTBEAT_HEADER, String(intervalMs));
  return new Response(relay(read ?? chunksOf(response, scope), scope, intervalMs), { status, headers });
}

/** Returns a reader of a body that consists of this text. */
export function chunkOf(text: string): ReadChunk {
  const chunks = [new TextEncoder().encode(text)];
  return () => Promise.resolve(chunks.pop());
}
