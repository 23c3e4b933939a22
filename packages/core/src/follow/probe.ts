// Finds where a topic ends. No route of ksqlDB says so, but a push query that starts from `latest` shows in its own
// position an offset that has just been written. That query is the probe, and it sends no rows.
import { Scope } from '../base/scope.ts';
import type { TableQuery, TableServer, TextConnection } from '../table/server.ts';
import { quoteName } from '../values/quote.ts';
import { positionsOf, type Listing, type Positions } from './listing.ts';

/** The scalable kind of push query lists no offsets and sends no deletes. */
export const FROM_LATEST = { 'auto.offset.reset': 'latest', 'ksql.query.push.v2.enabled': false };

export class Probe {
  readonly connection: TextConnection;
  /** Ending it ends the probe's query. */
  readonly scope: Scope;
  /** From the last listing. */
  positions: Positions = new Map();
  readonly #replayed: Positions;

  /** `replayed` is what the replay has fetched so far. */
  static async open(
    server: TableServer,
    source: string,
    role: TableQuery['role'],
    replayed: Positions,
    parent: Scope,
  ): Promise<Probe> {
    const scope = new Scope(parent);
    try {
      const sql = `SELECT * FROM ${quoteName(source)} WHERE 1 = 0 EMIT CHANGES;`;
      return new Probe(await server.query({ sql, properties: FROM_LATEST, role }, scope), replayed, scope);
    } catch (error) {
      scope.end();
      throw error;
    }
  }

  private constructor(connection: TextConnection, replayed: Positions, scope: Scope) {
    this.connection = connection;
    this.scope = scope;
    this.#replayed = replayed;
    const end = () => scope.end();
    // The first frame can only be the query's end.
    connection.frames.next().then(end, end);
  }

  /** Adds to `ends` the first offset that the probe shows for each partition. Returns whether it is listening. */
  read(listing: Listing, ends: Map<string, number>): boolean {
    const positions = (this.positions = positionsOf(listing, this.connection.queryId));
    for (const [id, { fetched }] of positions) {
      // An offset that the replay had already passed cannot be a new one.
      if (!ends.has(id) && fetched > (this.#replayed.get(id)?.fetched ?? -1)) ends.set(id, fetched);
    }
    return positions.size > 0;
  }
}
