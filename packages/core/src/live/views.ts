// What a live table needs only if it has a view. It is loaded on demand.
import { BackgroundWork } from '../base/background.ts';
import type { Scope } from '../base/scope.ts';
import type { TextRow } from '../values/cells.ts';
import type { ViewIndex } from '../view/index.ts';

export { compileView, ViewIndex } from '../view/index.ts';

/** About half a frame. */
const SLICE_MS = 8;

/** Adds rows to an index a slice at a time, so that a large table does not freeze the page. */
export function fillIndex<T extends TextRow>(
  index: ViewIndex<T>,
  rows: Iterable<T>,
  scope: Scope,
): Promise<void> {
  function* steps() {
    for (const row of rows) yield index.update(undefined, row);
  }
  return new BackgroundWork(SLICE_MS).run(steps(), scope);
}
