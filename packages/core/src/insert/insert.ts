// One insert, from its first look at the schema to its outcome. Rows pass through these parts in turn:
//
//   source → Target (checks, encodes) → Outbox (batches) → Carrier (sends) → Ledger (counts acks)
//
// Whatever goes wrong in any of them ends the insert's scope, and that alone decides the outcome.
import { ConnectionError } from '../base/errors.ts';
import { closedError, startTimer, type Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { CallOptions, Properties } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { Misfit } from '../values/write.ts';
import { sqlCarrier, type Carrier, type InsertContext, type InsertRoute } from './carriers.ts';
import { Ledger } from './ledger.ts';
import { Outbox } from './outbox.ts';
import { forgetRoute, type Routes } from './routes.ts';
import { copyRow, type RowIterator } from './source.ts';
import { lookUpTarget, type Encoded, type Target } from './target.ts';

export interface InsertOptions extends CallOptions {
  /** Laid over the client's properties. */
  properties?: Properties;
  /** Forces a route. By default the first that works is used, and remembered for a minute. */
  route?: InsertRoute;
}

export type Outcome = { readonly failed: false } | { readonly failed: true; readonly error: unknown };

const CLOSE_GRACE_MS = 2000;
/** A connection that is lost twice within this time is not opened again. */
const FLAPPING_MS = 1000;
/** How long an insert stays on the `sql` route before it looks for a faster one. */
const SLOW_ROUTE_MS = 60_000;

export class Insert {
  readonly ledger = new Ledger();
  /** Never rejects, so a stream that nobody reads raises no unhandled rejection. */
  readonly finished: Promise<Outcome>;
  outcome: Outcome | undefined;
  /** Set by `close()`: no more rows are taken, and those in flight may still be acknowledged. */
  closing = false;

  readonly #name: string;
  readonly #options: InsertOptions;
  readonly #routes: Routes;
  readonly #scope: Scope;
  readonly #context: InsertContext;
  readonly #outbox: Outbox;
  /** Carries the rows that only `INSERT … VALUES` can write, whatever the route. */
  readonly #bySql: Carrier;
  /** The carrier of the route. It is `#bySql` until `open` has found one. */
  #carrier: Carrier;
  /** When the carrier opened, or 0 while one is opening. */
  #openedAt = 0;
  #lostAt = 0;
  /** Set while the carrier is being replaced. No row is added until it is done. */
  #reopening: Promise<void> | undefined;
  /** Set by `open`, and again when a row does not fit. */
  #target!: Target;
  #sourceEnded = false;
  #allWritten = false;
  #waiters: (() => void)[] = [];

  constructor(session: Session, routes: Routes, name: string, options: InsertOptions) {
    const { ledger } = this;
    const { signal, timeoutMs = session.timeoutMs } = options;
    const { properties } = session.settings(options);
    const scope = (this.#scope = session.scope(signal));
    this.#name = name;
    this.#options = options;
    this.#routes = routes;
    this.#outbox = new Outbox(scope, ledger, timeoutMs);
    const onAcks = () => {
      this.#outbox.onAcks();
      this.#notify();
    };
    this.#context = {
      session,
      scope,
      ledger,
      properties,
      onAcks,
      onFailure: (error) => this.#onFailure(error),
    };
    this.#carrier = this.#bySql = sqlCarrier(this.#context);
    this.finished = new Promise((resolve) => {
      scope.onEnd(() => {
        const { reason } = scope;
        const aborted = signal?.aborted && reason === signal.reason;
        this.outcome = this.#allWritten
          ? { failed: false }
          : { failed: true, error: aborted ? reason : ledger.failure(reason) };
        resolve(this.outcome);
        this.#notify();
      });
    });
  }

  get route(): InsertRoute {
    return this.#carrier.route;
  }

  /** Finds the schema and a route, and starts sending. Nothing is sent unless all of `checkFirst` fit. */
  async open(startRows: () => RowIterator, checkFirst: readonly unknown[]): Promise<void> {
    const { session, scope } = this.#context;
    try {
      session.limit(scope, this.#options);
      this.#target = await lookUpTarget(session, this.#name, scope);
      await this.#checkAll(checkFirst);
      await this.#openCarrier();
      void this.#takeAll(startRows()).then(
        () => this.#settle(closedError('The insert')),
        (error: unknown) => this.#settle(error),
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
    await this.#settle(reason);
    cancel();
  }

  async #openCarrier(): Promise<void> {
    this.#openedAt = 0;
    this.#carrier = await this.#routes.open(this.#context, this.#target.quotedName, this.#options.route);
    this.#openedAt = Date.now();
    this.#scope.clearDeadline();
  }

  /** Once the rows in flight are written, finishes the carrier's request and finds a route again. Never rejects. */
  #reopen(): Promise<void> {
    const reopen = async () => {
      await this.#drain();
      await this.#carrier.end?.();
      if (this.#stopped()) return;
      this.#context.session.limit(this.#scope, this.#options);
      await this.#openCarrier();
    };
    return (this.#reopening ??= reopen()
      .catch((error: unknown) => this.#scope.end(error))
      .finally(() => (this.#reopening = undefined)));
  }

  /** A row in flight may have been written, so it is never sent again. With none, a new connection is safe. */
  #onFailure(error: unknown): void {
    if (this.outcome) return;
    const steady = this.#openedAt > 0 && Date.now() - this.#lostAt > FLAPPING_MS;
    this.#lostAt = Date.now();
    if (error instanceof ConnectionError && this.ledger.inFlight === 0 && steady) return void this.#reopen();
    // ksqlDB says only "Check server logs" when it cannot serialize a row.
    if (
      error instanceof ServerError &&
      error.status === 200 &&
      this.#target.usesRegistry &&
      this.route !== 'sql'
    )
      error.message += " If another program registered the source's schema, set route to 'sql'.";
    forgetRoute(this.#context, this.#options.route);
    this.#scope.end(error);
  }

  /** An insert can run for days, and must not stay on the slowest route because of how it began. */
  #shouldSeekFasterRoute(): boolean {
    return this.route === 'sql' && !this.#options.route && Date.now() - this.#openedAt > SLOW_ROUTE_MS;
  }

  /** Gives the reason in place of the text if the row does not fit. */
  #encode(row: unknown, route: InsertRoute | undefined): Encoded | Misfit {
    try {
      return this.#target.encode(row, route === 'sql', this.#options.route);
    } catch (error) {
      if (error instanceof Misfit) return error;
      throw error;
    }
  }

  /** A row that does not fit may mean that the source has changed, so the schema is fetched again before any is refused. */
  async #refreshTarget(): Promise<void> {
    const { session, scope } = this.#context;
    // The insert's own deadline times acks by now, so the look-up gets another.
    const limits = { signal: scope.signal, timeoutMs: this.#options.timeoutMs };
    this.#target = await session.call(limits, (wait) => lookUpTarget(session, this.#name, wait, true));
  }

  async #checkAll(rows: readonly unknown[], fresh = false): Promise<void> {
    for (let seq = 0; seq < rows.length; seq++) {
      const encoded = this.#encode(rows[seq], this.#options.route);
      if (!(encoded instanceof Misfit)) continue;
      if (fresh) throw this.ledger.failure(this.#refusal(seq, encoded));
      await this.#refreshTarget();
      return this.#checkAll(rows, true);
    }
  }

  #refusal(seq: number, misfit: Misfit): Error {
    this.ledger.refuse(seq);
    return misfit.toValueError(`Row ${seq}`);
  }

  /** Moves rows from the source to the outbox, until the source ends or the insert is stopped. */
  async #takeAll(rows: RowIterator): Promise<void> {
    const outbox = this.#outbox;
    this.#scope.onEnd(() => {
      // A source that is stuck, or fails to close, must not hold up or replace the outcome.
      if (!this.#sourceEnded)
        Promise.resolve()
          .then(() => rows.return?.())
          .catch(() => undefined);
    });
    for (;;) {
      while (!this.#stopped() && !outbox.hasRoom()) {
        outbox.flush();
        if (!outbox.hasRoom()) await this.changed();
      }
      if (this.#stopped()) return;
      const pending = rows.next();
      const next = 'then' in pending ? await pending : pending;
      if (next.done) break;

      const row = copyRow(next.value);
      if (this.#reopening || this.#shouldSeekFasterRoute()) await this.#reopen();
      let encoded = this.#encode(row, this.route);
      if (encoded instanceof Misfit) encoded = await this.#refit(row);
      const carrier = encoded.isSql ? this.#bySql : this.#carrier;
      if (outbox.mustDrainFor(carrier, encoded.text)) await this.#drain();
      if (this.#stopped()) return;
      outbox.add(carrier, row, encoded.text);
    }
    this.#sourceEnded = true;
  }

  /** Once the earlier rows are written, encodes a row by the schema as it is now, or ends the insert. */
  async #refit(row: unknown): Promise<Encoded> {
    await this.#refreshTarget();
    await this.#drain();
    const encode = () => {
      const encoded = this.#encode(row, this.route);
      if (!(encoded instanceof Misfit)) return encoded;
      if (!this.outcome) this.#scope.end(this.#refusal(this.ledger.taken, encoded));
      throw encoded;
    };
    encode();
    // The server reads all the rows of a request by the schema that it began with, so the row needs a new request.
    await this.#reopen();
    // The new request may go by another route, with another spelling.
    return encode();
  }

  /** Ends the insert. Whatever stopped the rows, those already taken get their acks first. */
  async #settle(reason: unknown): Promise<void> {
    await this.#drain();
    if (this.outcome) return;
    this.#allWritten = this.#sourceEnded;
    if (this.#allWritten) await this.#carrier.end?.();
    this.#scope.end(reason);
  }

  async #drain(): Promise<void> {
    this.#outbox.flush();
    while (this.ledger.inFlight > 0 && !this.outcome) await this.changed();
  }

  #stopped(): boolean {
    return this.closing || this.outcome !== undefined;
  }

  #notify(): void {
    for (const wake of this.#waiters.splice(0)) wake();
  }
}
