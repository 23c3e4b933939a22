import type { LiveTableOptions } from '../live/options.ts';
import { LiveTable } from '../live/table.ts';
import type { Query } from '../query/request.ts';
import type { Row } from '../values/read-row.ts';
import type { KsqlReadClient } from './read-client.ts';

/**
 * Keeps the current rows of a table, from a push query on it, through deletes and outages.
 * It starts at once; a failure shows in `state` and `error`.
 *
 * @example
 * const totals = liveTable(ksql, 'SELECT * FROM totals EMIT CHANGES');
 * totals.subscribe(() => console.table(totals.rows));
 */
export function liveTable<R = Row>(
  client: KsqlReadClient,
  query: Query<R>,
  options: LiveTableOptions<R> = {},
): LiveTable<R> {
  return new LiveTable(client.session, query, options, (run) =>
    client.call('streamQuery', {}, run, { query }),
  );
}
