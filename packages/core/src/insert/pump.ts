// Moves rows from a source to a carrier, keeping their order and a bound on those in flight.
import { closedError, startTimer, type Scope } from '../base/scope.ts';
import { Misfit } from '../values/write.ts';
import { sqlCarrier, type Carrier, type InsertContext, type InsertRoute } from './carriers.ts';
import { Ledger } from './ledger.ts';
import { copyRow, type RowIterator } from './source.ts';

/** A row ready to send: a line of JSON, or a statement. */
export interface Encoded {
  readonly text: string;
  readonly isSql: boolean;
}

export interface RowEncoder {
  /** Throws a Misfit. */
  encode(row: unknown): Encoded;
  /** Fetches the schema again, in case it has changed. */
  refresh(): Promise<void>;
  /** Opens a new carrier. The server reads all the rows of a request by the schema that it began with. */
  reopen(): Promise<Carrier>;
}

export type Outcome = { readonly failed: false } | { readonly failed: true; readonly error: unknown };

const BATCH_CHARACTERS = 256 * 1024;
const CLOSE_GRACE_MS = 2000;

export class Pump {
  readonly ledger = new Ledger();
  readonly context: InsertContext;
  /** Never rejects, so a stream that nobody reads raises no unhandled rejection. */
  readonly finished: Promise<Outcome>;
  outcome: Outcome | undefined;
  closing = false;

  readonly #scope: Scope;
  readonly #timeoutMs: number;
  #waiters: (() => void)[] = [];
  #opened: Carrier | undefined;
  /** The opened carrier, except while rows that set ROWTIME go by SQL. */
  #carrier: Carrier;
  #batch: string[] = [];
  #batchCharacters = 0;
  #cancelFlush: (() => void) | undefined;
  #sourceEnded = false;
  #complete = false;

  constructor(
    context: Omit<InsertContext, 'ledger' | 'onAcks'>,
    timeoutMs: number,
    signal: AbortSignal | undefined,
  ) {
    const scope = (this.#scope = context.scope);
    this.#timeoutMs = timeoutMs;
    this.context = { ...context, ledger: this.ledger, onAcks: () => this.#onAcks() };
    this.#carrier = sqlCarrier(this.context);
    this.finished = new Promise((resolve) => {
      scope.onEnd(() => {
        const reason: unknown = scope.signal.reason;
        const aborted = signal?.aborted && reason === signal.reason;
        this.outcome = this.#complete
          ? { failed: false }
          : { failed: true, error: aborted ? reason : this.ledger.failure(reason) };
        this.#cancelFlush?.();
        resolve(this.outcome);
        this.#notify();
      });
    });
  }

  get route(): InsertRoute {
    return this.#opened?.route ?? 'sql';
  }

  start(carrier: Carrier, rows: RowIterator, encoder: RowEncoder): void {
    this.#opened = carrier;
    this.#scope.onEnd(() => {
      // A source that is stuck, or fails to close, must not hold up or replace the outcome.
      if (!this.#sourceEnded)
        Promise.resolve()
          .then(() => rows.return?.())
          .catch(() => undefined);
    });
    void this.#run(carrier, rows, encoder).then(
      () => this.#settle(closedError('The insert')),
      (error: unknown) => this.#settle(error),
    );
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

  async #run(carrier: Carrier, rows: RowIterator, encoder: RowEncoder): Promise<void> {
    const { ledger } = this;
    const bySql = this.#carrier;
    this.#carrier = carrier;
    for (;;) {
      while (!this.#stopped() && (ledger.full || this.#batchFull())) {
        this.#flush();
        if (ledger.full || this.#batch.length > 0) await this.changed();
      }
      if (this.#stopped()) return;
      const pending = rows.next();
      const next = 'then' in pending ? await pending : pending;
      if (next.done) break;

      const row = copyRow(next.value);
      let encoded;
      try {
        encoded = encoder.encode(row);
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        await this.#refit(encoder, row);
        await carrier.end?.();
        if (this.#stopped()) return;
        carrier = this.#opened = await encoder.reopen();
        encoded = encoder.encode(row);
      }
      const needed = encoded.isSql && carrier.route !== 'sql' ? bySql : carrier;
      // Rows on two routes could overtake each other.
      if (needed !== this.#carrier) await this.#drain();
      if (this.#stopped()) return;
      this.#carrier = needed;
      ledger.add(row, encoded.text.length);
      this.#batch.push(encoded.text);
      this.#batchCharacters += encoded.text.length;
      // Rows that are ready now travel together; one that comes alone leaves at once.
      this.#cancelFlush ??= startTimer(0, () => this.#flush());
    }
    this.#sourceEnded = true;
  }

  /** Once the earlier rows are written, ends the insert unless this one fits the schema as it is now. */
  async #refit(encoder: RowEncoder, row: unknown): Promise<void> {
    const seq = this.ledger.taken;
    await encoder.refresh();
    await this.#drain();
    try {
      encoder.encode(row);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      if (!this.outcome) this.ledger.refuse(seq);
      this.#scope.end(error.toValueError(`Row ${seq}`));
      throw error;
    }
  }

  /** Whatever stopped the rows, those already taken get their acks first. */
  async #settle(reason: unknown): Promise<void> {
    await this.#drain();
    if (this.outcome) return;
    this.#complete = this.#sourceEnded;
    if (this.#complete) await this.#opened?.end?.();
    this.#scope.end(reason);
  }

  async #drain(): Promise<void> {
    this.#flush();
    while (this.ledger.inFlight > 0 && !this.outcome) await this.changed();
  }

  #stopped(): boolean {
    return this.closing || this.outcome !== undefined;
  }

  #batchFull(): boolean {
    return this.#batch.length >= this.#carrier.batchRows || this.#batchCharacters >= BATCH_CHARACTERS;
  }

  /** The rows that have left and await acks. */
  #awaiting(): number {
    return this.ledger.inFlight - this.#batch.length;
  }

  #flush(): void {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    const lines = this.#batch;
    const idle = this.#awaiting() === 0;
    if (lines.length === 0 || this.outcome || !(idle || this.#carrier.pipelined)) return;
    this.#batch = [];
    this.#batchCharacters = 0;
    if (idle) this.#watch();
    this.#carrier.send(lines, this.ledger.taken - lines.length);
  }

  #onAcks(): void {
    this.#watch();
    if (!this.#carrier.pipelined) this.#flush();
    this.#notify();
  }

  /** The time-out runs only while the server owes an ack, so a quiet source can take its time. */
  #watch(): void {
    if (this.#awaiting() === 0) this.#scope.clearDeadline();
    else
      this.#scope.setDeadline(
        this.#timeoutMs,
        `No ack came for ${this.#timeoutMs} ms. Raise timeoutMs if the server is only slow.`,
      );
  }

  #notify(): void {
    for (const wake of this.#waiters.splice(0)) wake();
  }
}
