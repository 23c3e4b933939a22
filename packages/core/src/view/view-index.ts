import { firstIndex } from '../base/search.ts';
import type { TextRow } from '../values/cells.ts';
import type { CompiledView } from './compile.ts';

/** A block is split in two when it has this many rows. */
const BLOCK_ROWS = 256;

interface Block<T> {
  readonly rows: T[];
  /** The rank of each row. A large table's rows are spread over memory, so reading these numbers is far quicker. */
  readonly ranks: number[];
}

/**
 * The rows that pass a view's filter, in its order. They are kept in short sorted arrays, so that a change is two binary
 * searches and a short move. The ordered maps on npm cannot find a row by its position, which `offset` needs.
 */
export class ViewIndex<T extends TextRow> {
  size = 0;
  readonly #view: CompiledView;
  /** None is empty, and every row of one comes before every row of the next. */
  readonly #blocks: Block<T>[] = [];

  constructor(view: CompiledView) {
    this.#view = view;
  }

  /**
   * Applies one change of the table, and returns whether the index changed. It is safe to remove a row that is
   * not there and to add one that is, so the table may change while the index is being filled.
   */
  update(before: T | undefined, after: T | undefined): boolean {
    const { passes } = this.#view;
    const removed = before !== undefined && passes(before) && this.#remove(before);
    if (!after || !passes(after)) return removed;
    this.#add(after);
    return true;
  }

  slice(offset: number, limit: number): T[] {
    const rows: T[] = [];
    for (const { rows: block } of this.#blocks) {
      if (rows.length >= limit) break;
      if (offset < block.length) rows.push(...block.slice(offset, offset + limit - rows.length));
      offset = Math.max(offset - block.length, 0);
    }
    return rows;
  }

  #add(row: T): void {
    const { block, blockAt, at, found, rank } = this.#find(row);
    const { rows, ranks } = block;
    rows.splice(at, Number(found), row);
    ranks.splice(at, Number(found), rank);
    if (!found) this.size++;
    if (this.#blocks.length === 0) this.#blocks.push(block);
    if (rows.length < BLOCK_ROWS) return;
    const half = BLOCK_ROWS / 2;
    this.#blocks.splice(blockAt + 1, 0, { rows: rows.splice(half), ranks: ranks.splice(half) });
  }

  #remove(row: T): boolean {
    const { block, blockAt, at, found } = this.#find(row);
    if (!found) return false;
    block.rows.splice(at, 1);
    block.ranks.splice(at, 1);
    this.size--;
    if (block.rows.length === 0) this.#blocks.splice(blockAt, 1);
    return true;
  }

  /** Where the row is, or would go. */
  #find(row: T) {
    const { compare } = this.#view;
    const rank = this.#view.rank(row);
    // The difference of two infinite ranks is NaN, so `compare` decides for those too.
    const order = ({ rows, ranks }: Block<T>, at: number) =>
      (ranks[at] as number) - rank || compare(rows[at] as T, row);
    const blocks = this.#blocks;
    const blockAt = firstIndex(blocks.length - 1, (each) => {
      const block = blocks[each] as Block<T>;
      return order(block, block.ranks.length - 1) >= 0;
    });
    const block = blocks[blockAt] ?? { rows: [], ranks: [] };
    const at = firstIndex(block.ranks.length, (each) => order(block, each) >= 0);
    return { block, blockAt, at, rank, found: at < block.ranks.length && order(block, at) === 0 };
  }
}
