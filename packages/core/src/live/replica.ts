import type { Row } from '../values/read-row.ts';

export interface Entry<R> {
  /** As the server sent it. */
  source: Row;
  /** As the caller sees it, which differs only with a schema. */
  row: R;
  /** How many times the connection has sent this row. */
  changes: number;
}

/** The table as one connection has told it so far. */
export class Replica<R> {
  readonly entries = new Map<string, Entry<R>>();
  /** Upserts and deletes, from the start of the connection. */
  changes = 0;
}
