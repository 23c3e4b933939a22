// A viewer's side of a query that a gateway shares. docs/tunnel.md describes what the two say to each other.
import { Scope } from '../base/scope.ts';
import type { Session } from '../session/session.ts';
import { readText } from '../transport/text.ts';

/** What a gateway adds to a query's header. */
export interface GatewayHeader {
  /** A table's key columns. */
  readonly key?: readonly string[];
  /** The columns that may tell a window's age, the better first. */
  readonly window?: readonly string[];
  /** Where the rows start. Only a shared query has one. */
  readonly place?: string;
  /** They carry on from the place that was asked for, with nothing missed. */
  readonly resumed?: boolean;
}

/** A line of a gateway's own, among the rows. */
export interface GatewayMarker {
  readonly place?: string;
  /** Rows were missed. A table's rows now come afresh. */
  readonly gap?: boolean;
  /** The gateway has lost ksqlDB. */
  readonly lost?: boolean;
  /** The gateway has ksqlDB, and a table's rows are complete. */
  readonly current?: boolean;
}

/** How far a viewer has got, as it tells the gateway: the last place that it was given, and the rows since. */
export interface SharePosition {
  /** The id of its last connection. */
  viewer?: string;
  place?: string;
  rows: number;
  /** Reconnecting would not replace a shared query that has gone silent, so the gateway has to. */
  idleTimeoutMs?: number;
}

const CLOSE_TIMEOUT_MS = 2000;

/** A hang-up looks like a loss, after which the gateway keeps the query a while. This goes out even as the client closes. */
export function closeSharedQuery({ router }: Session, queryId: string): void {
  const scope = new Scope();
  scope.setDeadline(CLOSE_TIMEOUT_MS, '');
  const request = { path: '/close-query', body: JSON.stringify({ queryId }) };
  router.nodes.keepOpenUntil(
    router.send(request, scope, (response) => readText(response, scope, 4096)).finally(() => scope.end()),
  );
}
