// Which JavaScript values each ksqlDB type accepts. A check returns the value as plain text, or
// `undefined` if the type cannot store it exactly.
import { toBase64 } from '../base/bytes.ts';
import { tagOf } from '../base/checks.ts';
import { formatDecimal, parseDecimal } from './decimal.ts';
import type { ScalarKind } from './types.ts';
import * as time from './time.ts';

export interface Check {
  /** Completes "expected …". */
  readonly expected: string;
  readonly text: (value: unknown) => string | undefined;
}

function integerText(value: unknown, limit: number | bigint): string | undefined {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
  const integer = value as number | bigint;
  return integer >= -limit && integer < limit ? String(integer) : undefined;
}

function timestampMs(value: unknown): number {
  if (typeof value === 'string') return time.parseTimestamp(value);
  if (typeof value === 'number') return value;
  return value instanceof Date || tagOf(value) === 'Date' ? (value as Date).getTime() : NaN;
}

function fromText(parse: (text: string) => number, format: (value: number) => string): Check['text'] {
  return (value) => {
    const parsed = typeof value === 'string' ? parse(value) : NaN;
    return Number.isNaN(parsed) ? undefined : format(parsed);
  };
}

export const CHECKS: Record<ScalarKind, Check> = {
  BOOLEAN: {
    expected: 'true or false',
    text: (value) => (typeof value === 'boolean' ? String(value) : undefined),
  },
  INTEGER: {
    expected: 'a whole number of 32 bits',
    text: (value) => integerText(value, 2 ** 31),
  },
  BIGINT: {
    expected: 'a bigint or digits within 64 bits, or a whole number below 2^53',
    text: (value) =>
      integerText(typeof value === 'string' && /^-?\d{1,19}$/.test(value) ? BigInt(value) : value, 2n ** 63n),
  },
  DOUBLE: {
    expected: 'a number other than NaN',
    text(value) {
      const number = typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
      if (typeof number !== 'number' || Number.isNaN(number)) return undefined;
      // With no exponent the server takes the digits for an integer or a DECIMAL. It has no literal for
      // infinity, but reads 1e999 as that.
      return Object.is(number, -0) ? '-0e0' : number.toExponential().replace('Infinity', '1e999');
    },
  },
  STRING: {
    // UTF-8 cannot hold half of a surrogate pair; the server would store a question mark.
    expected: 'a string of whole Unicode characters',
    text: (value) => (typeof value === 'string' && !/\p{Surrogate}/u.test(value) ? value : undefined),
  },
  BYTES: {
    expected: 'a Uint8Array',
    text: (value) => (tagOf(value) === 'Uint8Array' ? toBase64(value as Uint8Array) : undefined),
  },
  TIMESTAMP: {
    expected: 'a Date, ISO 8601 text or epoch milliseconds, to the millisecond and from year 1',
    text(value) {
      const ms = timestampMs(value);
      const fits = Number.isInteger(ms) && ms >= time.EARLIEST_MS && ms <= time.LATEST_MS;
      return fits ? time.formatTimestamp(ms) : undefined;
    },
  },
  DATE: { expected: "text such as '2024-02-29'", text: fromText(time.parseDate, time.formatDate) },
  TIME: {
    expected: "text such as '10:15:30' or '10:15:30.123'",
    text: fromText(time.parseTime, time.formatTime),
  },
};

export function decimalCheck(precision: number, scale: number): Check {
  // A fast path for text that is already in canonical form, as the text from a query is.
  const whole = precision > scale ? `-?[1-9]\\d{0,${precision - scale - 1}}|0` : '0';
  const canonical = new RegExp(`^(?:${whole})${scale ? `\\.\\d{${scale}}` : ''}$`);
  return {
    expected: `a number or its text, with at most ${precision - scale} digits before the point and ${scale} after`,
    text(value) {
      if (typeof value === 'string' && canonical.test(value)) return value;
      const digits = isNumeric(value) && parseDecimal(String(value));
      const fits = digits && digits.whole.length <= precision - scale && digits.fraction.length <= scale;
      return fits ? formatDecimal(digits, scale) : undefined;
    },
  };
}

export function isNumeric(value: unknown): value is string | number | bigint {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}
