// One query on ksqlDB that any number of viewers follow. It outlasts losses of the server.
import { ServerError } from '@ksqlkit/core';
import { chunksOf, following, meaningOf, Scope, serverError, wire } from '@ksqlkit/core/internal';
import { Refusal } from '../refusal.ts';
import { Audience } from './audience.ts';
import { Account, sizeOf, type Budget, type Holder } from './budget.ts';
import type { RowRules } from './definition.ts';
import { errorOf, markLine, openResult, type Cells, type Result } from './lines.ts';
import { SWEEP_MS } from './log.ts';
import { Match } from './match.ts';
import { Pace } from './pace.ts';
import type { Plan } from './plan.ts';
import { Rejection, type QueryRequest, type Server } from './server.ts';
import { Shape } from './shape.ts';
import { Table } from './table.ts';
import { placeOf, type Followed, type Viewer } from './viewer.ts';

export interface FeedOptions {
  readonly server: Server;
  readonly budget: Budget;
  readonly heartbeatMs: number;
  /** A silence of this length counts as a loss. */
  readonly idleMs: number;
  readonly request: QueryRequest;
  readonly plan: Plan;
  readonly retainMs: number | undefined;
}

const CURRENT = markLine({ current: true });
const LOST = markLine({ lost: true });

/** A table needs less of a log than a stream, since a viewer that is behind can be sent the rows themselves. */
const LOG_BYTES = { table: 4 * 2 ** 20, stream: 32 * 2 ** 20 };
const RETRY_MS = { first: 200, most: 10_000 };
/** How many times in a row a query may fail on the server, after its header, before viewers are told. */
const MAX_FAILURES = 3;

export class Feed implements Followed, Holder {
  /** Its reason is what ends the viewers. */
  readonly scope: Scope;
  /** Resolves once the columns are known. A failure until then ends the feed, and is for the callers to retry. */
  readonly opened: Promise<Shape>;
  readonly isTable: boolean;
  readonly viewers = new Set<Viewer>();
  hasRows: boolean;
  status: string | undefined;

  readonly #options: FeedOptions;
  readonly #account: Account;
  readonly #audiences = new Map<string, Audience>();
  readonly #pace = new Pace(() => this.#flush());
  #table: Table | undefined;
  #shape: Shape | undefined;

