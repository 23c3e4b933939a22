import { ApiError, FatalQueryError, UnsupportedError } from '../errors.ts';
import {
  contains,
  fingerprint,
  IMPLICIT_GROUP_KEY,
  type Column,
  type Expression,
  type Select,
  type SourceType,
} from '../sql/ast.ts';
import { BIGINT, NULL, rejectDuplicates, type Field, type Value } from '../values/types.ts';
import { compile, type Resolver } from './compile.ts';
import { expectKind, orNull } from './compiled.ts';
import { Groups } from './groups.ts';
import { columnNamer, isReserved, isWindowBound, WINDOW_BOUNDS } from './names.ts';
import { keyColumns, type KeyWindow } from './physical-schema.ts';
import { read, type Source } from './source.ts';
import type { Change, StoredRow } from './topic.ts';
import { Windows } from './windows.ts';

/** A checked and compiled SELECT. It holds the state of its aggregates, so each query needs its own. */
export interface Plan {
  readonly source: Source;
  /** Whether the result is a stream or a table. */
  readonly type: SourceType;
  /** The result's columns. They are in the order selected, except that a persistent query's key comes first. */
  readonly columns: readonly Column[];
  /** The names and types of the values in a delete. */
  readonly tombstoneFields: readonly Field[];
  /** The result's key columns, selected or not, without any window bounds. */
  readonly key: readonly Column[];
  readonly window: KeyWindow | undefined;
  readonly groups: Groups | undefined;
  /** A string that is equal for two queries if one can take over the other's state. */
  readonly stateFormat: string;
  /** Whether it has a WHERE or a GROUP BY. */
  readonly hasWhereOrGroupBy: boolean;
  /** The results of these records. In a table, a row that fails the WHERE or the HAVING is a delete. */
  readonly run: (records: Iterable<StoredRow>) => Generator<Change, void>;
  /** The current row for each key of a table's result. An aggregate has only the groups that it has seen so far. */
  readonly currentRows: () => Iterable<Change>;
}

/** A pull query on a stream runs as a `transient` query, as a push query does. */
export type QueryKind = 'transient' | 'persistent' | 'table pull';

interface Item {
  readonly name: string;
  readonly expression: Expression;
}

const column = (name: string): Expression => ({ kind: 'column', name });

export function planSelect(select: Select, source: Source, kind: QueryKind = 'transient'): Plan {
  const [persistent, interpreted] = [kind === 'persistent', kind === 'table pull'];
  checkClauses(select, source, kind);
  const usedColumns = new Set<string>();
  const input = sourceResolver(source, select.alias ?? source.name, usedColumns);
  const windows = select.window && new Windows(select.window, source.topic);
  const groups =
    select.groupBy.length > 0
      ? new Groups(select.groupBy, input, source.type === 'TABLE', windows)
      : undefined;
  const output = groups?.resolve ?? input;
  const window = select.window ?? source.window;
  const where = condition(select.where, input, interpreted);

  const selected = nameItems(select, source, persistent);
  const keys = groups ? select.groupBy : keyColumns(source).map(({ name }) => column(name));
  // An alias renames the key only in a query that makes a new key: an aggregate, or one that writes a topic.
  const renamesKey = persistent || groups !== undefined;
  const keyItems = keys.map((key) => findKeyItem(selected, key, renamesKey));
  const bounds = (window ? WINDOW_BOUNDS : []).map(({ name }) => ({ name, expression: column(name) }));
  const items = persistent ? storedItems(select, selected, keyItems, bounds) : selected;

  const nameOf = columnNamer(source.columns);
  const keyParts = keys.map((key, at) => {
    const alias = renamesKey ? keyItems[at]?.name : undefined;
    return { name: alias ?? nameOf(key), ...compile(key, output) };
  });
  const projection = items.map((item) => {
    const { name, expression } = item;
    const compiled = compile(expression, output, interpreted);
    if (compiled.type === NULL)
      throw new ApiError(`The type of ${name} is not known. Use CAST(NULL AS type).`);
    const isKey = keyItems.includes(item) || isWindowBound(name);
    return { name, ...compiled, role: isKey ? ('key' as const) : ('value' as const) };
  });
  const having = condition(select.having, output, interpreted);
  if (groups && !groups.hasAggregates)
    throw new ApiError('GROUP BY needs an aggregate in the SELECT or the HAVING.');

  // In a tombstone, ksqlDB gives values only to columns that are named like a key column or a window bound.
  // A key that has no name is called KSQL_COL_0, so its value can end up in an unnamed column of another type.
  const tombstone = projection.map((item) =>
    isWindowBound(item.name) ? item : keyParts.find(({ name }) => name === item.name),
  );
  const project = (change: Change, deleted: boolean): Change => {
    const row = (deleted ? tombstone : projection).map((item) => (item ? orNull(item, change.row) : null));
    return { key: change.key, row, time: change.time, deleted };
  };
  const projectGroup = (group: Change) => project(group, !having(group.row));

  function* run(records: Iterable<StoredRow>): Generator<Change, void> {
    for (const record of records) {
      const change = read(source, record);
      if (!change) continue;
      const row = [...change.row, BigInt(change.time)];
      const deleted = change.deleted || !where(row);
      const filtered = { key: change.key, row, time: change.time, deleted };
      // A record with a null value is not a row of a stream, but a persistent query with no WHERE still copies it.
      if (groups) yield* groups.apply(filtered).map(projectGroup);
      else if (!deleted || source.type === 'TABLE' || (persistent && !select.where))
        yield project(filtered, deleted);
    }
  }

  return {
    source,
    type: groups ? 'TABLE' : source.type,
    columns: projection.map(({ name, type, role }) => ({ name, type, role })),
    tombstoneFields: projection.map((item, at) => tombstone[at] ?? item),
    key: keyParts.map(({ name, type }) => ({ name, type, role: 'key' })),
    window,
    groups,
    stateFormat: groups
      ? [groups.fingerprint, ...[...usedColumns].sort(), select.having !== undefined].join()
      : '',
    hasWhereOrGroupBy: select.where !== undefined || groups !== undefined,
    run,
    currentRows: () => groups?.rows().map(projectGroup) ?? run(source.topic.compact().values()),
  };
}

