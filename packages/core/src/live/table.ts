import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { closedError, isClosedError, Scope } from '../base/scope.ts';
import type { KsqlReadClient } from '../client/read-client.ts';
import type { Column } from '../query/frames.ts';
import type { StreamQueryOptions } from '../query/open.ts';
import type { Query } from '../query/request.ts';
import { schemaError } from '../query/standard-schema.ts';
import type { QueryState, QueryStream } from '../query/stream.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { Row } from '../values/read-row.ts';
import { findKey, propertyOf } from './key.ts';
import { openPatiently } from './open.ts';
import { TableRows } from './rows.ts';
import { detach } from './values.ts';

export interface LiveTableOptions<R = Row> extends Omit<StreamQueryOptions<R>, 'resume' | 'onStateChange'> {
  /**
   * The selected column, or columns, that hold the table's key; for a windowed table also `WINDOWSTART`.
   * Default: found from the SQL, if that reads one table or groups by plain columns.
   */
  key?: string | readonly string[];
  /**
   * A selected column that never goes down for a key, such as `ROWTIME` or a count. After a reconnect,
   * it tells history from news exactly. Default: none.
   */
  version?: string;
  /** The most rows to keep. One more fails the table with `too_many_rows`. Default 100,000. */
  maxRows?: number;
  /**
   * After a reconnect, how many milliseconds without a sign of history mean that the replay is over.
   * Keep it above the server's commit interval of 2,000. Default 3,000.
   */
  settleMs?: number;
}

/** `'reconnecting'` lasts until the rows are current again. */
export type LiveState = 'connecting' | QueryState;

/** The shortest time between notifications, in milliseconds: about a frame. */
const BATCH_MS = 16;
/** Reading `rows` copies them, so a large table waits a millisecond for each so many. */
const ROWS_PER_MS = 500;

/** The current rows of a table. Made by `liveTable`. */
export class LiveTable<R = Row> implements AsyncDisposable {
  readonly #scope: Scope;
  readonly #rows: TableRows<R>;
  readonly #listeners = new Set<() => void>();
  #state: LiveState = 'connecting';
  #error: unknown;
  #columns: readonly Column[] = [];
  #pending = false;
  #notifiedAt = -Infinity;

