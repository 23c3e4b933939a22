import { Closeable } from '../base/closeable.ts';
import { closedError, isClosedError, Scope } from '../base/scope.ts';
import type { Column } from '../query/frames.ts';
import { pendingRequest, type Query } from '../query/request.ts';
import type { QueryState } from '../query/stream.ts';
import type { Session } from '../session/session.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { Row } from '../values/read-row.ts';
import type { View } from '../view/view.ts';
import { Connector } from './connector.ts';
import { tableSettings, type LiveTableOptions } from './options.ts';
import { ShownRows } from './shown-rows.ts';

/** `'reconnecting'` lasts until the rows are current again. */
export type LiveState = 'connecting' | QueryState;

/** The shortest time between notifications, in milliseconds: about a frame. */
const BATCH_MS = 16;
/** Reading `rows` copies them, so a large table notifies less often: 50,000 rows at most every 100 ms. */
const ROWS_PER_MS = 500;

/** The current rows of a table. Made by `liveTable`. */
export class LiveTable<R = Row> extends Closeable {
  readonly #scope: Scope;
  readonly #listeners = new Set<() => void>();
  #rows: ShownRows<R> | undefined;
  #connector: Connector<R> | undefined;
  #state: LiveState = 'connecting';
  #error: unknown;
  #loaded = false;
  #hasStarted = false;
  #isNotifyPending = false;
  #notifiedAt = -Infinity;

  /** @internal `inSpan` runs the table's whole life as one call of the client. */
  constructor(
    session: Session,
    query: Query<R>,
    options: LiveTableOptions<R>,
    inSpan: (run: () => Promise<void>) => Promise<void>,
  ) {
    super();
    const settings = tableSettings(options);
    const scope = (this.#scope = new Scope(options.signal));
    scope.onEnd(() => {
      if (isClosedError(scope.reason)) this.#setState('closed');
      else this.#setState('failed', scope.reason);
    });
    const run = () => {
      session.checkOptions('liveTable', options);
      const running = session.scope(scope);
      const request = pendingRequest(session, query, options);
      const readOptions = { ...request.values, maxDepth: session.limits.depth };
      const rows = (this.#rows = new ShownRows(settings, readOptions, running, () => this.#notify()));
      const hooks = {
        onStart: () => {
          if (!this.#hasStarted) this.#setState('open');
          this.#hasStarted = true;
        },
        onLoaded: () => {
          this.#loaded = true;
          this.#setState('open');
        },
        onLost: (error: unknown) => this.#setState(this.#hasStarted ? 'reconnecting' : 'connecting', error),
      };
      return (this.#connector = new Connector(session, request, settings, rows, hooks, running)).run();
    };
    inSpan(run).catch((error: unknown) => scope.end(error));
  }

  /**
   * In the view's order, or else in the order that their keys first came. The array, and each row in it, stays the
   * same object until it changes.
   */
  get rows(): readonly R[] {
    return this.#rows?.array ?? NONE;
  }

  /** How many rows meet the view's `where`, on all of its pages. With no view, how many rows there are. */
  get total(): number {
    return this.#rows?.total ?? 0;
  }

  /** Empty until the query has opened. */
  get columns(): readonly Column[] {
    return this.#rows?.columns ?? NONE;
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

  /** The row in `rows` with a key: its value, or for several key columns an array of their values. */
  get(key: unknown): R | undefined {
    return this.#rows?.get(fingerprint(key));
  }

  /**
   * Replaces the view, or removes it. The old rows stay until the new ones have loaded, and then this resolves. If
   * it is called again meanwhile, both calls resolve with the later view. An invalid view rejects, and changes nothing.
   */
  async setView(view: View<R> | undefined): Promise<void> {
    this.#scope.throwIfEnded();
    await this.#scope.race(
      this.#connector ? this.#connector.setView(view) : new Promise<void>(() => undefined),
    );
  }

  /** Calls `listener` after each batch of changes to the rows or the state. Returns a function that unsubscribes. */
  readonly subscribe = (listener: () => void): (() => void) => {
    // Wrapped, so that one function can be subscribed twice.
    const own = () => listener();
    this.#listeners.add(own);
    return () => void this.#listeners.delete(own);
  };

  /** Ends the query. The rows stay as they are. */
  close(): Promise<void> {
    this.#scope.end(closedError('The live table'));
    return Promise.resolve();
  }

  #setState(state: LiveState, error?: unknown): void {
    if (this.#state === 'closed' || this.#state === 'failed') return;
    this.#state = state;
    this.#error = error;
    this.#notify();
  }

  #notify(): void {
    if (this.#isNotifyPending) return;
    this.#isNotifyPending = true;
    const gapMs = Math.max(BATCH_MS, (this.#rows?.size ?? 0) / ROWS_PER_MS);
    setTimeout(
      () => {
        this.#isNotifyPending = false;
        // A notification with no rows must not delay the first rows.
        if (this.#rows?.size || this.total) this.#notifiedAt = performance.now();
        // Each listener gets its own microtask, so that one that throws does not stop the others.
        for (const listener of this.#listeners)
          queueMicrotask(() => this.#listeners.has(listener) && listener());
      },
      Math.max(this.#notifiedAt + gapMs - performance.now(), 0),
    );
  }
}

const NONE: readonly never[] = /* @__PURE__ */ Object.freeze([]);
