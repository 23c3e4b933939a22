import type { ChangeOptions, RowChange } from '../table/changes.ts';
import type { WatchOptions } from './watch.ts';

export interface FollowOptions extends ChangeOptions, WatchOptions {
  readonly load?: 'replay' | 'scan' | undefined;
  /** How long to wait where the server gives no evidence: for an empty table, and for a caller that may not see offsets. */
  readonly settleMs: number;
  /** For such a caller: whether changes that are about to be applied look like the table's history. */
  readonly isHistory?: (changes: readonly RowChange[]) => boolean;
}
