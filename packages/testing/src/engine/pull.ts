// What ksqlDB allows in a pull query.
import { Refusal, Unsupported } from '../refusal.ts';
import type { Column, Expression, Select } from '../sql/ast.ts';
import { coerce } from '../values/convert.ts';
import type { Catalog } from './catalog.ts';
import { compile } from './compile.ts';
import { withRole } from './layout.ts';
import { planSelect, type Plan } from './plan.ts';
import type { Source } from './source.ts';
import type { Written } from './topic.ts';

const ADVICE = 'Add EMIT CHANGES if you intended to issue a push query.';
const refusal = (message: string) => new Refusal(`${message}\n${ADVICE}`);
const call = (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args });

export function planPull(catalog: Catalog, select: Select, source: Source): Plan {
  if (select.groupBy.length > 0 || select.having)
    throw refusal('A pull query cannot have a GROUP BY or HAVING.');
  if (source.type === 'STREAM') return planSelect(select, source, true);
  const { name, readOnly, parent } = source;
  if (!readOnly && !(parent && catalog.writersOf(source).length > 0)) {
    throw refusal(
      `The \`${name}\` table isn't queryable. To derive a queryable table, you can do ` +
        `'CREATE TABLE QUERYABLE_${name} AS SELECT * FROM ${name}'. See https://cnfl.io/queries for more info.`,
    );
  }
  if (select.items.length > 1 && select.items.includes('*'))
    throw refusal('In a pull query on a table, * must stand alone.');
  const where = select.where && rewrite(select.where, false);
  // A derived table's rows are stored before its TIMESTAMP column has any say.
  const plan = planSelect(
    { ...select, where },
    parent ? { ...source, timestamp: '' } : source,
    true,
    'lookup',
  );
  if (where) checkWhere(where, withRole(source, 'key'));
  return plan;
}

/** A table's rows in the order of their keys' bytes, in which the KAFKA format puts negative numbers last. */
export function currentRows({ store, topic, keyFormat }: Source): Written[] {
  const rank = ({ key, row: [first] }: Written) => {
    if (keyFormat !== 'KAFKA') return key;
    const isWhole = typeof first === 'bigint' || Number.isInteger(first);
    return isWhole ? BigInt.asUintN(64, BigInt(first as number)) : (first as string);
  };
  return [...(store ?? topic.compact()).values()].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
}

/** Leaves only AND and OR above the tests, with any NOT on a test itself. */
function rewrite(expression: Expression, negated: boolean): Expression {
  const { name = '', args = [] } = expression.kind === 'call' ? expression : {};
  const [first = expression, ...rest] = args;
  switch (name) {
    case 'NOT':
      return rewrite(first, !negated);
    case 'AND':
    case 'OR':
      return call((name === 'AND') === negated ? 'OR' : 'AND', ...args.map((arg) => rewrite(arg, negated)));
    case 'BETWEEN':
      return rewrite(call('AND', ...rest.map((bound, at) => call(at ? '<=' : '>=', first, bound))), negated);
    case 'IN':
      return rewrite(anyOf(rest.map((option) => call('=', first, option))), negated);
    default:
      if (negated && name === 'LIKE')
        throw new Unsupported('NOT LIKE in a pull query on a table, where ksqlDB drops the NOT,');
      return negated ? call('NOT', expression) : expression;
  }
}

/** Joined by halves, so that a long list does not nest deeply. */
function anyOf(tests: Expression[]): Expression {
  const half = tests.length >> 1;
  return half === 0 && tests[0]
    ? tests[0]
    : call('OR', anyOf(tests.slice(0, half)), anyOf(tests.slice(half)));
}

/** The alternatives of a condition, each a list of tests that must all hold. */
function* alternatives(expression: Expression): Generator<Expression[], void> {
  const [left, right] =
    expression.kind === 'call' && /^(AND|OR)$/.test(expression.name) ? expression.args : [];
  if (!left || !right) yield [expression];
  else if (expression.kind === 'call' && expression.name === 'OR')
    for (const side of [left, right]) yield* alternatives(side);
  else
    for (const some of alternatives(left)) for (const more of alternatives(right)) yield [...some, ...more];
}

/** ksqlDB checks each alternative until one needs a scan of the table. If none does, it looks the keys up. */
function checkWhere(where: Expression, keys: Column[]): void {
  const bounds = [];
  for (const tests of alternatives(where)) {
    const found = tests.map((test) => boundOf(test, keys));
    const keyed = found.filter((bound) => typeof bound === 'object');
    if (found.includes('scan') || keys.some((key) => !keyed.some((bound) => bound.key === key))) return;
    bounds.push(...keyed);
  }
  for (const { key, value } of bounds) {
    const { type, run } = compile(value, () => undefined);
    coerce(run([]), type, key.type);
  }
}

/** What a test says of a key column: a bound, nothing, or that only a scan can answer it. */
function boundOf(test: Expression, keys: Column[]): { key: Column; value: Expression } | 'scan' | undefined {
  const [left, right] = test.kind === 'call' && /^(LIKE|[<=>]+)$/.test(test.name) ? test.args : [];
  if (!left || !right || test.kind !== 'call') {
    throw refusal(
      'The WHERE of a pull query on a table takes only comparisons and LIKE: no NOT, IS NULL or bare value.',
    );
  }
  if (test.name === 'LIKE') {
    if (left.kind !== 'column') return 'scan';
    if (right.kind !== 'literal')
      throw refusal('In a pull query on a table, the pattern of LIKE must be a literal.');
    return undefined;
  }
  const [column, value] = right.kind === 'column' ? [right, left] : [left, right];
  if (column.kind !== 'column' || hasColumn(value)) return 'scan';
  const key = keys.find(({ name }) => name === column.name);
  return key && (test.name === '<>' ? 'scan' : { key, value });
}

function hasColumn(expression: Expression): boolean {
  if (expression.kind === 'call') return expression.args.some(hasColumn);
  if (expression.kind === 'struct') return expression.fields.some(({ value }) => hasColumn(value));
  return 'of' in expression ? hasColumn(expression.of) : expression.kind === 'column';
}
