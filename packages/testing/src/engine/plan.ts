import { Refusal, Unsupported } from '../refusal.ts';
import type { Column, Expression, Select, SourceType } from '../sql/ast.ts';
import { BIGINT, identity, NULL, type Value } from '../values/types.ts';
import { AGGREGATES, type Aggregate } from './aggregates.ts';
import { compile, type Scope } from './compile.ts';
import { columnNamer, isWindowBound } from './names.ts';
import { expectKind, orNull, type Compiled } from './operators.ts';
import { read, type Source } from './source.ts';
import type { Change, TopicRecord } from './topic.ts';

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
  readonly run: (records: readonly TopicRecord[], isHistory?: boolean) => Generator<Change, void>;
}

const column = (name: string): Expression => ({ kind: 'column', name });

const fingerprint = (expression: Expression) =>
  JSON.stringify(expression, (key, value: unknown) =>
    key === 'qualifier' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );

/** `stored` says that the results go to a topic. */
export function planSelect(select: Select, source: Source, cached: boolean, stored = false): Plan {
  const grouped = select.groupBy.length > 0;
  if (select.having && !grouped) throw new Refusal('HAVING needs a GROUP BY.');
  if (grouped && source.type === 'TABLE') throw new Unsupported('GROUP BY on a table');
  const type = grouped ? 'TABLE' : source.type;

  const input = sourceScope(source, select.alias ?? source.name);
  const groups = grouped ? new Groups(select.groupBy, input) : undefined;
  const output = groups?.scope ?? input;
  const [where, having] = [condition(select.where, input), condition(select.having, output)];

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
    const compiled = compile(expression, output);
    if (compiled.type === NULL)
      throw new Refusal(`The type of ${name} is not known. Use CAST(NULL AS type).`);
    return { name, ...compiled, role: keyAt.includes(at) ? ('key' as const) : ('value' as const) };
  });
  const tombstone = projection.map(({ name }) => keyParts.find((part) => part.name === name));

  function* changes(records: readonly TopicRecord[]): Generator<Change, void> {
    for (const record of records) {
      const change = read(source, record);
      if (!change) continue;
      let { key } = change;
      let row: Value[] | undefined = [...change.row, BigInt(change.time)];
      let kept = !change.deleted && where(row);
      if (!kept && source.type === 'STREAM') continue;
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
  function* run(records: readonly TopicRecord[], isHistory = false): Generator<Change, void> {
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

function condition(expression: Expression | undefined, scope: Scope): (row: readonly Value[]) => boolean {
  const test = expression && expectKind(compile(expression, scope), 'BOOLEAN');
  return (row) => !test || orNull(test, row) === true;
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
    return { name: alias ?? nameOf(expression), expression };
  });
  refuseDuplicates(items);
  return items;
}

export function refuseDuplicates(columns: readonly { name: string }[]): void {
  const twin = columns.find(({ name }, at) => columns.findIndex((other) => other.name === name) < at);
  if (twin) throw new Refusal(`Duplicate column name \`${twin.name}\`.`);
}

/** The running state of a GROUP BY. Its rows are the group's key and then each aggregate. */
class Groups {
  readonly #groupBy: readonly Expression[];
  readonly #input: Scope;
  readonly #keys: Compiled[];
  readonly #aggregates: (Aggregate & { argument: Compiled })[] = [];
  readonly #states = new Map<string, Value[]>();

  constructor(groupBy: readonly Expression[], input: Scope) {
    this.#groupBy = groupBy;
    this.#input = input;
    this.#keys = groupBy.map((key) => compile(key, input));
  }

  readonly scope: Scope = (expression) => {
    const keyAt = this.#groupBy.map(fingerprint).indexOf(fingerprint(expression));
    const key = this.#keys[keyAt];
    if (key) return { type: key.type, run: (row) => row[keyAt] ?? null };
    if (expression.kind === 'column' && this.#input(expression)) {
      throw new Refusal(`${expression.name} must be in the GROUP BY, or inside an aggregate.`);
    }
    if (expression.kind !== 'call') return undefined;
    const create = AGGREGATES.get(expression.name);
    if (!create) return undefined;
    const { name, args } = expression;
    if (args.length > 1 || (args.length === 0 && name !== 'COUNT')) {
      throw new Unsupported(`${name} with ${args.length} arguments`);
    }
    const argument = compile(args[0] ?? column('ROWTIME'), this.#input);
    const aggregate = create(argument.type);
    const at = this.#keys.length + this.#aggregates.push({ ...aggregate, argument }) - 1;
    return { type: aggregate.type, run: (row) => row[at] ?? null };
  };

  /** The group's new row. A row with a NULL in its key belongs to no group. */
  add(row: readonly Value[]): Value[] | undefined {
    const key = this.#keys.map((part) => orNull(part, row));
    if (key.includes(null)) return undefined;
    const id = identity(key);
    const states = this.#states.get(id) ?? this.#aggregates.map(({ initial }) => initial);
    this.#states.set(id, states);
    const results = this.#aggregates.map(({ argument, add, result }, at) => {
      const value = orNull(argument, row);
      const state = (states[at] = value === null ? (states[at] ?? null) : add(states[at] ?? null, value));
      return result ? result(state) : state;
    });
    return [...key, ...results];
  }
}
