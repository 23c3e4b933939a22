// A checked expression, and what all operators share.
//
// ksqlDB compiles most expressions to Java, but interprets those of a pull query on a table, and the two differ. When
// compiled, NULL does not pass through arithmetic or logic: it fails the whole expression, whose value is then NULL.
import { FatalQueryError, ApiError, UnsupportedError } from '../errors.ts';
import { cast } from '../values/convert.ts';
import { NULL, type SqlType, type Value } from '../values/types.ts';

export interface Compiled {
  readonly type: SqlType;
  /** Throws a ApiError for a row that it cannot be computed on. */
  readonly run: (row: readonly Value[]) => Value;
  readonly interpreted?: boolean;
  readonly isLiteral?: boolean;
  readonly isLike?: boolean;
  /** In Java it is an `int`, a `boolean` or the like, which cannot be tested for NULL. */
  readonly isPrimitive?: boolean;
}

export type Operator = (...args: Compiled[]) => Compiled;

/** Made once, because rows that hold a NULL are common. */
const NULL_OPERAND = new ApiError('An operand is NULL.');

export function present(of: Compiled, row: readonly Value[]): NonNullable<Value> {
  const value = of.run(row);
  if (value === null) throw NULL_OPERAND;
  return value;
}

export const hasPrimitive = ({ kind }: SqlType): boolean => /^(BOOLEAN|INTEGER|BIGINT|DOUBLE)$/.test(kind);

export function binary(
  type: SqlType,
  left: Compiled,
  right: Compiled,
  compute: (a: never, b: never) => Value,
): Compiled {
  return {
    type,
    isPrimitive: hasPrimitive(type),
    run: (row) => compute(present(left, row) as never, present(right, row) as never),
  };
}

export function converted(of: Compiled, type: SqlType): Compiled {
  return of.type.text === type.text ? of : { ...of, type, run: (row) => cast(of.run(row), of.type, type) };
}

/** In a query, an expression that fails on one row is NULL there. */
export function orNull({ run }: Compiled, row: readonly Value[]): Value {
  try {
    return run(row);
  } catch (error) {
    if (!(error instanceof ApiError) || error instanceof FatalQueryError || error instanceof UnsupportedError)
      throw error;
    return null;
  }
}

/** So is a compiled CAST or member of a constructor, on its own. With no row, as in an INSERT, the statement fails. */
export function runAlone(part: Compiled, row: readonly Value[]): Value {
  return row.length > 0 && !part.interpreted ? orNull(part, row) : part.run(row);
}

export function expectKind(of: Compiled, kind: SqlType['kind']): Compiled {
  if (of.type.kind === kind || (of.type === NULL && kind === 'STRING')) return of;
  throw new ApiError(`Expected ${kind} but got ${of.type.text}.`);
}
