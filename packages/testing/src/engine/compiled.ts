// A type-checked expression, and helpers for the operators that build one.
//
// ksqlDB compiles most expressions to Java, but interprets those of a pull query on a table. The two treat NULL
// differently. In compiled code, a NULL operand of arithmetic or logic throws, and the whole expression is then NULL.
import { FatalQueryError, ApiError, UnsupportedError } from '../errors.ts';
import { cast } from '../values/convert.ts';
import { NULL, type SqlType, type Value } from '../values/types.ts';

export interface Compiled {
  readonly type: SqlType;
  /** Evaluates the expression on a row. Throws an ApiError if that fails. */
  readonly run: (row: readonly Value[]) => Value;
  /** True if ksqlDB would interpret the expression, and not compile it. */
  readonly interpreted?: boolean;
  readonly isLiteral?: boolean;
  readonly isLike?: boolean;
  /** True if its Java type is a primitive such as `int`. ksqlDB rejects IS NULL on those. */
  readonly isPrimitive?: boolean;
}

export type Operator = (...args: Compiled[]) => Compiled;

/** Created once, because NULL operands are common and creating an error is slow. */
const NULL_OPERAND = new ApiError('An operand is NULL.');

export function requireValue(of: Compiled, row: readonly Value[]): NonNullable<Value> {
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
    run: (row) => compute(requireValue(left, row) as never, requireValue(right, row) as never),
  };
}

export function converted(of: Compiled, type: SqlType): Compiled {
  return of.type.text === type.text ? of : { ...of, type, run: (row) => cast(of.run(row), of.type, type) };
}

/** Evaluates an expression as a query does: if it fails on this row, its value is NULL. */
export function orNull({ run }: Compiled, row: readonly Value[]): Value {
  try {
    return run(row);
  } catch (error) {
    if (!(error instanceof ApiError) || error instanceof FatalQueryError || error instanceof UnsupportedError)
      throw error;
    return null;
  }
}

/**
 * Evaluates a CAST or a member of a constructor. In compiled code, a failure makes only that part NULL.
 * In the interpreter, and in an INSERT (which has no row), the error is thrown.
 */
export function evaluatePart(part: Compiled, row: readonly Value[]): Value {
  return row.length > 0 && !part.interpreted ? orNull(part, row) : part.run(row);
}

export function expectKind(of: Compiled, kind: SqlType['kind']): Compiled {
  if (of.type.kind === kind || (of.type === NULL && kind === 'STRING')) return of;
  throw new ApiError(`Expected ${kind} but got ${of.type.text}.`);
}
