// `executeQuery` with a view: one page of a table, or of any result that ends.
import { checkPositive } from '../base/checks.ts';
import { tooManyRows, type ExecuteQueryOptions, type QueryResult } from '../query/execute.ts';
import { queryRequest, type Query } from '../query/request.ts';
import type { Session } from '../session/session.ts';
import type { TableListener } from '../table/changes.ts';
import { RowLayout } from '../table/layout.ts';
import type { TextConnection } from '../table/server.ts';
import { Connector } from './connector.ts';
import { tableSettings } from './options.ts';
import { ShownRows } from './shown-rows.ts';

export function executeWithView<R>(
  session: Session,
  query: Query<R>,
  options: ExecuteQueryOptions<R>,
): Promise<QueryResult<R>> {
  const request = queryRequest(session, query, options);
  const maxRows = checkPositive('maxRows', options.maxRows ?? session.maxRows);
  // A page is small, but the client may have to hold the whole table to find it.
  const settings = tableSettings({ ...options, maxRows: Math.max(maxRows, MAX_HELD_ROWS), reconnect: false });
  return session.call(options, async (scope) => {
    const shown = new ShownRows(
      settings,
      { ...request.values, maxDepth: session.limits.depth },
      scope,
      () => undefined,
    );
    let queryId: string | undefined;
    await scope.race(
      new Promise<void>((resolve, reject) => {
        const hooks = {
          onStart: () => undefined,
          onLoaded: resolve,
          onLost: reject,
          readFinite: (connection: TextConnection, listener: TableListener) => {
            ({ queryId } = connection);
            return readFinite(connection, listener);
          },
        };
        new Connector(session, request, settings, shown, hooks, scope).run().catch(reject);
      }),
    );
    const { array, columns, total } = shown;
    if (array.length > maxRows) throw tooManyRows(maxRows);
    return { rows: [...array], columns, queryId, total };
  });
}

const MAX_HELD_ROWS = 100_000;

/** Each row is one of its own, whatever its key. Ties go by the key's columns if the server marks them, and then by arrival. */
async function readFinite({ fields, frames }: TextConnection, listener: TableListener): Promise<void> {
  await listener({
    type: 'start',
    layout: new RowLayout(fields, { key: fields.filter(({ isMarkedKey }) => isMarkedKey) }),
  });
  let count = 0;
  for await (const frame of frames) {
    if (frame.type !== 'rows') continue;
    const changes = frame.rows.map((cells) => ({ key: String(count++).padStart(16), cells }));
    await listener({ type: 'changes', changes });
  }
  await listener({ type: 'loaded' });
}
