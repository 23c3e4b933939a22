// Finds the columns that identify a row of a table's query, and sees to it that deletes show them.
// Live tables and the gateway both use it.
import { UsageError } from '../base/errors.ts';
import { camelCase } from '../values/names.ts';
import { quoteName } from '../values/quote.ts';
import type { Expression, Select } from './select.ts';

/** What `DESCRIBE` says of a source, as the server spells it. */
export interface Source {
  readonly type?: string;
  readonly windowType?: string | null;
  readonly fields?: readonly { readonly name: string; readonly type?: string }[];
}

export interface KeyColumn {
  readonly name: string;
  /** Other columns in which a delete may show its value. */
  readonly twins: readonly string[];
}

export interface KeyPlan {
  /** The query to send, if it had to be changed. */
  readonly sql?: string;
  readonly key: readonly KeyColumn[];
  /** The twins that were added after the author's columns. Readers are not shown them. */
  readonly added: readonly string[];
  /** The columns that may tell a window's age, the better first. */
  readonly window: readonly string[];
  /** The key was found and not given, so a null in one of its columns is a value and not a sign of a wrong key. */
  readonly found?: boolean;
}

const BOUNDS = ['WINDOWEND', 'WINDOWSTART'];

/**
 * The result's columns that hold the key: its GROUP BY, or else the first table's own key, and any window.
 * `sources` lines up with the query's. A key column that the query does not select has `selected: false`.
 */
export function findKey(
  { items, groupBy, words, sources: from }: Select,
  sources: readonly (Source | undefined)[],
): { name: string; selected: boolean }[] | undefined {
  const alias = from[0]?.alias;
  // These joins have a null key in the rows that match nothing.
  const outer = words.includes('RIGHT') || words.includes('FULL');
  if (!groupBy && (outer || !sources.every((source) => source?.type === 'TABLE'))) return undefined;
  const joined = from.length > 1;

  const find = ({ text, column, qualifier }: Expression) => {
    const isOwn = (item: Expression) => !item.qualifier || !qualifier || item.qualifier === qualifier;
    const matches = items.filter((item) =>
      column ? item.column === column && isOwn(item) : item.text === text,
    );
    const item = matches.find(({ aliased }) => !aliased) ?? matches[0];
    const starred = items.some((each) => each.column === '*' && isOwn(each));
    const clashes =
      sources.filter((source) => source?.fields?.some(({ name }) => name === column)).length > 1;
    const prefixed = joined && (item ? !item.aliased && clashes : starred);
    const name = item?.name ?? column ?? text;
    return { name: prefixed ? `${item?.qualifier ?? alias}_${name}` : name, selected: !!item || starred };
  };
  const own = (column: string) => find({ text: column, column, qualifier: alias });
  const fields = sources[0]?.fields ?? [];
  const key = groupBy?.map(find) ?? fields.filter(({ type }) => type === 'KEY').map(({ name }) => own(name));
  if (groupBy ? words.includes('WINDOW') : sources[0]?.windowType) {
    // Either bound tells one window from another.
    const bounds = [...BOUNDS].reverse().map(own);
    const selected = bounds.filter((bound) => bound.selected);
    key.push(...(selected.length > 0 ? selected : bounds));
  }
  return key.length > 0 ? key : undefined;
}

/**
 * The server fills a delete in by name: only a column that is named as the key is, `ID`, or in a join
 * `T_ID`, gets a value. So a key column that has another name is selected once more, under that one.
 * A GROUP BY or PARTITION BY column needs no twin, and may not have one: its alias becomes the key's name.
 */
export function planKey(select: Select, names: readonly string[]): KeyPlan {
  const { sql, items, itemsEnd, sources, groupBy, words } = select;
  const rekeyed = groupBy ?? words.includes('PARTITION');
  const added: string[] = [];
  let extra = '';
  const key = names.map((name): KeyColumn => {
    const item = items.find((each) => isNamed(each.name, name));
    const { column, qualifier } = item ?? {};
    if (!column || (rekeyed && !BOUNDS.includes(column))) return { name, twins: [] };
    const joined = sources.length > 1 && !groupBy;
    const owners = !joined ? [undefined] : qualifier ? [qualifier] : sources.map(({ alias }) => alias);
    const twins = owners.map((owner) => {
      const twin = owner ? `${owner}_${column}` : column;
      const taken = items.some(
        (each) =>
          each.name === twin ||
          (each !== item &&
            !each.aliased &&
            (each.column === '*' || each.column === column) &&
            (!owner || (each.qualifier ?? owner) === owner)),
      );
      if (!taken && !added.includes(twin)) {
        added.push(twin);
        extra += `, ${qualifier ? `${quoteName(qualifier)}.` : ''}${quoteName(column)} AS ${quoteName(twin)}`;
      }
      return twin;
    });
    return { name, twins };
  });
  const window = BOUNDS.map((bound) => items.find(({ column }) => column === bound)?.name ?? bound);
  return {
    sql: extra ? sql.slice(0, itemsEnd) + extra + sql.slice(itemsEnd) : undefined,
    key,
    added,
    window,
  };
}

/** The plan for a query whose SQL cannot be read, or is not known. */
export function plainKey(names: readonly string[]): KeyPlan {
  return { key: names.map((name) => ({ name, twins: [] })), added: [], window: BOUNDS };
}

/** Which of a result's columns a name stands for. */
export function findColumn(name: string, columns: readonly string[]): string | undefined {
  return [name, name.toUpperCase(), camelCase(name)].find((each) => columns.includes(each));
}

/** The same, for a name that an option gives, and which must be there. */
export function columnOf(option: string, name: string, columns: readonly string[]): string {
  const found = findColumn(name, columns);
  if (found !== undefined) return found;
  throw new UsageError(
    `The ${option} column ${name} is not among the query's columns (${columns.join(', ')}). ` +
      `Select it, or if it has an alias, give that as ${option}.`,
  );
}

/** The column by which `retainMs` tells a window's age. */
export function windowOf(window: KeyPlan['window'], columns: readonly string[]): string {
  const found = window.map((name) => findColumn(name, columns)).find(Boolean);
  if (found) return found;
  throw new UsageError('retainMs needs a windowed table, and WINDOWEND among its columns.');
}

/** The error for a change that does not say which row it is about. */
export function keyMissing(change: 'deleted row' | 'row', names: readonly string[]): UsageError {
  return new UsageError(
    `A ${change} came with no ${names.join(', ')}, so that is not the table's key. ` +
      'Select the key columns themselves, and name them in key. For a FULL or RIGHT JOIN, read a table made by CREATE TABLE … AS SELECT.',
  );
}

function isNamed(column: string, name: string): boolean {
  return column === name || column === name.toUpperCase() || camelCase(column) === name;
}
