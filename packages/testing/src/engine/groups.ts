import { ApiError, UnsupportedError } from '../errors.ts';
import { fingerprint, type Expression } from '../sql/ast.ts';
import { BIGINT, equalityKey, NULL, type Value } from '../values/types.ts';
import { AGGREGATES, type Aggregate } from './aggregates.ts';
import { compile, type Resolver } from './compile.ts';
import { orNull, type Compiled } from './compiled.ts';
import { WINDOW_BOUNDS } from './names.ts';
import { rejectMapKeys } from './physical-schema.ts';
import type { Change } from './topic.ts';
import type { Windows } from './windows.ts';

interface Group {
  /** The GROUP BY values, and then the window's start and end if there is one. */
  readonly key: readonly Value[];
  readonly states: Value[];
  time: number;
}

/** The running state of a GROUP BY. Each row that it gives is a group's key followed by its aggregates. */
export class Groups {
  readonly #input: Resolver;
  readonly #windows: Windows | undefined;
  readonly #isOverTable: boolean;
  readonly #groupBy: Compiled[];
  readonly #keyColumns: { fingerprint: string; type: Compiled['type'] }[];
  readonly #aggregates: (Aggregate & { argument: Compiled; fingerprint: string })[] = [];
  #groups = new Map<string, Group>();
  /** For a table: the row that each of its keys last added, which the key's next change must subtract. */
  #tableRows = new Map<string, readonly Value[]>();

  constructor(groupBy: readonly Expression[], input: Resolver, isOverTable: boolean, windows?: Windows) {
    this.#input = input;
    this.#windows = windows;
    this.#isOverTable = isOverTable;
    const keys = groupBy.map((key) => ({ ...compile(key, input), fingerprint: fingerprint(key) }));
    rejectMapKeys(keys);
    if (keys.some(({ type }) => type === NULL) || new Set(groupBy.map(fingerprint)).size < groupBy.length)
      throw new ApiError('GROUP BY cannot take NULL, or the same expression twice.');
    const bounds = (windows ? WINDOW_BOUNDS : []).map(({ name }) => {
      return { type: BIGINT, fingerprint: fingerprint({ kind: 'column', name }) };
    });
    this.#groupBy = keys;
    this.#keyColumns = [...keys, ...bounds];
  }

  get hasAggregates(): boolean {
    return this.#aggregates.length > 0;
  }

  /** Equal for two queries that keep the same state. */
  get fingerprint(): string {
    return [...this.#keyColumns, ...this.#aggregates].map((part) => part.fingerprint).join();
  }

  takeStateFrom(previous: Groups): void {
    this.#groups = previous.#groups;
    this.#tableRows = previous.#tableRows;
  }

  /** Resolves the expressions of the SELECT and the HAVING, and registers each aggregate that they call. */
  readonly resolve: Resolver = (expression) => {
    const text = fingerprint(expression);
    const keyAt = this.#keyColumns.findIndex((key) => key.fingerprint === text);
    const key = this.#keyColumns[keyAt];
    if (key) return { type: key.type, run: (row) => row[keyAt] ?? null };
    if (expression.kind === 'column' && this.#input(expression)) {
      throw new ApiError(`${expression.name} must be in the GROUP BY, or inside an aggregate.`);
    }
    if (expression.kind !== 'call') return undefined;
    const create = AGGREGATES.get(expression.name);
    if (!create) return undefined;
    const { name, args } = expression;
    if (args.length > 1 || (args.length === 0 && name !== 'COUNT')) {
      throw new UnsupportedError(`${name} with ${args.length} arguments`);
    }
    const argument = compile(args[0] ?? { kind: 'column', name: 'ROWTIME' }, this.#input);
    if (argument.type === NULL) throw new ApiError(`${name} cannot take NULL.`);
    const aggregate = create(argument.type);
    if (this.#isOverTable && !aggregate.subtract)
      throw new ApiError(`The aggregate ${name} cannot be applied to a table, only to a stream.`);
    const at = this.#keyColumns.length + this.#aggregates.length;
    this.#aggregates.push({ ...aggregate, argument, fingerprint: text });
    return { type: aggregate.type, run: (row) => row[at] ?? null };
  };

  /** Applies one change of the source, and returns the new row of each group that it affects. */
  apply({ key, row, time, deleted }: Change): Change[] {
    const old = this.#tableRows.get(key);
    const subtractedFrom = old ? this.#update(old, time, 'subtract') : [];
    const addedTo = deleted ? [] : this.#update(row, time, 'add');
    if (deleted) this.#tableRows.delete(key);
    else if (this.#isOverTable) this.#tableRows.set(key, row);
    return [...new Set([...subtractedFrom, ...addedTo])].map((group) => this.#rowOf(group));
  }

  rows(): Change[] {
    return [...this.#groups.values()].map((group) => this.#rowOf(group));
  }

  #update(row: readonly Value[], time: number, operation: 'add' | 'subtract'): Group[] {
    const values = this.#groupBy.map((part) => orNull(part, row));
    // A row with a NULL in its key belongs to no group.
    if (values.includes(null)) return [];
    return (this.#windows?.assign(values, time) ?? [[]]).map((bounds) => {
      const key = [...values, ...bounds];
      const id = equalityKey(key);
      const group = this.#groups.get(id) ?? { key, time, states: this.#aggregates.map((it) => it.initial) };
      this.#groups.set(id, group);
      group.time = Math.max(group.time, time);
      for (const [at, aggregate] of this.#aggregates.entries()) {
        const value = orNull(aggregate.argument, row);
        if (value !== null)
          group.states[at] = aggregate[operation]?.(group.states[at] ?? null, value) ?? null;
      }
      return group;
    });
  }

  #rowOf({ key, states, time }: Group): Change {
    const results = this.#aggregates.map(({ result }, at) => {
      const state = states[at] ?? null;
      return result ? result(state) : state;
    });
    return { key: equalityKey([...key]), row: [...key, ...results], time, deleted: false };
  }
}