/** The fields that EXPLAIN lists for a transient query: the key, and then every selected column. */
export function fieldsOf({ key, columns }: Plan): Column[] {
  return [...key, ...columns.map((column) => ({ ...column, role: 'value' as const }))];
}

function checkClauses({ groupBy, having, window }: Select, source: Source, kind: QueryKind): void {
  const grouped = groupBy.length > 0;
  if (having && !grouped) throw new UnsupportedError('HAVING without GROUP BY');
  if (window && !grouped) throw new ApiError('WINDOW clause requires a GROUP BY clause.');
  if (window && source.type === 'TABLE') throw new ApiError('Only a stream can be aggregated in windows.');
  if (kind === 'persistent' && source.window && source.type === 'TABLE')
    throw new ApiError('ksqlDB does not support persistent queries on windowed tables.');
  if (grouped && source.window) throw new UnsupportedError('An aggregate of a windowed source');
  if (having && contains(having, (part) => part.kind === 'column' && isWindowBound(part.name)))
    throw new ApiError('A windowed aggregate can use WINDOWSTART and WINDOWEND only in its SELECT.');
  if (source.valueFormat === 'KAFKA' && (grouped || (source.type === 'TABLE' && kind !== 'table pull'))) {
    throw new ApiError(
      `The KAFKA value format of ${source.name} allows no GROUP BY, and no reading as a table.`,
    );
  }
}

function findKeyItem(items: Item[], key: Expression, mustBeUnique: boolean): Item | undefined {
  const [first, second] = items.filter(({ expression }) => fingerprint(expression) === fingerprint(key));
  if (first && second && mustBeUnique) {
    throw new ApiError(
      `The projection contains a key column more than once: ${first.name} and ${second.name}.`,
    );
  }
  return first;
}

/** The columns of a persistent query in the order of its topic: the key, any window bounds, and the values. */
function storedItems(select: Select, selected: Item[], keys: (Item | undefined)[], bounds: Item[]): Item[] {
  if (select.groupBy.includes(IMPLICIT_GROUP_KEY))
    throw new ApiError('A persistent query does not support an aggregate without a GROUP BY clause.');
  if (!keys.every((key) => key !== undefined))
    throw new ApiError('The SELECT of a persistent query must include each key column.');
  const values = selected.filter((item) => !keys.includes(item));
  if (values.length === 0)
    throw new ApiError('The SELECT of a persistent query needs a column besides the key.');
  const reserved = values.find(({ name }) => isWindowBound(name));
  if (reserved)
    throw new ApiError(
      `Reserved column name in select: \`${reserved.name}\`. Remove it, or give it an alias.`,
    );
  return [...keys, ...bounds, ...values];
}

function condition(
  expression: Expression | undefined,
  resolve: Resolver,
  interpreted: boolean,
): (row: readonly Value[]) => boolean {
  if (!expression) return () => true;
  const test = expectKind(compile(expression, resolve, interpreted), 'BOOLEAN');
  const run = (row: readonly Value[]) => {
    const holds = test.run(row);
    if (holds === null)
      throw new FatalQueryError('A whole condition is NULL, which ends a query. Compare it, as in `= true`.');
    return holds;
  };
  return (row) => orNull({ ...test, run }, row) === true;
}

/** Resolves column names in a row that has the source's columns followed by ROWTIME. Adds each name to `used`. */
function sourceResolver(source: Source, alias: string, used: Set<string>): Resolver {
  const columns = [...source.columns, { name: 'ROWTIME', type: BIGINT }];
  return (expression) => {
    if (expression.kind !== 'column' || (expression.qualifier ?? alias) !== alias) return undefined;
    if (/^ROW(OFFSET|PARTITION)$/.test(expression.name)) throw new UnsupportedError(expression.name);
    const at = columns.findIndex(({ name }) => name === expression.name);
    used.add(expression.name);
    return columns[at] && { type: columns[at].type, run: (row) => row[at] ?? null };
  };
}

/** Expands `*` and names every column. In a persistent query, `*` leaves out the window bounds. */
function nameItems(select: Select, source: Source, persistent: boolean): Item[] {
  const nameOf = columnNamer(source.columns);
  const all = source.columns.filter(({ name }) => !(persistent && isWindowBound(name)));
  const items = select.items.flatMap((item) => {
    if (item === '*') return all.map(({ name }) => ({ name, expression: column(name) }));
    const { alias, expression } = item;
    if (alias && isReserved(alias) && fingerprint(expression) !== fingerprint(column(alias)))
      throw new ApiError(`\`${alias}\` is a reserved column name, and cannot be an alias.`);
    return { name: alias ?? nameOf(expression), expression };
  });
  rejectDuplicates(items);
  return items;
}
