import { Refusal, Unsupported } from '../refusal.ts';
import { coerce } from '../values/convert.ts';
import { power, rescale } from '../values/numbers.ts';
import * as types from '../values/types.ts';
import { BOOLEAN, NULL, type DecimalType, type SqlType, type Value } from '../values/types.ts';

/** A checked expression. `run` throws a Refusal for a row that it cannot be computed on. */
export interface Compiled {
  readonly type: SqlType;
  readonly run: (row: readonly Value[]) => Value;
}

export type Operator = (...args: Compiled[]) => Compiled;

export function converted(of: Compiled, type: SqlType): Compiled {
  return of.type.text === type.text ? of : { type, run: (row) => coerce(of.run(row), of.type, type) };
}

/** In a query, an expression that fails on one row is NULL there. */
export function orNull({ run }: Compiled, row: readonly Value[]): Value {
  try {
    return run(row);
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** So is the member of a constructor, on its own. With no row, as in an INSERT, its failure is the statement's. */
export function runMember(member: Compiled, row: readonly Value[]): Value {
  return row.length > 0 ? orNull(member, row) : member.run(row);
}

/** ksqlDB converts some string literals to the type of their neighbours in a list. */
export function refuseMixedStrings(members: readonly Compiled[]): void {
  const has = (kinds: RegExp) => members.some(({ type }) => kinds.test(type.kind));
  if (has(/STRING/) && has(/BOOLEAN|INT|DOUBLE|DECIMAL/))
    throw new Unsupported('A list that mixes strings with other values');
}

export function expectKind(of: Compiled, kind: SqlType['kind']): Compiled {
  if (of.type.kind !== kind && of.type !== NULL)
    throw new Refusal(`Expected ${kind} but got ${of.type.text}.`);
  return of;
}

/** Orders two scalars of one type. */
export function order(a: Value, b: Value, type: SqlType): number {
  const [x, y] = (type.kind === 'BYTES' ? [atob(a as string), atob(b as string)] : [a, b]) as [
    string,
    string,
  ];
  return x < y ? -1 : x > y ? 1 : 0;
}

/** ksqlDB has no third truth value: a comparison with NULL is false. */
function comparison(name: string, holds: (order: number) => boolean): Operator {
  return (left, right) => {
    const kinds = [left.type.kind, right.type.kind].sort().join();
    const type =
      kinds === 'DATE,TIMESTAMP' ? types.scalar('TIMESTAMP') : types.commonType(left.type, right.type);
    const isContainer = /ARRAY|MAP|STRUCT/.test(kinds);
    if (left.type === NULL || right.type === NULL) {
      throw new Refusal('Nothing can be compared to NULL. Write IS NULL or IS NOT NULL.');
    }
    if (!type || (isContainer && name !== '=' && name !== '<>')) {
      throw new Refusal(`Cannot compare ${left.type.text} to ${right.type.text} with ${name}.`);
    }
    const [a, b] = [converted(left, type), converted(right, type)];
    return {
      type: BOOLEAN,
      run(row) {
        const [x, y] = [a.run(row), b.run(row)];
        if (x === null || y === null) return false;
        return holds(isContainer ? Number(types.identity(x) !== types.identity(y)) : order(x, y, type));
      },
    };
  };
}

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
  if (divisor === 0n) throw new Refusal('Division by zero.');
  return divisor;
}

function binary(
  type: SqlType,
  left: Compiled,
  right: Compiled,
  compute: (a: never, b: never) => Value,
): Compiled {
  return {
    type,
    run(row) {
      const [a, b] = [left.run(row), right.run(row)];
      return a === null || b === null ? null : compute(a as never, b as never);
    },
  };
}

function arithmetic(name: string, rules: Arithmetic): Operator {
  return (left, right) => {
    const type = types.commonType(left.type, right.type);
    if (name === '+' && type?.kind === 'STRING') {
      // As in Java, a missing string joins as "null".
      const text = (of: Compiled, row: readonly Value[]) => (of.run(row) as string | null) ?? 'null';
      return { type, run: (row) => text(left, row) + text(right, row) };
    }
    if (!type || types.rank(left.type) < 0 || types.rank(right.type) < 0) {
      throw new Refusal(`${name} does not apply to ${left.type.text} and ${right.type.text}.`);
    }
    if (type.kind === 'DECIMAL') return decimalArithmetic(name, rules, left, right);
    return binary(type, converted(left, type), converted(right, type), (a: number, b: number) => {
      if (type.kind === 'DOUBLE') return rules.double(a, b);
      const result = rules.whole(BigInt(a), BigInt(b));
      return type.kind === 'INTEGER' ? Number(BigInt.asIntN(32, result)) : BigInt.asIntN(64, result);
    });
  };
}

function decimalArithmetic(name: string, rules: Arithmetic, left: Compiled, right: Compiled): Compiled {
  const [x, y] = [types.asDecimal(left.type), types.asDecimal(right.type)];
  const type = types.decimal(...rules.shape(x, y));
  return binary(type, converted(left, x), converted(right, y), (a: bigint, b: bigint) => {
    if (name === '*') return a * b;
    if (name !== '/') return rules.whole(rescale(a, x.scale, type.scale), rescale(b, y.scale, type.scale));
    const dividend = a * power(type.scale - x.scale + y.scale);
    if (dividend % nonZero(b) !== 0n)
      throw new Refusal('The quotient is not exact, and ksqlDB does not round one.');
    return dividend / b;
  });
}

function like(text: Compiled, pattern: Compiled, escape: Compiled): Compiled {
  const escapeWith = escape.run([]);
  return binary(
    BOOLEAN,
    expectKind(text, 'STRING'),
    expectKind(pattern, 'STRING'),
    (a: string, b: string) => {
      // The lengths of the text's prefixes that the pattern so far matches. A regular expression could backtrack.
      let matched = [0];
      for (let at = 0; at < b.length && matched[0] !== undefined; at++) {
        const escaped = b[at] === escapeWith;
        const char = b[escaped ? ++at : at];
        const shortest = matched[0];
        matched =
          char === '%' && !escaped
            ? Array.from({ length: a.length - shortest + 1 }, (_, more) => shortest + more)
            : matched
                .filter((n) => n < a.length && (a[n] === char || (char === '_' && !escaped)))
                .map((n) => n + 1);
      }
      return matched.includes(a.length);
    },
  );
}

function subscript(of: Compiled, index: Compiled): Compiled {
  const { type } = of;
  if (type.kind === 'MAP') {
    return binary(
      type.value,
      of,
      converted(index, type.key),
      (map: Map<Value, Value>, key) => map.get(key) ?? null,
    );
  }
  if (type.kind !== 'ARRAY') throw new Unsupported(`[] on ${type.text}`);
  return binary(type.item, of, expectKind(index, 'INTEGER'), (items: Value[], at: number) =>
    at === 0 ? null : (items.at(at > 0 ? at - 1 : at) ?? null),
  );
}

function logic(compute: (row: readonly Value[], a: Compiled, b: Compiled) => boolean): Operator {
  return (a, b = a) => {
    for (const operand of [a, b]) expectKind(operand, 'BOOLEAN');
    return { type: BOOLEAN, run: (row) => compute(row, a, b) };
  };
}

function truth(of: Compiled, row: readonly Value[]): boolean {
  const value = of.run(row);
  if (value === null) throw new Refusal('A condition is NULL.');
  return value === true;
}

const equals = comparison('=', (order) => order === 0);

export const OPERATORS = new Map<string, Operator>([
  ...Object.entries(ARITHMETIC).map(([name, rules]): [string, Operator] => [name, arithmetic(name, rules)]),
  ['=', equals],
  ['<>', comparison('<>', (order) => order !== 0)],
  ['<', comparison('<', (order) => order < 0)],
  ['<=', comparison('<=', (order) => order <= 0)],
  ['>', comparison('>', (order) => order > 0)],
  ['>=', comparison('>=', (order) => order >= 0)],
  ['AND', logic((row, a, b) => truth(a, row) && truth(b, row))],
  ['OR', logic((row, a, b) => truth(a, row) || truth(b, row))],
  ['NOT', logic((row, a) => !truth(a, row))],
  ['IS NULL', (of) => ({ type: BOOLEAN, run: (row) => of.run(row) === null })],
  ['LIKE', like],
  ['[]', subscript],
  [
    'IN',
    (of, ...options) => {
      refuseMixedStrings([of, ...options]);
      const tests = options.filter(({ type }) => type !== NULL).map((option) => equals(of, option));
      return { type: BOOLEAN, run: (row) => tests.some((test) => test.run(row)) };
    },
  ],
  [
    'unary -',
    (of) => {
      if (types.rank(of.type) < 0) throw new Refusal(`Cannot negate ${of.type.text}.`);
      return binary(of.type, of, of, (value: number) => (of.type.kind === 'INTEGER' ? -value | 0 : -value));
    },
  ],
]);