  /** @internal */
  constructor(client: KsqlReadClient, query: Query<R>, options: LiveTableOptions<R>) {
    const key = options.key === undefined ? undefined : [options.key].flat();
    if (key && (key.length === 0 || key.some((name) => typeof name !== 'string')))
      throw new UsageError('key must be the name of a column, or an array of one or more.');
    this.#rows = new TableRows(
      checkPositive('maxRows', options.maxRows ?? 100_000),
      checkPositive('settleMs', options.settleMs ?? 3000),
      () => this.#enter('open'),
    );
    const scope = (this.#scope = new Scope(options.signal));
    scope.onEnd(() => {
      this.#rows.dropReplay();
      const error: unknown = scope.signal.reason;
      if (isClosedError(error)) this.#enter('closed');
      else this.#enter('failed', error);
    });
    this.#run(client, query, key, options).then(
      () => this.close(),
      (error: unknown) => scope.end(error),
    );
  }

  /** In the order that their keys first came. The array, and each row in it, stays the same object until it changes. */
  get rows(): readonly R[] {
    return this.#rows.shown.list;
  }

  /** Empty until the query has opened. */
  get columns(): readonly Column[] {
    return this.#columns;
  }

  get state(): LiveState {
    return this.#state;
  }

  /** Why the table has failed, or is not connected. */
  get error(): unknown {
    return this.#error;
  }

  /** The row with a key: its value, or for several key columns an array of their values. */
  get(key: unknown): R | undefined {
    return this.#rows.shown.get(fingerprint(key));
  }

  /** Calls `listener` after each batch of changes to the rows or the state. Gives the function that stops that. */
  readonly subscribe = (listener: () => void): (() => void) => {
    const own = () => listener();
    this.#listeners.add(own);
    return () => void this.#listeners.delete(own);
  };

  /** Ends the query. The rows stay as they are. */
  close(): Promise<void> {
    this.#scope.end(closedError('The live table'));
    return Promise.resolve();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #run(
    client: KsqlReadClient,
    query: Query<R>,
    key: string[] | undefined,
    { schema, version, reconnect = true, ...options }: LiveTableOptions<R>,
  ): Promise<void> {
    const { signal } = this.#scope;
    const rows = this.#rows;
    const open = async () => {
      const names = (key ??= await findKey(client, query, { ...options, signal }));
      const stream = await client.streamQuery(query as Query, {
        ...options,
        properties: { ...options.properties, 'auto.offset.reset': 'earliest' },
        signal,
        reconnect,
        onStateChange: (state, error) => {
          if (state !== 'reconnecting' || signal.aborted) return;
          rows.dropReplay();
          this.#enter(state, error);
        },
      });
      return { names, stream };
    };
    const { names, stream } = await openPatiently(client, open, reconnect, this.#scope, (error) =>
      this.#enter('connecting', error),
    );
    signal.throwIfAborted();
    checkFeed(stream);
    const { columns } = stream;
    const properties = names.map((name) => propertyOf('key', name, columns));
    const versionProperty = version === undefined ? undefined : propertyOf('version', version, columns);
    this.#columns = columns;
    this.#enter('open');

    for await (const change of stream.changes()) {
      signal.throwIfAborted();
      if (change.type === 'gap') {
        rows.startReplay(versionProperty);
        continue;
      }
      // The key is read before the schema, which may rename it and never sees a delete.
      const source = change.row;
      const values = properties.map((name) => source[name]);
      const id = fingerprint(values.length > 1 ? values : values[0]);
      if (change.type === 'delete') {
        if (values.every((value) => value === null)) throw notTheKey(properties);
        if (rows.delete(id)) this.#notify();
        continue;
      }
      detach(source);
      let row = source as R;
      if (schema) {
        const outcome = await schema['~standard'].validate(source);
        signal.throwIfAborted();
        if (outcome.issues) throw schemaError(source, outcome.issues);
        row = outcome.value;
      }
      if (rows.set(id, source, row)) this.#notify();
    }
    if (stream.state === 'completed') throw hasLimit();
  }

  #enter(state: LiveState, error?: unknown): void {
    this.#state = state;
    this.#error = error;
    this.#notify();
  }

  #notify(): void {
    if (this.#pending) return;
    this.#pending = true;
    setTimeout(
      () => {
        this.#pending = false;
        this.#notifiedAt = performance.now();
        // Each in a task of its own, so that one that throws does not silence the others.
        for (const listener of this.#listeners)
          queueMicrotask(() => this.#listeners.has(listener) && listener());
      },
      Math.max(
        this.#notifiedAt +
          Math.max(BATCH_MS, this.#rows.shown.entries.size / ROWS_PER_MS) -
          performance.now(),
        0,
      ),
    );
  }
}

/**
 * Keeps the current rows of a table, from a push query on it, through deletes and outages.
 * It starts at once; a failure shows in `state` and `error`.
 *
 * @example
 * const totals = liveTable(ksql, 'SELECT * FROM totals EMIT CHANGES');
 * totals.subscribe(() => console.table(totals.rows));
 */
export function liveTable<R = Row>(
  client: KsqlReadClient,
  query: Query<R>,
  options: LiveTableOptions<R> = {},
): LiveTable<R> {
  return new LiveTable(client, query, options);
}

function checkFeed({ feed: { connection, request } }: QueryStream): void {
  if (!connection.push) throw new UsageError('A live table needs a push query. Add EMIT CHANGES.');
  if (request.limit !== Infinity) throw hasLimit();
  if (connection.format !== 'v1') {
    throw new UsageError(
      'A live table needs the format application/vnd.ksql.v1+json, which this server refuses. Its other format hides deletes.',
    );
  }
}

function hasLimit(): UsageError {
  return new UsageError('A live table cannot have a LIMIT, which counts changes and not rows.');
}

function notTheKey(properties: string[]): UsageError {
  return new UsageError(
    `A deleted row came with no ${properties.join(', ')}, so that is not the table's key. Select the key columns, and name them in key.`,
  );
}
