// The client's side of a query that a gateway shares. docs/tunnel.md describes these messages.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import type { Session } from '../session/session.ts';
import { readText } from '../transport/text.ts';

/** What a gateway adds to a query's header. */
export interface GatewayHeader {
  /** A table's key columns. */
  readonly key?: readonly string[];
  /** How many columns at the end are only there for the key. */
  readonly hidden?: number;
  /** Set if the gateway follows the table: it marks when the rows are complete, and drops old windows. */
  readonly revision?: number;
  /** The columns that can give a window's age, in order of preference. */
  readonly window?: readonly string[];
  /** The position of the first row in the gateway's log. Only a shared query has one. */
  readonly place?: string;
  /** True if the rows continue from the requested position, with none missed. */
  readonly resumed?: boolean;
}

/** A line that a gateway inserts between the rows. */
export interface GatewayMarker {
  readonly place?: string;
  /** Rows were missed. For a table, all its rows are now sent again. */
  readonly gap?: boolean;
  /** The gateway has lost its connection to ksqlDB. */
  readonly lost?: boolean;
  /** The gateway is connected to ksqlDB, and has sent all of a table's rows. */
  readonly current?: boolean;
  /** How many rows pass the filter of a view that the gateway keeps. */
  readonly total?: number;
}

/** What a client sends when it reconnects: the last position that it received, and the number of rows since. */
export interface SharePosition {
  /** The query id of the last connection. */
  viewer?: string;
  place?: string;
  rows: number;
  /** Passed on so that the gateway restarts a silent query. Reconnecting would only join the same one again. */
  idleTimeoutMs?: number | undefined;
  /** The caller has said `share: true`, so it takes a table's current rows even if it has turned the cache off. */
  always?: boolean | undefined;
}

export const gatewayLostError = () => new ConnectionError('The gateway has lost its connection to ksqlDB.');

const CLOSE_TIMEOUT_MS = 2000;

/**
 * Tells the gateway that this viewer has left on purpose. After a plain disconnect it keeps the query for a
 * while, in case the viewer returns. The request is sent even if the client is closing.
 */
export function closeSharedQuery({ router }: Session, queryId: string): void {
  const scope = new Scope();
  scope.setDeadline(CLOSE_TIMEOUT_MS, '');
  const request = { path: '/close-query', body: JSON.stringify({ queryId }) };
  router.nodes.keepOpenUntil(
    router.send(request, scope, (response) => readText(response, scope, 4096)).finally(() => scope.end()),
  );
}
