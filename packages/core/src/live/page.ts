// `executeQuery` with a view: one page of a table, or of any result that ends. It is loaded on demand.
import { checkPositive } from '../base/checks.ts';
import type { Scope } from '../base/scope.ts';
import { tooManyRows, type ExecuteQueryOptions, type QueryResult } from '../query/execute.ts';
import type { PendingRequest } from '../query/request.ts';
import type { Session } from '../session/session.ts';
import type { TableListener } from '../table/changes.ts';
import { RowLayout } from '../table/layout.ts';
import type { TextConnection } from '../table/server.ts';
import { Connector } from './connector.ts';
import { tableSettings } from './options.ts';
import { ShownRows } from './shown-rows.ts';

/** A page is small, but the client may have to hold the whole table to find it. */
const MAX_HELD_ROWS = 100_000;

export async function readPage<R>(
  session: Session,
  request: PendingRequest,
  options: ExecuteQueryOptions<R>,
  scope: Scope,
): Promise<QueryResult<R>> {
  const maxRows = checkPositive('maxRows', options.maxRows ?? session.maxRows);
  const settings = tableSettings({ ...options, maxRows: Math.max(maxRows, MAX_HELD_ROWS), reconnect: false });
  const readOptions = { ...request.values, maxDepth: session.limits.depth };
  const shown = new ShownRows(settings, readOptions, scope, () => undefined);
  let queryId: string | undefined;
  await scope.race(
    new Promise<void>((resolve, reject) => {
      const hooks = {
        onStart: () => undefined,
        onLoaded: resolve,
        onLost: reject,
        readFinite: (connection: TextConnection, listener: TableListener) => {
          ({ queryId } = connection);
          return readFinite(connection, listener, options.view?.orderBy !== undefined);
        },
      };
      new Connector(session, request, settings, shown, hooks, scope).run().catch(reject);
    }),
  );
  const { array, columns, total } = shown;
  if (array.length > maxRows) throw tooManyRows(maxRows);
  return { rows: [...array], columns, queryId, total };
}

/**
 * Reads a result that ends. Rows with equal keys are all kept. Rows that the view sorts as equal are ordered by
 * the key columns, and then by arrival. If the result has no key column, they are ordered by their text, because
 * the request for the next page may get them in another order.
 */
async function readFinite(
  { fields, frames }: TextConnection,
  listener: TableListener,
  isSorted: boolean,
): Promise<void> {
  const key = fields.filter(({ isMarkedKey }) => isMarkedKey);
  await listener({ type: 'start', layout: new RowLayout(fields, { key }) });
  const tiesByText = isSorted && key.length === 0;
  let count = 0;
  for await (const frame of frames) {
    if (frame.type !== 'rows') continue;
    const changes = frame.rows.map((cells) => ({
      key: (tiesByText ? cells.join() : '') + String(count++).padStart(16),
      cells,
    }));
    await listener({ type: 'changes', changes });
  }
  await listener({ type: 'loaded' });
}
