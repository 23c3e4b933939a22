import { ApiError } from '../errors.ts';
import { fitsPrecision, power, rescale } from '../values/numbers.ts';
import * as types from '../values/types.ts';
import type { DecimalType, Value } from '../values/types.ts';
import { binary, converted, type Compiled, type Operator } from './compiled.ts';

interface Arithmetic {
  double(a: number, b: number): number;
  whole(a: bigint, b: bigint): bigint;
  /** The precision and scale of a DECIMAL result. */
  shape(a: DecimalType, b: DecimalType): [number, number];
}

const wholeDigits = ({ precision, scale }: DecimalType) => precision - scale;
const sumShape: Arithmetic['shape'] = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return [Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale];
};

const ARITHMETIC: Record<string, Arithmetic> = {
  '+': { double: (a, b) => a + b, whole: (a, b) => a + b, shape: sumShape },
  '-': { double: (a, b) => a - b, whole: (a, b) => a - b, shape: sumShape },
  '*': {
    double: (a, b) => a * b,
    whole: (a, b) => a * b,
    shape: (a, b) => [a.precision + b.precision + 1, a.scale + b.scale],
  },
  '/': {
    double: (a, b) => a / b,
    whole: (a, b) => a / nonZero(b),
    shape(a, b) {
      const scale = Math.max(6, a.scale + b.precision + 1);
      return [wholeDigits(a) + b.scale + scale, scale];
    },
  },
  '%': {
    double: (a, b) => a % b,
    whole: (a, b) => a % nonZero(b),
    shape(a, b) {
      const scale = Math.max(a.scale, b.scale);
      return [Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale];
    },
  },
};

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw new ApiError('Division by zero.');
  return divisor;
}

/** In the interpreter, a NULL operand gives NULL and does not fail the whole expression. */
const operation: typeof binary = (type, left, right, compute) => {
  const strict = binary(type, left, right, compute);
  if (!left.interpreted) return strict;
  return {
    type,
    run(row) {
      const [a, b] = [left.run(row), right.run(row)];
      return a === null || b === null ? null : compute(a as never, b as never);
    },
  };
};

function arithmetic(name: string, rules: Arithmetic): Operator {
  return (left, right) => {
    if (name === '+' && left.type.kind === 'STRING' && right.type.kind === 'STRING')
      return concatenation(left, right);
    const type =
      types.rank(left.type) >= 0 && types.rank(right.type) >= 0 && types.commonType(left.type, right.type);
    if (!type) throw new ApiError(`${name} does not apply to ${left.type.text} and ${right.type.text}.`);
    if (type.kind === 'DECIMAL') return decimalArithmetic(name, rules, left, right);
    return operation(type, converted(left, type), converted(right, type), (a: number, b: number) => {
      if (type.kind === 'DOUBLE') return rules.double(a, b);
      const result = rules.whole(BigInt(a), BigInt(b));
      return type.kind === 'INTEGER' ? Number(BigInt.asIntN(32, result)) : BigInt.asIntN(64, result);
    });
  };
}

/** In compiled code, a NULL string is concatenated as "null", as in Java. */
function concatenation(left: Compiled, right: Compiled): Compiled {
  if (left.interpreted) return operation(left.type, left, right, (a: string, b: string) => a + b);
  const text = (of: Compiled, row: readonly Value[]) => (of.run(row) as string | null) ?? 'null';
  return { type: left.type, run: (row) => text(left, row) + text(right, row) };
}

function decimalArithmetic(name: string, rules: Arithmetic, left: Compiled, right: Compiled): Compiled {
  const [x, y] = [types.asDecimal(left.type), types.asDecimal(right.type)];
  const type = types.decimal(...rules.shape(x, y));
  return operation(type, converted(left, x), converted(right, y), (a: bigint, b: bigint) => {
    if (name === '*') return a * b;
    if (name !== '/') {
      const [p, q] = [rescale(a, x.scale, type.scale), rescale(b, y.scale, type.scale)];
      if (name === '%' && !fitsPrecision(p / nonZero(q), type))
        throw new ApiError('The quotient has too many digits.');
      return rules.whole(p, q);
    }
    const dividend = a * power(type.scale - x.scale + y.scale);
    if (dividend % nonZero(b) !== 0n)
      throw new ApiError('The quotient is not exact, and ksqlDB does not round one.');
    return dividend / b;
  });
}

function sign(apply: (value: number) => number): Operator {
  return (of) => {
    if (types.rank(of.type) < 0) throw new ApiError(`A sign does not apply to ${of.type.text}.`);
    return binary(of.type, of, of, (value: number) =>
      of.type.kind === 'INTEGER' ? apply(value) | 0 : apply(value),
    );
  };
}

export const ARITHMETIC_OPERATORS: [string, Operator][] = [
  ...Object.entries(ARITHMETIC).map(([name, rules]): [string, Operator] => [name, arithmetic(name, rules)]),
  ['unary -', sign((value) => -value)],
  ['unary +', sign((value) => value)],
];
