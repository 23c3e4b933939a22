import { Closeable } from '../base/closeable.ts';
import { UsageError } from '../base/errors.ts';
import { closedError, isClosedError, startTimer, type Scope } from '../base/scope.ts';
import type { Row } from '../values/read-row.ts';
import type { Connection } from './connection.ts';
import type { Column, QueryFrame } from './frames.ts';
import type { QueryRequest } from './request.ts';

/** `'completed'`, `'closed'` and `'failed'` are final. An abort gives `'failed'`. */
export type QueryState = 'open' | 'reconnecting' | 'completed' | 'closed' | 'failed';

export type Change<R = Row> =
  | { readonly type: 'upsert'; readonly row: R }
  /** Only the key columns are filled in. */
  | { readonly type: 'delete'; readonly row: Row }
  /** A reconnect may have lost or repeated rows here. */
  | { readonly type: 'gap' };

/** `token` is the position after these rows. `rows` may be empty. */
interface Batch<R> {
  readonly type: 'rows';
  readonly rows: R[];
  readonly token?: string;
}

export type StreamEvent<R> = QueryFrame<R> | Batch<R> | { readonly type: 'gap' };

/** Where a stream's rows come from. */
export interface StreamSource<R> {
  readonly request: QueryRequest;
  /** The current connection. */
  readonly connection: Connection<R>;
  frames: AsyncIterator<StreamEvent<R>, void>;
  /** The continuation token that the query started from. */
  readonly token: string | undefined;
  readonly onStateChange: ((state: QueryState, error?: unknown) => void) | undefined;
}

const DONE = { done: true, value: undefined } as const;

/**
 * The rows of a running query. Read it once, with one method. Rows are read from the network only as you ask
 * for them. `break`, an abort and `close()` all end the query on the server.
 */
export class QueryStream<R = Row> extends Closeable implements AsyncIterable<R> {
  /** @internal */
  readonly source: StreamSource<R>;
  readonly #scope: Scope;
  #state: QueryState = 'open';
  #reader: string | undefined;
  /** Thrown from the next read, once. */
  #failure: { error: unknown } | undefined;
  #rows: R[] = [];
  #next = 0;
  /** A delete or gap that `changes()` has not returned yet. */
  #change: Change<R> | undefined;
  #filling: Promise<boolean> | undefined;
  readonly #polls = new Set<(more: boolean) => void>();
  /** The continuation tokens before and after `#rows`. */
  #token: string | undefined;
  #tokenAfter: string | undefined;

