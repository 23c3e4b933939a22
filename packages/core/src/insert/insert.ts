// One insert, from the schema lookup to its outcome. Each row passes through:
//
//   input → Target (checks, encodes) → Batcher (batches) → Sender (sends) → AckTracker (counts acks)
//
// A failure in any of them ends the insert's scope. The outcome is decided in one place, when that scope ends.
import { ConnectionError, UsageError } from '../base/errors.ts';
import { closedError, startTimer, type Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { CallOptions, Properties } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { InvalidValue } from '../values/write.ts';
import { sqlSender, type Sender, type InsertContext, type InsertRoute } from './senders.ts';
import { AckTracker } from './ack-tracker.ts';
import { Batcher } from './batcher.ts';
import { forgetRoute, type Routes } from './routes.ts';
import { copyRow, type RowIterator } from './input.ts';
import type { Encoded, Target } from './target.ts';

export interface InsertOptions extends CallOptions {
  /** Added to the client's properties, and overrides those of the same name. */
  properties?: Properties;
  /** Forces a route. By default the first that works is used, and remembered for a minute. */
  route?: InsertRoute;
}

/** Returns the cached target. With `fresh`, it is loaded again. */
export type LookUpTarget = (scope: Scope, fresh: boolean) => Promise<Target>;

export type Outcome = { readonly failed: false } | { readonly failed: true; readonly error: unknown };

const CLOSE_GRACE_MS = 2000;
/** A connection that is lost twice within this time is not opened again. */
const MIN_RECONNECT_INTERVAL_MS = 1000;
/** How long an insert stays on the `sql` route before it looks for a faster one. */
const SLOW_ROUTE_MS = 60_000;

export class Insert {
  readonly tracker = new AckTracker();
  /** Never rejects, so a stream that nobody reads raises no unhandled rejection. */
  readonly finished: Promise<Outcome>;
  outcome: Outcome | undefined;
  /** Set by `close()`: no more rows are taken, and those in flight may still be acknowledged. */
  closing = false;

  readonly #lookUpTarget: LookUpTarget;
  readonly #options: InsertOptions;
  readonly #routes: Routes;
  readonly #scope: Scope;
  readonly #context: InsertContext;
  readonly #batcher: Batcher;
  /** Sends the rows that set ROWTIME, whatever the route. Only `INSERT … VALUES` can write them. */
  readonly #sqlSender: Sender;
  /** The sender of the route. It is `#sqlSender` until `open` has found one. */
  #sender: Sender;
  /** When the sender opened, or 0 while one is opening. */
  #openedAt = 0;
  /** When a sender last failed. */
  #lostAt = 0;
  /** Set while the sender is being replaced. No row is added until it is done. */
  #reopening: Promise<void> | undefined;
  /** Set by `open`, and again when a row is invalid. */
  #target!: Target;
  #inputEnded = false;
  #allWritten = false;
  #waiters: (() => void)[] = [];

  constructor(session: Session, routes: Routes, lookUpTarget: LookUpTarget, options: InsertOptions) {
    const { tracker } = this;
    const { signal, timeoutMs = session.timeoutMs } = options;
    const { properties } = session.settings(options);
    const scope = (this.#scope = session.scope(signal));
    this.#lookUpTarget = lookUpTarget;
    this.#options = options;
    this.#routes = routes;
    this.#batcher = new Batcher(scope, tracker, timeoutMs);
    const onAcks = () => {
      this.#batcher.onAcks();
      this.#notify();
    };
    this.#context = {
      session,
      scope,
      tracker,
      properties,
      onAcks,
      onFailure: (error) => this.#onFailure(error),
    };
    this.#sender = this.#sqlSender = sqlSender(this.#context);
    this.finished = new Promise((resolve) => {
      scope.onEnd(() => {
        const { reason } = scope;
        const aborted = signal?.aborted && reason === signal.reason;
        this.outcome = this.#allWritten
          ? { failed: false }
          : { failed: true, error: aborted ? reason : tracker.failure(reason) };
        resolve(this.outcome);
        this.#notify();
      });
    });
  }

  get route(): InsertRoute {
    return this.#sender.route;
  }

  /** The route that the caller chose, or that the target requires. Undefined if any will do. */
  get #fixedRoute(): InsertRoute | undefined {
    return this.#options.route ?? this.#target.requiredRoute;
  }

  /** Finds the schema and a route, and starts sending. Nothing is sent unless all the rows in `checkFirst` are valid. */
  async open(openInput: () => RowIterator, checkFirst: readonly unknown[]): Promise<void> {
    const { session, scope } = this.#context;
    try {
      session.limit(scope, this.#options);
      this.#useTarget(await this.#lookUpTarget(scope, false));
      await this.#checkAll(checkFirst);
      await this.#openSender();
      void this.#sendAll(openInput()).then(
        () => this.#finish(closedError('The insert')),
        (error: unknown) => this.#finish(error),
      );
    } catch (error) {
      scope.end(error);
      throw error;
    }
  }

  /** Resolves after the next acks, or at the end. */
  changed(): Promise<void> {
    return this.outcome ? Promise.resolve() : new Promise((resolve) => this.#waiters.push(resolve));
  }

  async close(): Promise<void> {
    if (this.outcome) return;
    this.closing = true;
    const reason = closedError('The insert');
    const cancel = startTimer(CLOSE_GRACE_MS, () => this.#scope.end(reason));
    await this.#finish(reason);
    cancel();
  }

  #useTarget(target: Target): void {
    const { requiredRoute } = (this.#target = target);
    const { route = requiredRoute } = this.#options;
    if (requiredRoute && route !== requiredRoute)
      throw new UsageError(
        `Only the '${requiredRoute}' route writes keys from Schema Registry exactly. Leave route out.`,
      );
  }

  async #openSender(): Promise<void> {
    this.#openedAt = 0;
    this.#sender = await this.#routes.open(this.#context, this.#target.quotedName, this.#fixedRoute);
    this.#openedAt = Date.now();
    this.#scope.clearDeadline();
  }

  /** Once the rows in flight are written, finishes the sender's request and finds a route again. Never rejects. */
  #reopen(): Promise<void> {
    const reopen = async () => {
      await this.#drain();
      await this.#sender.end?.();
      if (this.#stopped()) return;
      this.#context.session.limit(this.#scope, this.#options);
      await this.#openSender();
    };
    return (this.#reopening ??= reopen()
      .catch((error: unknown) => this.#scope.end(error))
      .finally(() => (this.#reopening = undefined)));
  }

  /** A row in flight may have been written, so it is never sent again. Reconnecting is safe only when none is in flight. */
  #onFailure(error: unknown): void {
    if (this.outcome) return;
    const mayReconnect = this.#openedAt > 0 && Date.now() - this.#lostAt > MIN_RECONNECT_INTERVAL_MS;
    this.#lostAt = Date.now();
    if (error instanceof ConnectionError && this.tracker.inFlight === 0 && mayReconnect)
      return void this.#reopen();
    // ksqlDB says only "Check server logs" when it cannot serialize a row.
    if (
      error instanceof ServerError &&
      error.status === 200 &&
      this.#target.usesRegistry &&
      this.route !== 'sql'
    )
      error.message += " If another program registered the source's schema, set route to 'sql'.";
    forgetRoute(this.#context, this.#fixedRoute);
    this.#scope.end(error);
  }

  /** An insert can run for days. A brief outage at its start must not leave it on the slowest route. */
  #shouldSeekFasterRoute(): boolean {
    return this.route === 'sql' && !this.#fixedRoute && Date.now() - this.#openedAt > SLOW_ROUTE_MS;
  }

  /** Returns the error, and does not throw it, if the row is invalid. */
  #encode(row: unknown, route: InsertRoute | undefined): Encoded | InvalidValue {
    try {
      return this.#target.encode(row, route === 'sql', this.#options.route);
    } catch (error) {
      if (error instanceof InvalidValue) return error;
      throw error;
    }
  }

  /** An invalid row may mean that the target has changed, so the schema is fetched again before any is refused. */
  async #refreshTarget(): Promise<void> {
    const { session, scope } = this.#context;
    // The deadline of the insert's scope is in use for acks, so the lookup needs a scope of its own.
    const limits = { signal: scope.signal, timeoutMs: this.#options.timeoutMs };
    this.#useTarget(await session.call(limits, (wait) => this.#lookUpTarget(wait, true)));
  }

  async #checkAll(rows: readonly unknown[], fresh = false): Promise<void> {
    for (let seq = 0; seq < rows.length; seq++) {
      const encoded = this.#encode(rows[seq], this.#fixedRoute);
      if (!(encoded instanceof InvalidValue)) continue;
      if (fresh) throw this.tracker.failure(this.#refusal(seq, encoded));
      await this.#refreshTarget();
      return this.#checkAll(rows, true);
    }
  }

  #refusal(seq: number, invalid: InvalidValue): Error {
    this.tracker.refuse(seq);
    return invalid.toValueError(`Row ${seq}`);
  }

  /** Moves rows from the input to the batcher, until the input ends or the insert is stopped. */
  async #sendAll(rows: RowIterator): Promise<void> {
    const batcher = this.#batcher;
    this.#scope.onEnd(() => {
      // An input that hangs or throws as it closes must not delay or change the outcome.
      if (!this.#inputEnded)
        Promise.resolve()
          .then(() => rows.return?.())
          .catch(() => undefined);
    });
    for (;;) {
      while (!this.#stopped() && !batcher.hasRoom()) {
        batcher.flush();
        if (!batcher.hasRoom()) await this.changed();
      }
      if (this.#stopped()) return;
      const pending = rows.next();
      const next = 'then' in pending ? await pending : pending;
      if (next.done) break;

      const row = copyRow(next.value);
      if (this.#reopening || this.#shouldSeekFasterRoute()) await this.#reopen();
      let encoded = this.#encode(row, this.route);
      if (encoded instanceof InvalidValue) encoded = await this.#retryWithFreshSchema(row);
      const sender = encoded.isSql ? this.#sqlSender : this.#sender;
      if (batcher.mustDrainFor(sender, encoded.text)) await this.#drain();
      if (this.#stopped()) return;
      batcher.add(sender, row, encoded.text);
    }
    this.#inputEnded = true;
  }

  /** Waits for the earlier rows, then encodes this one with the current schema. Ends the insert if it is still invalid. */
  async #retryWithFreshSchema(row: unknown): Promise<Encoded> {
    await this.#refreshTarget();
    await this.#drain();
    const encode = () => {
      const encoded = this.#encode(row, this.route);
      if (!(encoded instanceof InvalidValue)) return encoded;
      if (!this.outcome) this.#scope.end(this.#refusal(this.tracker.nextSeq, encoded));
      throw encoded;
    };
    encode();
    // The server reads the schema once for each request, so the row needs a new request.
    await this.#reopen();
    // The new request may use another route, which needs another encoding.
    return encode();
  }

  /** Waits for the acks of the rows in flight, then ends the insert. */
  async #finish(reason: unknown): Promise<void> {
    await this.#drain();
    if (this.outcome) return;
    this.#allWritten = this.#inputEnded;
    if (this.#allWritten) await this.#sender.end?.();
    this.#scope.end(reason);
  }

  async #drain(): Promise<void> {
    this.#batcher.flush();
    while (this.tracker.inFlight > 0 && !this.outcome) await this.changed();
  }

  #stopped(): boolean {
    return this.closing || this.outcome !== undefined;
  }

  #notify(): void {
    for (const wake of this.#waiters.splice(0)) wake();
  }
}
