// Joins the successive connections of one push query into one sequence of events. The state goes from open to
// reconnecting and back, until an error is not transient.
import type { Scope } from '../base/scope.ts';
import type { Backoff } from '../session/retry.ts';
import type { Connection } from './connection.ts';
import { checkColumnsKept, Reconnects } from './reconnects.ts';
import type { QueryRequest } from './request.ts';
import type { Checkpoint } from './resume.ts';
import { gatewayLostError, type SharePosition } from './shared.ts';
import type { StreamEvent } from './stream.ts';

/** What `reconnecting` needs of a query. */
export interface ReconnectableQuery<R> {
  connection: Connection<R>;
  readonly checkpoint: Checkpoint | undefined;
  readonly request: QueryRequest;
  /** Updated by `reconnecting`, and sent to the gateway by `reopen`. */
  readonly place: SharePosition;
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
  const { checkpoint, place } = query;
  const reconnects = new Reconnects(backoff, (error) => query.isTransient(error));
  let left = query.request.limit;
  for (;;) {
    const { frames, columns, push, gateway } = query.connection;
    const from = checkpoint?.token;
    reconnects.noteOpened();
    reconnects.followsSource = Boolean(gateway?.place);
    let error: unknown;
    try {
      for await (const event of checkpoint?.hold(frames) ?? frames) {
        if (event.type === 'mark') {
          const { mark } = event;
          if (mark.place) Object.assign(place, { place: mark.place, rows: 0 });
          // A gateway that loses ksqlDB reconnects by itself, and only reports its state to us.
          if (mark.lost && !reconnects.isAllowed) throw gatewayLostError();
          if (mark.lost) query.report('reconnecting', gatewayLostError());
          if (mark.current) query.report('open');
          if (mark.gap) yield { type: 'gap' };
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

    // A pull query is not reopened, because it would start again from its first row.
    if (!push) throw error;
    if (checkpoint?.token !== from || (gateway?.resumed && place.rows > 0)) reconnects.noteProgress();
    for (;;) {
      await reconnects.wait(error, scope, () => query.report('reconnecting', error));
      try {
        query.connection = await query.reopen();
        break;
      } catch (cause) {
        error = cause;
      }
    }
    checkColumnsKept(columns, query.connection.columns);
    query.report('open');
    if (!checkpoint?.token && !query.connection.gateway?.resumed) yield { type: 'gap' };
  }
}
