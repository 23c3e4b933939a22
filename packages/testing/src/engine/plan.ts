import { QueryFailure, Refusal, Unsupported } from '../refusal.ts';
import { fingerprint, type Column, type Expression, type Select, type SourceType } from '../sql/ast.ts';
import { BIGINT, identity, NULL, refuseDuplicates, type Value } from '../values/types.ts';
import { compile, type Scope } from './compile.ts';
import { expectKind, orNull } from './compiled.ts';
import { Groups } from './groups.ts';
import { columnNamer, isReserved, isWindowBound } from './names.ts';
import { read, type Source } from './source.ts';
import type { Change, Written } from './topic.ts';

/** A checked SELECT. It holds the state of one run, so each query makes its own. */
export interface Plan {
  readonly source: Source;
  readonly type: SourceType;
  /** As selected. Those that carry the result's key have the role `key`. */
  readonly columns: readonly Column[];
  /** For each part of the key, the column that holds it, or -1. */
  readonly keyAt: readonly number[];
  /** The result's key, selected or not. A delete fills in the columns that have these names, and no others. */
  readonly key: readonly Column[];
  /** The results of some records. Of a table's history, the cache keeps the last change to each key. */
  readonly run: (records: readonly Written[], isHistory?: boolean) => Generator<Change, void>;
}

const column = (name: string): Expression => ({ kind: 'column', name });

/** Where the results go: to a caller as they come, to a topic, or to a caller from a table's current rows. */
export type Use = 'stream' | 'store' | 'lookup';

export function planSelect(select: Select, source: Source, cached: boolean, use: Use = 'stream'): Plan {
  const [grouped, stored, interpreted] = [select.groupBy.length > 0, use === 'store', use === 'lookup'];
  if (select.having && !grouped) throw new Unsupported('HAVING without GROUP BY');
  if (grouped && source.type === 'TABLE') throw new Unsupported('GROUP BY on a table');
  if (source.valueFormat === 'KAFKA' && (grouped || (source.type === 'TABLE' && !interpreted))) {
    throw new Refusal(
      `The KAFKA value format of ${source.name} allows no GROUP BY, and no reading as a table.`,
    );
  }
  const type = grouped ? 'TABLE' : source.type;

  const input = sourceScope(source, select.alias ?? source.name);
  const groups = grouped ? new Groups(select.groupBy, input) : undefined;
  const output = groups?.scope ?? input;
  const [where, having] = [
    condition(select.where, input, interpreted),
    condition(select.having, output, interpreted),
  ];

  const items = nameItems(select, source);
  const keys = grouped
    ? select.groupBy
    : source.columns.filter((c) => c.role === 'key').map((c) => column(c.name));
  const keyAt = keys.map((key) => {
    const [first, second] = items.filter(({ expression }) => fingerprint(expression) === fingerprint(key));
    if (first && second && (grouped || stored)) {
      throw new Refusal(
        `The projection contains a key column more than once: ${first.name} and ${second.name}.`,
      );
    }
    return first ? items.indexOf(first) : -1;
  });
  // An alias renames the key only where the query makes a new one.
  const nameOf = columnNamer(source.columns);
  const keyParts = keys.map((key, part) => {
    const alias = grouped || stored ? items[keyAt[part] ?? -1]?.name : undefined;
    return { name: alias ?? nameOf(key), ...compile(key, output) };
  });
  const projection = items.map(({ name, expression }, at) => {
    const compiled = compile(expression, output, interpreted);
    if (compiled.type === NULL)
      throw new Refusal(`The type of ${name} is not known. Use CAST(NULL AS type).`);
    return { name, ...compiled, role: keyAt.includes(at) ? ('key' as const) : ('value' as const) };
  });
  if (groups && !groups.hasAggregates)
    throw new Refusal('GROUP BY needs an aggregate in the SELECT or the HAVING.');
  const tombstone = projection.map(({ name }) => keyParts.find((part) => part.name === name));

  function* changes(records: readonly Written[]): Generator<Change, void> {
    for (const record of records) {
      const change = read(source, record);
      if (!change) continue;
      let { key } = change;
      let row: Value[] | undefined = [...change.row, BigInt(change.time)];
      let kept = !change.deleted && where(row);
      // A record with no value is no row of a stream, but an unfiltered query copies it to its own topic.
      const isCopied = change.deleted && stored && !grouped && !select.where;
      if (!kept && source.type === 'STREAM' && !isCopied) continue;
      if (groups) {
        row = groups.add(row);
        if (!row) continue;
        key = identity(row.slice(0, keys.length));
        kept = having(row);
      }
      const from = row;
      const values = (kept ? projection : tombstone).map((item) => (item ? orNull(item, from) : null));
      yield { key, row: values, time: change.time, deleted: !kept };
    }
  }

  // A filter, like the cache, drops the delete of a row that this query has not shown.
  const showsEveryDelete = !cached && !select.where && !grouped;
  const shown = new Set<string>();
  function* run(records: readonly Written[], isHistory = false): Generator<Change, void> {
    if (type === 'STREAM') return yield* changes(records);
    for (const change of isHistory && cached ? lastOfEachKey(changes(records)) : changes(records)) {
      if (!change.deleted) shown.add(change.key);
      if (!change.deleted || shown.delete(change.key) || showsEveryDelete) yield change;
    }
  }

  return {
    source,
    type,
    keyAt,
    key: keyParts.map(({ name, type }) => ({ name, type, role: 'key' })),
    run,
    columns: projection.map(({ name, type, role }) => ({ name, type, role })),
  };
}

