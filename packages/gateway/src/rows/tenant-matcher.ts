// Whose a row is. A row and a caller each come down to an owner: the SQL literals of the matched values.
import { fromBase64, Misfit, type Field, type SqlType } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import { literalWriter, type WriteLiteral } from '../named/parameters.ts';
import type { RowRules } from '../named/row-rules.ts';
import { indexOf } from './layout.ts';
import type { Cells } from './lines.ts';

export class TenantMatcher {
  readonly #columns: { at: number; type: SqlType; write: WriteLiteral }[];

  /** Throws a GatewayError if a column is not among `fields`. With no columns, every row is everyone's. */
  constructor(match: RowRules['match'], fields: readonly Field[]) {
    this.#columns = match.map(([column]) => {
      const at = indexOf('match', column, fields);
      const { type } = fields[at] as Field;
      return { at, type, write: literalWriter(type) };
    });
  }

  /** `match` has the same columns as this was made with. Throws a GatewayError if a value is not of its column's type. */
  tenantOfCaller(match: RowRules['match'], values: readonly unknown[]): string {
    const literals = this.#columns.map(({ type, write }, at) => {
      try {
        return write(values[at]);
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        const [column, parameter] = match[at] ?? ['', ''];
        throw new GatewayError(
          400,
          `The parameter ${parameter} cannot equal ${column}, which is of type ${type.text}.`,
        );
      }
    });
    return literals.join();
  }

  /** Undefined for a row that no parameter can equal, such as one with a null. */
  tenantOfRow(cells: Cells): string | undefined {
    let tenant: string | undefined;
    try {
      for (const { at, type, write } of this.#columns) {
        const cell = cells[at] ?? 'null';
        if (cell === 'null') return undefined;
        tenant = (tenant === undefined ? '' : `${tenant},`) + write(valueOf(cell, type));
      }
    } catch (error) {
      if (error instanceof Misfit) return undefined;
      throw error;
    }
    return tenant ?? '';
  }

  /** What callers are told of a query's failure. The server's own words may quote anyone's row. */
  redact(error: GatewayError): GatewayError {
    if (this.#columns.length === 0) return error;
    return new GatewayError(error.status, "The query failed on ksqlDB. The gateway's log says why.", {
      cause: error,
    });
  }
}

function valueOf(cell: string, { kind }: SqlType): unknown {
  // `JSON.parse` would round these, and two accounts could become one.
  if (kind === 'BIGINT' || kind === 'DECIMAL') return cell;
  const value: unknown = JSON.parse(cell);
  if (kind === 'BYTES') return fromBase64(String(value));
  return kind === 'DOUBLE' ? Number(value) : value;
}
