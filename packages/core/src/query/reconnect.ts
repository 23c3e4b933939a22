// Joins the connections of one push query into one source: open → reconnecting → open, until an error cannot heal.
import { ConnectionError, KsqlError, ProtocolError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import { delayMs, type Backoff } from '../session/retry.ts';
import type { Connection } from './connection.ts';
import type { QueryRequest } from './request.ts';
import type { Checkpoint } from './resume.ts';
import type { GatewayMarker, SharePosition } from './shared.ts';
import type { StreamEvent } from './stream.ts';

export const RECONNECT: Backoff = { maxRetries: Infinity, initialDelayMs: 200, maxDelayMs: 10_000 };

/** How many times in a row a query may fail on the server, after its header, before that is believed. */
export const MAX_QUERY_FAILURES = 3;

/** One query, as `reconnecting` drives it. */
export interface ReconnectableQuery<R> {
  connection: Connection<R>;
  readonly checkpoint: Checkpoint | undefined;
  readonly request: QueryRequest;
  /** Updated by `reconnecting`, and sent to the gateway by `reopen`. */
  readonly place: SharePosition;
  /** Hears that a gateway has sent all of a table's rows, once the reader has taken them. */
  readonly onCurrent: (() => void) | undefined;
  /** Closes the last connection's query on the server, and opens another. */
  reopen(): Promise<Connection<R>>;
  report(state: 'open' | 'reconnecting', error?: unknown): void;
  isTransient(error: unknown): boolean;
}

export async function* reconnecting<R>(
  query: ReconnectableQuery<R>,
  backoff: Backoff,
  scope: Scope,
): AsyncGenerator<StreamEvent<R>, void> {
  const { columns, push } = query.connection;
  const { checkpoint, place } = query;
  let left = query.request.limit;
  for (let retry = 0, failures = 0; ;) {
    const openedAt = Date.now();
    const from = checkpoint?.token;
    let error: unknown;
    try {
      const { frames } = query.connection;
      for await (const event of checkpoint?.hold(frames) ?? frames) {
        if (event.type === 'mark') {
          follow(event.mark, query, backoff);
          if (event.mark.gap) yield { type: 'gap' };
          continue;
        }
        // The server applies the LIMIT to each connection separately, so the total is counted here.
        const count = event.type === 'rows' ? event.rows.length : Number(event.type === 'delete');
        if (place.place) place.rows += count;
        yield count > left && event.type === 'rows'
          ? { type: 'rows', rows: event.rows.slice(0, left) }
          : event;
        if ((left -= count) <= 0) break;
      }
      return;
    } catch (cause) {
      error = cause;
    }

    // A connection that dies at once and gets nowhere is one more failed attempt, or it would be a tight loop.
    const moved = checkpoint?.token !== from || (query.connection.gateway?.resumed && place.rows > 0);
    if (Date.now() - openedAt >= backoff.maxDelayMs || moved) retry = failures = 0;
    // After the header, a line that cannot be read is no passing fault: reopening would skip it.
    const mayHeal =
      error instanceof KsqlError &&
      (error.retriable ||
        (error instanceof ServerError && query.isTransient(error) && ++failures <= MAX_QUERY_FAILURES));
    // A pull query would start again from its first row.
    if (!push || !mayHeal) throw error;
    for (;;) {
      if (retry >= backoff.maxRetries || scope.signal.aborted) throw error;
      query.report('reconnecting', error);
      await waitBeforeReconnect(backoff, retry++, error, scope);
      try {
        query.connection = await query.reopen();
        break;
      } catch (cause) {
        error = cause;
        // Any other error is from the caller's `auth`, whose token service may be out of reach as well.
        if (error instanceof KsqlError && !query.isTransient(error)) throw error;
      }
    }

    if (JSON.stringify(query.connection.columns) !== JSON.stringify(columns)) {
      const now = query.connection.columns.map(({ name, type }) => `${name} ${type}`).join(', ');
      throw new ProtocolError(`The query's columns have changed to ${now}. Start it again to read them.`, {
        code: 'schema_changed',
      });
    }
    query.report('open');
    if (!checkpoint?.token && !query.connection.gateway?.resumed) yield { type: 'gap' };
  }
}

/** While a gateway has lost ksqlDB, it does the reconnecting for its viewers. */
function follow<R>(
  { place, lost, current }: GatewayMarker,
  query: ReconnectableQuery<R>,
  { maxRetries }: Backoff,
): void {
  if (place) Object.assign(query.place, { place, rows: 0 });
  if (lost) {
    const error = new ConnectionError('The gateway has lost its connection to ksqlDB.');
    if (maxRetries === 0) throw error;
    query.report('reconnecting', error);
  } else if (current) {
    query.report('open');
    query.onCurrent?.();
  }
}

/** Waits before an attempt. A device that comes back online waits no longer. */
export async function waitBeforeReconnect(
  backoff: Backoff,
  retry: number,
  error: unknown,
  parent: Scope,
): Promise<void> {
  const scope = new Scope(parent.signal);
  (globalThis as Partial<EventTarget>).addEventListener?.('online', () => scope.end(), {
    signal: scope.signal,
  });
  await scope.sleep(delayMs(backoff, retry, error)).catch(() => parent.signal.throwIfAborted());
  scope.end();
}
