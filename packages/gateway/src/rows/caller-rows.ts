// Writes a table's changes for one caller of a query that is not shared.
import type { RowChange } from '@ksqlkit/core/internal';
import { sizeOf, type MemoryAccount } from '../base/memory-budget.ts';
import type { RowFormat } from './row-format.ts';

export class CallerRows {
  readonly #format: RowFormat;
  readonly #account: MemoryAccount;
  /** For each row that the caller has, the line that would delete it. Undefined if any key may be shown. */
  readonly #sent: Map<string, { deleteLine: string; id: number }> | undefined;
  #lastId = 0;
  #bytes = 0;

  /** With `hidesDeletes`, the caller gets only the deletes of rows that it was sent. Any other would reveal a key. */
  constructor(format: RowFormat, hidesDeletes: boolean, account: MemoryAccount) {
    this.#format = format;
    this.#account = account;
    this.#sent = hidesDeletes ? new Map() : undefined;
  }

  /** Returns the lines to send. */
  write(changes: readonly RowChange[]): string {
    const [format, sent] = [this.#format, this.#sent];
    const { layout } = format;
    let text = '';
    for (const { key, cells } of changes) {
      if (!sent) {
        text += cells ? layout.rowLine(cells) : layout.deleteLineOfKey(key);
        continue;
      }
      const known = sent.get(key);
      if (cells) {
        const id = known?.id ?? ++this.#lastId;
        const shown = format.hasIds ? format.withId(cells, id) : cells;
        text += layout.rowLine(shown);
        if (known) continue;
        const deleteLine = layout.deleteLine(shown);
        sent.set(key, { deleteLine, id });
        this.#count(sizeOf(key) + sizeOf(deleteLine));
      } else if (known) {
        text += known.deleteLine;
        sent.delete(key);
        this.#count(-sizeOf(key) - sizeOf(known.deleteLine));
      }
    }
    return text;
  }

  /** Gives its memory back. */
  close(): void {
    this.#count(-this.#bytes);
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    this.#account.add(bytes);
  }
}
