// Follows a table for one caller alone. The gateway keeps no rows. It passes them on at the caller's pace, and marks
// when they are complete. If the query is lost, the response is cut and the client opens it again.
import {
  follow,
  serialize,
  SETTLE_MS,
  type Cells,
  type ReadChunk,
  type RowLayout,
  type Scope,
  type TableEvent,
  type TableServer,
} from '@ksqlkit/core/internal';
import type { MemoryAccount } from '../base/memory-budget.ts';
import { CallerRows } from '../rows/caller-rows.ts';
import { forCaller } from '../rows/errors.ts';
import { callerTenantOf } from '../rows/filter.ts';
import { CURRENT, encode, markerLine } from '../rows/lines.ts';
import { RowFormat } from '../rows/row-format.ts';
import { randomId } from './change-log.ts';
import type { ShareRequest } from './share-request.ts';

/** Resolves to the response's body once the columns are known. `onLoaded` is called when the rows are complete. */
export async function followForCaller(
  server: TableServer,
  plan: follow.QueryPlan,
  request: ShareRequest,
  account: MemoryAccount,
  onLoaded: () => void,
  scope: Scope,
): Promise<ReadChunk> {
  const { rules } = request;
  const isNamed = request.name !== undefined;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let rows: CallerRows | undefined;
  let tenantOf: (cells: Cells) => string | undefined;

  function start(layout: RowLayout): string {
    const format = new RowFormat(layout, isNamed);
    const header = { queryId: `table_${randomId()}`, schema: format.schema, gateway: format.describe(true) };
    const line = rows ? markerLine({ gap: true }) : `[${JSON.stringify({ header })},\n`;
    tenantOf = callerTenantOf(request, layout);
    rows?.close();
    rows = new CallerRows(format, isNamed, account);
    return line;
  }

  const listener = serialize(async (event: TableEvent) => {
    if (event.type === 'loaded') onLoaded();
    const text =
      event.type === 'start'
        ? start(event.layout)
        : event.type === 'changes'
          ? rows?.write(event.changes)
          : CURRENT;
    account.enforce();
    if (text) await scope.race(writer.write(encode(text)));
  });
  const options = {
    load: rules.load,
    retainMs: rules.retainMs,
    tenantOf: (cells: Cells) => tenantOf(cells),
    settleMs: SETTLE_MS,
    countBytes: (bytes: number) => account.add(bytes),
  };
  follow
    .followTable(server, plan, options, listener, scope)
    .catch((error: unknown) => scope.end(forCaller(error, rules.match.length > 0)));

  const read = async () => (await scope.race(reader.read())).value;
  const first = [await read()];
  return async () => first.pop() ?? read();
}