  /** @internal */
  constructor(source: StreamSource<R>, scope: Scope) {
    super();
    this.source = source;
    this.#scope = scope;
    this.#token = source.token;
    scope.onEnd(() => {
      this.#setBatch({ type: 'rows', rows: [] });
      if (this.#state === 'completed') return;
      const error: unknown = scope.signal.reason;
      if (!isClosedError(error)) this.#failure = { error };
      this.report(this.#failure ? 'failed' : 'closed', this.#failure?.error);
    });
  }

  get columns(): readonly Column[] {
    return this.source.connection.columns;
  }

  /** The query's id on the server. It changes at each reconnect. */
  get queryId(): string | undefined {
    return this.source.connection.queryId;
  }

  get state(): QueryState {
    return this.#state;
  }

  /** With `resume`, the position to continue from. It advances when the last row of a batch has been read. */
  get continuationToken(): string | undefined {
    return (this.#next >= this.#rows.length && this.#tokenAfter) || this.#token;
  }

  /** @internal */
  report(state: QueryState, error?: unknown): void {
    if (state === this.#state) return;
    this.#state = state;
    // Deferred, so that a listener that throws or closes the stream cannot interrupt a change of state.
    queueMicrotask(() => this.source.onStateChange?.(state, error));
  }

  /** The rows, one at a time. Deletes are skipped. */
  [Symbol.asyncIterator](): AsyncIterableIterator<R> {
    this.#claim('for await');
    // A generator would cost several promises a row.
    const next = (): Promise<IteratorResult<R>> =>
      this.#next < this.#rows.length
        ? Promise.resolve({ done: false, value: this.#rows[this.#next++] as R })
        : this.#fill().then((more) => (more ? next() : DONE));
    return this.#iterator(next);
  }

  /** The rows, in arrays as they arrive, which is the fastest way. Deletes are skipped. */
  batches(): AsyncIterableIterator<R[]> {
    this.#claim('batches()');
    return this.#iterator<R[]>(async () => {
      while (this.#next >= this.#rows.length) if (!(await this.#fill())) return DONE;
      const rows = this.#rows;
      // The caller now owns the array, and may change it.
      this.#rows = [];
      return { done: false, value: rows };
    });
  }

  /** Every upsert, delete and gap. */
  changes(): AsyncIterableIterator<Change<R>> {
    this.#claim('changes()');
    return this.#iterator(async (): Promise<IteratorResult<Change<R>>> => {
      while (this.#next >= this.#rows.length) {
        const value = this.#change;
        this.#change = undefined;
        if (value) return { done: false, value };
        if (!(await this.#fill())) return DONE;
      }
      return { done: false, value: { type: 'upsert', row: this.#rows[this.#next++] as R } };
    });
  }

  /** The rows as a WHATWG stream. Deletes are skipped. */
  toReadableStream(): ReadableStream<R> {
    const rows = this[Symbol.asyncIterator]();
    return new ReadableStream<R>(
      {
        async pull(controller) {
          const result = await rows.next();
          if (result.done) controller.close();
          else controller.enqueue(result.value);
        },
        cancel: () => this.close(),
      },
      { highWaterMark: 0 },
    );
  }

  /** The next row, or `undefined` if none comes in time or the stream is over: `state` tells which. */
  async poll(timeoutMs = Infinity): Promise<R | undefined> {
    if (this.#reader !== 'poll()') this.#claim('poll()');
    // A JavaScript caller may pass the number as text.
    const given: unknown = timeoutMs;
    const deadline = Date.now() + Number(given);
    while (this.#next >= this.#rows.length) {
      if (!(await this.#fillWithin(deadline - Date.now()))) {
        this.#throwFailure();
        return undefined;
      }
    }
    return this.#rows[this.#next++];
  }

  /** Ends the query. A loop that is reading it finishes quietly. */
  close(): Promise<void> {
    this.#scope.end(closedError('The query stream'));
    return Promise.resolve();
  }

  #claim(reader: string): void {
    if (this.#reader)
      throw new UsageError(`A query stream is read once, and ${this.#reader} already has this one.`);
    this.#reader = reader;
  }

  #iterator<T>(next: () => Promise<IteratorResult<T>>): AsyncIterableIterator<T> {
    const iterator = {
      next,
      return: () => this.close().then(() => DONE),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  #setBatch({ rows, token }: Batch<R>): void {
    this.#token = this.continuationToken;
    // Rows that arrive as the stream is closed are never read, so their token must not count.
    const open = !this.#scope.signal.aborted;
    this.#tokenAfter = open ? token : undefined;
    this.#rows = open ? rows : [];
    this.#next = 0;
  }

  /** Waits for the next batch, and returns false at the end. Concurrent readers share one wait. */
  #fill(): Promise<boolean> {
    return (this.#filling ??= this.#nextRows().then(
      (batch) => {
        this.#filling = undefined;
        if (batch) this.#setBatch(batch);
        return batch !== undefined;
      },
      (error: unknown) => {
        this.#filling = undefined;
        throw error;
      },
    ));
  }

  /**
   * Like `#fill`, with a time-out. Only the first poll attaches to the promise, so that polls that time out
   * do not accumulate on it.
   */
  #fillWithin(ms: number): Promise<boolean> {
    if (!this.#filling) {
      void this.#fill()
        .catch((error: unknown) => !(this.#failure = { error }))
        .then((more) => this.#polls.forEach((wake) => wake(more)));
    }
    return new Promise((resolve) => {
      const wake = (more: boolean) => {
        cancel();
        this.#polls.delete(wake);
        resolve(more);
      };
      const cancel = startTimer(Math.max(ms, 0), () => wake(false));
      this.#polls.add(wake);
    });
  }

  async #nextRows(): Promise<Batch<R> | undefined> {
    for (let event; (event = await this.#nextEvent());) {
      if (event.type === 'rows') return event;
      if (this.#reader !== 'changes()') continue;
      this.#change = event;
      return { type: 'rows', rows: [] };
    }
    return undefined;
  }

  async #nextEvent(): Promise<Exclude<StreamEvent<R>, { type: 'token' | 'mark' }> | undefined> {
    const { signal } = this.#scope;
    try {
      while (!signal.aborted) {
        const { done, value } = await this.source.frames.next();
        signal.throwIfAborted();
        if (done) {
          this.report('completed');
          this.#scope.end();
        } else if (value.type !== 'token' && value.type !== 'mark') {
          return value;
        }
      }
    } catch (error) {
      this.#scope.end(error);
    }
    this.#throwFailure();
    return undefined;
  }

  #throwFailure(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }
}
