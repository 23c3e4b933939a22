import type { Properties } from '../base/properties.ts';
import type { Scope } from '../base/scope.ts';
import type { Connection } from '../query/connection.ts';
import type { Node } from '../session/nodes.ts';
import type { Cells } from '../values/cells.ts';

export type TextConnection = Connection<Cells, Cells>;

export interface TableQuery {
  /** Default: the query as its author wrote it. */
  readonly sql?: string | undefined;
  /** They override the query's own properties. */
  readonly properties?: Properties;
  /**
   * - `'main'` is the author's query, which a gateway may share.
   * - `'scan'` is a pull query, and `'tail'` the push query that brings the changes after it.
   * - `'probe'` runs beside the main query, so it needs one more of the server's push queries.
   * - `'other'` runs briefly in the main query's place.
   */
  readonly role: 'main' | 'scan' | 'tail' | 'probe' | 'other';
}

/** The follower's access to ksqlDB. The client and the gateway each implement it. */
export interface TableServer {
  /** The query runs until `scope` ends. */
  query(query: TableQuery, scope: Scope): Promise<TextConnection>;
  /** Runs a statement that only reads, on any node or the given one. Resolves to the first element of the reply. */
  ask(statement: string, scope: Scope, node?: Node): Promise<unknown>;
  /** Makes the cheapest request there is to one node. */
  ping(node: Node, scope: Scope): Promise<unknown>;
  /** Makes later requests go to another node, if there is one. */
  avoid(node: Node): void;
}
