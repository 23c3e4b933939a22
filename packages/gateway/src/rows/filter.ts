// Filters the result of a named query that is not shared. The caller gets only its own rows, and only the
// deletes of rows that it was sent.
import { following, type ReadChunk, type Scope } from '@ksqlkit/core/internal';
import { MemoryAccount, sizeOf, type MemoryBudget } from '../base/memory-budget.ts';
import type { RowRules } from '../named/row-rules.ts';
import { ResultLayout } from './layout.ts';
import { encode, errorOf, openResult, type Cells, type Line } from './lines.ts';
import type { QueryPlan } from './plan.ts';
import { TenantMatcher } from './tenant-matcher.ts';

export interface FilterOptions {
  readonly rules: RowRules;
  /** The caller's value for each column of the `match`. */
  readonly values: readonly unknown[];
  /** True if the request comes from a live table, which needs the key's columns in the header. */
  readonly forTable: boolean;
}

/** The elements of a result that are known to contain no row data. Unknown elements are dropped. */
const ROWLESS_ELEMENTS = ['finalMessage', 'continuationToken', 'consistencyToken'];

/**
 * Reads the result's header, and returns a reader of the filtered body. Throws a GatewayError if the rules do
 * not fit the result's columns.
 */
export async function filterRows(
  read: ReadChunk,
  plan: QueryPlan,
  { rules, values, forTable }: FilterOptions,
  budget: MemoryBudget,
  scope: Scope,
): Promise<ReadChunk> {
  const result = await openResult(read);
  const { v1 } = result;
  const retainMs = plan.keyPlan && rules.retainMs;
  const layout = new ResultLayout(result, plan, retainMs !== undefined);
  const matcher = new TenantMatcher(rules.match, layout.fields);
  const tenant = matcher.tenantOfCaller(rules.match, values);
  const retention = retainMs === undefined ? undefined : new following.Retention(retainMs);

  /** The rows that the caller has been sent: each key, with the line that would delete it. */
  const sent = new Map<string, string>();
  const account = new MemoryAccount(budget, { fail: (error) => scope.end(error) });
  scope.onEnd(() => account.close());
  const remove = (key: string): string => {
    const line = sent.get(key) ?? '';
    if (sent.delete(key)) account.add(-sizeOf(key) - sizeOf(line));
    return line;
  };

  /** Returns the text to send for a row. A row that now belongs to another tenant becomes a delete. */
  function row(cells: Cells): string {
    const isOwn = matcher.tenantOfRow(cells) === tenant;
    if (!layout.table) return !isOwn ? '' : v1 ? layout.rowLine(cells) : `[${cells.join()}]\n`;
    const key = layout.keyOfRow(cells);
    if (!isOwn) return remove(key);
    if (sent.has(key)) return layout.rowLine(cells);
    const expired = retention?.add(key, layout.windowEnd(cells)) ?? [];
    if (expired.includes(key)) return '';
    const line = layout.deleteLine(cells);
    sent.set(key, line);
    account.add(sizeOf(key) + sizeOf(line));
    return expired.map(remove).join('') + layout.rowLine(cells);
  }

  const ending = v1 ? ',\n' : '\n';
  let last = '';
  function filterLine(line: Line): string {
    if (line.type === 'end') return `${last || '{"finalMessage":"Query Completed"}'}]`;
    if (line.type === 'row') return row(line.cells);
    if (line.type !== 'other') {
      // A delete with an unknown key may be another tenant's, so all its columns are set to null. It still
      // tells a live table that its rows are out of date.
      const key = layout.keyOfDelete(line.cells);
      return key === undefined ? layout.deleteLine([]) : remove(key);
    }
    const error = errorOf(line.json);
    if (error && matcher.redact(error) !== error) throw matcher.redact(error);
    if (!error && !ROWLESS_ELEMENTS.some((name) => name in line.json)) return '';
    const text = JSON.stringify(line.json);
    // A JSON array cannot end with a comma, so the final message is held until the closing bracket arrives.
    if (v1 && 'finalMessage' in line.json) last = text;
    return last === text ? '' : text + ending;
  }

  const header = { ...layout.header, ...(forTable && { gateway: layout.table }) };
  let text = v1 ? `[${JSON.stringify({ header })},\n` : `${JSON.stringify(header)}\n`;
  let failure: { error: unknown } | undefined;
  return async () => {
    // If a line fails, the rows before it are sent first, and the error is thrown on the next read.
    while (!text) {
      if (failure) throw failure.error;
      const lines = await result.read();
      if (!lines) return undefined;
      try {
        for (const line of lines) text += filterLine(line);
      } catch (error) {
        failure = { error };
      }
      budget.enforce();
    }
    const bytes = encode(text);
    text = '';
    return bytes;
  };
}
