import { Refusal, Unsupported } from '../refusal.ts';
import { fingerprint, type Expression } from '../sql/ast.ts';
import { identity, NULL, type Value } from '../values/types.ts';
import { AGGREGATES, type Aggregate } from './aggregates.ts';
import { compile, type Scope } from './compile.ts';
import { orNull, type Compiled } from './compiled.ts';
import { refuseMapKeys } from './layout.ts';

/** The running state of a GROUP BY. Its rows are the group's key and then each aggregate. */
export class Groups {
  readonly #groupBy: readonly Expression[];
  readonly #input: Scope;
  readonly #keys: Compiled[];
  readonly #aggregates: (Aggregate & { argument: Compiled })[] = [];
  readonly #states = new Map<string, Value[]>();

  constructor(groupBy: readonly Expression[], input: Scope) {
    this.#groupBy = groupBy;
    this.#input = input;
    this.#keys = groupBy.map((key) => compile(key, input));
    refuseMapKeys(this.#keys);
    if (
      this.#keys.some(({ type }) => type === NULL) ||
      new Set(groupBy.map(fingerprint)).size < groupBy.length
    )
      throw new Refusal('GROUP BY cannot take NULL, or the same expression twice.');
  }

  get hasAggregates(): boolean {
    return this.#aggregates.length > 0;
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
    const argument = compile(args[0] ?? { kind: 'column', name: 'ROWTIME' }, this.#input);
    if (argument.type === NULL) throw new Refusal(`${name} cannot take NULL.`);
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
