import { ApiError, UnsupportedError } from '../errors.ts';
import * as types from '../values/types.ts';
import { BOOLEAN, NULL, type SqlType, type Value } from '../values/types.ts';
import { ARITHMETIC_OPERATORS } from './arithmetic.ts';
import {
  binary,
  converted,
  expectKind,
  requireValue,
  evaluatePart,
  type Compiled,
  type Operator,
} from './compiled.ts';

const condition = (run: (row: readonly Value[]) => boolean): Compiled => ({
  type: BOOLEAN,
  isPrimitive: true,
  run,
});

/** Java compares bytes as signed. Flipping each top bit makes a string comparison give the same order. */
const signedBytes = (base64: Value) =>
  atob(base64 as string).replace(/[^]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ 128));

/** Compares two scalars of one type: -1, 0 or 1. Returns NaN if either is NaN. */
export function order(a: Value, b: Value, type: SqlType): number {
  const [x, y] = (type.kind === 'BYTES' ? [a, b].map(signedBytes) : [a, b]) as [string, string];
  return x < y ? -1 : x > y ? 1 : x === y ? 0 : NaN;
}

/** The interpreter puts NaN above all other numbers, and -0 below 0. */
function totalOrder(a: number, b: number): number {
  if (Object.is(a, b)) return 0;
  return Number.isNaN(a) || a > b || (a === b && Object.is(a, 0)) ? 1 : -1;
}

function comparedAs(a: SqlType, b: SqlType): SqlType | undefined {
  if (a === NULL || b === NULL)
    throw new ApiError('Nothing can be compared to NULL. Write IS NULL or IS NOT NULL.');
  if (a.text === b.text) return a;
  if (a.kind === 'STRING' || b.kind === 'STRING') return [a, b].find(types.isTemporal);
  if ([a.kind, b.kind].sort().join() === 'DATE,TIMESTAMP') return types.scalar('TIMESTAMP');
  if (a.kind === b.kind && a.kind !== 'DECIMAL')
    throw new UnsupportedError(`Comparing ${a.text} to ${b.text}`);
  return types.commonType(a, b);
}

/** In ksqlDB, a comparison with NULL is false, not NULL as in standard SQL. */
function comparison(name: string, holds: (order: number) => boolean): Operator {
  return (left, right) => {
    const type = comparedAs(left.type, right.type);
    const isUnordered = /ARRAY|MAP|STRUCT|BOOLEAN/.test(left.type.kind);
    if (!type || (isUnordered && name !== '=' && name !== '<>')) {
      throw new ApiError(`Cannot compare ${left.type.text} to ${right.type.text} with ${name}.`);
    }
    const [a, b] = [converted(left, type), converted(right, type)];
    return condition((row) => {
      // The interpreter computes both sides first, so a failure on the right counts even after a NULL on the left.
      if (right.interpreted) right.run(row);
      if (left.run(row) === null || right.run(row) === null) return false;
      const [x, y] = [a.run(row), b.run(row)];
      if (isUnordered) return holds(Number(types.equalityKey(x) !== types.equalityKey(y)));
      return holds(
        left.interpreted && type.kind === 'DOUBLE' ? totalOrder(Number(x), Number(y)) : order(x, y, type),
      );
    });
  };
}

const equals = comparison('=', (order) => order === 0);
const atLeast = comparison('>=', (order) => order >= 0);
const atMost = comparison('<=', (order) => order <= 0);

function between(of: Compiled, low: Compiled, high: Compiled): Compiled {
  const all = [of.type, low.type, high.type];
  // `commonType` throws UnsupportedError for a mix of types that ksqlDB would convert.
  if (!all.some(types.isTemporal)) all.reduce((a, b) => types.commonType(a, b) ?? a);
  const tests = [atLeast(of, low), atMost(of, high)];
  return condition((row) => tests.every((test) => test.run(row)));
}

function isIn(of: Compiled, ...list: Compiled[]): Compiled {
  const options = list.filter(({ type }) => type !== NULL);
  if (of.type === NULL) throw new UnsupportedError('NULL IN');
  if (options.length === 0) throw new ApiError('IN needs a value other than NULL.');
  const type = options.reduce((soFar, option) => {
    const common = types.commonType(soFar, option.type);
    if (!common) throw new ApiError(`Cannot compare ${soFar.text} to ${option.type.text} with IN.`);
    return common;
  }, of.type);
  // ksqlDB casts each operand to the common type, so one that fails becomes NULL.
  const widened = (part: Compiled): Compiled => {
    const cast = converted(part, type);
    return cast === part ? part : { ...cast, run: (row) => evaluatePart(cast, row) };
  };
  const tests = options.map((option) => equals(widened(of), widened(option)));
  return condition((row) => tests.map((test) => test.run(row)).includes(true));
}

