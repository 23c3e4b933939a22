// Finds the columns that identify a row of a table's query, and adds those that the query lacks.
import { isNamed, WINDOW_BOUNDS, type KeyColumn, type KeyPlan } from '../table/layout.ts';
import { quoteName } from '../values/quote.ts';
import type { Expression, Select } from './select.ts';
import type { Source } from './sources.ts';

export interface KeyedQuery extends KeyPlan {
  /** What to add to the end of the select list. It starts with a comma, or is empty. */
  readonly addedItems: string;
}

export interface KeyOptions {
  /** The key that the author gave. */
  readonly key?: readonly string[] | undefined;
  readonly retainMs?: number | undefined;
}

/** One column of the key: its name in the result if it is selected, and how to select it if not. */
type KeyPart = { readonly selectedAs: string } | { readonly missing: Expression };

/** `sources` lines up with the query's. Undefined if no key is given and none can be found. */
export function planKey(
  select: Select,
  sources: readonly (Source | undefined)[],
  isAggregate: boolean,
  { key: given, retainMs }: KeyOptions,
): KeyedQuery | undefined {
  const { items, words } = select;
  const isWindowed = isAggregate ? words.includes('WINDOW') : Boolean(sources[0]?.windowType);
  const parts =
    given?.map((selectedAs) => ({ selectedAs })) ?? findKey(select, sources, isAggregate, isWindowed);
  if (!parts) return undefined;

  // Both are maps from a new column's name to its expression.
  const hidden = new Map<string, string>();
  const dropped = new Map<string, string>();
  const key = parts.map((part, at): KeyColumn => {
    if ('selectedAs' in part)
      return { name: part.selectedAs, inDeletes: addForDeletes(select, part.selectedAs, dropped) };
    const { column = '', qualifier, sql } = part.missing;
    // The alias of a GROUP BY column becomes the key's name, so any will do. See `addForDeletes` for the others.
    const canUseAnyName = select.groupBy && !WINDOW_BOUNDS.includes(column);
    const nameInDeletes = select.sources.length > 1 && !isAggregate ? `${qualifier ?? ''}_${column}` : column;
    const isTaken = items.some((item) => item.name === nameInDeletes);
    const name = canUseAnyName || isTaken ? `KSQLKIT_KEY_${at}` : nameInDeletes;
    hidden.set(name, sql);
    return { name, inDeletes: canUseAnyName ? [] : [nameInDeletes] };
  });

  const selectsAll = items.some(({ column }) => column === '*');
  const window = WINDOW_BOUNDS.map((bound) => items.find(({ column }) => column === bound)?.name ?? bound);
  const hasEnd = selectsAll || hidden.has('WINDOWEND') || items.some(({ column }) => column === 'WINDOWEND');
  // A session's age depends on its end. For a window of fixed size, the start will do.
  const isSession = words.includes('SESSION') || sources[0]?.windowType === 'SESSION';
  const hasStart = items.some(({ column }) => column === 'WINDOWSTART');
  if (retainMs !== undefined && isWindowed && !hasEnd && (isSession || !hasStart))
    dropped.set('WINDOWEND', 'WINDOWEND');

  const columns = key.map(({ name }) => items.find((item) => item.name === name)?.column ?? name);
  return {
    key,
    found: !given,
    window,
    copies: items.filter(({ column }) => column && columns.includes(column)).map(({ name }) => name),
    hidden: hidden.size,
    dropped: dropped.size,
    addedItems: [...hidden, ...dropped].map(([name, sql]) => `, ${sql} AS ${quoteName(name)}`).join(''),
  };
}

/** The key is the GROUP BY, or else the first table's own, and then any window. An aggregate with no GROUP BY has only its window. */
function findKey(
  { items, groupBy, words, sources: from }: Select,
  sources: readonly (Source | undefined)[],
  isAggregate: boolean,
  isWindowed: boolean,
): KeyPart[] | undefined {
  const alias = from[0]?.alias ?? '';
  const isJoin = from.length > 1;
  // These joins have a null key in the rows that match nothing.
  const isOuter = isJoin && (words.includes('RIGHT') || words.includes('FULL'));
  const keyFields = sources[0]?.fields?.filter(({ type }) => type === 'KEY') ?? [];
  const readsTables = sources.every((source) => source?.type === 'TABLE') && keyFields.length > 0;
  if (!isAggregate && (isOuter || !readsTables)) return undefined;

  const find = (expression: Expression): KeyPart => {
    const { text, column, qualifier } = expression;
    const isOwn = (item: Expression) => !item.qualifier || !qualifier || item.qualifier === qualifier;
    const matches = items.filter((item) =>
      column ? item.column === column && isOwn(item) : item.text === text,
    );
    const item = matches.find(({ aliased }) => !aliased) ?? matches[0];
    if (!item && !items.some((each) => each.column === '*' && isOwn(each))) return { missing: expression };
    // In a join, the server puts the source's alias before every column of a `*`, and before a name that two sources have.
    const clashes =
      sources.filter((source) => source?.fields?.some(({ name }) => name === column)).length > 1;
    const isPrefixed = isJoin && (!item || (!item.aliased && clashes));
    const name = item?.name ?? column ?? text;
    return { selectedAs: isPrefixed ? `${item?.qualifier ?? alias}_${name}` : name };
  };
  const findColumn = (column: string) => {
    const prefix = isJoin && !isAggregate ? `${quoteName(alias)}.` : '';
    return find({ text: column, sql: prefix + quoteName(column), column, qualifier: alias });
  };
  const key = isAggregate ? (groupBy ?? []).map(find) : keyFields.map(({ name }) => findColumn(name));
  if (!isWindowed) return key;
  // Either bound tells one window from another.
  const bounds = [...WINDOW_BOUNDS].reverse().map(findColumn);
  const selected = bounds.filter((bound) => 'selectedAs' in bound);
  return [...key, ...(selected.length > 0 ? selected : bounds)];
}

/**
 * The server fills in a delete by name. Only a column that is named as the key is, `ID` or in a join `T_ID`, gets a
 * value. So a key column that has another name is selected once more under that one, by adding it to `added`.
 * Returns the names under which a delete may show the column.
 */
function addForDeletes(
  { items, sources, groupBy, words }: Select,
  name: string,
  added: Map<string, string>,
): string[] {
  const item = items.find((each) => isNamed(each.name, name));
  const { column, qualifier } = item ?? {};
  // A GROUP BY or PARTITION BY column may not be selected twice, and need not be: its alias becomes the key's name.
  const isRekeyed = groupBy ?? words.includes('PARTITION');
  if (!column || (isRekeyed && !WINDOW_BOUNDS.includes(column))) return [];
  const isJoin = sources.length > 1 && !groupBy;
  const owners = !isJoin ? [undefined] : qualifier ? [qualifier] : sources.map(({ alias }) => alias);
  return owners.map((owner) => {
    const keyName = owner ? `${owner}_${column}` : column;
    const isThere = items.some(
      (each) =>
        each.name === keyName ||
        (each !== item &&
          !each.aliased &&
          (each.column === '*' || each.column === column) &&
          (!owner || (each.qualifier ?? owner) === owner)),
    );
    if (!isThere) added.set(keyName, `${qualifier ? `${quoteName(qualifier)}.` : ''}${quoteName(column)}`);
    return keyName;
  });
}

/** The query with more items at the end of its select list. */
export function withItems({ sql, itemsEnd }: Select, items: string): string {
  return sql.slice(0, itemsEnd) + items + sql.slice(itemsEnd);
}
