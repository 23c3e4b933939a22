import { UsageError } from '../base/errors.ts';
import { gatewayLostError, type SharePosition } from '../query/shared.ts';
import { ChangeReader, type ChangeOptions, type TableListener } from './changes.ts';
import type { RowLayout } from './layout.ts';
import type { TextConnection } from './server.ts';

export interface ReadOptions extends ChangeOptions {
  /** Kept up to date if a gateway shares the query, so that a reconnect can resume. */
  readonly position?: SharePosition;
}

export function limitError(): UsageError {
  return new UsageError('A live table cannot have a LIMIT, which counts changes and not rows.');
}

/** Reads one connection of a table's push query, with any markers that a gateway adds. Rejects when it is lost. */
export async function readTable(
  connection: TextConnection,
  layout: RowLayout,
  options: ReadOptions,
  listener: TableListener,
): Promise<never> {
  const { position = { rows: 0 } } = options;
  const reader = new ChangeReader(layout, options);
  connection.scope.onEnd(() => reader.reset());
  if (!connection.gateway?.resumed) await listener({ type: 'start', layout });
  for await (const frame of connection.frames) {
    connection.scope.throwIfEnded();
    if (frame.type === 'rows' || frame.type === 'delete') {
      position.rows += frame.type === 'rows' ? frame.rows.length : 1;
      const changes = frame.type === 'rows' ? reader.rows(frame.rows) : reader.delete(frame.row);
      await listener({ type: 'changes', changes });
    } else if (frame.type === 'mark') {
      const { place, gap, total, lost, current } = frame.mark;
      if (place) Object.assign(position, { place, rows: 0 });
      if (gap) {
        reader.reset();
        await listener({ type: 'start', layout });
      }
      if (total !== undefined) await listener({ type: 'total', total });
      if (lost) await listener({ type: 'lost', error: gatewayLostError() });
      if (current) await listener({ type: 'loaded' });
    }
  }
  // A push query ends without an error only at its LIMIT.
  throw limitError();
}
