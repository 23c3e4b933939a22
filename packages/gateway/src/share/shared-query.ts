// One push query on ksqlDB that serves any number of viewers. It reconnects by itself when it loses ksqlDB.
import { ServerError } from '@ksqlkit/core';
import { chunksOf, following, classifyError, Scope, serverError, wire } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { MemoryAccount, sizeOf, type MemoryBudget, type MemoryHolder } from '../base/memory-budget.ts';
import type { RowRules } from '../named/row-rules.ts';
import { ResultLayout } from '../rows/layout.ts';
import { errorOf, markerLine, openResult, type Cells, type QueryResult } from '../rows/lines.ts';
import type { QueryPlan } from '../rows/plan.ts';
import { TenantMatcher } from '../rows/tenant-matcher.ts';
import { SWEEP_MS } from './change-log.ts';
import { FlushScheduler } from './flush-scheduler.ts';
import { UpstreamRejection, type QueryRequest, type SharedUpstream } from './shared-upstream.ts';
import { TableState } from './table-state.ts';
import { TenantLogs } from './tenant-logs.ts';
import { formatPosition, type QueryState, type Viewer } from './viewer.ts';

export interface SharedQueryOptions {
  readonly upstream: SharedUpstream;
  readonly budget: MemoryBudget;
  readonly heartbeatMs: number;
  /** The query reconnects if ksqlDB sends nothing for this long. */
  readonly idleMs: number;
  readonly request: QueryRequest;
  readonly plan: QueryPlan;
  readonly retainMs: number | undefined;
}

const CURRENT = markerLine({ current: true });
const LOST = markerLine({ lost: true });

/**
 * The most memory for one query's logs. A table needs less, because a viewer that falls behind can be sent the
 * current rows instead.
 */
const LOG_BYTES = { table: 4 * 2 ** 20, stream: 32 * 2 ** 20 };
const RETRY_MS = { first: 200, max: 10_000 };
/**
 * How many times in a row the query may fail after its header and be restarted. The next failure ends the
 * viewers.
 */
const MAX_FAILURES = 3;

export class SharedQuery implements QueryState, MemoryHolder {
  /** The query's lifetime. When it ends, every viewer ends with the same reason. */
  readonly scope: Scope;
  /** Resolves when the header has arrived. A failure before then ends the query, and the clients retry. */
  readonly opened: Promise<ResultLayout>;
  readonly isTable: boolean;
  readonly viewers = new Set<Viewer>();
  hasRows: boolean;
  status: string | undefined;

  readonly #options: SharedQueryOptions;
  readonly #account: MemoryAccount;
  readonly #logsByMatch = new Map<string, TenantLogs>();
  readonly #flushScheduler = new FlushScheduler(() => this.#flush());
  #table: TableState | undefined;
  #layout: ResultLayout | undefined;

