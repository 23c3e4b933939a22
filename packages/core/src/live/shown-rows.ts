// The rows that a live table shows: decoded, checked against its schema, and seen through its view.
import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { Column } from '../query/frames.ts';
import { checkColumnsKept } from '../query/reconnects.ts';
import { schemaError } from '../query/standard-schema.ts';
import type { RowChange } from '../table/changes.ts';
import { positionOf, type RowLayout } from '../table/layout.ts';
import { TableRows } from '../table/rows.ts';
import { cellsOf } from '../values/cells.ts';
import type { ReadOptions } from '../values/read-row.ts';
import { printColumns } from '../values/types.ts';
import type { CompiledView, ViewIndex } from '../view/index.ts';
import { VIEWS } from './on-demand.ts';
import type { TableSettings } from './options.ts';
import { RowDecoder } from './row-decoder.ts';
import { RowList, type Entry } from './row-list.ts';

/** What belongs to one load of the table. A reload may bring other columns, or the rows of another view. */
interface Load<R> {
  readonly decoder: RowDecoder;
  /** True if a gateway has applied the view, so that the rows are only those of its page. */
  readonly isPage: boolean;
  view: { compiled: CompiledView; index: ViewIndex<Entry<R>> } | undefined;
  /** The gateway's count, for a page. */
  total: number;
}

/** The caller must wait for each async method before it calls another. */
export class ShownRows<R> {
  readonly #settings: TableSettings<R>;
  readonly #readOptions: ReadOptions;
  readonly #scope: Scope;
  readonly #onChange: () => void;
  readonly #rows = new TableRows<Entry<R>>((before, after) => this.#update(before, after));
  readonly #list = new RowList<R>(() => this.#rows.current.values());
  /** The load whose rows are shown, and the one that changes go to. They differ during a reload. */
  #shown: Load<R> | undefined;
  #target: Load<R> | undefined;
  #array: readonly R[] = Object.freeze([]);
  #isArrayStale = false;

  constructor(settings: TableSettings<R>, readOptions: ReadOptions, scope: Scope, onChange: () => void) {
    this.#settings = settings;
    this.#readOptions = readOptions;
    this.#scope = scope;
    this.#onChange = onChange;
  }

