import { checkPositive } from '../base/checks.ts';
import { Closeable } from '../base/closeable.ts';
import { UsageError } from '../base/errors.ts';
import { mergeProperties } from '../base/properties.ts';
import { closedError, isClosedError, Scope } from '../base/scope.ts';
import type { KsqlReadClient } from '../client/read-client.ts';
import type { Column } from '../query/frames.ts';
import type { StreamQueryOptions } from '../query/open.ts';
import { queryRequest, type Query } from '../query/request.ts';
import { schemaError } from '../query/standard-schema.ts';
import type { QueryState, QueryStream } from '../query/stream.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { Row } from '../values/read-row.ts';
import { askProgress, discoverKey } from './ask.ts';
import { CatchUp, SETTLE_MS } from './catch-up.ts';
import { KeyReader } from './key-reader.ts';
import { columnOf, plainKey, planKey, windowOf } from './key.ts';
import { openPatiently } from './open.ts';
import { TableRows } from './rows.ts';
import { readSelect } from './select.ts';
import { detach } from './values.ts';

export interface LiveTableOptions<R = Row> extends Omit<
  StreamQueryOptions<R>,
  'resume' | 'onStateChange' | 'table'
> {
  /**
   * The selected column, or columns, that hold the table's key; for a windowed table also `WINDOWSTART`.
   * Default: found from the SQL, or by the gateway.
   */
  key?: string | readonly string[];
  /**
   * A selected column that never goes down for a key, such as `ROWTIME` or a count. Where the server
   * cannot be asked how far a replay has got, it tells history from news. Default: none.
   */
  version?: string;
  /** For a windowed table: drops the windows that ended this many milliseconds before the newest. Default: none. */
  retainMs?: number;
  /** The most rows to keep. One more fails the table with `too_many_rows`. Default 100,000. */
  maxRows?: number;
  /**
   * Where the server does not say how far it has read, how many milliseconds without a sign of history
   * mean that the rows are complete. Keep it above the server's commit interval of 2,000. Default 3,000.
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
export class LiveTable<R = Row> extends Closeable {
  readonly #scope: Scope;
  readonly #rows: TableRows<R>;
  readonly #listeners = new Set<() => void>();
  #state: LiveState = 'connecting';
  #error: unknown;
  #columns: readonly Column[] = [];
  #loaded = false;
  /** Looks for the end of the present connection's history, unless a gateway does. */
  #catchUp: { judge: CatchUp; scope: Scope } | undefined;
  #pending = false;
  #notifiedAt = -Infinity;

  /** @internal */
  constructor(client: KsqlReadClient, query: Query<R>, options: LiveTableOptions<R>) {
    super();
    const key = options.key === undefined ? undefined : [options.key].flat();
    if (key && (key.length === 0 || key.some((name) => typeof name !== 'string')))
      throw new UsageError('key must be the name of a column, or an array of one or more.');
    const { maxRows = 100_000, retainMs, settleMs = SETTLE_MS } = options;
    checkPositive('settleMs', settleMs);
    checkPositive('retainMs', retainMs ?? 1);
    this.#rows = new TableRows(checkPositive('maxRows', maxRows), retainMs);
    const scope = (this.#scope = new Scope(options.signal));
    scope.onEnd(() => {
      const error: unknown = scope.signal.reason;
      if (isClosedError(error)) this.#enter('closed');
      else this.#enter('failed', error);
    });
    const run = async () => {
      client.session.checkOptions('liveTable', options);
      await this.#run(client, query, key, options);
    };
    run().then(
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

  /** Turns true once the first rows are complete, and stays so. Until then, a row that is missing may yet come. */
  get loaded(): boolean {
    return this.#loaded;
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

  async #run(
    client: KsqlReadClient,
    query: Query<R>,
    key: string[] | undefined,
    { schema, version, retainMs, settleMs = SETTLE_MS, reconnect = true, ...given }: LiveTableOptions<R>,
  ): Promise<void> {
    const scope = this.#scope;
    const rows = this.#rows;
    const { session } = client;
    const options = { ...given, signal: scope.signal };
    const { sql } = queryRequest(session, query, options).body;
    const select = typeof sql === 'string' ? readSelect(sql) : undefined;
    let plan = key && (select ? planKey(select, key) : plainKey(key));

    const open = async () => {
      // The key may change the SQL only if it has aliases or a join. Otherwise a gateway may spare the look-up.
      if (select && (select.sources.length > 1 || select.items.some(({ aliased }) => aliased)))
        plan ??= await discoverKey(session, select, options);
      const stream = await client.streamQuery(query as Query, {
        ...options,
        properties: mergeProperties(options.properties ?? {}, { 'auto.offset.reset': 'earliest' }),
        reconnect,
        table: { sql: plan?.sql, retainMs, onCurrent: () => this.#complete() },
        onStateChange: (state, error) => {
          if (state !== 'reconnecting' || scope.ended) return;
          this.#catchUp?.scope.end();
          this.#enter(state, error);
        },
      });
      try {
        checkFeed(stream);
        const told = stream.source.connection.gateway?.key;
        plan ??= told ? { ...plainKey(told), found: true } : await discoverKey(session, select, options);
        return { stream, plan };
      } catch (error) {
        void stream.close();
        throw error;
      }
    };
    const opened = await openPatiently(client, open, reconnect, scope, (error) =>
      this.#enter('connecting', error),
    );
    scope.throwIfEnded();
    const { stream } = opened;
    const all = stream.columns.map(({ name }) => name);
    const keys = new KeyReader(opened.plan, all);
    this.#columns = stream.columns.slice(0, all.length - opened.plan.added.length);
    // An object stays fast if its last property goes first.
    const hidden = all.slice(this.#columns.length).reverse();
    const versionColumn = version === undefined ? undefined : columnOf('version', version, all);
    const windowColumn =
      retainMs && windowOf(stream.source.connection.gateway?.window ?? opened.plan.window, all);

    const awaitHistory = () => {
      this.#catchUp?.scope.end();
      if (stream.source.connection.gateway?.place) return;
      const { judge, scope: wait } = (this.#catchUp = { judge: new CatchUp(), scope: new Scope(scope) });
      wait.onEnd(() => (this.#catchUp = undefined));
      const ask = () => askProgress(session, wait);
      judge.wait(stream.queryId, ask, settleMs, wait).then(
        () => wait.ended || this.#complete(),
        () => undefined,
      );
    };
    this.#enter('open');
    awaitHistory();

    for await (const change of stream.changes()) {
      scope.throwIfEnded();
      if (change.type === 'gap') {
        rows.startReplay();
        awaitHistory();
        continue;
      }
      // The key is read before the schema, which may rename it and never sees a delete.
      const source = change.row;
      const id = keys.read(source, change.type === 'delete');
      this.#catchUp?.judge.note(
        rows.isHistory(id, source, change.type === 'delete' ? undefined : versionColumn),
      );
      if (change.type === 'delete') {
        if (rows.delete(id)) this.#notify();
        continue;
      }
      for (const name of hidden) Reflect.deleteProperty(source, name);
      detach(source);
      let row = source as R;
      if (schema) {
        const outcome = await schema['~standard'].validate(source);
        scope.throwIfEnded();
        if (outcome.issues) throw schemaError(source, outcome.issues);
        row = outcome.value;
      }
      if (rows.set(id, source, row, windowColumn ? Number(source[windowColumn]) : 0)) this.#notify();
    }
    if (stream.state === 'completed') throw hasLimit();
  }

  /** The connection has brought all of the table's rows. */
  #complete(): void {
    if (this.#scope.ended) return;
    this.#catchUp?.scope.end();
    this.#rows.finishReplay();
    this.#loaded = true;
    this.#enter('open');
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

function checkFeed({ source: { connection, request } }: QueryStream): void {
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
