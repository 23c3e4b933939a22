import { Refusal, Unsupported } from '../refusal.ts';
import type { Expression } from '../sql/ast.ts';
import { canCast, cast, mismatch } from '../values/convert.ts';
import { NULL, structOf, type SqlType, type Value } from '../values/types.ts';
import { hasPrimitive, runAlone, type Compiled } from './compiled.ts';
import { FUNCTIONS } from './functions.ts';
import { OPERATORS } from './operators.ts';

/** Supplies what an expression cannot compute: columns, and in an aggregation the groups' own values. */
export type Scope = (expression: Expression) => Compiled | undefined;

export function compile(expression: Expression, scope: Scope, interpreted = false): Compiled {
  const compiled = scope(expression) ?? compileNode(expression, (part) => compile(part, scope, interpreted));
  return { ...compiled, interpreted };
}

function compileNode(expression: Expression, inner: (part: Expression) => Compiled): Compiled {
  switch (expression.kind) {
    case 'literal': {
      const { type, value } = expression;
      return { type, isLiteral: true, isPrimitive: hasPrimitive(type), run: () => value };
    }
    case 'column':
      throw new Refusal(`Column '${expression.name}' cannot be resolved.`);
    case 'cast':
      return compileCast(inner(expression.of), expression.type);
    case 'field': {
      const of = inner(expression.of);
      const fields = of.type.kind === 'STRUCT' ? of.type.fields : [];
      const at = fields.findIndex(({ name }) => name === expression.name);
      if (!fields[at]) throw new Refusal(`Could not find field '${expression.name}' in ${of.type.text}.`);
      return { type: fields[at].type, run: (row) => (of.run(row) as Value[] | null)?.[at] ?? null };
    }
    case 'struct': {
      const fields = expression.fields.map(({ name, value }) => ({ name, ...inner(value) }));
      if (fields.some(({ type }) => type === NULL)) throw new Refusal('A NULL in a STRUCT needs a CAST.');
      return { type: structOf(fields), run: (row) => fields.map((field) => runAlone(field, row)) };
    }
    case 'call': {
      const { name, args } = expression;
      const known = FUNCTIONS.get(name);
      const operator = known ?? OPERATORS.get(name);
      if (!operator) throw new Unsupported(`${name} here, outside the SELECT or HAVING of a GROUP BY,`);
      if (known?.length && known.length !== args.length)
        throw new Refusal(`${name} takes ${known.length} arguments.`);
      const hasRowtime = args.some((arg) => arg.kind === 'column' && arg.name === 'ROWTIME');
      const operands = args.map(inner);
      if (hasRowtime && operands.some(({ type }) => type.kind === 'STRING'))
        throw new Unsupported('ROWTIME beside a time written as text');
      return operator(...operands);
    }
  }
}

function compileCast(of: Compiled, type: SqlType): Compiled {
  if (!canCast(of.type, type)) throw mismatch(of.type, type);
  if (of.isLike) throw new Unsupported('A CAST of LIKE');
  const { interpreted = false } = of;
  // The interpreter refuses these, or does them its own way.
  const odd =
    of.type.text !== type.text &&
    (/NULL|TIME\b|MAP|STRUCT/.test(of.type.text) || type.text.includes('BYTES'));
  if (interpreted && odd)
    throw new Unsupported(`Casting ${of.type.text} to ${type.text} in a pull query on a table`);
  const whole: Compiled = { type, interpreted, run: (row) => cast(of.run(row), of.type, type) };
  return { type, run: (row) => runAlone(whole, row) };
}