  /** Built when it is asked for, so that a change costs the same in a table of any size. */
  get array(): readonly R[] {
    if (!this.#isArrayStale) return this.#array;
    this.#isArrayStale = false;
    const page = this.#page()?.map(({ value }) => value);
    const old = this.#array;
    const isSame = page?.length === old.length && page.every((value, at) => value === old[at]);
    return isSame ? old : (this.#array = Object.freeze(page ?? this.#list.toArray()));
  }

  get columns(): readonly Column[] {
    return this.#shown?.decoder.columns ?? NO_COLUMNS;
  }

  get total(): number {
    const load = this.#shown;
    return load?.isPage ? load.total : (load?.view?.index.size ?? this.#rows.current.size);
  }

  /** How many rows `array` has to copy. */
  get size(): number {
    return Math.min(this.#rows.current.size, this.#shown?.view?.compiled.limit ?? Infinity);
  }

  /** True if the rows that are held, or are being loaded, are only a gateway's page. */
  get isPage(): boolean {
    return Boolean(this.#shown?.isPage) || Boolean(this.#target?.isPage);
  }

  get(lookup: string): R | undefined {
    const entry = this.#list.byLookup.get(lookup);
    const view = this.#shown?.view?.compiled;
    if (!entry || !view) return entry?.value;
    return (view.limit === Infinity ? view.passes(entry) : this.#page()?.includes(entry))
      ? entry.value
      : undefined;
  }

  /** Throws if a column that was shown is gone or has another type, or if the view does not fit the columns. */
  async startLoad(layout: RowLayout, view: unknown, isPage: boolean): Promise<void> {
    const { version } = this.#settings;
    if (version !== undefined) positionOf('version', version, layout.fields);
    const previous = this.#shown?.decoder;
    const describe = ({ fields, key, shown }: RowLayout) => `${printColumns(fields)} ${key.join()} ${shown}`;
    const isSame = previous && describe(previous.layout) === describe(layout);
    const decoder = isSame ? previous : new RowDecoder(layout, this.#readOptions);
    checkColumnsKept(this.columns, decoder.columns);
    this.#target = { decoder, isPage, view: await this.#compile(view, decoder), total: 0 };
    this.#rows.startLoad();
    this.#shown ??= this.#target;
  }

  async apply(changes: readonly RowChange[]): Promise<void> {
    const rows = this.#rows;
    const { schema, maxRows } = this.#settings;
    const { decoder } = this.#target as Load<R>;
    const canReuse = decoder === this.#shown?.decoder;
    for (const { key, cells } of changes) {
      if (!cells) {
        rows.set(key, undefined);
        continue;
      }
      if (rows.target.size >= maxRows && !rows.target.has(key))
        throw new UsageError(
          `The table has more than ${maxRows} rows. Add a WHERE or a view, or raise maxRows.`,
          { code: 'too_many_rows' },
        );
      const line = decoder.layout.rowLine(cells);
      let entry = canReuse ? rows.current.get(key) : undefined;
      if (entry?.line !== line) {
        const { row, lookup } = decoder.decode(line);
        const outcome = schema && (await schema['~standard'].validate(row));
        this.#scope.throwIfEnded();
        if (outcome?.issues) throw schemaError(row, outcome.issues);
        entry = {
          key,
          line,
          value: outcome ? outcome.value : (row as R),
          lookup,
          slot: 0,
          sortKeys: undefined,
        };
      }
      rows.set(key, entry);
    }
  }

  setTotal(total: number): void {
    (this.#target as Load<R>).total = total;
    this.#onChange();
  }

  /** After a reload, replaces the shown rows with the new ones in one step. */
  async finishLoad(): Promise<void> {
    const rows = this.#rows;
    const load = this.#target;
    if (!rows.isReloading || !load) return;
    if (load.view) await this.#fill(load.view.index, rows.target);
    const hadView = Boolean(this.#shown?.view);
    // The new index is complete, so it is detached while the new rows replace the old ones.
    this.#shown = { ...load, view: undefined };
    for (const steps = rows.finishLoad(); !steps.next().done;);
    this.#shown = load;
    if (hadView || load.view) this.#invalidate();
  }

  /** Throws if a view does not fit the columns. */
  async checkView(view: unknown): Promise<void> {
    await this.#compile(view, (this.#shown as Load<R>).decoder);
  }

  /** Applies a view locally. The client must hold the whole table, not a gateway's page. */
  async setView(view: unknown): Promise<void> {
    const [shown, target] = [this.#shown as Load<R>, this.#target as Load<R>];
    const next = await this.#compile(view, shown.decoder);
    // Another page of the same filter and order needs no new index.
    if (next && next.compiled.id === shown.view?.compiled.id) next.index = shown.view.index;
    else if (next) await this.#fill(next.index, this.#rows.current);
    if (target !== shown) target.view = await this.#compile(view, target.decoder);
    shown.view = next;
    this.#invalidate();
  }

  /**
   * True if these changes show that a reload is still replaying the past. That is so if one of them is the reload's
   * first for a row that is shown, or has an older `version` than the shown row.
   */
  isHistory(changes: readonly RowChange[]): boolean {
    const { current, target, isReloading } = this.#rows;
    const { version } = this.#settings;
    const { decoder } = this.#target ?? {};
    if (!isReloading || !decoder || decoder !== this.#shown?.decoder) return false;
    const at = version === undefined ? -1 : positionOf('version', version, decoder.layout.fields);
    return changes.some(({ key, cells }) => {
      const shown = current.get(key);
      return (
        shown && (!target.has(key) || (at >= 0 && isBefore(cells?.[at], cellsOf(shown.line, at + 1)[at])))
      );
    });
  }

  async #compile(view: unknown, { layout }: RowDecoder): Promise<Load<R>['view']> {
    if (view === undefined) return undefined;
    const { compileView, ViewIndex } = await VIEWS.load(this.#scope);
    const compiled = compileView(view, layout, this.#readOptions.names);
    return { compiled, index: new ViewIndex(compiled) };
  }

  async #fill(index: ViewIndex<Entry<R>>, rows: ReadonlyMap<string, Entry<R>>): Promise<void> {
    const { fillIndex } = await VIEWS.load(this.#scope);
    await fillIndex(index, rows.values(), this.#scope);
  }

  #page(): Entry<R>[] | undefined {
    const { view, isPage } = this.#shown ?? {};
    return view?.index.slice(isPage ? 0 : view.compiled.offset, view.compiled.limit);
  }

  #update(before: Entry<R> | undefined, after: Entry<R> | undefined): void {
    if (before === after) return;
    this.#list.update(before, after);
    if (this.#shown?.view?.index.update(before, after) ?? true) this.#invalidate();
  }

  #invalidate(): void {
    this.#isArrayStale = true;
    this.#onChange();
  }
}

const NO_COLUMNS: readonly Column[] = [];

/** Compares two cells: numbers by their value, and text, such as a timestamp's, in alphabetical order. */
function isBefore(a = 'null', b = 'null'): boolean {
  return a.startsWith('"') ? b.startsWith('"') && a < b : Number(a) < Number(b);
}
