// What ksqlDB allows in a pull query.
import { ApiError, UnsupportedError } from '../errors.ts';
import { contains, type Column, type Expression, type Select } from '../sql/ast.ts';
import { coerce } from '../values/convert.ts';
import type { Catalog } from './catalog.ts';
import { compile } from './compile.ts';
import { keyColumns } from './physical-schema.ts';
import { planSelect, type Plan } from './plan.ts';
import type { Source } from './source.ts';
import { keyOf, type StoredRow } from './topic.ts';

const ADVICE = 'Add EMIT CHANGES if you intended to issue a push query.';
const pullError = (message: string) => new ApiError(`${message}\n${ADVICE}`);
const call = (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args });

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
  if (select.items.length > 1 && select.items.includes('*'))
    throw pullError('In a pull query on a table, * must stand alone.');
  const where = select.where && rewrite(select.where, false);
  // A state store also holds the rows whose TIMESTAMP column is NULL, which never reach the topic.
  const plan = planSelect({ ...select, where }, parent ? { ...source, timestamp: '' } : source, 'table pull');
  if (where) checkWhere(where, keyColumns(source));
  return plan;
}

/** The rows that a scan of the table reads. */
export function currentRows(source: Source): StoredRow[] {
  const { store, topic, keyFormat } = source;
  // A store is in the order of its keys' bytes, in which the KAFKA format puts negative numbers last.
  const rank = ({ key, row: [first] }: StoredRow) => {
    if (keyFormat !== 'KAFKA') return key;
    const isWhole = typeof first === 'bigint' || Number.isInteger(first);
    return isWhole ? BigInt.asUintN(64, BigInt(first as number)) : (first as string);
  };
  const rows = [...(store ?? topic.compact()).values()].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  return source.window && store ? retainedWindows(source, rows) : rows;
}

export function partitionOfRow({ topic }: Source, { row, schema }: StoredRow): number {
  return topic.partitionOf(keyOf(row, schema.columns), schema);
}

/** Oldest first. A window store drops a window once a newer one starts a retention period after it. */
function retainedWindows(source: Source, rows: StoredRow[]): StoredRow[] {
  const startAt = keyColumns(source).length;
  const startOf = ({ row }: StoredRow) => Number(row[startAt]);
  rows.sort((a, b) => startOf(a) - startOf(b));
  const newest = new Map(rows.map((row) => [partitionOfRow(source, row), startOf(row)]));
  const retentionMs = source.window?.retentionMs ?? Infinity;
  return rows.filter((row) => startOf(row) + retentionMs > (newest.get(partitionOfRow(source, row)) ?? 0));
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
  const key = keys.find(({ name }) => name === column.name);
  return key && (test.name === '<>' ? 'scan' : { key, value });
}

const hasColumn = (expression: Expression) => contains(expression, ({ kind }) => kind === 'column');
