// Applies a named query's `match`. A tenant is identified by a string: the SQL literals of the matched values,
// joined by commas. A caller may see a row if both have the same tenant string.
import {
  fromBase64,
  InvalidValue,
  positionOf,
  type Cells,
  type Field,
  type SqlType,
} from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { literalWriter, type WriteLiteral } from '../named/parameters.ts';
import type { RowRules } from '../named/row-rules.ts';

export class TenantMatcher {
  readonly #columns: { at: number; type: SqlType; write: WriteLiteral }[];

  /**
   * Throws a UsageError if a matched column is not in `fields`. With an empty `match`, every row and every
   * caller has the same tenant.
   */
  constructor(match: RowRules['match'], fields: readonly Field[]) {
    this.#columns = match.map(([column]) => {
      const at = positionOf('match', column, fields);
      const { type } = fields[at] as Field;
      return { at, type, write: literalWriter(type) };
    });
  }

  /** True if there is no `match`. */
  get isEmpty(): boolean {
    return this.#columns.length === 0;
  }

  /**
   * `match` must name the same columns as in the constructor, and `values` has the caller's value for each.
   * Throws a GatewayError if a value does not fit its column's type.
   */
  tenantOfCaller(match: RowRules['match'], values: readonly unknown[]): string {
    const literals = this.#columns.map(({ type, write }, at) => {
      try {
        return write(values[at]);
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        const [column, parameter] = match[at] ?? ['', ''];
        throw new GatewayError(
          400,
          `The parameter ${parameter} cannot equal ${column}, which is of type ${type.text}.`,
        );
      }
    });
    return literals.join();
  }

  /** Returns undefined for a row that belongs to no tenant, such as one with a null in a matched column. */
  tenantOfRow(cells: Cells): string | undefined {
    let tenant: string | undefined;
    try {
      for (const { at, type, write } of this.#columns) {
        const cell = cells[at] ?? 'null';
        if (cell === 'null') return undefined;
        tenant = (tenant === undefined ? '' : `${tenant},`) + write(valueOf(cell, type));
      }
    } catch (error) {
      if (error instanceof InvalidValue) return undefined;
      throw error;
    }
    return tenant ?? '';
  }
}

function valueOf(cell: string, { kind }: SqlType): unknown {
  // `JSON.parse` would round these, so two different account numbers could become equal.
  if (kind === 'BIGINT' || kind === 'DECIMAL') return cell;
  const value: unknown = JSON.parse(cell);
  if (kind === 'BYTES') return fromBase64(String(value));
  return kind === 'DOUBLE' ? Number(value) : value;
}
