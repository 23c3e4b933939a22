// Checks a view against a result's columns, and turns it into a filter and an order. The client and the gateway both use it.
import { isRecord, show } from '../base/checks.ts';
import { excerpt, UsageError, ValueError } from '../base/errors.ts';
import { cellsOf, type TextRow } from '../values/cells.ts';
import { decodeParameter } from '../values/decode-parameter.ts';
import { withKeys } from '../values/names.ts';
import type { ValueOptions } from '../values/options.ts';
import type { Field } from '../values/types.ts';
import { compareKeys, isScalar, keyOfCell, keyOfValue, type ScalarType, type SortKey } from './sort-keys.ts';

export interface CompiledView {
  /** Equal for two views that filter and sort alike, whichever page they show. */
  readonly id: string;
  readonly passes: (row: TextRow) => boolean;
  /** It is 0 only for two rows with the same key. */
  readonly compare: (a: TextRow, b: TextRow) => number;
  /** A quick way to order most rows. If one's rank is less than another's, it comes first. Otherwise `compare` decides. */
  readonly rank: (row: TextRow) => number;
  readonly offset: number;
  /** Infinity if the view has none. */
  readonly limit: number;
}

/** The columns of the rows that a view is for. */
export interface ViewColumns {
  readonly fields: readonly Field[];
  /** How many of the fields, from the first, a view may name. */
  readonly shown: number;
  /** The positions of the key's columns. */
  readonly key: readonly number[];
}

const MAX_LIMIT = 1000;
const MAX_COLUMNS = 16;
const MAX_VALUES = 1000;
const MAX_TEXT_LENGTH = 1000;

type Test = (key: SortKey | null) => boolean;

/** Which results of `compareKeys` each comparison accepts. */
const RANGES = new Map<string, (order: number) => boolean>([
  ['gt', (order) => order > 0],
  ['gte', (order) => order >= 0],
  ['lt', (order) => order < 0],
  ['lte', (order) => order <= 0],
]);

/** Takes a view from `encodeParameter`. Throws a UsageError or a ValueError that names what is wrong. */
export function compileView(
  encoded: unknown,
  columns: ViewColumns,
  names: ValueOptions['names'],
): CompiledView {
  const { where = {}, orderBy = [], limit, offset = 0, ...rest } = recordOf('view', decodeView(encoded));
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined)
    throw new UsageError(`A view has no ${excerpt(unknown)}. It takes where, orderBy, limit and offset.`);
  if (limit === undefined && offset !== 0) throw new UsageError('view.offset needs a view.limit.');

  const named = withKeys(columns.fields.slice(0, columns.shown), names);
  const findColumn = (part: string, name: string) => {
    const at = named.findIndex(({ key }) => key === name);
    const type = named[at]?.type;
    if (!type) {
      const known = excerpt(named.map(({ key }) => key).join(', '), 300);
      throw new UsageError(
        `view.${part} names ${excerpt(name)}, which the query does not select. It has: ${known}.`,
      );
    }
    if (isScalar(type)) return { at, type };
    throw new UsageError(`view.${part} cannot use ${name}, which is of type ${excerpt(type.text)}.`);
  };

  const filters = atMost('where', Object.entries(recordOf('view.where', where))).flatMap(
    ([name, condition]) => {
      const { at, type } = findColumn('where', name);
      const comparisons = isRecord(condition) ? Object.entries(condition) : [['in', [condition]] as const];
      return comparisons.map(([operator, operand]) => ({
        at,
        ...compileTest(name, type, operator, operand),
      }));
    },
  );
  const given = [orderBy].flat().flatMap((each) => Object.entries(recordOf('view.orderBy', each)));
  const order = atMost('orderBy', given).map(([name, direction]) => {
    if (direction !== 'asc' && direction !== 'desc')
      throw new UsageError(`view.orderBy.${excerpt(name)} must be 'asc' or 'desc', not ${show(direction)}.`);
    return { at: findColumn('orderBy', name).at, sign: direction === 'asc' ? 1 : -1 };
  });
  order.push(...columns.key.map((at) => ({ at, sign: 1 })));

  const { fields } = columns;
  const [leading] = order;
  return {
    id: JSON.stringify([filters.map(({ at, id }) => `${at} ${id}`).sort(), order]),
    passes(row) {
      for (const { at, test } of filters) if (!test(sortKey(row, at, fields))) return false;
      return true;
    },
    compare(a, b) {
      for (const { at, sign } of order) {
        const first = sortKey(a, at, fields);
        const second = sortKey(b, at, fields);
        if (first === second) continue;
        const result = first === null ? 1 : second === null ? -1 : sign * compareKeys(first, second);
        if (result !== 0) return result;
      }
      return compareKeys(a.key, b.key);
    },
    rank(row) {
      if (!leading) return 0;
      const key = sortKey(row, leading.at, fields);
      return key === null ? Infinity : typeof key === 'string' ? 0 : leading.sign * Number(key);
    },
    offset: wholeNumber('offset', offset, Number.MAX_SAFE_INTEGER),
    limit: limit === undefined ? Infinity : wholeNumber('limit', limit, MAX_LIMIT),
  };
}

