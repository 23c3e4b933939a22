import { FatalQueryError, ApiError, UnsupportedError } from '../errors.ts';
import { fitsPrecision } from '../values/numbers.ts';
import { BIGINT, DOUBLE, rank, type SqlType, type Value } from '../values/types.ts';
import { order } from './operators.ts';

/** An aggregate function. It is never given a NULL value. */
export interface Aggregate {
  readonly type: SqlType;
  readonly initial: Value;
  readonly add: (state: Value, value: Value) => Value;
  /** Undoes `add`. Only an aggregate that has this can be applied to a table. */
  readonly subtract?: (state: Value, value: Value) => Value;
  readonly result?: (state: Value) => Value;
}

const negate = (value: Value): Value => (typeof value === 'bigint' ? -value : -Number(value));

function sum(type: SqlType): Aggregate {
  if (rank(type) < 0) throw new ApiError(`Cannot add up ${type.text}.`);
  const add = (a: Value, b: Value) => {
    if (type.kind === 'INTEGER') return (Number(a) + Number(b)) | 0;
    if (type.kind === 'DOUBLE') return Number(a) + Number(b);
    const total = (a as bigint) + (b as bigint);
    if (type.kind === 'DECIMAL' && !fitsPrecision(total, type))
      throw new FatalQueryError(`A SUM is too large for ${type.text}.`);
    return type.kind === 'BIGINT' ? BigInt.asIntN(64, total) : total;
  };
  const initial = type.kind === 'INTEGER' || type.kind === 'DOUBLE' ? 0 : 0n;
  return { type, initial, add, subtract: (total, value) => add(total, negate(value)) };
}

function average(type: SqlType): Aggregate {
  const total = sum(type);
  if (type.kind === 'DECIMAL') throw new ApiError('AVG takes no DECIMAL. Cast it to DOUBLE.');
  return {
    type: DOUBLE,
    initial: [total.initial, 0],
    add(state, value) {
      const [soFar, count] = state as [Value, number];
      return [total.add(soFar, value), count + 1];
    },
    subtract(state, value) {
      const [soFar, count] = state as [Value, number];
      return [total.add(soFar, negate(value)), count - 1];
    },
    result(state) {
      const [soFar, count] = state as [Value, number];
      return count && Number(soFar) / count;
    },
  };
}

const extreme = (direction: number) => (type: SqlType) => {
  if (/^(ARRAY|MAP|STRUCT|BOOLEAN)$/.test(type.kind))
    throw new UnsupportedError(`MIN or MAX of ${type.kind}`);
  const add = (best: Value, value: Value) =>
    best === null || order(value, best, type) === direction ? value : best;
  return { type, initial: null, add };
};

/** Each function builds the aggregate for an argument of the given type. */
export const AGGREGATES = new Map(
  Object.entries<(type: SqlType) => Aggregate>({
    COUNT: () => ({
      type: BIGINT,
      initial: 0n,
      add: (count) => (count as bigint) + 1n,
      subtract: (count) => (count as bigint) - 1n,
    }),
    SUM: sum,
    AVG: average,
    MIN: extreme(-1),
    MAX: extreme(1),
    LATEST_BY_OFFSET: (type) => ({ type, initial: null, add: (_, value) => value }),
    EARLIEST_BY_OFFSET: (type) => ({ type, initial: null, add: (first, value) => first ?? value }),
  }),
);
