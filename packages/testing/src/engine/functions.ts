import { ApiError, UnsupportedError } from '../errors.ts';
import { parseBase64, toBase64 } from '../values/convert.ts';
import { timeFormatter } from '../values/time-pattern.ts';
import {
  arrayOf,
  commonType,
  equalityKey,
  mapOf,
  NULL,
  scalar,
  STRING,
  type Value,
} from '../values/types.ts';
import { converted, expectKind, evaluatePart, type Compiled, type Operator } from './compiled.ts';

/** Converts the members of an ARRAY or MAP constructor to their common type. */
function unify(members: Compiled[], constructor: string) {
  if (members.length === 0) throw new ApiError(`${constructor} constructor cannot be empty.`);
  const type = members.reduce((soFar, member) => {
    const common = commonType(soFar, member.type);
    if (!common)
      throw new ApiError(`${constructor} constructor mixes ${soFar.text} and ${member.type.text}.`);
    return common;
  }, NULL);
  if (type === NULL)
    throw new ApiError(`${constructor} constructor cannot hold only NULLs. Cast one to a type.`);
  const all = members.map((member) => converted(member, type));
  if (members.some((member, at) => member.interpreted && member !== all[at] && type.text.includes('STRUCT')))
    throw new UnsupportedError('A list of different STRUCTs, in a pull query on a table,');
  return { type, run: (row: readonly Value[]) => all.map((member) => evaluatePart(member, row)) };
}

function itemType({ type }: Compiled) {
  if (type.kind !== 'ARRAY') throw new ApiError(`Expected ARRAY but got ${type.text}.`);
  return type.item;
}

function zip(keys: Value, values: Value): Value {
  if (!Array.isArray(keys) || !Array.isArray(values)) return null;
  if (keys.includes(null)) throw new UnsupportedError('A NULL key in a MAP');
  return new Map(keys.map((key, at) => [key, values[at] ?? null]));
}

const TIMESTAMP = scalar('TIMESTAMP');

function fromUnixTime(ms: Compiled): Compiled {
  if (ms.type.kind !== 'INTEGER' && ms.type !== NULL) expectKind(ms, 'BIGINT');
  return {
    type: TIMESTAMP,
    run(row) {
      const value = ms.run(row);
      return value === null ? null : Number(value);
    },
  };
}

/** `options` are the pattern and, optionally, the time zone. */
function formatTimestamp(time: Compiled | undefined, options: Compiled[]): Compiled {
  if (!time || options.length < 1 || options.length > 2)
    throw new ApiError('Formatting a time takes the time, a pattern and, optionally, a time zone.');
  if (time.type === NULL || (time.isLiteral && time.type.kind === 'STRING'))
    throw new UnsupportedError('Formatting a literal');
  expectKind(time, 'TIMESTAMP');
  if (!options.every((option) => expectKind(option, 'STRING').isLiteral && option.type !== NULL))
    throw new UnsupportedError('A time pattern or zone that is not a string literal');
  const [pattern = '', zone = 'UTC'] = options.map((option) => option.run([]) as string);
  const format = timeFormatter(pattern, zone);
  return {
    type: STRING,
    run(row) {
      const ms = time.run(row);
      return ms === null ? null : format(ms as number);
    },
  };
}

/** The constructors, the functions that are needed to insert every type of value, and those that format window bounds. */
export const FUNCTIONS = new Map<string, Operator>(
  Object.entries<Operator>({
    ARRAY(...members) {
      const { type, run } = unify(members, 'Array');
      return { type: arrayOf(type), run };
    },
    MAP(...members) {
      const half = (parity: number) => members.filter((_, at) => at % 2 === parity);
      const [keys, values] = [unify(half(0), 'Map'), unify(half(1), 'Map')];
      if (!/^(STRING|INTEGER|BIGINT|BOOLEAN)$/.test(keys.type.kind))
        throw new UnsupportedError(`A MAP with ${keys.type.kind} keys`);
      return { type: mapOf(keys.type, values.type), run: (row) => zip(keys.run(row), values.run(row)) };
    },
    AS_MAP(keys, values) {
      if (itemType(keys).kind !== 'STRING') throw new ApiError('The keys of AS_MAP must be STRING.');
      return { type: mapOf(STRING, itemType(values)), run: (row) => zip(keys.run(row), values.run(row)) };
    },
    ARRAY_REMOVE(array, unwanted) {
      if (itemType(array).text !== unwanted.type.text)
        throw new ApiError(`ARRAY_REMOVE cannot take ${unwanted.type.text} from ${array.type.text}.`);
      return {
        type: array.type,
        run(row) {
          const removed = equalityKey(unwanted.run(row));
          return (array.run(row) as Value[] | null)?.filter((item) => equalityKey(item) !== removed) ?? null;
        },
      };
    },
    FROM_UNIXTIME: fromUnixTime,
    FORMAT_TIMESTAMP: (...args) => formatTimestamp(args.at(0), args.slice(1)),
    TIMESTAMPTOSTRING: (...args) => formatTimestamp(args[0] && fromUnixTime(args[0]), args.slice(1)),
    TO_BYTES(text, encoding) {
      const name = expectKind(encoding, 'STRING').run([]);
      if (name !== 'base64' && name !== 'utf8')
        throw new UnsupportedError("TO_BYTES other than from 'base64' or 'utf8'");
      const encode = name === 'utf8' ? toBase64 : parseBase64;
      expectKind(text, 'STRING');
      return {
        type: scalar('BYTES'),
        run(row) {
          const value = text.run(row);
          return value === null ? null : encode(value as string);
        },
      };
    },
  }),
);
