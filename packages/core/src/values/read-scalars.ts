// Readers for scalar types. Inside a STRUCT the server writes several of them in a second form,
// such as a TIMESTAMP as a number, so those readers accept both.
import { fromBase64 } from '../base/bytes.ts';
import { ValueError } from '../base/errors.ts';
import { DOT, MINUS, QUOTE, type Cursor } from './cursor.ts';
import { formatDecimal, parseDecimal } from './decimal.ts';
import type { ValueOptions } from './options.ts';
import {
  DAY_MS,
  epochDays,
  formatDate,
  formatTime,
  LATEST_MS,
  parseServerTimestamp,
  parseTime,
} from './time.ts';

/** Reads one value that is not null. */
export type Read<T = unknown> = (cursor: Cursor) => T;

/** Each is exact in a double. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export const readString: Read<string> = (cursor) => cursor.string();

export const readBoolean: Read<boolean> = (cursor) =>
  cursor.takeText('true') || (cursor.takeText('false') ? false : cursor.fail());

export const readInteger: Read<number> = (cursor) =>
  cursor.take(MINUS) ? 0 - cursor.digits() : cursor.digits();

export function bigintReader(form: ValueOptions['bigint'], column: string): Read {
  return (cursor) => {
    const start = cursor.at;
    const value = readInteger(cursor);
    const safe = Number.isSafeInteger(value);
    if (safe && form !== 'string') return form === 'number' ? value : BigInt(value);
    if (form === 'bigint' && Math.abs(value) < 9e18) return largeBigint(value, cursor);
    // A BIGINT has at most 19 digits, and `BigInt` is slow on very many.
    if (cursor.at - start > 20) cursor.fail();
    const text = cursor.text.slice(start, cursor.at);
    if (form !== 'number') return form === 'string' ? text : BigInt(text);
    throw new ValueError(
      `${column} is ${text}, which a number cannot hold exactly. Set values.bigint to 'bigint' or 'string'.`,
      { column },
    );
  };
}

const int64 = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * The 64-bit integer that ends at the cursor, several times faster than `BigInt(text)`. `rounded` is off by less than
 * 10,000, so subtracting the last six digits leaves the exact number of millions. Those two give the lower 32 bits.
 */
function largeBigint(rounded: number, { text, at }: Cursor): bigint {
  const units =
    Math.sign(rounded) *
    (twoDigits(text, at - 6) * 10_000 + twoDigits(text, at - 4) * 100 + twoDigits(text, at - 2));
  const millions = Math.round((rounded - units) / 1e6);
  const lower = (Math.imul(millions, 1e6) + units) >>> 0;
  int64.setInt32(0, Math.round((rounded - lower) / 2 ** 32));
  int64.setUint32(4, lower);
  return int64.getBigInt64(0);
}

export const readDouble: Read<number> = (cursor) => {
  if (cursor.peek() === QUOTE) {
    const text = cursor.string();
    return /^(-?Infinity|NaN)$/.test(text) ? Number(text) : cursor.fail();
  }
  const start = cursor.at;
  const sign = cursor.take(MINUS) ? -1 : 1;
  let digits = cursor.digits();
  const point = cursor.at + 1;
  if (cursor.take(DOT)) digits = cursor.digits(digits);
  const divisor = POWERS_OF_TEN[Math.max(cursor.at - point, 0)];
  // One division of two exact numbers rounds correctly, and is much faster than parsing text.
  if (!cursor.takeExponent() && divisor && digits <= Number.MAX_SAFE_INTEGER)
    return (sign * digits) / divisor;
  return Number(cursor.text.slice(start, cursor.at));
};

export function decimalReader(scale: number): Read<string> {
  return (cursor) => {
    const start = cursor.at;
    cursor.take(MINUS);
    cursor.digits();
    const point = cursor.at;
    if (cursor.take(DOT)) cursor.digits();
    const missing = cursor.takeExponent() ? -1 : (scale && scale + 1) - (cursor.at - point);
    const text = cursor.text.slice(start, cursor.at);
    if (missing === 0) return text;
    // Inside a struct, trailing zeros are left out.
    if (missing > 0 && cursor.at > point) return text + '0'.repeat(missing);
    return formatDecimal(parseDecimal(text) ?? cursor.fail(), scale);
  };
}

export const readBytes: Read<Uint8Array> = (cursor) => {
  const text = cursor.string();
  try {
    return fromBase64(text);
  } catch {
    return cursor.fail();
  }
};

export const readDate: Read<string> = (cursor) => {
  if (cursor.peek() === QUOTE) return cursor.string();
  const days = readInteger(cursor);
  return Math.abs(days) * DAY_MS <= LATEST_MS ? formatDate(days) : cursor.fail();
};

const USUAL_TIME = /"(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d"/y;

export const readTime: Read<string> = (cursor) => {
  if (cursor.takeMatch(USUAL_TIME)) return cursor.text.slice(cursor.at - 9, cursor.at - 1);
  const ms = cursor.peek() === QUOTE ? parseTime(cursor.string()) : cursor.digits();
  return ms < DAY_MS ? formatTime(ms) : cursor.fail();
};

export function timestampReader(form: ValueOptions['timestamp'], column: string): Read {
  return (cursor) => {
    const ms = cursor.peek() === QUOTE ? readTimestampText(cursor) : readInteger(cursor);
    if (Number.isNaN(ms)) cursor.fail();
    if (Math.abs(ms) > (form === 'number' ? Number.MAX_SAFE_INTEGER : LATEST_MS)) {
      throw new ValueError(`${column} is a time beyond JavaScript's range. Select UNIX_TIMESTAMP of it.`, {
        column,
      });
    }
    return form === 'number' ? ms : form === 'string' ? new Date(ms).toISOString() : new Date(ms);
  };
}

/** Years 1600 to 9999 have their digits in fixed places and need no calendar correction. */
const USUAL_TIMESTAMP = /"(?:1[6-9]|[2-9]\d)\d\d-\d\d-\d\dT\d\d:\d\d:\d\d\.\d\d\d"/y;

function readTimestampText(cursor: Cursor): number {
  const { text, at } = cursor;
  if (!cursor.takeMatch(USUAL_TIMESTAMP)) return parseServerTimestamp(cursor.string());
  const days = epochDays(
    twoDigits(text, at + 1) * 100 + twoDigits(text, at + 3),
    twoDigits(text, at + 6),
    twoDigits(text, at + 9),
  );
  const seconds = (twoDigits(text, at + 12) * 60 + twoDigits(text, at + 15)) * 60 + twoDigits(text, at + 18);
  return days * DAY_MS + seconds * 1000 + twoDigits(text, at + 21) * 10 + text.charCodeAt(at + 23) - 48;
}

/** The two-digit number at a position. */
function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}
