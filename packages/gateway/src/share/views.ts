// The views of one shared table. Equal views share their work, and the pages of one filter and order share an index.
import { Scope, startTimer, type BackgroundWork, type RowLayout, type views } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import type { MemoryBudget } from '../base/memory-budget.ts';
import type { ChangeLog } from './change-log.ts';
import { SharedView, type Page } from './shared-view.ts';
import type { QueryState } from './viewer.ts';

/** A view's viewers are sent its changes at most this often. On a busy table, most are replaced within that time. */
const FLUSH_MS = 100;
/** A caller's last view is kept this long, so that its next page or its reconnect finds the index ready. */
const KEEP_MS = 30_000;

export class Views {
  readonly #query: QueryState & { readonly scope: Scope };
  readonly #budget: MemoryBudget;
  readonly #background: BackgroundWork;
  readonly #views = new Map<string, SharedView>();
  readonly #changed = new Set<SharedView>();
  /** For each caller, the scope that keeps its last view. */
  readonly #kept = new Map<string | undefined, Scope>();
  #flushedAt = -Infinity;
  #cancelFlush: (() => void) | undefined;

  constructor(
    query: QueryState & { readonly scope: Scope },
    budget: MemoryBudget,
    background: BackgroundWork,
  ) {
    this.#query = query;
    this.#budget = budget;
    this.#background = background;
    query.scope.onEnd(() => this.#cancelFlush?.());
  }

  /** Returns the page that shows a view of these rows, and holds it for the call. The call ends if the view has to. */
  open({ scope, callerKey }: Call, source: ChangeLog, layout: RowLayout, compiled: views.CompiledView): Page {
    const name = `${source.id} ${compiled.limit < Infinity ? 'sorted' : 'all'} ${compiled.id}`;
    const known = this.#views.get(name);
    const view = known ?? this.#create(name, source, layout, compiled);
    scope.onEnd(view.callers.add(callerKey));
    scope.onEnd(view.scope.onEnd(() => scope.end(view.scope.reason)));
    const bytes = view.bytesForPage(compiled);
    if (bytes > 0) this.#budget.makeRoom(bytes, scope, callerKey, () => view.trimLogs());
    scope.throwIfEnded();
    const page = view.page(compiled);
    scope.onEnd(() => this.#keep(callerKey, view, page));
    if (!known)
      this.#background.run(view.build(), view.scope, callerKey).catch((error: unknown) => view.fail(error));
    return page;
  }

  /** Sends all that has changed, now. */
  flush(): void {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    this.#flushedAt = performance.now();
    for (const view of this.#changed) view.flush();
    this.#changed.clear();
  }

  #create(name: string, source: ChangeLog, layout: RowLayout, compiled: views.CompiledView): SharedView {
    const scope = new Scope(this.#query.scope);
    const view = new SharedView(this.#query, source, layout, compiled, this.#budget, scope, () => {
      this.#changed.add(view);
      this.#cancelFlush ??= startTimer(Math.max(this.#flushedAt + FLUSH_MS - performance.now(), 0), () =>
        this.flush(),
      );
    });
    this.#views.set(name, view);
    scope.onEnd(() => this.#views.delete(name));
    return view;
  }

  /** Keeps only each caller's latest view, so that typing into a filter does not keep one view for each keystroke. */
  #keep(callerKey: string | undefined, view: SharedView, page: Page): void {
    this.#kept.get(callerKey)?.end();
    if (view.isLoading) {
      view.release(page);
      return;
    }
    const scope = new Scope(view.scope);
    this.#kept.set(callerKey, scope);
    scope.setDeadline(KEEP_MS, '');
    scope.onEnd(() => {
      this.#kept.delete(callerKey);
      view.release(page);
    });
  }
}
