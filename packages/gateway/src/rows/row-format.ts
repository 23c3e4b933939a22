// How a result's rows are shown to callers.
import { parseType, printColumns, RowLayout, wire, type Cells } from '@ksqlkit/core/internal';

const ID = 'KSQLKIT_ID';

export class RowFormat {
  /** The columns as callers get them. */
  readonly layout: RowLayout;
  /** True if the key's hidden columns are replaced by an id. */
  readonly hasIds: boolean;

  /** A key that the author of a named query did not select is not for its callers to see. */
  constructor(source: RowLayout, isNamed: boolean) {
    const { fields, shown, plan, key } = source;
    this.hasIds = isNamed && shown < fields.length;
    const shownKey = plan.key.filter((_, part) => (key[part] ?? 0) < shown);
    this.layout = this.hasIds
      ? new RowLayout([...fields.slice(0, shown), { name: ID, type: parseType('BIGINT', 0) }], {
          ...plan,
          key: [...shownKey, { name: ID }],
          hidden: 1,
          dropped: 0,
        })
      : source;
  }

  /** The `schema` of a v1 header, as the server would print it. */
  get schema(): string {
    return printColumns(this.layout.fields);
  }

  /** What a header tells a live table. `follows` is true if the client knows the present revision of the protocol. */
  describe(follows: boolean): object {
    const { fields, key, plan } = this.layout;
    const table = { key: key.map((at) => fields[at]?.name), window: plan.window };
    return follows ? { ...table, revision: wire.REVISION, hidden: plan.hidden } : table;
  }

  /** Replaces a row's hidden columns by an id. */
  withId(cells: Cells, id: number | string): Cells {
    return [...cells.slice(0, this.layout.shown), String(id)];
  }
}
