// Tracks the open queries and their callers, for `/close-query` and for shutdown.
import type { ReadChunk, Scope } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { shuttingDown } from '../base/gateway-error.ts';

/** The id comes first in a query's header. */
const HEADER_START_BYTES = 512;
const QUERY_ID = /^[[{\s]*(?:"header":\{)?"queryId":"([^"]+)"/;

interface OpenQuery {
  readonly owner: string | undefined;
  headerStart: string;
}

export class OpenQueries {
  readonly #open = new Map<Scope, OpenQuery>();
  #closed = false;

  /** Tracks a call's query until the call ends. */
  add({ callerKey, scope }: Call): void {
    // This request was still being checked when the gateway closed.
    if (this.#closed) throw shuttingDown();
    this.#open.set(scope, { owner: callerKey, headerStart: '' });
    scope.onEnd(() => this.#open.delete(scope));
  }

  /** Returns the same chunks as `read`, and records the start of the header, which has the query's id. */
  watch({ scope }: Call, read: ReadChunk): ReadChunk {
    const query = this.#open.get(scope);
    if (!query) return read;
    const noteHeader = async () => {
      const chunk = await read();
      query.headerStart += new TextDecoder().decode(chunk?.subarray(0, HEADER_START_BYTES));
      return chunk;
    };
    return () => (query.headerStart.length < HEADER_START_BYTES ? noteHeader() : read());
  }

  /** Returns the scope of the query with this id, if this caller has it open. */
  owned({ callerKey }: Call, queryId: string): Scope | undefined {
    for (const [scope, { owner, headerStart }] of callerKey === undefined ? [] : this.#open)
      if (owner === callerKey && QUERY_ID.exec(headerStart)?.[1] === queryId) return scope;
    return undefined;
  }

  /** Aborts every query, and refuses new ones. */
  close(): void {
    this.#closed = true;
    for (const scope of this.#open.keys()) scope.end();
  }
}
