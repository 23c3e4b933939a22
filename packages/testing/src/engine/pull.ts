// Checks a pull query against ksqlDB's rules.
import { ApiError, UnsupportedError } from '../errors.ts';
import { call, contains, type Column, type Expression, type Select } from '../sql/ast.ts';
import { coerce } from '../values/convert.ts';
import { BIGINT } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { compile } from './compile.ts';
import { isWindowBound } from './names.ts';
import { keyColumns } from './physical-schema.ts';
import { planSelect, type Plan } from './plan.ts';
import type { Source } from './source.ts';

const ADVICE = 'Add EMIT CHANGES if you intended to issue a push query.';
const pullError = (message: string) => new ApiError(`${message}\n${ADVICE}`);

export function planPull(catalog: Catalog, select: Select, source: Source): Plan {
  if (select.groupBy.length > 0 || select.having || select.window)
    throw pullError('A pull query cannot have a WINDOW, a GROUP BY, a HAVING or an aggregate.');
  if (source.type === 'STREAM') return planSelect(select, source);
  const { name, readOnly, parent } = source;
  if (!readOnly && !(parent && catalog.writersOf(source).length > 0)) {
    throw pullError(
      `The \`${name}\` table isn't queryable. To derive a queryable table, you can do ` +
        `'CREATE TABLE QUERYABLE_${name} AS SELECT * FROM ${name}'. See https://cnfl.io/queries for more info.`,
    );
  }
  if (readOnly && source.window && catalog.sources.has(name))
    throw new UnsupportedError('A pull query on a windowed source table, for which ksqlDB returns no rows,');
  if (select.items.length > 1 && select.items.includes('*'))
    throw pullError('In a pull query on a table, * must stand alone.');
  const where = select.where && rewrite(select.where, false);
  // A state store also holds the rows whose TIMESTAMP column is NULL, which never reach the topic.
  const plan = planSelect({ ...select, where }, parent ? { ...source, timestamp: '' } : source, 'table pull');
  if (where) checkWhere(where, keyColumns(source));
  return plan;
}

/** Rewrites a condition as ksqlDB does: BETWEEN and IN become comparisons, and each NOT moves down to a comparison. */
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
        throw new UnsupportedError('NOT LIKE in a pull query on a table, where ksqlDB drops the NOT,');
      return negated ? call('NOT', expression) : expression;
  }
}

/** Joins tests with OR as a balanced tree, so that a long IN list does not overflow the stack. */
function anyOf(tests: Expression[]): Expression {
  const half = tests.length >> 1;
  return half === 0 && tests[0]
    ? tests[0]
    : call('OR', anyOf(tests.slice(0, half)), anyOf(tests.slice(half)));
}

/** The condition in disjunctive normal form. Each alternative is a list of tests that must all hold. */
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
  for (const tests of alternatives(where)) checkWindowBounds(tests);
  for (const { key, value } of bounds) {
    const { type, run } = compile(value, () => undefined);
    coerce(run([]), type, key.type);
  }
}

/** In a lookup by key, WINDOWSTART and WINDOWEND may each have one equality, or one lower and one upper bound. */
function checkWindowBounds(tests: Expression[]): void {
  const seen = new Set<string>();
  for (const test of tests) {
    if (test.kind !== 'call') continue;
    const at = test.args.findIndex((arg) => arg.kind === 'column' && isWindowBound(arg.name));
    const [column, value] = [test.args[at], test.args[1 - at]];
    if (column?.kind !== 'column' || !value) continue;
    const { type, run } = compile(value, () => undefined);
    if (type.kind !== 'STRING') coerce(run([]), type, BIGINT);
    const isLower = test.name.startsWith(at === 0 ? '>' : '<');
    for (const side of test.name === '=' ? ['lower', 'upper'] : [isLower ? 'lower' : 'upper']) {
      if (seen.has(column.name + side)) throw pullError(`${column.name} has more than one ${side} bound.`);
      seen.add(column.name + side);
    }
  }
}

/** The bound that a test puts on a key column, if any, or 'scan' if the test forces a table scan. */
function boundOf(test: Expression, keys: Column[]): { key: Column; value: Expression } | 'scan' | undefined {
  const [left, right] = test.kind === 'call' && /^(LIKE|[<=>]+)$/.test(test.name) ? test.args : [];
  if (!left || !right || test.kind !== 'call') {
    throw pullError(
      'The WHERE of a pull query on a table takes only comparisons and LIKE: no NOT, IS NULL or bare value.',
    );
  }
  if (test.name === 'LIKE') {
    if (left.kind !== 'column') return 'scan';
    if (right.kind !== 'literal')
      throw pullError('In a pull query on a table, the pattern of LIKE must be a literal.');
    return undefined;
  }
  const [column, value] = right.kind === 'column' ? [right, left] : [left, right];
  if (column.kind !== 'column' || hasColumn(value)) return 'scan';
  if (isWindowBound(column.name) && test.name === '<>')
    throw pullError(`A pull query on a table cannot compare ${column.name} with <>.`);
  const key = keys.find(({ name }) => name === column.name);
  return key && (test.name === '<>' ? 'scan' : { key, value });
}

const hasColumn = (expression: Expression) => contains(expression, ({ kind }) => kind === 'column');
