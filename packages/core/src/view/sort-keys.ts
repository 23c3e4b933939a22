// Turns a column's values into JavaScript primitives that compare exactly as the values do.
import { CHECKS, decimalCheck } from '../values/check.ts';
import { formatDecimal, parseDecimal } from '../values/decimal.ts';
import { parseDate, parseServerTimestamp, parseTime, parseTimestamp } from '../values/time.ts';
import type { SqlType } from '../values/types.ts';

/** Equal values of one column have keys that are `===`. */
export type SortKey = string | number | bigint;

export type ScalarType = Exclude<SqlType, { kind: 'ARRAY' | 'MAP' | 'STRUCT' | 'UNKNOWN' }>;

export function isScalar(type: SqlType): type is ScalarType {
  return !/^(ARRAY|MAP|STRUCT|UNKNOWN)$/.test(type.kind);
}

/** NaN counts as greater than every number, as it does in Java. */
export function compareKeys(a: SortKey, b: SortKey): number {
  return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
}

/** The key of a value as the server sends it. A value that is not scalar goes by its JSON text. */
export function keyOfCell(cell: string, type: SqlType): SortKey | null {
  if (cell === 'null') return null;
  if (!isScalar(type)) return cell;
  const text = !cell.startsWith('"')
    ? cell
    : cell.includes('\\')
      ? (JSON.parse(cell) as string)
      : cell.slice(1, -1);
  return type.kind === 'TIMESTAMP' ? parseServerTimestamp(text) : keyOfText(text, type);
}

/** The key of a value as an insert takes it. If it does not fit the type, this says what would. */
export function keyOfValue(value: unknown, type: ScalarType): SortKey | { expected: string } {
  const check = type.kind === 'DECIMAL' ? decimalCheck(type.precision, type.scale) : CHECKS[type.kind];
  const text = check.text(value);
  return text === undefined ? check : keyOfText(text, type);
}

function keyOfText(text: string, type: ScalarType): SortKey {
  switch (type.kind) {
    case 'STRING':
      return text;
    case 'BYTES':
      return atob(text);
    case 'BOOLEAN':
      return Number(text === 'true');
    case 'INTEGER':
    case 'DOUBLE':
      // Adding 0 turns -0 into 0.
      return Number(text) + 0;
    case 'BIGINT':
      return wholeNumber(text);
    case 'DECIMAL': {
      const digits = parseDecimal(text);
      return digits ? wholeNumber(formatDecimal(digits, type.scale).replace('.', '')) : NaN;
    }
    case 'TIMESTAMP':
      return parseTimestamp(text);
    case 'DATE':
      return parseDate(text.replace(/^(?=\d{5})/, '+'));
    case 'TIME':
      return parseTime(text);
  }
}

/** A number where that is exact, since numbers compare faster than bigints. */
function wholeNumber(digits: string): number | bigint {
  const number = Number(digits);
  return Number.isSafeInteger(number) ? number : BigInt(digits);
}