/** As EXPLAIN lists a query that stores nothing: the key, less any window, and then all that is selected. */
export function fieldsOf({ key, columns }: Plan): Column[] {
  return [
    ...key.filter(({ name }) => !isWindowBound(name)),
    ...columns.map((column) => ({ ...column, role: 'value' as const })),
  ];
}

function lastOfEachKey(changes: Iterable<Change>): Iterable<Change> {
  const last = new Map<string, Change>();
  for (const change of changes) {
    last.delete(change.key);
    last.set(change.key, change);
  }
  return last.values();
}

function condition(
  expression: Expression | undefined,
  scope: Scope,
  interpreted: boolean,
): (row: readonly Value[]) => boolean {
  if (!expression) return () => true;
  const test = expectKind(compile(expression, scope, interpreted), 'BOOLEAN');
  const run = (row: readonly Value[]) => {
    const holds = test.run(row);
    if (holds === null)
      throw new QueryFailure('A whole condition is NULL, which ends a query. Compare it, as in `= true`.');
    return holds;
  };
  return (row) => orNull({ ...test, run }, row) === true;
}

/** Its rows are the source's columns and then ROWTIME. */
function sourceScope(source: Source, alias: string): Scope {
  const columns = [...source.columns, { name: 'ROWTIME', type: BIGINT }];
  return (expression) => {
    if (expression.kind !== 'column' || (expression.qualifier ?? alias) !== alias) return undefined;
    if (/^ROW(OFFSET|PARTITION)$/.test(expression.name)) throw new Unsupported(expression.name);
    const at = columns.findIndex(({ name }) => name === expression.name);
    return columns[at] && { type: columns[at].type, run: (row) => row[at] ?? null };
  };
}

function nameItems(select: Select, source: Source): { name: string; expression: Expression }[] {
  const nameOf = columnNamer(source.columns);
  const items = select.items.flatMap((item) => {
    if (item === '*') return source.columns.map(({ name }) => ({ name, expression: column(name) }));
    const { alias, expression } = item;
    if (alias && isReserved(alias) && fingerprint(expression) !== fingerprint(column(alias)))
      throw new Refusal(`\`${alias}\` is a reserved column name, and cannot be an alias.`);
    return { name: alias ?? nameOf(expression), expression };
  });
  refuseDuplicates(items);
  return items;
}
