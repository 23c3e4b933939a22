import type { Column } from '../query/frames.ts';
import { cursorOf } from '../values/cells.ts';
import type { RowLayout } from '../table/layout.ts';
import { fingerprint } from '../values/fingerprint.ts';
import { withKeys } from '../values/names.ts';
import { rowReader, type ReadOptions, type Row } from '../values/read-row.ts';
import type { Read } from '../values/read-scalars.ts';

/** Turns the text of a table's rows into objects. */
export class RowDecoder {
  readonly layout: RowLayout;
  readonly columns: readonly Column[];
  readonly #read: Read<Row>;
  readonly #keyNames: string[];
  /** In reverse order, because V8 makes an object slow if any property but its last is deleted. */
  readonly #hiddenNames: string[];

  constructor(layout: RowLayout, options: ReadOptions) {
    const { shown } = layout;
    // Hidden columns are renamed, because in camel case their names could collide with those of shown columns.
    const fields = layout.fields.map((field, at) => (at < shown ? field : { ...field, name: `#${at}` }));
    const named = withKeys(fields, options.names);
    this.layout = layout;
    this.columns = named.slice(0, shown).map(({ key, type }) => ({ name: key, type: type.text }));
    this.#read = rowReader(fields, options);
    this.#keyNames = layout.key.map((at) => named[at]?.key ?? '');
    this.#hiddenNames = named
      .slice(shown)
      .map(({ key }) => key)
      .reverse();
  }

  /** `lookup` is the fingerprint of the row's key, as `get` is given it. */
  decode(line: string): { row: Row; lookup: string } {
    const row = this.#read(cursorOf(line));
    const key = this.#keyNames.map((name) => row[name]);
    for (const name of this.#hiddenNames) Reflect.deleteProperty(row, name);
    return { row, lookup: fingerprint(key.length === 1 ? key[0] : key) };
  }
}