function like(text: Compiled, pattern: Compiled, escape: Compiled): Compiled {
  const escapeWith = escape.run([]);
  const test = binary(
    BOOLEAN,
    expectKind(text, 'STRING'),
    expectKind(pattern, 'STRING'),
    (whole: string, wanted: string) => {
      const [a, b] = [Array.from(whole), Array.from(wanted)];
      // The lengths of the prefixes of the text that match the pattern so far. A regular expression could take exponential time.
      let matched = [0];
      for (let at = 0; at < b.length; at++) {
        const escaped = b[at] === escapeWith;
        const char = b[escaped ? ++at : at];
        if (char === undefined) throw new ApiError('A LIKE pattern ends with its escape character.');
        const [shortest = a.length + 1] = matched;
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
  return { ...test, isLike: true };
}

function subscript(of: Compiled, index: Compiled): Compiled {
  const { type } = of;
  if (type.kind !== 'ARRAY' && type.kind !== 'MAP') throw new UnsupportedError(`[] on ${type.text}`);
  if (index.type === NULL) throw new UnsupportedError('[NULL]');
  if (type.kind === 'ARRAY') expectKind(index, 'INTEGER');
  // A lookup in a Java map finds nothing if the index has another type than the keys.
  const fits = type.kind === 'MAP' && index.type.text === type.key.text;
  return {
    type: type.kind === 'MAP' ? type.value : type.item,
    run(row) {
      const whole = of.interpreted ? requireValue(of, row) : of.run(row);
      if (whole instanceof Map) return whole.get(fits ? index.run(row) : null) ?? null;
      const at = whole === null ? 0 : (requireValue(index, row) as number);
      return at === 0 ? null : ((whole as Value[]).at(at > 0 ? at - 1 : at) ?? null);
    },
  };
}

/** Builds AND or OR. `decisive` is the operand value that short-circuits: false for AND, and true for OR. */
function logic(decisive: boolean): Operator {
  return (a, b) => {
    for (const operand of [a, b]) expectLogical(operand);
    // Java's compiler sees that the left operand cannot matter, so a NULL there does no harm.
    if (!b.interpreted && b.isLiteral && b.run([]) === decisive)
      return condition((row) => (a.run(row), decisive));
    return condition((row) => (requireValue(a, row) === decisive ? decisive : requireValue(b, row) === true));
  };
}

function expectLogical(of: Compiled): Compiled {
  if (of.interpreted && of.isLike)
    throw new ApiError('In a pull query on a table, LIKE cannot be combined with AND, OR or NOT.');
  return expectKind(of, 'BOOLEAN');
}

function nullTest(wanted: boolean): Operator {
  return (of) => {
    if (of.isPrimitive && !of.interpreted)
      throw new ApiError('A literal or computed number or condition cannot be tested for NULL.');
    return condition((row) => (of.run(row) === null) === wanted);
  };
}

function caseWhen(test: Compiled, ifTrue: Compiled, ifFalse: Compiled): Compiled {
  expectKind(test, 'BOOLEAN');
  const { type } = ifTrue;
  if (type === NULL || type.text !== ifFalse.type.text)
    throw new UnsupportedError('A CASE whose results differ in type');
  return { type, run: (row) => (requireValue(test, row) ? ifTrue : ifFalse).run(row) };
}

export const OPERATORS = new Map<string, Operator>([
  ...ARITHMETIC_OPERATORS,
  ['=', equals],
  ['<>', comparison('<>', (order) => order < 0 || order > 0)],
  ['<', comparison('<', (order) => order < 0)],
  ['<=', atMost],
  ['>', comparison('>', (order) => order > 0)],
  ['>=', atLeast],
  ['BETWEEN', between],
  ['IN', isIn],
  ['AND', logic(false)],
  ['OR', logic(true)],
  ['NOT', (of) => (expectLogical(of), condition((row) => requireValue(of, row) === false))],
  ['IS NULL', nullTest(true)],
  ['IS NOT NULL', nullTest(false)],
  ['LIKE', like],
  ['CASE', caseWhen],
  ['[]', subscript],
]);
