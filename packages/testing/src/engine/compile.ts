import { Refusal, Unsupported } from '../refusal.ts';
import type { Expression } from '../sql/ast.ts';
import { canCast, cast, mismatch } from '../values/convert.ts';
import { NULL, structOf, type Value } from '../values/types.ts';
import { FUNCTIONS } from './functions.ts';
import { OPERATORS, runMember, type Compiled } from './operators.ts';

/** Supplies what an expression cannot compute: columns, and in an aggregation the groups' own values. */
export type Scope = (expression: Expression) => Compiled | undefined;

export function compile(expression: Expression, scope: Scope): Compiled {
  const supplied = scope(expression);
  if (supplied) return supplied;
  switch (expression.kind) {
    case 'literal':
      return { type: expression.type, run: () => expression.value };
    case 'column':
      throw new Refusal(`Column '${expression.name}' cannot be resolved.`);
    case 'cast': {
      const [of, type] = [compile(expression.of, scope), expression.type];
      if (!canCast(of.type, type)) throw mismatch(of.type, type);
      return { type, run: (row) => cast(of.run(row), of.type, type) };
    }
    case 'field': {
      const of = compile(expression.of, scope);
      const fields = of.type.kind === 'STRUCT' ? of.type.fields : [];
      const at = fields.findIndex(({ name }) => name === expression.name);
      if (!fields[at]) throw new Refusal(`Could not find field '${expression.name}' in ${of.type.text}.`);
      return { type: fields[at].type, run: (row) => (of.run(row) as Value[] | null)?.[at] ?? null };
    }
    case 'struct': {
      const fields = expression.fields.map(({ name, value }) => ({ name, ...compile(value, scope) }));
      if (fields.some(({ type }) => type === NULL)) throw new Refusal('A NULL in a STRUCT needs a CAST.');
      return { type: structOf(fields), run: (row) => fields.map((field) => runMember(field, row)) };
    }
    case 'call': {
      const { name, args } = expression;
      const known = FUNCTIONS.get(name);
      const operator = known ?? OPERATORS.get(name);
      if (!operator) throw new Unsupported(`The function ${name}, used here,`);
      if (known?.length && known.length !== args.length)
        throw new Refusal(`${name} takes ${known.length} arguments.`);
      return operator(...args.map((arg) => compile(arg, scope)));
    }
  }
}
