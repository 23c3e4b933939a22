import type { KsqlReadClient, Query } from '@ksqlkit/core';
import { closedError, Scope } from '@ksqlkit/core/internal';
import { keepRows, type Run, type Snapshot } from './kind.ts';
import { isSameQuery, type QueryRequest } from './request.ts';

/** One query with one view, shared by all components that ask for it. */
interface Entry {
  readonly request: QueryRequest;
  readonly listeners: Set<(snapshot: Snapshot) => void>;
  running?: Running;
  /** What the listeners have been given. */
  snapshot?: Snapshot;
}

interface Running {
  readonly run: Run;
  readonly scope: Scope;
}

/** The running queries of one client. Equal requests share a query, and listeners hear of changes once a frame. */
export class QueryStore {
  readonly client: KsqlReadClient;
  readonly #entries = new Set<Entry>();
  /** The scopes of the queries that have changed since the last frame. */
  #changed: WeakSet<Scope> | undefined;
  #reconcileQueued = false;

  constructor(client: KsqlReadClient) {
    this.client = client;
  }

  /** Undefined until the query has something to report. */
  snapshot(request: QueryRequest): Snapshot | undefined {
    return this.#find(request)?.snapshot;
  }

  /** Runs the query for as long as it has a listener. Gives the function that unsubscribes. */
  subscribe(request: QueryRequest, listener: (snapshot: Snapshot) => void): () => void {
    const entry = this.#find(request) ?? { request, listeners: new Set() };
    this.#entries.add(entry);
    entry.listeners.add(listener);
    this.#queueReconcile();
    return () => {
      entry.listeners.delete(listener);
      this.#queueReconcile();
    };
  }

  /** Runs a query again, for all that share it. */
  refresh(request: QueryRequest): void {
    const entry = this.#find(request);
    if (!entry?.running) return;
    stop(entry.running);
    entry.running = this.#start(entry.request, true);
    this.#markChanged(entry.running.scope);
  }

  #find(wanted: QueryRequest): Entry | undefined {
    return [...this.#entries].find(
      ({ request }) => isSameQuery(request, wanted) && request.viewKey === wanted.viewKey,
    );
  }

  /** Waits for the whole render, in which one component may leave a query and another take it up. */
  #queueReconcile(): void {
    if (this.#reconcileQueued) return;
    this.#reconcileQueued = true;
    queueMicrotask(() => {
      this.#reconcileQueued = false;
      this.#reconcile();
    });
  }

  /** Stops the queries that have no listener, and starts the new ones. A new view takes over an unused table. */
  #reconcile(): void {
    const unused = [...this.#entries].filter(({ listeners }) => listeners.size === 0);
    for (const entry of unused) this.#entries.delete(entry);
    const added = [...this.#entries].filter(({ running }) => !running);
    for (const { request, running } of unused) {
      if (!running) continue;
      const next = added.find((entry) => !entry.running && isSameQuery(entry.request, request));
      if (next && running.run.setView?.(next.request.options.view)) next.running = running;
      else stop(running);
    }
    for (const entry of added) entry.running ??= this.#start(entry.request, false);
  }

  #start({ kind, query, options }: QueryRequest, isRefresh: boolean): Running {
    const scope = new Scope();
    const changed = () => this.#markChanged(scope);
    try {
      const context = {
        client: this.client,
        query: query as Query<unknown>,
        options,
        scope,
        changed,
        isRefresh,
      };
      return { run: kind.start(context), scope };
    } catch (error) {
      changed();
      return { run: { read: () => ({ ...kind.initial, state: 'failed', error }) }, scope };
    }
  }

  /** One frame serves every query, so a component with several renders once. A hidden tab gets no frames, and renders nothing. */
  #markChanged(scope: Scope): void {
    if (scope.ended) return;
    if (!this.#changed) nextFrame(() => this.#publish());
    (this.#changed ??= new WeakSet()).add(scope);
  }

  #publish(): void {
    const changed = this.#changed;
    this.#changed = undefined;
    const updates = [...this.#entries].flatMap((entry) => {
      if (!entry.running || !changed?.has(entry.running.scope)) return [];
      entry.snapshot = keepRows(entry.snapshot, entry.running.run.read());
      return { listeners: entry.listeners, snapshot: entry.snapshot };
    });
    for (const { listeners, snapshot } of updates) for (const listener of listeners) listener(snapshot);
  }
}

function stop({ scope }: Running): void {
  scope.end(closedError('The query'));
}

function nextFrame(run: () => void): void {
  if (typeof requestAnimationFrame === 'function') requestAnimationFrame(run);
  else setTimeout(run, 16);
}
