// Logs each request when it ends, and counts the responses by status.
import { excerpt } from '@ksqlkit/core/internal';
import type { GatewayLogEntry, GatewayOptions } from '../api.ts';
import type { LogFields } from './call.ts';

/** The entry of a request that is still open. */
export interface OpenEntry
  extends LogFields, Pick<GatewayLogEntry, 'method' | 'path' | 'transport' | 'address'> {
  readonly start: number;
}

export class AccessLog {
  readonly responses: Record<string, number> = {};
  readonly #log: ((entry: GatewayLogEntry) => unknown) | undefined;

  constructor(log: GatewayOptions['log']) {
    this.#log = log;
  }

  open(
    method: string,
    path: string,
    transport: OpenEntry['transport'],
    address: string | undefined,
  ): OpenEntry {
    return { method, path: excerpt(path, 200), transport, address, start: performance.now() };
  }

  close(entry: OpenEntry, status: number, error?: unknown): void {
    this.responses[status] = (this.responses[status] ?? 0) + 1;
    this.#write(entry, status, error);
  }

  /** Logs something about a shared query, which is no one caller's request. */
  notice(query: string | undefined, status: number, reason: string, error?: unknown): void {
    this.#write({ ...this.open('POST', '/query-stream', 'http', undefined), query, reason }, status, error);
  }

  #write({ start, ...known }: OpenEntry, status: number, error: unknown): void {
    if (!this.#log) return;
    const durationMs = Math.round(performance.now() - start);
    // A `log` callback that throws or rejects must not fail the request.
    try {
      const written = this.#log({ ...known, status, durationMs, ...(error ? { error } : {}) });
      if (written instanceof Promise) written.catch(() => undefined);
    } catch {
      // Ignored.
    }
  }
}
