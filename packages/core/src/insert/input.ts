import { isRecord, show } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';

export type RowInput<R> = Iterable<R> | AsyncIterable<R> | ReadableStream<R>;

/** A common interface for the three kinds of input. A plain iterable stays synchronous, which is much faster. */
export interface RowIterator {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  return?(): unknown;
}

/** Checks the input now, and returns a function that starts reading it. */
export function rowIterator(rows: RowInput<unknown>): () => RowIterator {
  if (typeof rows === 'object' && Object(rows) === rows) {
    if ('getReader' in rows) {
      // Unlike the stream's own iterator, a reader can be cancelled while it waits.
      return () => {
        const reader = rows.getReader();
        return { next: () => reader.read(), return: () => reader.cancel() };
      };
    }
    if (Symbol.asyncIterator in rows) return () => rows[Symbol.asyncIterator]();
    if (Symbol.iterator in rows) return () => rows[Symbol.iterator]();
  }
  throw new UsageError(
    `Expected rows as an iterable, an async iterable or a ReadableStream, not ${show(rows)}.`,
  );
}

/** Copies a row, because the caller may reuse the object for its next one. */
export function copyRow(row: unknown): unknown {
  return isRecord(row) ? { ...row } : row;
}
