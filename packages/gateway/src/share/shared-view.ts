// One filter and order on one tenant's rows of a shared table, and the pages of it that viewers have open.
import { cellsOf, views, type RowLayout, type Scope, type TextRow } from '@ksqlkit/core/internal';
import {
  Callers,
  MemoryAccount,
  sizeOf,
  type MemoryBudget,
  type MemoryHolder,
} from '../base/memory-budget.ts';
import { CURRENT, markerLine } from '../rows/lines.ts';
import { ChangeLog, ENTRY_BYTES, SWEEP_MS } from './change-log.ts';
import { LOG_BYTES } from './tenant-logs.ts';
import { formatPosition, type QueryState } from './viewer.ts';

/** The memory of a row's place in an index. */
const INDEXED_BYTES = 28;
/** Reading the clock costs more than testing a row, so a step of the build takes several. */
const STEP_ROWS = 32;
/** A viewer that is further behind than this is sent its page afresh. */
const MAX_LOG_BYTES = 2 ** 20;

const pageName = ({ offset, limit }: { offset: number; limit: number }) => `${offset} ${limit}`;

/** The rows that a view with one `offset` and `limit` shows. To its viewers it is a table of its own. */
export class Page implements QueryState {
  readonly isTable = true;
  readonly log: ChangeLog;
  readonly offset: number;
  readonly limit: number;
  total: number | undefined;
  /** How many viewers and idle slots refer to it. */
  references = 0;
  readonly #view: SharedView;

  constructor(view: SharedView, { offset, limit }: views.CompiledView, account: MemoryAccount) {
    this.#view = view;
    this.offset = offset;
    this.limit = limit;
    this.log = new ChangeLog(account, 0);
  }

  get hasRows(): boolean {
    return this.total !== undefined && this.#view.query.hasRows;
  }

  get status(): string | undefined {
    return this.total === undefined ? undefined : this.#view.query.status;
  }
}

export class SharedView implements MemoryHolder {
  readonly scope: Scope;
  readonly query: QueryState;
  readonly callers = new Callers();
  readonly pages = new Map<string, Page>();
  isLoading = true;
  readonly #source: ChangeLog;
  readonly #layout: RowLayout;
  readonly #view: views.CompiledView;
  /** A view with no limit has none. Its one page holds all the rows that pass, and the client sorts them. */
  readonly #index: views.ViewIndex<TextRow> | undefined;
  readonly #account: MemoryAccount;
  #indexedRows = 0;