  constructor(scope: Scope, options: FeedOptions) {
    this.#options = options;
    this.scope = scope;
    this.isTable = options.plan.kind === 'table';
    this.hasRows = !this.isTable;
    this.#account = new Account(options.budget, this);
    const timers = [
      setInterval(() => this.viewers.forEach((viewer) => viewer.beat()), options.heartbeatMs / 2),
      setInterval(() => this.#audiences.forEach((each) => each.trim((log) => log.sweep())), SWEEP_MS),
    ];
    scope.onEnd(() => {
      timers.forEach(clearInterval);
      this.#pace.stop();
      this.#account.close();
      for (const viewer of this.viewers) viewer.scope.end(scope.reason);
    });
    this.#account.add(2 * sizeOf(options.request.body));
    this.opened = this.#open();
    this.opened.catch(() => undefined);
  }

  async #open(): Promise<Shape> {
    const attempt = new Scope(this.scope);
    try {
      const result = await this.#connect(attempt);
      const { plan, retainMs } = this.#options;
      const shape = (this.#shape = new Shape(result, plan, this.isTable && retainMs !== undefined));
      if (this.isTable) this.#table = new Table(shape, this.#account, this.#audiences, retainMs);
      else this.status = CURRENT;
      this.#follow(result, attempt, shape).catch((error: unknown) => this.fail(error));
      return shape;
    } catch (error) {
      this.scope.end(error);
      throw error;
    }
  }

  /** The viewers who sort rows by the same columns. Throws a Refusal if one of those is not in the result. */
  audience({ match, history = 0 }: RowRules): Audience {
    const kept = this.isTable ? 0 : history;
    const name = JSON.stringify([match.map(([column]) => column), kept]);
    let audience = this.#audiences.get(name);
    if (!audience) {
      audience = new Audience(new Match(match, this.#shape?.fields ?? []), kept, this.#account);
      this.#table?.fill(audience);
      this.#audiences.set(name, audience);
    }
    return audience;
  }

  shed(): boolean {
    const { logBytes } = this.#account;
    const logs = [...this.#audiences.values()].flatMap((each) =>
      [...each.logs].filter(({ bytes }) => bytes > 0),
    );
    // The small logs are spared, so that a busy owner does not cost the quiet ones their places.
    const small = logBytes / logs.length / 2;
    for (const audience of this.#audiences.values()) audience.trim((log) => log.bytes > small && log.halve());
    if (logs.length > 0) return true;
    // Then go the empty logs that are kept for viewers who may come back.
    const { bytes } = this.#account;
    for (const audience of this.#audiences.values()) audience.trim((log) => log.stopWaiting());
    return this.#account.bytes < bytes;
  }

  fail(reason: unknown): void {
    this.#flush();
    this.scope.end(reason);
  }

  async #connect(attempt: Scope): Promise<Result> {
    const { server, request, idleMs } = this.#options;
    const result = await openResult(chunksOf(await server.query(request, attempt), attempt, idleMs));
    if (!result.v1) throw new Refusal(406, `ksqlDB did not answer in the format ${wire.V1}.`);
    return result;
  }

  /** Reads one connection after another. What it throws ends the viewers. */
  async #follow(first: Result, firstAttempt: Scope, shape: Shape): Promise<void> {
    let [result, attempt]: [Result | undefined, Scope] = [first, firstAttempt];
    for (let retry = 0, failures = 0; ;) {
      const openedAt = Date.now();
      const failure = await this.#read(result, attempt, shape).finally(() => attempt.end());
      this.scope.throwIfEnded();
      if (Date.now() - openedAt >= RETRY_MS.most) retry = failures = 0;
      if (failure && ++failures > MAX_FAILURES) throw failure;
      this.#tell(LOST);

      for (result = undefined; !result;) {
        const waitMs = Math.min(RETRY_MS.first * 2 ** retry++, RETRY_MS.most);
        await this.scope.sleep(waitMs * (1 - Math.random() / 2));
        attempt = new Scope(this.scope);
        result = await this.#connect(attempt).catch((error: unknown) => {
          attempt.end();
          // Viewers that are cut off come back, and each is then given the server's own answer.
          if (error instanceof Rejection && !mayPass(error)) throw error;
          return undefined;
        });
      }
      if (result.header.schema !== first.header.schema) throw new Error("The query's columns have changed.");
      if (this.isTable) continue;
      // A stream's rows of the outage are gone. The gap is a line of the log, so viewers that are away learn of it too.
      for (const audience of this.#audiences.values())
        audience.appendToAll((log) => markLine({ gap: true, place: placeOf(log, log.head + 1) }));
      this.#tell(CURRENT);
    }
  }

  /** Resolves when the connection is lost, with the server's error if it gave one. */
  async #read(result: Result, attempt: Scope, shape: Shape): Promise<Refusal | undefined> {
    const table = this.#table;
    const catchUp = table && this.#load(table, String(result.header.queryId), attempt);
    for (let lines; (lines = await result.read().catch(() => undefined)) && !attempt.ended;) {
      for (const line of lines) {
        if (line.type === 'end') return undefined;
        if (line.type === 'other') {
          const error = errorOf(line.json);
          if (error)
            return [...this.#audiences.values()].reduce((told, { match }) => match.censor(told), error);
        } else if (table) {
          catchUp?.note();
          table.apply(line.type, line.cells);
        } else {
          this.#append(line.cells, shape);
        }
      }
      this.#changed();
    }
    return undefined;
  }

  /** A connection starts with the table's history, which viewers are not shown. */
  #load(table: Table, queryId: string, attempt: Scope): following.CatchUp {
    const { server, request } = this.#options;
    const catchUp = new following.CatchUp();
    table.startReplay();
    catchUp
      .wait(queryId, () => server.queries(request.credentials), following.SETTLE_MS, attempt)
      .then(() => {
        attempt.throwIfEnded();
        table.finishReplay();
        this.hasRows = true;
        this.#tell(CURRENT);
        this.#changed();
      })
      .catch((error: unknown) => attempt.ended || this.fail(error));
    return catchUp;
  }

  #append(cells: Cells, shape: Shape): void {
    const line = shape.rowLine(cells);
    for (const audience of this.#audiences.values()) audience.append(cells, line);
  }

  #changed(): void {
    this.#pace.ask();
    const most = LOG_BYTES[this.isTable ? 'table' : 'stream'];
    for (let more = true; more && this.#account.logBytes > most;) more = this.shed();
    this.#options.budget.enforce();
  }

  #flush(): void {
    for (const audience of this.#audiences.values()) audience.flush();
  }

  #tell(status: string): void {
    this.#flush();
    this.status = status;
    for (const viewer of this.viewers) viewer.pump();
  }
}

function mayPass({ reply }: Rejection): boolean {
  const { status } = reply;
  return meaningOf(serverError(reply.json(), status) ?? new ServerError('', { status })).passes !== undefined;
}
