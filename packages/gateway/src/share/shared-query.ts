// One query on ksqlDB that any number of viewers follow. It reconnects by itself. It ends when a source changes,
// and its viewers then come back to a new one.
import {
  classifyError,
  follow,
  printColumns,
  Reconnects,
  RECONNECT,
  RowLayout,
  Scope,
  serialize,
  SETTLE_MS,
  type BackgroundWork,
  type Cells,
  type TableEvent,
  type TableServer,
} from '@ksqlkit/core/internal';
import { Callers, MemoryAccount, type MemoryBudget, type MemoryHolder } from '../base/memory-budget.ts';
import type { RowRules } from '../named/row-rules.ts';
import { forCaller } from '../rows/errors.ts';
import { CURRENT, LOST, markerLine } from '../rows/lines.ts';
import { RowFormat } from '../rows/row-format.ts';
import { TenantMatcher } from '../rows/tenant-matcher.ts';
import { SWEEP_MS } from './change-log.ts';
import { FlushScheduler } from './flush-scheduler.ts';
import { Batcher } from './metadata.ts';
import { SharedTable } from './shared-table.ts';
import { TenantLogs } from './tenant-logs.ts';
import { formatPosition, type QueryState, type Viewer } from './viewer.ts';
import { Views } from './views.ts';

export interface SharedQueryOptions {
  readonly server: TableServer;
  readonly plan: follow.QueryPlan;
  /** The rules of the request that started it. Those that can differ between viewers are in `tenantLogs`. */
  readonly rules: RowRules;
  readonly isAsDefined: boolean;
  readonly budget: MemoryBudget;
  readonly background: BackgroundWork;
  readonly heartbeatMs: number;
  /** The memory that its request takes. */
  readonly requestBytes: number;
  /** Told how long each load of a table took. */
  readonly onLoaded: (ms: number) => void;
}

/** A table needs less of a log than a stream, since a viewer that is behind can be sent the rows themselves. */
const MAX_LOG_BYTES = { table: 4 * 2 ** 20, stream: 32 * 2 ** 20 };
/** A reload's differences are handed to viewers in batches of this many rows. */
const RELOAD_BATCH = 1000;

export class SharedQuery implements QueryState, MemoryHolder {
  /** The reason that it ends with is given to the viewers. */
  readonly scope: Scope;
  /** Resolves once the columns are known. A failure until then ends the query, and is for the callers to retry. */
  readonly opened: Promise<void>;
  readonly plan: follow.QueryPlan;
  readonly isTable: boolean;
  isAsDefined: boolean;
  readonly viewers = new Set<Viewer>();
  readonly callers = new Callers();
  readonly views: Views;
  hasRows: boolean;
  isLoading = true;
  status: string | undefined;
  /** True once its source has gained a column. It then runs on only for the viewers that cannot take one. */
  isOutdated = false;

  readonly #options: SharedQueryOptions;
  readonly #account: MemoryAccount;
  readonly #tenantLogs = new Map<string, { logs: TenantLogs; filled: Promise<void> }>();
  readonly #flushes = new FlushScheduler(() => this.#flush());
  readonly #table: SharedTable;
  readonly #checks = new Batcher<void>();
  #check: (() => Promise<void>) | undefined;
  #layout: RowLayout | undefined;
  #loadStartedAt = 0;

  constructor(scope: Scope, options: SharedQueryOptions) {
    const { plan, rules, budget, background } = options;
    this.#options = options;
    this.scope = scope;
    this.plan = plan;
    this.isTable = plan.kind === 'table';
    this.isAsDefined = options.isAsDefined;
    // A scan's rows are current as they come. A replay's are history until it ends.
    this.hasRows = !this.isTable || rules.load === 'scan';
    this.#account = new MemoryAccount(budget, this);
    this.#account.add(options.requestBytes);
    this.views = new Views(this, budget, background);
    this.#table = new SharedTable(this.#account, (before, after) => {
      for (const { logs } of this.#tenantLogs.values()) logs.change(before, after);
    });
    const timers = [
      setInterval(() => this.viewers.forEach((viewer) => viewer.heartbeat()), options.heartbeatMs / 2),
      setInterval(() => this.#tenantLogs.forEach(({ logs }) => logs.trim((log) => log.sweep())), SWEEP_MS),
    ];
    scope.onEnd(() => {
      timers.forEach(clearInterval);
      this.#flushes.stop();
      this.#account.close();
      for (const viewer of this.viewers) viewer.scope.end(scope.reason);
    });
    this.opened = scope.race(
      new Promise((resolve) => {
        this.#run(resolve).catch((error: unknown) => this.fail(error));
      }),
    );
    this.opened.catch(() => undefined);
  }

