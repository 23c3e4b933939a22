export const DAY_MS = 86_400_000;

/** The first instant of the Gregorian calendar, 1582-10-15. */
const GREGORIAN_MS = -12_219_292_800_000;
/** 0001-01-01. The server prints a year with no era, so it cannot tell an earlier one apart. */
export const EARLIEST_MS = -62_135_596_800_000;
/** The last instant that a `Date` can hold. */
export const LATEST_MS = 8.64e15;

/** Days from 1970-01-01 to a date, in either calendar. */
export function epochDays(year: number, month: number, day: number, julian = false): number {
  // Counting years from March puts the leap day last. Each `| 0` makes V8 use integer division, which is faster.
  const y = month > 2 ? year : year - 1;
  const days = y * 365 + (y >> 2) + (((((month + 9) % 12) * 153 + 2) / 5) | 0) + day;
  return julian ? days - 719_471 : days - ((y / 100) | 0) + ((y / 400) | 0) - 719_469;
}

/** Epoch milliseconds for a TIMESTAMP as the server prints it, or NaN. */
export function parseServerTimestamp(text: string): number {
  const match = /^\+?(\d{4,9})-(\d\d)-(\d\d)T(.*?)Z?$/.exec(text);
  if (!match) return NaN;
  const date = [Number(match[1]), Number(match[2]), Number(match[3])] as const;
  // The server prints dates before the reform in the Julian calendar, though it reads them as ISO.
  const julian = epochDays(...date) * DAY_MS < GREGORIAN_MS;
  return epochDays(...date, julian) * DAY_MS + parseTime(match[4] ?? '');
}

/** Epoch milliseconds for ISO 8601 text, UTC unless it has an offset. NaN if it is not exactly that. */
export function parseTimestamp(text: string): number {
  const match = /^([^T ]+)(?:[T ]([\d:.]+)(?:Z|([+-])([01]\d):?([0-5]\d))?)?$/.exec(text);
  if (!match) return NaN;
  const [, date = '', time = '00:00', sign, hours = 0, minutes = 0] = match;
  const offset = (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
  return parseDate(date) * DAY_MS + parseTime(time) - offset;
}

/** Epoch days for `2024-02-29`, or NaN if there is no such day. */
export function parseDate(text: string): number {
  const match = /^(\d{4}|\+\d{5,6})-(0[1-9]|1[0-2])-(?!00)(\d\d)$/.exec(text);
  if (!match) return NaN;
  const days = epochDays(Number(match[1]), Number(match[2]), Number(match[3]));
  return new Date(days * DAY_MS).getUTCDate() === Number(match[3]) ? days : NaN;
}

/** Milliseconds of the day for `10:15`, `10:15:30` or `10:15:30.123`. NaN for anything finer. */
export function parseTime(text: string): number {
  const match = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,3})0{0,6})?)?$/.exec(text);
  if (!match) return NaN;
  const [, hours, minutes, seconds = 0, fraction = ''] = match;
  return (
    ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0'))
  );
}

// These three format each part by hand, which takes half the time of `toISOString`.

/** As the server reads it: UTC with no zone. */
export function formatTimestamp(ms: number): string {
  const days = Math.floor(ms / DAY_MS);
  return `${formatDate(days)}T${formatTime(ms - days * DAY_MS, true)}`;
}

/** A year after 9999 has a `+` but no padding. */
export function formatDate(days: number): string {
  const date = new Date(days * DAY_MS);
  const year = date.getUTCFullYear();
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
}

export function formatTime(ms: number, withFraction = ms % 1000 > 0): string {
  const time = `${pad(ms / 3_600_000)}:${pad((ms / 60_000) % 60)}:${pad((ms / 1000) % 60)}`;
  return withFraction ? `${time}.${pad(ms % 1000, 3)}` : time;
}

function pad(value: number, width = 2): string {
  return String(value | 0).padStart(width, '0');
}
