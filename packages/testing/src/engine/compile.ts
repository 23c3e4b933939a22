import { ApiError, UnsupportedError } from '../errors.ts';
import type { Expression } from '../sql/ast.ts';
import { canCast, cast, mismatch } from '../values/convert.ts';
import { parseTimestamp } from '../values/time.ts';
import { BIGINT, NULL, structOf, type SqlType, type Value } from '../values/types.ts';
import { hasPrimitive, evaluatePart, type Compiled } from './compiled.ts';
import { FUNCTIONS } from './functions.ts';
import { isWindowBound } from './names.ts';
import { OPERATORS } from './operators.ts';

/** Resolves a column, or in an aggregation a key or an aggregate. Returns undefined for any other expression. */
export type Resolver = (expression: Expression) => Compiled | undefined;

export function compile(expression: Expression, resolve: Resolver, interpreted = false): Compiled {
  const compiled =
    resolve(expression) ?? compileNode(expression, (part) => compile(part, resolve, interpreted));
  return { ...compiled, interpreted };
}

function compileNode(expression: Expression, inner: (part: Expression) => Compiled): Compiled {
  switch (expression.kind) {
    case 'literal': {
      const { type, value } = expression;
      return { type, isLiteral: true, isPrimitive: hasPrimitive(type), run: () => value };
    }
    case 'column':
      throw new ApiError(`Column '${expression.name}' cannot be resolved.`);
    case 'cast':
      return compileCast(inner(expression.of), expression.type);
    case 'field': {
      const of = inner(expression.of);
      const fields = of.type.kind === 'STRUCT' ? of.type.fields : [];
      const at = fields.findIndex(({ name }) => name === expression.name);
      if (!fields[at]) throw new ApiError(`Could not find field '${expression.name}' in ${of.type.text}.`);
      return { type: fields[at].type, run: (row) => (of.run(row) as Value[] | null)?.[at] ?? null };
    }
    case 'struct': {
      const fields = expression.fields.map(({ name, value }) => ({ name, ...inner(value) }));
      if (fields.some(({ type }) => type === NULL)) throw new ApiError('A NULL in a STRUCT needs a CAST.');
      return { type: structOf(fields), run: (row) => fields.map((field) => evaluatePart(field, row)) };
    }
    case 'call': {
      const { name, args } = expression;
      const known = FUNCTIONS.get(name);
      const operator = known ?? OPERATORS.get(name);
      if (!operator) throw new UnsupportedError(`${name} here, outside the SELECT or HAVING of a GROUP BY,`);
      if (known?.length && known.length !== args.length)
        throw new ApiError(`${name} takes ${known.length} arguments.`);
      return operator(...(COMPARISON.test(name) ? withTimesAsNumbers(args) : args).map(inner));
    }
  }
}

const COMPARISON = /^([<=>]+|BETWEEN)$/;

/** ksqlDB reads a string literal as a time when it is compared with ROWTIME or a window bound. */
function withTimesAsNumbers(operands: Expression[]): Expression[] {
  const isTime = (it: Expression) =>
    it.kind === 'column' && (it.name === 'ROWTIME' || isWindowBound(it.name));
  if (!operands.some(isTime)) return operands;
  return operands.map((operand) =>
    operand.kind === 'literal' && operand.type.kind === 'STRING'
      ? { kind: 'literal', type: BIGINT, value: BigInt(parseTimestamp(operand.value as string)) }
      : operand,
  );
}

function compileCast(of: Compiled, type: SqlType): Compiled {
  if (!canCast(of.type, type)) throw mismatch(of.type, type);
  if (of.isLike) throw new UnsupportedError('A CAST of LIKE');
  const { interpreted = false } = of;
  // ksqlDB's interpreter rejects these casts, or gives other results than its compiled code.
  const differs =
    of.type.text !== type.text &&
    (/NULL|TIME\b|MAP|STRUCT/.test(of.type.text) || type.text.includes('BYTES'));
  if (interpreted && differs)
    throw new UnsupportedError(`Casting ${of.type.text} to ${type.text} in a pull query on a table`);
  const whole: Compiled = { type, interpreted, run: (row) => cast(of.run(row), of.type, type) };
  return { type, run: (row) => evaluatePart(whole, row) };
}
