import { checkChoice, checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import type { StreamQueryOptions } from '../query/open.ts';
import { SETTLE_MS } from '../table/changes.ts';
import type { Row } from '../values/read-row.ts';
import type { View } from '../view/view.ts';

export interface LiveTableOptions<R = Row> extends Omit<StreamQueryOptions<R>, 'resume' | 'onStateChange'> {
  /** Filters, sorts and pages the rows. `setView` changes it. Default: all rows, in the order that their keys came. */
  view?: View<NoInfer<R>> | undefined;
  /**
   * How the first rows are read. `'replay'` reads the table's topic from its start. `'scan'` reads the current rows
   * with a pull query, which is quicker for a table with a long history. A named query's definition chooses for
   * itself. Default `'replay'`.
   */
  load?: 'replay' | 'scan';
  /**
   * The selected column, or columns, that hold the table's key; for a windowed table also `WINDOWSTART`.
   * Default: found from the SQL, or by the gateway.
   */
  key?: string | readonly string[];
  /**
   * A selected column that never goes down for a key, such as `ROWTIME` or a count. If the server will not say how
   * far a replay has got, this tells old rows from new ones. Default: none.
   */
  version?: string;
  /** For a windowed table: drops the windows that ended this many milliseconds before the newest. Default: none. */
  retainMs?: number;
  /** The most rows to keep. One more fails the table with `too_many_rows`. Default 100,000. */
  maxRows?: number;
  /**
   * How many milliseconds to wait before a table counts as loaded, if it is empty or the server will not say how far
   * it has read. Keep it above the server's commit interval of 2,000. Default 3,000.
   */
  settleMs?: number;
}

export type TableSettings<R> = Omit<LiveTableOptions<R>, 'key'> & {
  readonly key: readonly string[] | undefined;
  readonly maxRows: number;
  readonly settleMs: number;
};

/** Checks the options, and fills in their defaults. */
export function tableSettings<R>(options: LiveTableOptions<R>): TableSettings<R> {
  const key = options.key === undefined ? undefined : [options.key].flat();
  if (key && (key.length === 0 || key.some((name) => typeof name !== 'string')))
    throw new UsageError('key must be the name of a column, or an array of one or more.');
  checkPositive('retainMs', options.retainMs ?? 1);
  checkChoice('load', options.load, ['replay', 'scan']);
  const maxRows = checkPositive('maxRows', options.maxRows ?? 100_000);
  return { ...options, key, maxRows, settleMs: checkPositive('settleMs', options.settleMs ?? SETTLE_MS) };
}