  /** Checks now that the sources are as they were and that the node is alive. The query may end or reconnect for it. */
  async check(): Promise<void> {
    const check = this.#check;
    if (check) await this.#checks.run('', check);
  }

  /**
   * Resolves to the logs for viewers with these rules, once they hold the table's rows. Call it after `opened`.
   * Throws a UsageError if the `match` does not fit the result.
   */
  async tenantLogs({ match, history = 0 }: RowRules, isNamed: boolean): Promise<TenantLogs> {
    const layout = this.#layout as RowLayout;
    const kept = this.isTable ? 0 : history;
    const name = JSON.stringify([
      match.map(([column]) => column),
      kept,
      isNamed && layout.plan.hidden ? 'ids' : '',
    ]);
    let entry = this.#tenantLogs.get(name);
    if (!entry) {
      const matcher = new TenantMatcher(match, layout.fields.slice(0, layout.shown));
      const logs = new TenantLogs(layout, matcher, new RowFormat(layout, isNamed), kept, this.#account);
      entry = { logs, filled: this.#options.background.run(this.#fill(logs), this.scope) };
      this.#tenantLogs.set(name, entry);
    }
    await entry.filled;
    this.#account.enforce();
    return entry.logs;
  }

  trimLogs(): boolean {
    const groups = Array.from(this.#tenantLogs.values(), ({ logs }) => logs);
    const largest = groups
      .flatMap(({ logs }) => [...logs])
      .reduce((most, { bytes }) => Math.max(most, bytes), 0);
    // Only the largest logs are trimmed, so that a busy tenant does not cost the others their history or positions.
    for (const group of groups) group.trim((log) => log.bytes > largest / 2 && log.halve());
    if (largest > 0) return true;
    // Then go the empty logs that are kept for viewers who may come back.
    const { bytes } = this.#account;
    for (const group of groups) group.trim((log) => log.forgetLostReaders());
    return this.#account.bytes < bytes;
  }

  fail(reason: unknown): void {
    this.#flush();
    const hasMatch = [...this.#tenantLogs.values()].some(({ logs }) => !logs.matcher.isEmpty);
    this.scope.end(forCaller(reason, hasMatch || this.#options.rules.match.length > 0));
  }

  async #run(onOpen: () => void): Promise<never> {
    const { server, plan, rules } = this.#options;
    const reconnects = new Reconnects(RECONNECT, (error) => classifyError(error).transient !== undefined);
    const listener = serialize(async (event: TableEvent) => {
      this.scope.throwIfEnded();
      await this.#apply(event);
      if (event.type !== 'start') return;
      reconnects.noteOpened();
      onOpen();
    });
    for (;;) {
      const attempt = new Scope(this.scope);
      const options = {
        load: rules.load,
        retainMs: rules.retainMs,
        tenantOf: rules.retainMs ? tenantsOf(rules) : undefined,
        settleMs: SETTLE_MS,
        countBytes: (bytes: number) => this.#account.add(bytes),
        onColumnsAdded: () => this.#keepOldViewers(),
        onWatch: (check: () => Promise<void>) => {
          this.#check = check;
          attempt.onEnd(() => (this.#check = undefined));
        },
      };
      try {
        if (this.#layout) await follow.checkSources(server, plan, attempt);
        if (this.isTable) await follow.followTable(server, plan, options, listener, attempt);
        else await this.#readStream(options, listener, attempt);
      } catch (error) {
        attempt.end(error);
        this.scope.throwIfEnded();
        if (!this.#layout || error instanceof follow.SourceChanged) throw error;
        await reconnects.wait(
          error,
          this.scope,
          () => void listener({ type: 'lost', error }).catch(() => undefined),
        );
      }
    }
  }

  async #readStream(
    options: follow.FollowOptions,
    listener: (event: TableEvent) => Promise<void>,
    scope: Scope,
  ) {
    const { server, plan } = this.#options;
    const connection = await server.query({ role: 'main' }, scope);
    const layout = new RowLayout(connection.fields, { key: [] });
    const received = { changes: 0 };
    follow.watchQuery(server, plan, connection, received, options, connection.scope);
    await listener({ type: 'start', layout });
    await listener({ type: 'loaded' });
    for await (const frame of connection.frames) {
      if (frame.type !== 'rows') continue;
      received.changes++;
      for (const cells of frame.rows) {
        const line = layout.rowLine(cells);
        for (const { logs } of this.#tenantLogs.values()) logs.append(cells, line);
      }
      this.#afterChanges();
    }
  }

  async #apply(event: TableEvent): Promise<void> {
    if (event.type === 'changes') {
      this.#table.apply(event.changes, this.#layout as RowLayout);
      this.#afterChanges();
    } else if (event.type === 'start') {
      this.#start(event.layout);
    } else if (event.type === 'loaded') {
      await this.#options.background.run(this.#finishLoad(), this.scope);
      this.hasRows = true;
      this.isLoading = false;
      this.#setStatus(CURRENT);
      if (this.isTable) this.#options.onLoaded(performance.now() - this.#loadStartedAt);
    } else if (event.type === 'lost') {
      this.#setStatus(LOST);
    }
  }

  #start(layout: RowLayout): void {
    if (this.#layout && printColumns(this.#layout.fields) !== printColumns(layout.fields))
      throw new follow.SourceChanged();
    this.#layout = layout;
    this.#loadStartedAt = performance.now();
    if (this.isTable) {
      this.#table.startLoad();
      return;
    }
    // The rows written during the outage are lost. The gap goes into the log, so that disconnected viewers get it too.
    for (const { logs } of this.#tenantLogs.values())
      logs.appendToAll((log) => markerLine({ gap: true, place: formatPosition(log, log.head + 1) }));
  }

  *#finishLoad(): Generator<void, void> {
    const steps = this.#table.finishLoad();
    for (let count = 1; !steps.next().done; count++) {
      if (count % RELOAD_BATCH === 0) this.#afterChanges();
      yield;
    }
    this.#afterChanges();
  }

  *#fill(logs: TenantLogs): Generator<void, void> {
    for (const row of this.#table.rows.values()) {
      logs.change(undefined, row);
      yield;
    }
  }

  /** Disconnects the viewers that accept new columns, so that they reconnect to a new query. Returns whether any others are left. */
  #keepOldViewers(): boolean {
    this.isOutdated = true;
    for (const viewer of this.viewers)
      if (viewer.takesNewColumns) viewer.scope.end(new follow.SourceChanged());
    return this.viewers.size > 0;
  }

  #afterChanges(): void {
    this.#flushes.schedule();
    const most = MAX_LOG_BYTES[this.isTable ? 'table' : 'stream'];
    while (this.#account.logBytes > most && this.trimLogs());
    this.#account.enforce();
  }

  #flush(): void {
    for (const { logs } of this.#tenantLogs.values()) logs.flush();
  }

  #setStatus(status: string): void {
    this.#flush();
    // A view must have the last of the rows before its viewers are told that they are complete.
    this.views.flush();
    this.status = status;
    for (const viewer of this.viewers) viewer.sendPending();
  }
}

/** With `retainMs`, all of a query's viewers have the same `match`, and each tenant has its own clock. */
function tenantsOf({ match }: RowRules) {
  let matcher: TenantMatcher | undefined;
  return (cells: Cells, { fields, shown }: RowLayout) =>
    (matcher ??= new TenantMatcher(match, fields.slice(0, shown))).tenantOfRow(cells);
}