/** A row's value is parsed when a view first needs it, and is then kept on the row for all views. */
function sortKey(row: TextRow, at: number, fields: readonly Field[]): SortKey | null {
  const keys = (row.sortKeys ??= new Array<SortKey | null | undefined>(fields.length));
  const known = keys[at];
  return known !== undefined
    ? known
    : (keys[at] = keyOfCell(cellsOf(row.line, at + 1)[at] ?? 'null', (fields[at] as Field).type));
}

function compileTest(column: string, type: ScalarType, operator: string, operand: unknown) {
  const path = `view.where.${column}`;
  const keyOf = (value: unknown): SortKey => {
    const key = keyOfValue(value, type);
    if (typeof key === 'object')
      throw new ValueError(`${path}: ${show(value)} does not fit ${type.text}; expected ${key.expected}.`, {
        column,
      });
    if (typeof key === 'string' && key.length > MAX_TEXT_LENGTH)
      throw new UsageError(`${path} has a value of more than ${MAX_TEXT_LENGTH} characters.`);
    return key;
  };
  const result = (keys: (SortKey | null)[], test: Test) => ({
    id: JSON.stringify([operator, keys.map((key) => (key === null ? key : String(key)))]),
    test,
  });

  const range = RANGES.get(operator);
  if (range) {
    const bound = keyOf(operand);
    return result([bound], (key) => key !== null && range(compareKeys(key, bound)));
  }
  if (operator === 'contains') {
    if (type.kind !== 'STRING') throw new UsageError(`${path}: contains needs a STRING, not ${type.text}.`);
    const text = foldCase(keyOf(operand) as string);
    return result([text], (key) => key !== null && foldCase(key as string).includes(text));
  }
  if (operator !== 'in' && operator !== 'not')
    throw new UsageError(
      `${path} has no ${excerpt(operator)}. It takes in, not, gt, gte, lt, lte and contains.`,
    );
  const values: unknown = operator === 'in' ? operand : [operand];
  if (!Array.isArray(values) || values.length > MAX_VALUES)
    throw new UsageError(`${path}.in must be an array of at most ${MAX_VALUES} values.`);
  const keys = new Set(values.map((value) => (value === null ? null : keyOf(value))));
  const wanted = operator === 'in';
  return result([...keys], (key) => keys.has(key) === wanted);
}

/** Upper case, because the lower case of a Greek sigma depends on its place in the word. */
const foldCase = (text: string) => text.toUpperCase();

function decodeView(encoded: unknown): unknown {
  try {
    return decodeParameter(encoded);
  } catch (cause) {
    throw new UsageError('The view is not encoded as a client does it.', { cause });
  }
}

function recordOf(name: string, value: unknown): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw new UsageError(`${name} must be an object, not ${show(value)}.`);
}

function atMost<T>(part: string, columns: T[]): T[] {
  if (columns.length <= MAX_COLUMNS) return columns;
  throw new UsageError(`view.${part} can have at most ${MAX_COLUMNS} columns.`);
}

function wholeNumber(part: string, value: unknown, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) return value;
  const range = most === MAX_LIMIT ? `from 0 to ${most}` : 'of 0 or more';
  throw new UsageError(`view.${part} must be a whole number ${range}, not ${show(value)}.`);
}