  constructor(scope: Scope, options: SharedQueryOptions) {
    this.#options = options;
    this.scope = scope;
    this.isTable = options.plan.kind === 'table';
    this.hasRows = !this.isTable;
    this.#account = new MemoryAccount(options.budget, this);
    const timers = [
      setInterval(() => this.viewers.forEach((viewer) => viewer.heartbeat()), options.heartbeatMs / 2),
      setInterval(() => this.#logsByMatch.forEach((each) => each.trim((log) => log.sweep())), SWEEP_MS),
    ];
    scope.onEnd(() => {
      timers.forEach(clearInterval);
      this.#flushScheduler.stop();
      this.#account.close();
      for (const viewer of this.viewers) viewer.scope.end(scope.reason);
    });
    this.#account.add(2 * sizeOf(options.request.body));
    this.opened = this.#open();
    this.opened.catch(() => undefined);
  }

  async #open(): Promise<ResultLayout> {
    const attempt = new Scope(this.scope);
    try {
      const result = await this.#connect(attempt);
      const { plan, retainMs } = this.#options;
      const layout = (this.#layout = new ResultLayout(result, plan, this.isTable && retainMs !== undefined));
      if (this.isTable) this.#table = new TableState(layout, this.#account, this.#logsByMatch, retainMs);
      else this.status = CURRENT;
      this.#follow(result, attempt, layout).catch((error: unknown) => this.fail(error));
      return layout;
    } catch (error) {
      this.scope.end(error);
      throw error;
    }
  }

  /**
   * Returns the logs for these rules, which viewers with the same `match` columns and `history` share. Throws a
   * GatewayError if a matched column is not in the result.
   */
  tenantLogs({ match, history = 0 }: RowRules): TenantLogs {
    const kept = this.isTable ? 0 : history;
    const name = JSON.stringify([match.map(([column]) => column), kept]);
    let tenantLogs = this.#logsByMatch.get(name);
    if (!tenantLogs) {
      tenantLogs = new TenantLogs(new TenantMatcher(match, this.#layout?.fields ?? []), kept, this.#account);
      this.#table?.fill(tenantLogs);
      this.#logsByMatch.set(name, tenantLogs);
    }
    return tenantLogs;
  }

  evict(): boolean {
    const { logBytes } = this.#account;
    const logs = [...this.#logsByMatch.values()].flatMap((each) =>
      [...each.logs].filter(({ bytes }) => bytes > 0),
    );
    // Only the larger logs are halved, so that a busy tenant does not stop quiet tenants' viewers from
    // resuming.
    const small = logBytes / logs.length / 2;
    for (const tenantLogs of this.#logsByMatch.values())
      tenantLogs.trim((log) => log.bytes > small && log.halve());
    if (logs.length > 0) return true;
    // No log has lines left. Remove the empty logs that were kept for disconnected viewers.
    const { bytes } = this.#account;
    for (const tenantLogs of this.#logsByMatch.values()) tenantLogs.trim((log) => log.forgetLostReaders());
    return this.#account.bytes < bytes;
  }

  fail(reason: unknown): void {
    this.#flush();
    this.scope.end(reason);
  }

  async #connect(attempt: Scope): Promise<QueryResult> {
    const { upstream, request, idleMs } = this.#options;
    const result = await openResult(chunksOf(await upstream.query(request, attempt), attempt, idleMs));
    if (!result.v1) throw new GatewayError(406, `ksqlDB did not answer in the format ${wire.V1}.`);
    return result;
  }

  /** Reads the result, and reconnects with back-off whenever it ends. An error thrown here ends the viewers. */
  async #follow(first: QueryResult, firstAttempt: Scope, layout: ResultLayout): Promise<void> {
    let [result, attempt]: [QueryResult | undefined, Scope] = [first, firstAttempt];
    for (let retry = 0, failures = 0; ;) {
      const openedAt = Date.now();
      const failure = await this.#read(result, attempt, layout).finally(() => attempt.end());
      this.scope.throwIfEnded();
      if (Date.now() - openedAt >= RETRY_MS.max) retry = failures = 0;
      if (failure && ++failures > MAX_FAILURES) throw failure;
      this.#setStatus(LOST);

      for (result = undefined; !result;) {
        const waitMs = Math.min(RETRY_MS.first * 2 ** retry++, RETRY_MS.max);
        await this.scope.sleep(waitMs * (1 - Math.random() / 2));
        attempt = new Scope(this.scope);
        result = await this.#connect(attempt).catch((error: unknown) => {
          attempt.end();
          // A permanent error disconnects the viewers. They reconnect, and each then gets ksqlDB's own reply.
          if (error instanceof UpstreamRejection && !isTransient(error)) throw error;
          return undefined;
        });
      }
      if (result.header.schema !== first.header.schema) throw new Error("The query's columns have changed.");
      if (this.isTable) continue;
      // A stream's rows during the outage are lost. The gap marker goes into the logs, so that a viewer which
      // is disconnected now also sees it when it resumes.
      for (const tenantLogs of this.#logsByMatch.values())
        tenantLogs.appendToAll((log) => markerLine({ gap: true, place: formatPosition(log, log.head + 1) }));
      this.#setStatus(CURRENT);
    }
  }

  /** Reads one connection until it ends. Returns ksqlDB's error, if it sent one. */
  async #read(result: QueryResult, attempt: Scope, layout: ResultLayout): Promise<GatewayError | undefined> {
    const table = this.#table;
    const catchUp = table && this.#load(table, String(result.header.queryId), attempt);
    for (let lines; (lines = await result.read().catch(() => undefined)) && !attempt.ended;) {
      for (const line of lines) {
        if (line.type === 'end') return undefined;
        if (line.type === 'other') {
          const error = errorOf(line.json);
          if (error)
            return [...this.#logsByMatch.values()].reduce(
              (redacted, { matcher }) => matcher.redact(redacted),
              error,
            );
        } else if (table) {
          catchUp?.note();
          table.apply(line.type, line.cells);
        } else {
          this.#append(line.cells, layout);
        }
      }
      this.#afterChanges();
    }
    return undefined;
  }

  /**
   * Each connection first replays the table's topic. Viewers see nothing of that until the replay has caught
   * up.
   */
  #load(table: TableState, queryId: string, attempt: Scope): following.CatchUp {
    const { upstream, request } = this.#options;
    const catchUp = new following.CatchUp();
    table.startReplay();
    catchUp
      .wait(queryId, () => upstream.queries(request.credentials), following.SETTLE_MS, attempt)
      .then(() => {
        attempt.throwIfEnded();
        table.finishReplay();
        this.hasRows = true;
        this.#setStatus(CURRENT);
        this.#afterChanges();
      })
      .catch((error: unknown) => attempt.ended || this.fail(error));
    return catchUp;
  }

  #append(cells: Cells, layout: ResultLayout): void {
    const line = layout.rowLine(cells);
    for (const tenantLogs of this.#logsByMatch.values()) tenantLogs.append(cells, line);
  }

  #afterChanges(): void {
    this.#flushScheduler.schedule();
    const max = LOG_BYTES[this.isTable ? 'table' : 'stream'];
    for (let more = true; more && this.#account.logBytes > max;) more = this.evict();
    this.#options.budget.enforce();
  }

  #flush(): void {
    for (const tenantLogs of this.#logsByMatch.values()) tenantLogs.flush();
  }

  #setStatus(status: string): void {
    this.#flush();
    this.status = status;
    for (const viewer of this.viewers) viewer.sendPending();
  }
}

function isTransient({ reply }: UpstreamRejection): boolean {
  const { status } = reply;
  return (
    classifyError(serverError(reply.json(), status) ?? new ServerError('', { status })).transient !==
    undefined
  );
}
