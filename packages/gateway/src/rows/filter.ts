// Filters the result of a named query that is not shared. The caller gets only its own rows, and only the deletes
// of rows that it was sent.
import {
  cellsReader,
  ChangeReader,
  FrameReader,
  lineBlocks,
  RowLayout,
  type Cells,
  type KeyPlan,
  type QueryFrame,
  type ReadChunk,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { MemoryAccount } from '../base/memory-budget.ts';
import type { RowRules } from '../named/row-rules.ts';
import { CallerRows } from './caller-rows.ts';
import { forCaller } from './errors.ts';
import { encode } from './lines.ts';
import { RowFormat } from './row-format.ts';
import { TenantMatcher } from './tenant-matcher.ts';

/** The limits on what the gateway reads of a result. */
export const READ_LIMITS = { lineBytes: 16 * 2 ** 20, depth: 64 };

export interface FilterOptions {
  readonly rules: RowRules;
  /** The caller's value for each column of the `match`. */
  readonly values: readonly unknown[];
  /** True if a live table asks. The header then names the key. */
  readonly forTable: boolean;
}

/** Returns a ChangeReader's `tenantOf`, which is undefined for other callers' rows. Throws if the `match` does not fit. */
export function callerTenantOf({ rules, values }: FilterOptions, { fields, shown }: RowLayout) {
  const matcher = new TenantMatcher(rules.match, fields.slice(0, shown));
  const tenant = matcher.tenantOfCaller(rules.match, values);
  return (cells: Cells) => (matcher.tenantOfRow(cells) === tenant ? '' : undefined);
}

/** Reads as far as the header, and returns the filtered body. `key` is undefined if the rows have none. */
export async function filterRows(
  read: ReadChunk,
  key: KeyPlan | undefined,
  options: FilterOptions,
  account: MemoryAccount,
): Promise<ReadChunk> {
  const blocks = lineBlocks(read, READ_LIMITS.lineBytes);
  const reader = new FrameReader(cellsReader, 'exact', READ_LIMITS.depth);
  const frames: QueryFrame<Cells, Cells>[] = [];
  let failure: { error: unknown } | undefined;
  const fail = (error: unknown) => (failure = { error: forCaller(error, options.rules.match.length > 0) });
  /** Returns false at the end of the body. */
  const readBlock = async () => {
    try {
      const { done, value } = await blocks.next();
      if (!done) reader.read(value, frames);
      return !done;
    } catch (error) {
      fail(error);
      return true;
    }
  };

  while (!reader.header && !failure && (await readBlock()));
  const { header } = reader;
  if (!header) throw failure ? failure.error : new GatewayError(502, "ksqlDB's answer was cut off.");
  const v1 = header.format === 'v1';
  const layout = new RowLayout(header.fields, key ?? { key: [] });
  const format = new RowFormat(layout, true);
  const tenantOf = callerTenantOf(options, layout);
  const countBytes = (bytes: number) => account.add(bytes);
  const changes = key && new ChangeReader(layout, { retainMs: options.rules.retainMs, tenantOf, countBytes });
  const rows = new CallerRows(format, true, account);

  function write(frame: QueryFrame<Cells, Cells>): string {
    if (frame.type === 'token')
      return v1
        ? `${JSON.stringify({ continuationToken: { continuationToken: frame.token } })},\n`
        : `${JSON.stringify({ continuationToken: frame.token })}\n`;
    if (frame.type === 'rows') {
      if (changes) return rows.write(changes.rows(frame.rows));
      const own = frame.rows.filter((cells) => tenantOf(cells) !== undefined);
      return own.map((cells) => (v1 ? layout.rowLine(cells) : `[${cells.join()}]\n`)).join('');
    }
    if (frame.type !== 'delete') return '';
    try {
      if (changes) return rows.write(changes.delete(frame.row));
    } catch {
      // The delete does not show its key.
    }
    // It may be anyone's, so it is sent blank. That still tells a live table that it is out of date.
    return layout.deleteLine([]);
  }

  const shown = {
    ...header.json,
    ...(key?.dropped && { schema: format.schema }),
    ...(key && options.forTable && { gateway: format.describe(false) }),
  };
  let text = v1 ? `[${JSON.stringify({ header: shown })},\n` : `${JSON.stringify(shown)}\n`;
  let hasEnded = false;
  return async () => {
    for (;;) {
      try {
        for (const frame of frames.splice(0)) text += write(frame);
      } catch (error) {
        fail(error);
      }
      account.enforce();
      // The array may not end with a comma, so it always gets a last element.
      if (reader.closed && !failure && !hasEnded) {
        text += `${JSON.stringify({ finalMessage: reader.finalMessage ?? 'Query Completed' })}]`;
        hasEnded = true;
      }
      // The rows before a failure are sent first.
      if (text) break;
      if (failure) throw failure.error;
      if (!(await readBlock())) return undefined;
    }
    const bytes = encode(text);
    text = '';
    return bytes;
  };
}