  /** `onChange` is called when there is something to flush. */
  constructor(
    query: QueryState,
    source: ChangeLog,
    layout: RowLayout,
    view: views.CompiledView,
    budget: MemoryBudget,
    scope: Scope,
    onChange: () => void,
  ) {
    this.scope = scope;
    this.query = query;
    this.#source = source;
    this.#layout = layout;
    this.#view = view;
    this.#index = view.limit < Infinity ? new views.ViewIndex(view) : undefined;
    this.#account = new MemoryAccount(budget, this);
    // The values of its conditions are held several times over.
    this.#account.add(4 * sizeOf(view.id));
    const observer = (before: TextRow | undefined, after: TextRow | undefined) => {
      if (this.#update(before, after)) onChange();
    };
    (source.observers ??= new Set()).add(observer);
    const timer = setInterval(() => this.pages.forEach(({ log }) => log.sweep()), SWEEP_MS);
    scope.onEnd(() => {
      clearInterval(timer);
      source.observers?.delete(observer);
      this.#account.close();
    });
  }

  /** The memory that `page` would add. It is 0 while the view loads, because the load counts its pages. */
  bytesForPage(view: views.CompiledView): number {
    if (this.isLoading || this.pages.has(pageName(view))) return 0;
    return LOG_BYTES + ENTRY_BYTES * Math.min(view.limit, Math.max(this.#indexedRows - view.offset, 0));
  }

  /** Returns the page for a view with this filter and order. Call `release` when it is no longer needed. */
  page(view: views.CompiledView): Page {
    const name = pageName(view);
    let page = this.pages.get(name);
    if (!page) {
      this.pages.set(name, (page = new Page(this, view, this.#account)));
      this.#account.add(LOG_BYTES);
      if (!this.isLoading) this.#flushPage(page);
    }
    page.references++;
    return page;
  }

  release(page: Page): void {
    if (--page.references > 0) return;
    this.pages.delete(pageName(page));
    if (this.pages.size === 0) {
      this.scope.end();
      return;
    }
    page.log.clear();
    this.#account.add(-LOG_BYTES);
  }

  /**
   * Takes in the rows that the table already has. They may change meanwhile. Sorting them all takes many times as long
   * as finding the first few, so a first page is sent before that.
   */
  *build(): Generator<void, void> {
    const { passes, compare, limit } = this.#view;
    const { rows } = this.#source;
    const page = this.#index && this.query.status === CURRENT ? this.pages.get(`0 ${limit}`) : undefined;
    const passing: TextRow[] = [];
    let first: TextRow[] = [];
    let last: TextRow | undefined;
    let count = 0;
    for (const { row } of rows.values()) {
      if (++count % STEP_ROWS === 0) yield;
      if (!passes(row)) continue;
      passing.push(row);
      if (!page || (last && compare(row, last) > 0) || first.push(row) <= 2 * limit) continue;
      first = first.sort(compare).slice(0, limit);
      last = first.at(-1);
    }
    this.#countRows(this.#index ? passing.length : 0);
    if (page && !this.scope.ended) this.#send(page, first.sort(compare).slice(0, limit), passing.length);

    for (const row of passing) {
      if (rows.get(row.key)?.row === row) this.#update(undefined, row);
      if (++count % STEP_ROWS === 0) yield;
    }
    // If the pages do not fit, it is this view that must be refused, so it counts as loading until they are sent.
    this.#flushPages();
    this.isLoading = false;
  }

  /** Sends each page's viewers what has changed in it. */
  flush(): void {
    if (!this.isLoading) this.#flushPages();
  }

  trimLogs(): boolean {
    const logs = Array.from(this.pages.values(), ({ log }) => log).filter(({ bytes }) => bytes > 0);
    for (const log of logs) log.halve();
    return logs.length > 0;
  }

  fail(reason: unknown): void {
    this.scope.end(reason);
  }

  /** Returns whether the change concerns this view. */
  #update(before: TextRow | undefined, after: TextRow | undefined): boolean {
    if (this.#index) return this.#index.update(before, after);
    const log = this.pages.values().next().value?.log;
    if (after && this.#view.passes(after)) {
      log?.set(after);
      return true;
    }
    const shown = before && log?.rows.get(before.key)?.row;
    if (log && shown) this.#delete(log, shown);
    return Boolean(shown);
  }

  #flushPages(): void {
    if (this.scope.ended) return;
    for (const page of this.pages.values()) this.#flushPage(page);
    while (this.#account.logBytes > MAX_LOG_BYTES * this.pages.size && this.trimLogs());
    this.#countRows(this.#index?.size ?? 0);
  }

  #flushPage(page: Page): void {
    this.#send(page, this.#index?.slice(page.offset, page.limit), this.#index?.size ?? page.log.rows.size);
  }

  /** `rows` is undefined for a view with no limit, whose log is up to date already. */
  #send(page: Page, rows: TextRow[] | undefined, total: number): void {
    const { log } = page;
    if (rows) {
      const keys = new Set(rows.map(({ key }) => key));
      for (const { row } of log.rows.values()) if (!keys.has(row.key)) this.#delete(log, row);
      for (const row of rows) if (log.rows.get(row.key)?.row.line !== row.line) log.set(row);
    }
    const isFirst = page.total === undefined;
    // Viewers get nothing until the page has a total, so one that does not fit is refused before it is shown.
    if (isFirst && this.isLoading) this.#account.enforce();
    if (this.scope.ended) return;
    if (total !== page.total) log.append(markerLine({ total, place: formatPosition(log, log.head + 1) }));
    page.total = total;
    log.flush();
    if (isFirst) for (const reader of log.readers) reader.sendPending();
  }

  #delete(log: ChangeLog, row: TextRow): void {
    log.delete(row, this.#layout.deleteLine(cellsOf(row.line, this.#layout.fields.length)));
  }

  #countRows(rows: number): void {
    this.#account.add(INDEXED_BYTES * (rows - this.#indexedRows));
    this.#indexedRows = rows;
    this.#account.enforce();
  }
}
